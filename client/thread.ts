import { Worker } from 'node:worker_threads';
import { connect, messageOf, THREAD_LIMITS, threadPort, type Remote } from '../server/protocol/channel';

export interface Thread<Api> {
  readonly remote: Remote<Api>;
  readonly isAlive: boolean;
  end(): void;
}

/** Runs one of the bundles in `dist/`. If it dies, the calls that wait for it fail with the reason. */
export function startThread<Api>(script: string, served: object, workerData?: unknown): Thread<Api> {
  const worker = new Worker(script, { workerData, resourceLimits: THREAD_LIMITS });
  const channel = connect<Api>(threadPort(worker), served);
  const thread = { remote: channel.remote, isAlive: true, end: (): void => void worker.terminate() };
  const died = (reason: string): void => {
    thread.isAlive = false;
    channel.close(new Error(reason));
  };
  worker.on('error', (thrown) => died(`The worker has stopped: ${messageOf(thrown)}`));
  worker.on('exit', () => died('The worker has stopped.'));
  return thread;
}
