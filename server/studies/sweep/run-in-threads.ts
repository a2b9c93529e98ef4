import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { SweepRun } from '../../protocol/study';
import type { StudyContext } from '../context';
import { sendable } from './sendable';
import { type SweepJob, sweepRunner, takeRuns, type WorkerReport, type WorkerTask } from './sweep-job';

/** This thread works too, and looks up this often to gather results. */
const TURN_MILLISECONDS = 40;
/** Less work than this is done before a further thread has started and warmed up. */
const SECONDS_WORTH_A_THREAD = 0.5;

/** It lies beside the bundle that runs. */
const workerFile = (): string => join(__dirname, 'sweep-worker.cjs');

function startWorkers(
  context: StudyContext,
  task: Pick<WorkerTask, 'job' | 'pending' | 'taken'>,
  count: number,
  keep: (runs: readonly SweepRun[]) => void,
): Worker[] {
  const { project, study } = context;
  const { print = (text) => process.stderr.write(`${text}\n`), fileSystem, ...projectOptions } = project.options;
  if (fileSystem || !existsSync(workerFile())) return [];
  const workerData: WorkerTask = {
    ...task,
    job: sendable(task.job),
    projectOptions,
    openFile: study.file && context.pathOf(study.file),
  };
  return Array.from({ length: count }, () =>
    new Worker(workerFile(), { workerData })
      .on('message', ({ runs, printed }: WorkerReport) => {
        keep(runs);
        for (const text of printed) print(text);
      })
      .on('error', ({ message }) =>
        context.warn('worker-failed', `A thread ended early, and its runs were repeated: ${message}`),
      ),
  );
}

/** Does each of the runs once, in any order. */
export async function runInThreads(
  context: StudyContext,
  job: SweepJob,
  indices: readonly number[],
  onRuns: (runs: readonly SweepRun[]) => void,
  onTurn: () => void,
): Promise<void> {
  const { checkpoint, threads } = context.options;
  const run = sweepRunner(job, { externals: context.project.createExternals(job.model.range.file), checkpoint });
  const task = { job, pending: Int32Array.from(indices), taken: new Int32Array(new SharedArrayBuffer(4)) };
  const missing = new Set(indices);
  const keep = (runs: readonly SweepRun[]): void => onRuns(runs.filter(({ index }) => missing.delete(index)));
  const started = performance.now();
  let workers: Worker[] = [];
  let living = 0;
  const grow = (wanted: number): void => {
    workers = startWorkers(context, task, Math.min(wanted, missing.size) - 1, keep);
    living = workers.length;
    for (const worker of workers) worker.once('exit', () => living--);
  };
  try {
    if (threads !== undefined) grow(threads);
    for (let runs; (runs = takeRuns(task, run, TURN_MILLISECONDS)).length > 0; await nextTurn()) {
      keep(runs);
      onTurn();
      const secondsLeft = (((performance.now() - started) / 1000) * missing.size) / (indices.length - missing.size);
      if (threads === undefined && workers.length === 0 && secondsLeft > SECONDS_WORTH_A_THREAD)
        grow(availableParallelism());
    }
    while (missing.size > 0 && living > 0) {
      await new Promise((resume) => setTimeout(resume, 5));
      onTurn();
    }
    for (const index of missing) keep([run(index)]);
  } finally {
    for (const worker of workers) void worker.removeAllListeners('message').terminate();
  }
}
