import type { CompiledStateSet } from '../compiler/model/compiled-model';
import type { ModelInstance } from './model-instance';

/** A candidate stays a dummy until another one's pivot is this many times larger, so that the choice does not flicker. */
const LOYALTY = 3;

/** Chooses the states of the state sets while the model runs. */
export class StateSelection {
  private readonly choices: readonly StateChoice[];

  constructor(private readonly instance: ModelInstance) {
    this.choices = instance.model.stateSets.map((set) => new StateChoice(set, instance));
  }

  /** True where a choice has changed, and the integrator has to restart. */
  update(isFirstChoice = false): boolean {
    const { instance, choices } = this;
    if (choices.length === 0) return false;
    instance.run(instance.model.passes.stateSets);
    let hasChanged = false;
    for (let i = 0; i < choices.length; i++) if (choices[i].update(isFirstChoice)) hasChanged = true;
    if (hasChanged) instance.forgetLoopJacobians();
    return hasChanged;
  }
}

class StateChoice {
  private readonly slots: Float64Array;
  /** Computed anew before each update, so it may be overwritten. */
  private readonly jacobian: Float64Array;
  /** How much each candidate is wanted as a dummy; 0 once it has become one. */
  private readonly weights: Float64Array;

  constructor(
    private readonly set: CompiledStateSet,
    instance: ModelInstance,
  ) {
    this.slots = instance.slots;
    this.jacobian = instance.view(set.jacobian);
    this.weights = new Float64Array(set.candidates.length);
  }

  update(isFirstChoice: boolean): boolean {
    const { slots, weights } = this;
    const { selectors, states, candidates } = this.set;
    // On a tie the later candidates, which are less wanted as states, become dummies.
    for (let column = 0; column < weights.length; column++) weights[column] = 1 + 1e-3 * column;
    for (let i = 0; !isFirstChoice && i < selectors.length; i++) weights[slots[selectors[i]] - 1] /= LOYALTY;
    let isRegular = true;
    for (let dummies = states.length; isRegular && dummies < candidates.length; dummies++) isRegular = this.pivot();
    let isSame = !isFirstChoice;
    for (let i = 0; isSame && isRegular && i < selectors.length; i++) isSame = weights[slots[selectors[i]] - 1] > 0;
    if (isSame) return false;
    for (let column = 0, position = 0; position < states.length; column++) {
      if (weights[column] === 0) continue;
      slots[selectors[position]] = column + 1;
      slots[states[position++]] = slots[candidates[column]];
    }
    return true;
  }

  /** One step of Gaussian elimination with complete pivoting: a constraint is solved for the pivot's column. */
  private pivot(): boolean {
    const { jacobian, weights } = this;
    const width = weights.length;
    let pivot = -1;
    for (let entry = 0, best = 0; entry < jacobian.length; entry++) {
      const size = weights[entry % width] * Math.abs(jacobian[entry]);
      if (!(size > best)) continue;
      best = size;
      pivot = entry;
    }
    if (pivot < 0) return false;
    const pivotColumn = pivot % width;
    const pivotRow = pivot - pivotColumn;
    for (let row = 0; row < jacobian.length; row += width) {
      const factor = row === pivotRow ? 0 : jacobian[row + pivotColumn] / jacobian[pivot];
      if (factor !== 0) for (let j = 0; j < width; j++) jacobian[row + j] -= factor * jacobian[pivotRow + j];
    }
    jacobian.fill(0, pivotRow, pivotRow + width);
    weights[pivotColumn] = 0;
    return true;
  }
}
