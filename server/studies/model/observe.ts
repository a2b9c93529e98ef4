import { SteadyState } from '../steady/steady-state';
import type { Plant } from './plant';
import type { Scenario } from './scenario';

/** A row of values for each time, or the one row of the steady state. The plant stays at the last of them. */
export function observe(
  plant: Plant,
  { settings, isSteady }: Scenario,
  variables: readonly string[],
  times: readonly number[] = [settings.stopTime],
): number[][] {
  if (!isSteady) return plant.run(settings, times, variables);
  new SteadyState(plant, settings).find();
  return [plant.read(variables)];
}
