import { createHash } from 'node:crypto';
import { type Diagnostic, error, type SourceRange, warning } from '../../../language/diagnostics';
import { printFlatModel } from '../../../language/flat/print-model';
import { version } from '../../../package.json';
import { tabulate } from '../../numerics/optimization/arrays';
import { formatNumber } from '../../protocol/format-number';
import type { SweepResult, SweepRun } from '../../protocol/study';
import type { Plan, StudyContext } from '../context';
import type { Sampled } from '../format/study';
import { scenarioOf } from '../model/scenario';
import { Subject, writtenAt } from '../model/subject';
import { Journal } from './journal';
import { runInThreads } from './run-in-threads';
import { samplesOf, type SamplingDefaults } from './samples';
import { summaryOf } from './statistics';
import type { SweepJob } from './sweep-job';

/** A result is held in memory, and written as one text. */
const MAX_VALUES = 10_000_000;

function fingerprintOf(subject: Subject, { inputs, scenario, samples, outputs }: SweepJob): string {
  const question = JSON.stringify([version, inputs, scenario, samples, outputs]);
  return createHash('sha256').update(question).update(printFlatModel(subject.flat)).digest('hex').slice(0, 32);
}

/** A warning, or an error where no run has succeeded. */
export function failedRuns({ runs, failed, shard }: SweepResult, range?: SourceRange): Diagnostic[] {
  const first = runs.find((run) => run.error !== undefined);
  if (!first) return [];
  const settings = Object.entries(first.set).map(([name, value]) => `${name} = ${formatNumber(value)}`);
  const message = `${failed} of ${runs.length} runs failed. The first had ${settings.join(', ')}. ${first.error}`;
  return [(failed === runs.length && !shard ? error : warning)('runs-failed', message, range)];
}

export function planSweep(context: StudyContext, study: Sampled, defaults?: SamplingDefaults): Plan<SweepResult> {
  const { root, options } = context;
  const written = writtenAt(study.outputs, root.at('outputs'));
  const subject = new Subject(context, {
    expressions: written,
    varied: Object.keys({ ...study.grid, ...study.random }),
  });
  const samples = samplesOf(context, subject, study, defaults);
  const outputs = written.flatMap((each) => subject.readings(each));
  const scenario = scenarioOf(context, subject.flat.experiment, { at: study.at });
  const valueCount = samples.total * (outputs.length + samples.knobs.length);
  if (valueCount > MAX_VALUES)
    root.at('outputs').fail(`The result would hold ${valueCount} values, and the limit is ${MAX_VALUES}.`, 'limit');

  return async () => {
    const { shard } = options;
    const job: SweepJob = { model: subject.compile(), inputs: subject.inputValues(), scenario, samples, outputs };
    const fingerprint = fingerprintOf(subject, job);
    const own = tabulate(samples.total, (index) => index).filter(
      (index) => !shard || index % shard.count === shard.index - 1,
    );
    const journal = new Journal(shard ? `${fingerprint}-${shard.index}-of-${shard.count}` : fingerprint);
    const runs = new Map(journal.read().map((run) => [run.index, run]));
    if (runs.size > 0) {
      const message = `An interrupted sweep was resumed, with ${runs.size} of ${own.length} runs already done.`;
      context.diagnostics.push({ severity: 'info', code: 'resumed', message, range: root.at('kind').range });
    }
    const keep = (finished: readonly SweepRun[]): void => {
      for (const run of finished) runs.set(run.index, run);
      journal.add(finished);
    };
    // Until the result is safely stored, the journal is the only copy.
    context.whenDone.push((isStored) => (isStored ? journal.remove() : journal.flush()));
    await runInThreads(
      context,
      job,
      own.filter((index) => !runs.has(index)),
      keep,
      () => context.progress('Running', runs.size, own.length),
    );
    if (journal.fault) context.warn('write-failed', `The sweep could not have been resumed: ${journal.fault}`);
    const names = outputs.map(({ name }) => name);
    const result: SweepResult = {
      ...context.heading('sweep', [...samples.knobs, ...outputs]),
      parameters: samples.knobs.map(({ name }) => name),
      outputs: names,
      isRandom: samples.distributions.length > 0,
      total: samples.total,
      fingerprint,
      ...(shard && { shard }),
      ...summaryOf(runs.values(), names),
    };
    context.diagnostics.push(...failedRuns(result, root.at('kind').range));
    return result;
  };
}
