// Drives the engine, one job at a time, and files what it sends.
import { messageOf } from '../protocol/channel';
import type { SessionApi, SessionState } from '../protocol/panel';
import type { ModelInfo, RunProblem } from '../protocol/results';
import { countUpTo } from '../protocol/thinning';
import type { RunState } from '../simulation/run';
import { haveSameColumns, type Catalog } from './catalog';
import type { RunEnd, RunProgress, RunStart } from './engine-protocol';
import { EngineEnded, EngineThread } from './engine-thread';
import type { RunList } from './run-list';
import { StoredRun } from './stored-run';

type Job = Parameters<SessionApi['run']>[0];

/** Where a run starts, if not at the beginning. */
export interface Departure {
  readonly state: RunState;
  /** The run to go back in. Its rows before the state are taken over. */
  readonly rewinds?: StoredRun;
}

const problemOf = (code: string, thrown: unknown): RunProblem => ({
  severity: 'error',
  code,
  message: messageOf(thrown),
});

export class Runner {
  activity: SessionState['activity'] = 'idle';
  model?: ModelInfo;
  catalog?: Catalog;
  problems: readonly RunProblem[] = [];
  readonly engine: EngineThread;
  private queue: Promise<unknown> = Promise.resolve();
  /** The number of the latest request. An earlier one gives way as soon as it can. */
  private wanted = 0;
  private runCount = 0;
  private isEngineBusy = false;
  private onStart?: (start: RunStart) => void;
  private active?: StoredRun;
  private storageFault?: RunProblem;

  constructor(
    script: string,
    private readonly runs: RunList,
    private readonly listener: { changed(): void; printed(text: string): void; nextId(): number },
  ) {
    this.engine = new EngineThread(script, {
      started: (start) => this.onStart?.(start),
      progressed: (progress) => this.store(progress),
      printed: listener.printed,
    });
  }

  run(job: Job, departure?: Departure): Promise<void> {
    const number = ++this.wanted;
    // A translation goes on, since the next run will most likely use it.
    if (this.activity === 'running') this.engine.order('cancel');
    return this.enqueue(async () => {
      if (number !== this.wanted) return;
      this.abandonPaused();
      const translation = await this.translate(job);
      if (translation && number === this.wanted) await this.simulate(job, translation.seconds, departure);
    });
  }

  pause(): void {
    if (this.activity === 'running') this.engine.order('pause');
  }

  resume(): Promise<void> {
    return this.enqueue(async () => {
      if (this.activity === 'paused') await this.follow(() => this.engine.remote.resume());
    });
  }

  cancel(): void {
    this.wanted++;
    if (this.isEngineBusy) this.engine.order('cancel');
    else this.abandonPaused();
    this.listener.changed();
  }

  stateAt(time: number): Promise<RunState> {
    return this.enqueue(() => this.engine.remote.stateAt(time));
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(async () => {
      this.isEngineBusy = true;
      try {
        return await work();
      } finally {
        this.isEngineBusy = false;
        this.engine.order('proceed');
        if (this.activity !== 'paused') this.activity = 'idle';
        this.listener.changed();
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private abandonPaused(): void {
    if (this.activity !== 'paused') return;
    this.active?.change({ status: 'cancelled' });
    this.activity = 'idle';
  }

  private async translate({ target, sources, request }: Job): Promise<{ seconds?: number } | undefined> {
    this.activity = 'translating';
    this.listener.changed();
    try {
      const { isReady, problems, fresh } = await this.engine.remote.translate({ target, sources, set: request.set });
      this.problems = problems;
      if (fresh)
        [this.model, this.catalog] = [{ ...fresh.model, revision: (this.model?.revision ?? 0) + 1 }, fresh.catalog];
      return isReady ? { seconds: fresh?.seconds } : undefined;
    } catch (thrown) {
      this.problems = thrown instanceof EngineEnded ? [] : [problemOf('internal', thrown)];
      return undefined;
    }
  }

  private async simulate({ request }: Job, translate: number | undefined, departure?: Departure): Promise<void> {
    const { set, settings, logLevel } = request;
    const catalog = this.catalog!;
    const rewinds = departure?.rewinds;
    this.active = this.storageFault = undefined;
    this.onStart = ({ settings, time, constants }) => {
      const [id, name] = [this.listener.nextId(), `Run ${++this.runCount}`];
      const facts = { id, name, status: 'running', span: [time, time], settings, set, seconds: { translate } } as const;
      this.active = new StoredRun(catalog, constants, facts);
      if (rewinds && haveSameColumns(rewinds.catalog, catalog)) this.takeOverRows(rewinds, time);
      this.runs.addLatest(this.active);
    };
    if (rewinds) this.engine.order('pause');
    await this.follow(() => this.engine.remote.start({ set, settings, logLevel, state: departure?.state }));
  }

  private takeOverRows({ rows, info }: StoredRun, time: number): void {
    for (const chunk of rows.chunksBefore(countUpTo(rows.times, time))) this.store({ time, chunk, log: [] });
    this.active!.change({ span: [info.span[0], time] });
  }

  private async follow(work: () => Promise<RunEnd>): Promise<void> {
    this.activity = 'running';
    this.active?.change({ status: 'running' });
    this.listener.changed();
    let end = await work().catch((thrown: unknown): RunEnd =>
      thrown instanceof EngineEnded
        ? { status: 'cancelled', problems: [], seconds: 0 }
        : { status: 'failed', problems: [problemOf('internal', thrown)], seconds: 0 },
    );
    if (this.storageFault) end = { ...end, status: 'failed', problems: [this.storageFault, ...end.problems] };
    const { status, problems, statistics, seconds } = end;
    if (!this.active) this.problems = [...problems, ...this.problems];
    this.active?.change({ status, problems, statistics, seconds: { ...this.active.info.seconds, simulate: seconds } });
    this.activity = status === 'paused' ? 'paused' : 'idle';
  }

  private store({ time, chunk, log }: RunProgress): void {
    const run = this.active;
    if (!run || this.storageFault) return;
    try {
      if (chunk) run.rows.append(chunk);
    } catch (thrown) {
      this.storageFault = problemOf('write-failed', thrown);
      return this.engine.order('cancel');
    }
    for (const line of log) run.log.push(line);
    run.change({ span: [run.info.span[0], time] });
    this.listener.changed();
  }
}
