import { Worker } from 'node:worker_threads';
import { connect, messageOf, THREAD_LIMITS, threadPort, type Remote } from '../protocol/channel';
import { ORDER, SHARED, type EngineApi, type EngineListener } from './engine-protocol';

/** How long the engine has to notice a cancel before its thread, and with it the compiled model, is ended. */
const GRACE_MILLISECONDS = 3000;

/** The engine did not stop by itself. */
export class EngineEnded extends Error {}

function reasonOf(thrown: unknown): Error {
  const isMemory = (thrown as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
  return new Error(
    isMemory ? 'There is not enough memory for this model.' : `The simulation worker stopped: ${messageOf(thrown)}`,
  );
}

/** The engine's thread. After it has died, it starts again when it is next needed. */
export class EngineThread {
  private live?: { remote: Remote<EngineApi>; end(reason: Error): void };
  private readonly shared = new Int32Array(new SharedArrayBuffer(4 * SHARED.length));
  private deadline?: NodeJS.Timeout;

  constructor(
    private readonly script: string,
    private readonly listener: EngineListener,
  ) {
    this.live = this.start();
  }

  get remote(): Remote<EngineApi> {
    return (this.live ??= this.start()).remote;
  }

  /** `proceed` must follow each `cancel` as soon as the engine has stopped. */
  order(order: keyof typeof ORDER): void {
    Atomics.store(this.shared, SHARED.order, ORDER[order]);
    if (order === 'cancel') {
      this.deadline ??= setTimeout(() => this.end(), GRACE_MILLISECONDS);
    } else {
      clearTimeout(this.deadline);
      this.deadline = undefined;
    }
  }

  end(): void {
    this.live?.end(new EngineEnded('The run was cancelled.'));
  }

  private start(): NonNullable<EngineThread['live']> {
    const { shared, listener } = this;
    Atomics.store(shared, SHARED.chunksOnTheWay, 0);
    const worker = new Worker(this.script, { workerData: shared, resourceLimits: THREAD_LIMITS });
    const served: EngineListener = {
      ...listener,
      progressed(progress) {
        listener.progressed(progress);
        Atomics.sub(shared, SHARED.chunksOnTheWay, 1);
        Atomics.notify(shared, SHARED.chunksOnTheWay);
      },
    };
    const channel = connect<EngineApi>(threadPort(worker), served);
    const end = (reason: Error): void => {
      if (this.live?.remote === channel.remote) this.live = undefined;
      channel.close(reason);
      void worker.terminate();
    };
    worker.on('error', (thrown) => end(reasonOf(thrown)));
    worker.on('exit', (code) => end(reasonOf(`exit code ${code}.`)));
    return { remote: channel.remote, end };
  }
}
