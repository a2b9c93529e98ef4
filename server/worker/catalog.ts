// The variables of a result, and where their values are.
import type { VariableInfo } from '../protocol/results';
import { isConstant, type StoredVariable } from '../simulation/results/result';

export interface CatalogVariable extends StoredVariable {
  readonly isProtected: boolean;
  readonly info: VariableInfo;
}

/** A slot below `columnCount` is a column of the rows. The slots from there on are the run's constants. */
export interface Catalog {
  readonly name: string;
  readonly variables: readonly CatalogVariable[];
  readonly columnCount: number;
}

/** Some rows of a run. `values` holds one column after the other. */
export interface RowChunk {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

export const isParameter = (variable: CatalogVariable): boolean => isConstant(variable);

const indexes = new WeakMap<Catalog, Map<string, CatalogVariable>>();

export function findVariable(catalog: Catalog, name: string): CatalogVariable | undefined {
  let index = indexes.get(catalog);
  if (!index) indexes.set(catalog, (index = new Map(catalog.variables.map((variable) => [variable.name, variable]))));
  return index.get(name);
}

/** Whether rows of the one can be read as rows of the other. */
export function haveSameColumns(one: Catalog, other: Catalog): boolean {
  const isAlike = ({ name, slot, factor, offset }: CatalogVariable): boolean => {
    const twin = findVariable(other, name);
    return twin?.slot === slot && twin.factor === factor && twin.offset === offset;
  };
  return (
    one.columnCount === other.columnCount &&
    one.variables.every((variable) => isParameter(variable) || isAlike(variable))
  );
}
