import type { CompiledStateSet } from '../compiler/model/compiled-model';
import type { ModelInstance } from './model-instance';

/** A candidate stays a dummy until another one's pivot is this many times larger, so that the choice does not flicker. */
const LOYALTY = 3;

/** Chooses the states of every state set anew. True where a choice has changed, and the integrator has to restart. */
export function reselectStates(instance: ModelInstance, isFirstChoice = false): boolean {
  const { model, slots } = instance;
  if (model.stateSets.length === 0) return false;
  instance.run(model.passes.stateSets);
  let hasChanged = false;
  for (const set of model.stateSets) {
    const current = isFirstChoice ? [] : Array.from(set.selectors, (selector) => slots[selector] - 1);
    const chosen = columnsLeftByPivoting(set, slots, current);
    if (chosen.every((column) => current.includes(column))) continue;
    hasChanged = true;
    chosen.forEach((column, position) => {
      slots[set.selectors[position]] = column + 1;
      slots[set.states[position]] = slots[set.candidates[column]];
    });
  }
  if (hasChanged) instance.forgetLoopJacobians();
  return hasChanged;
}

/** Gaussian elimination with complete pivoting: the constraints are solved for the pivot columns. */
function columnsLeftByPivoting(set: CompiledStateSet, slots: Float64Array, current: readonly number[]): number[] {
  const width = set.candidates.length;
  const matrix = slots.slice(set.jacobian.start, set.jacobian.start + set.jacobian.count);
  const rows = Array.from({ length: width - set.states.length }, (_, row) => row);
  const columns = Array.from({ length: width }, (_, column) => column);
  // On a tie the later candidates, which are less wanted as states, become dummies.
  const weights = columns.map((column) => (current.includes(column) ? 1 / LOYALTY : 1) * (1 + 1e-3 * column));
  while (rows.length > 0) {
    let [pivotRow, pivotColumn, best] = [rows[0], -1, 0];
    for (const row of rows) {
      for (const column of columns) {
        const size = weights[column] * Math.abs(matrix[row * width + column]);
        if (size > best) [pivotRow, pivotColumn, best] = [row, column, size];
      }
    }
    if (pivotColumn < 0) return current.length > 0 ? [...current] : columns.slice(0, set.states.length);
    rows.splice(rows.indexOf(pivotRow), 1);
    columns.splice(columns.indexOf(pivotColumn), 1);
    for (const row of rows) {
      const factor = matrix[row * width + pivotColumn] / matrix[pivotRow * width + pivotColumn];
      for (const column of columns) matrix[row * width + column] -= factor * matrix[pivotRow * width + column];
    }
  }
  return columns;
}
