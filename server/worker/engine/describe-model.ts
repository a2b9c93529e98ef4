// From a compiled model to the catalog of its results.
import type { FlatModel } from '../../../language/flat/flat-model';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import type { UnitTable } from '../../../language/units/unit-table';
import type { CompiledModel } from '../../compiler/model/compiled-model';
import type { ResultVariable } from '../../compiler/result-variable';
import type { VariableInfo } from '../../protocol/results';
import { isConstant } from '../../simulation/results/result';
import type { Catalog, CatalogVariable } from '../catalog';
import { unitOptionsIn } from '../unit-options';

export interface Described {
  readonly catalog: Catalog;
  /** For each column, its slot in the model's memory. Aliases share a column. */
  readonly columnSlots: Int32Array;
  /** The names behind the run's constants, in order. */
  readonly constantNames: readonly string[];
}

const limitOf = (bound: Expr | undefined): number | undefined =>
  bound?.kind === 'number' && Math.abs(bound.value) < 1e50 ? bound.value : undefined;

function accessOf(variable: ResultVariable, isLocked: boolean): VariableInfo['access'] {
  if (variable.isFinal || variable.isProtected || variable.variability === 'constant') return 'final';
  if (isLocked) return 'locked';
  return variable.isTunable ? 'tunable' : 'structural';
}

export function describeModel(
  flat: FlatModel,
  model: CompiledModel,
  units: UnitTable,
  isLocked: (parameter: Variable) => boolean,
): Described {
  const declarations = new Map(flat.variables.map((variable) => [variable.name, variable]));
  const unitOptionsOf = unitOptionsIn(units);
  const columns = new Map<number, number>();
  for (const variable of model.variables) {
    if (!isConstant(variable) && !columns.has(variable.slot)) columns.set(variable.slot, columns.size);
  }
  const constantNames: string[] = [];

  const variables = model.variables.map((variable): CatalogVariable => {
    const { name, description, type, variability, isState, isProtected, causality } = variable;
    const { unit, displayUnit, absoluteValue } = variable;
    const declared = declarations.get(name);
    const place = isConstant(variable)
      ? { slot: columns.size + constantNames.push(name) - 1, factor: 1, offset: 0 }
      : { slot: columns.get(variable.slot)!, factor: variable.factor, offset: variable.offset };
    const info: VariableInfo = {
      name,
      description,
      kind: type.kind as VariableInfo['kind'],
      ...(type.kind === 'enumeration' && { literals: type.literals }),
      isDiscrete: variability !== 'continuous',
      isState,
      units: unitOptionsOf(variable),
      ...(isConstant(variable) && {
        min: limitOf(declared?.attributes.min),
        max: limitOf(declared?.attributes.max),
        access: accessOf(variable, !!declared && isLocked(declared)),
      }),
    };
    const facts = { description, variability, isState, isProtected, causality, unit, displayUnit, absoluteValue };
    return { name, ...place, ...facts, info };
  });
  return {
    catalog: { name: model.name, variables, columnCount: columns.size },
    columnSlots: Int32Array.from(columns.keys()),
    constantNames,
  };
}
