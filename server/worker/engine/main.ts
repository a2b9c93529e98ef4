// The thread that translates and simulates.
import { parentPort, workerData } from 'node:worker_threads';
import { connect, notify, threadPort } from '../../protocol/channel';
import type { EngineListener } from '../engine-protocol';
import { Engine } from './engine';

const engine = new Engine(workerData as Int32Array, {
  started: (start) => notify(remote.started(start)),
  progressed: (progress) => notify(remote.progressed(progress)),
  printed: (text) => notify(remote.printed(text)),
});
const { remote } = connect<EngineListener>(threadPort(parentPort!), engine);
