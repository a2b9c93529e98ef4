import { listed } from '../../language/balance/wording';
import { fail, warning, type Diagnostic } from '../../language/diagnostics';
import { enteredConversion } from '../../language/units/quantity';
import type { UnitTable } from '../../language/units/unit-table';
import type { CompiledModel } from '../compiler/model/compiled-model';
import { readResult } from '../simulation/results/read-result';
import type { Simulation } from '../simulation/run';
import { signalThrough } from '../studies/model/signal';

/** Gives each input the column of its name. An empty cell is no point of that input. */
export function driveInputs(
  simulation: Simulation,
  model: CompiledModel,
  path: string,
  units: UnitTable,
): Diagnostic[] {
  const { times, series } = readResult(path);
  const missing: string[] = [];
  for (const input of model.variables.filter(({ name }) => model.inputNames.includes(name))) {
    const { unit, values = [] } = series.find(({ name }) => name === input.name) ?? {};
    const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row]));
    if (rows.length === 0) {
      missing.push(input.name);
      continue;
    }
    const { factor, offset } = enteredConversion(unit, input, units);
    const points = rows.map((row) => factor * values[row] + offset);
    const shape = input.variability === 'continuous' ? 'linear' : 'constant';
    simulation.setInput(
      input.name,
      signalThrough(
        rows.map((row) => times[row]),
        points,
        shape,
      ),
    );
  }
  if (model.inputNames.length === 0) fail('usage', `${model.name} has no inputs for --input to give.`);
  const message = `${path} has no values for ${listed(missing)}`;
  if (missing.length === model.inputNames.length) fail('invalid-data', `${message}.`, model.range);
  return missing.length === 0 ? [] : [warning('missing-value', `${message}, so the start value is used.`, model.range)];
}
