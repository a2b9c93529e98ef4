// When a study looks at its model: at the end of a run, or at rest.
import type { Experiment as ModelExperiment } from '../../../language/flat/flat-model';
import { splitQuantity } from '../../../language/units/quantity';
import { evenlySpaced, transposed } from '../../numerics/optimization/arrays';
import type { Curves, Values } from '../../protocol/study';
import type { RunSettings } from '../../simulation/run';
import { resolveSettings } from '../../simulation/settings';
import { SECONDS, type StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { Experiment, Quantity } from '../format/study';

export interface Scenario {
  readonly settings: RunSettings;
  readonly isSteady: boolean;
}

export interface ScenarioRequest {
  readonly at?: Quantity;
  /** The study takes differences between runs, so it integrates more tightly unless it is told a tolerance. */
  readonly isPrecise?: boolean;
  /** On top of the study's own. */
  readonly experiment?: { readonly values?: Experiment; readonly entry: Entry };
  readonly stopTime?: number;
}

const PRECISE_TOLERANCE = 1e-10;
const ROUNDING_NOISE = 1e-15;
const STEADY_NOISE = 1e-12;

function givenSettings(context: StudyContext, values: Experiment = {}, entry: Entry): Partial<RunSettings> {
  const { solver, ...quantities } = values;
  const numbers = Object.entries(quantities).map(([name, given]) => {
    const unit = name === 'tolerance' ? '1' : 's';
    return [name, context.number(given, { name, unit }, entry.at(name))];
  });
  return { ...Object.fromEntries(numbers), ...(solver && { solver }) };
}

export function scenarioOf(context: StudyContext, model: ModelExperiment, request: ScenarioRequest): Scenario {
  const { root, study } = context;
  const { at, experiment, isPrecise } = request;
  const isSteady = at === 'steady';
  if (typeof at === 'string' && !isSteady && !splitQuantity(at)) root.at('at').fail(`'at' must be "steady" or a time.`);
  const stopTime = at === undefined || isSteady ? request.stopTime : context.number(at, SECONDS, root.at('at'));
  const given = {
    ...(isPrecise && { tolerance: Math.min(model.tolerance ?? 1, PRECISE_TOLERANCE) }),
    ...givenSettings(context, study.experiment, root.at('experiment')),
    ...(experiment && givenSettings(context, experiment.values, experiment.entry)),
    ...(stopTime !== undefined && { stopTime }),
  };
  const entry = experiment?.entry ?? root.at(study.experiment ? 'experiment' : 'at');
  return { settings: entry.blame(() => resolveSettings(model, given)), isSteady };
}

/** The relative error of what a scenario computes. */
export function noiseOf({ settings, isSteady }: Scenario, hasStates: boolean): number {
  return isSteady ? STEADY_NOISE : hasStates ? Math.max(ROUNDING_NOISE, settings.tolerance) : 100 * ROUNDING_NOISE;
}

export const plotTimes = ({ startTime, stopTime }: RunSettings, points = 201): number[] =>
  stopTime > startTime ? evenlySpaced(startTime, stopTime, points) : [stopTime];

export const valuesOf = (named: readonly { readonly name: string }[], numbers: readonly number[]): Values =>
  Object.fromEntries(named.map(({ name }, i) => [name, numbers[i]]));

export function curvesOf(
  named: readonly { readonly name: string }[],
  times: number[],
  rows: readonly number[][],
): Curves {
  const columns = transposed(rows, named.length);
  return { times, values: Object.fromEntries(named.map(({ name }, i) => [name, columns[i]])) };
}
