// The simulation panel.
import { messageOf } from '../../server/protocol/channel';
import '../base.css';
import { element } from '../dom';
import { host, run } from './actions';
import { banners } from './banners';
import { drawer } from './drawer';
import './panel.css';
import { plotArea } from './plots/plot-area';
import './plots/plots.css';
import { sidebar } from './sidebar/sidebar';
import './sidebar/sidebar.css';
import { state, update } from './state';
import { toolbar } from './toolbar';

// Controls start their requests and do not wait. Whichever fails, the user reads why.
addEventListener('unhandledrejection', ({ reason }) => update({ notice: messageOf(reason) }));

addEventListener('keydown', (event) => {
  // In a field, Enter has already run the model.
  const isInField = (event.target as Element).matches('vscode-text-field');
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey) && !isInField) void run();
});

void host.opened().then(({ target, state: session, unitSystem, runsOnSave }) => {
  update({ target, session, runsOnSave, unitSystem: state.unitSystem ?? unitSystem });
  if (session.runs.length === 0) void run();
  document.body.append(toolbar(), banners(), element('div.workspace', {}, sidebar(), plotArea()), drawer());
});
