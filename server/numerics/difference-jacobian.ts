import type { SparsityPattern } from './ode';
import { colourColumns, withoutRows } from './sparsity';

/** A function that reads `inputs` and writes `outputs`. */
export interface InPlaceFunction {
  readonly inputs: Float64Array;
  readonly outputs: Float64Array;
  /** False where it has no finite value. */
  evaluate(): boolean;
}

/** A sparse Jacobian by one-sided differences, with one evaluation for each colour of columns. */
export class DifferenceJacobian {
  readonly groups: readonly Int32Array[];

  /** The caller sets `increments`, the signed step of each input. The entries of skipped rows are left as they are. */
  constructor(
    private readonly pattern: SparsityPattern,
    private readonly subject: InPlaceFunction,
    readonly increments: Float64Array = new Float64Array(pattern.size),
    private readonly isSkipped?: Uint8Array,
  ) {
    this.groups = colourColumns(isSkipped ? withoutRows(pattern, isSkipped) : pattern);
  }

  /** `value` is the function's value at `point`. Neither may be the subject's own array. */
  compute(point: Float64Array, value: Float64Array, result: Float64Array): boolean {
    const { columnStarts, rows } = this.pattern;
    const { isSkipped } = this;
    const { inputs, outputs } = this.subject;
    inputs.set(point);
    for (const group of this.groups) {
      const isEvaluated = this.evaluateShifted(point, group, 1) || this.evaluateShifted(point, group, -1);
      for (let i = 0; i < group.length; i++) {
        const column = group[i];
        const inverse = 1 / (inputs[column] - point[column]);
        for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
          if (!isSkipped || !isSkipped[rows[entry]])
            result[entry] = (outputs[rows[entry]] - value[rows[entry]]) * inverse;
        }
        inputs[column] = point[column];
      }
      if (!isEvaluated) return false;
    }
    return true;
  }

  private evaluateShifted(point: Float64Array, group: Int32Array, side: number): boolean {
    const { inputs } = this.subject;
    for (let i = 0; i < group.length; i++) inputs[group[i]] = point[group[i]] + side * this.increments[group[i]];
    return this.subject.evaluate();
  }
}
