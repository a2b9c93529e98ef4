import { createLinearSolver } from '../linear-solver';
import type { NonlinearProblem } from '../nonlinear-problem';
import { irregular } from '../vectors';
import { EquationSystem } from './equation-system';

/** How well a point solves a problem, in terms that depend on no unit. */
export class RootQuality {
  readonly residuals: Float64Array;
  /** What a change of each unknown by its own size would do to a residual. */
  readonly references: Float64Array;
  /** Each entry is multiplied by the size of its unknown. */
  readonly jacobian: Float64Array;
  readonly system: EquationSystem;

  constructor(problem: NonlinearProblem) {
    this.system = new EquationSystem(problem);
    this.residuals = new Float64Array(problem.size);
    this.references = new Float64Array(problem.size);
    this.jacobian = new Float64Array(this.system.pattern.rows.length);
  }

  /** The largest residual over its reference; infinite where the problem cannot be evaluated. */
  measure(x: Float64Array): number {
    const { system, residuals, references, jacobian } = this;
    const { size, columnStarts, rows } = system.pattern;
    if (!system.evaluate(x, residuals) || !system.jacobian(x, residuals, jacobian)) return Infinity;
    references.fill(0);
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        references[rows[entry]] += Math.abs((jacobian[entry] *= system.scaleOf(x, column)));
      }
    }
    return residuals.reduce((worst, _, row) => Math.max(worst, this.errorOf(row)), 0);
  }

  errorOf(row: number): number {
    return this.residuals[row] === 0 ? 0 : Math.abs(this.residuals[row]) / this.references[row];
  }

  /** After `measure`: an estimate of how much the root moves for an error in the residuals. */
  condition(): number {
    const linear = createLinearSolver(this.system.pattern);
    linear.values.set(this.jacobian);
    if (!linear.factor()) return Infinity;
    const shift = this.references.map((reference, row) => reference * irregular(row));
    linear.solve(shift);
    return shift.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  }
}
