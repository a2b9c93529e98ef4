// The work of a sweep, as every thread does it.
import { DiagnosticError } from '../../../language/diagnostics';
import type { CompiledModel } from '../../compiler/model/compiled-model';
import type { ProjectOptions } from '../../project/project';
import type { SweepRun } from '../../protocol/study';
import type { RunHost } from '../../simulation/run';
import { observe } from '../model/observe';
import { Plant } from '../model/plant';
import { curvesOf, plotTimes, type Scenario, valuesOf } from '../model/scenario';
import type { Reading } from '../model/subject';
import { samplerOf, type Samples } from './samples';

/** So many runs keep their curves, and fewer where there are very many outputs. */
const MAX_CURVES = 100;
const MAX_CURVE_VALUES = 200_000;
const CURVE_POINTS = 101;

/** Plain data, so that it can be sent to a worker. */
export interface SweepJob {
  readonly model: CompiledModel;
  readonly inputs: Readonly<Record<string, number>>;
  readonly scenario: Scenario;
  readonly samples: Samples;
  readonly outputs: readonly Reading[];
}

export interface WorkerTask {
  readonly job: SweepJob;
  /** The runs to do, and in shared memory how many of them are taken. */
  readonly pending: Int32Array;
  readonly taken: Int32Array;
  /** For the files that the model reads. */
  readonly projectOptions: ProjectOptions;
  readonly openFile?: string;
}

export interface WorkerReport {
  readonly runs: readonly SweepRun[];
  readonly printed: readonly string[];
}

export function sweepRunner(
  { model, inputs, scenario, samples, outputs }: SweepJob,
  host: RunHost,
): (index: number) => SweepRun {
  const plant = new Plant(model, host, inputs);
  const sample = samplerOf(samples);
  const variables = outputs.map(({ variable }) => variable);
  const curveCount = scenario.isSteady ? 0 : Math.min(MAX_CURVES, MAX_CURVE_VALUES / (CURVE_POINTS * outputs.length));
  const stride = Math.ceil(samples.total / curveCount);
  return (index) => {
    const values = sample(index);
    const set = valuesOf(samples.knobs, values);
    const times = curveCount >= 1 && index % stride === 0 ? plotTimes(scenario.settings, CURVE_POINTS) : undefined;
    try {
      samples.knobs.forEach(({ name }, k) => plant.set(name, values[k]));
      const rows = observe(plant, scenario, variables, times);
      return {
        index,
        set,
        values: valuesOf(outputs, rows.at(-1)!),
        ...(times && { curves: curvesOf(outputs, times, rows) }),
      };
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || thrown.diagnostic.code === 'unsupported') throw thrown;
      return { index, set, error: thrown.message };
    }
  };
}

/** Takes runs and does them, for about `milliseconds`. It gives none once all are taken. */
export function takeRuns(
  { pending, taken }: Pick<WorkerTask, 'pending' | 'taken'>,
  run: (index: number) => SweepRun,
  milliseconds: number,
): SweepRun[] {
  const runs: SweepRun[] = [];
  for (const end = performance.now() + milliseconds; runs.length === 0 || performance.now() < end;) {
    const position = Atomics.add(taken, 0, 1);
    if (position >= pending.length) break;
    runs.push(run(pending[position]));
  }
  return runs;
}
