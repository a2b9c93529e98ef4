import { fail } from '../../language/diagnostics';
import type { Experiment } from '../../language/flat/flat-model';
import type { RunSettings } from './run';

const DEFAULT_INTERVALS = 500;
const DEFAULT_TOLERANCE = 1e-6;
export const MAX_OUTPUT_POINTS = 1e9;

/** What the user gave, else the `experiment` annotation, else the defaults. Throws where they make no run. */
export function resolveSettings(experiment: Experiment, overrides: Partial<RunSettings> = {}): RunSettings {
  const startTime = overrides.startTime ?? experiment.startTime ?? 0;
  const stopTime = overrides.stopTime ?? experiment.stopTime ?? Math.max(1, startTime + 1);
  const span = stopTime - startTime;
  const interval = overrides.interval ?? (experiment.interval || span / DEFAULT_INTERVALS || 1);
  const tolerance = overrides.tolerance ?? experiment.tolerance ?? DEFAULT_TOLERANCE;
  if (!Number.isFinite(span) || span < 0) {
    fail('invalid-settings', `The stop time, ${stopTime}, must be finite and not before the start time, ${startTime}.`);
  }
  if (!(interval > 0)) fail('invalid-settings', `The output interval must be positive, but it is ${interval}.`);
  if (!(tolerance >= 1e-15 && tolerance < 1)) {
    fail('invalid-settings', `The tolerance must be between 1e-15 and 1, but it is ${tolerance}.`);
  }
  if (span / interval > MAX_OUTPUT_POINTS) {
    fail(
      'limit',
      `An interval of ${interval} gives more than ${MAX_OUTPUT_POINTS} output points. Choose a longer one.`,
    );
  }
  return { startTime, stopTime, interval, tolerance, solver: overrides.solver ?? 'auto' };
}
