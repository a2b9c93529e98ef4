// Writes small loops with a constant matrix as plain assignments, so that they cost no more than their arithmetic.
import { real } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { REAL } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block, Loop, SortedSystem } from '../sorted-system';
import { AffineSystem, isPlainAffine } from '../symbolic/affine-system';
import { multiply, sum } from '../symbolic/simplify';

const MAX_SIZE = 12;
/** A worse matrix needs the solver's refinement, or its message. Rows are scaled to a largest entry of 1. */
const SMALLEST_PIVOT = 1e-6;

export function unrollLinearLoops(system: SortedSystem): SortedSystem {
  const variables = system.variables.slice();
  const createVariable = (): Variable => {
    variables.push({ name: '', type: REAL, variability: 'continuous', index: variables.length, attributes: {} });
    return variables.at(-1)!;
  };
  const blocks = system.blocks.flatMap((block): Block | Block[] => {
    const count = variables.length;
    const assignments = block.kind === 'loop' && unrolled(block, createVariable);
    if (!assignments) variables.length = count;
    return assignments || block;
  });
  return { ...system, variables, blocks };
}

function unrolled(
  { isLinear, unknowns, steps, residuals }: Loop,
  createVariable: () => Variable,
): Assignment[] | undefined {
  if (!isLinear || unknowns.length > MAX_SIZE || !steps.every((step) => step.kind === 'assignment')) return undefined;
  const loop = { unknowns, steps, residuals: residuals.map(({ value }) => value) };
  if (!isPlainAffine(loop)) return undefined;
  const system = new AffineSystem(loop, createVariable);
  const solution = solveConstant(system.matrix(), system.sides());
  if (!solution) return undefined;
  const { origin } = residuals[0];
  const definitions = [...system.definitions, ...unknowns.map((target, i) => ({ target, value: solution[i] }))];
  return [...definitions.map((definition): Assignment => ({ kind: 'assignment', ...definition, origin })), ...steps];
}

/** Gauss-Jordan elimination gives the inverse, which is applied to the sides. Undefined unless the matrix is numbers. */
function solveConstant(matrix: readonly Expr[][], sides: readonly Expr[]): Expr[] | undefined {
  const size = sides.length;
  const rows = matrix.map((entries, row) => {
    const values = entries.map((entry) => (entry.kind === 'number' ? entry.value : NaN));
    const scale = Math.max(...values.map(Math.abs));
    return [...values, ...sides.map((_, i) => Number(i === row))].map((value) => value / scale);
  });
  const scales = sides.map((_, column) => Math.max(...rows.map((row) => Math.abs(row[column]))));
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column; row < size; row++)
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    const pivot = rows[best][column];
    if (!(Math.abs(pivot) > SMALLEST_PIVOT * scales[column])) return undefined;
    const scaled = rows[best].map((value) => value / pivot);
    rows[best] = rows[column];
    for (let row = 0; row < size; row++) {
      const factor = rows[row][column];
      rows[row] = row === column ? scaled : rows[row].map((value, i) => value - factor * scaled[i]);
    }
  }
  return rows.map((row) => sum(sides.map((side, i) => multiply(real(row[size + i]), side))));
}
