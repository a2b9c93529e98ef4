// The views of one class.
import type { Inspection, InspectorHost, InspectorView } from '../../server/protocol/inspector';
import '../base.css';
import { iconButton } from '../controls/toolkit';
import { element, fill } from '../dom';
import { connectToHost } from '../host';
import { onThemeChange } from '../plot/theme';
import { balanceView } from './balance';
import { documentationView, scrollToAnchor } from './documentation';
import './inspector.css';
import { StructureView } from './structure';

const host = connectToHost<InspectorHost>({ show } satisfies InspectorView);
const structure = new StructureView(host.reveal);
let last = { text: '', page: '' };

function show(inspection: Inspection): void {
  const { body } = document;
  const text = JSON.stringify(inspection);
  if (text === last.text) return;
  const page = inspection.kind === 'documentation' ? `${inspection.content.name}#${inspection.anchor}` : '';
  if (inspection.kind === 'notice') {
    const message = element(
      inspection.isFailure ? 'p.message.error' : 'p.muted',
      { role: 'status' },
      inspection.message,
    );
    fill(body, element('main.page', {}, element('h1', {}, inspection.name), message));
  } else if (inspection.kind === 'balance') {
    fill(body, balanceView(inspection.content, host.reveal));
  } else if (inspection.kind === 'structure') {
    if (!structure.element.isConnected) fill(body, structure.element);
    structure.show(inspection.content);
  } else {
    const back =
      inspection.canGoBack &&
      element(
        'nav.back',
        {},
        iconButton('back', 'Back', () => void host.goBack()),
      );
    fill(body, back, documentationView(inspection.content, host.follow));
    if (page !== last.page) scrollTo(0, 0);
    if (page !== last.page && inspection.anchor) scrollToAnchor(inspection.anchor);
  }
  last = { text, page };
}

onThemeChange(() => structure.paint());
void host.opened();
