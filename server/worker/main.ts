// The thread behind one simulation panel.
import { parentPort } from 'node:worker_threads';
import { connect, notify, threadPort } from '../protocol/channel';
import type { SessionListener } from '../protocol/panel';
import { Session } from './session';

const session = new Session(__dirname, {
  stateChanged: (state) => notify(remote.stateChanged(state)),
  printed: (text) => notify(remote.printed(text)),
});
const { remote } = connect<SessionListener>(threadPort(parentPort!), session);
