// Levenberg-Marquardt. It copes with singular Jacobians, and then takes the root nearest to the guess.
import { createLinearSolver, type LinearSolver } from '../linear-solver';
import { patternOf, transpose } from '../sparsity';
import { copy, weightedNorm } from '../vectors';
import type { EquationSystem } from './equation-system';

/** Residuals are measured against what a change of each unknown by its own size would do to them. */
const ACCURACY = 1e-13;
const ACCURACY_WHEN_STUCK = 1e-9;
const LEAST_DAMPING = 1e-9;
const FIRST_DAMPING = 1e-4;
const GREATEST_DAMPING = 1e6;
/** The weights of the residuals stand still for so many iterations, so that progress means something. */
const ITERATIONS_PER_ROUND = 10;

export class TrustRegion {
  /** [μI J; Jᵀ -μI] gives the damped step without squaring the condition number. */
  private readonly augmented: LinearSolver;
  private readonly augmentedStarts: Int32Array;
  private readonly jacobian: Float64Array;
  private readonly residuals: Float64Array;
  private readonly trial: Float64Array;
  private readonly trialResiduals: Float64Array;
  private readonly weights: Float64Array;
  private readonly currentWeights: Float64Array;
  private readonly solution: Float64Array;

  constructor(private readonly system: EquationSystem) {
    const { size, pattern } = system;
    const vector = (): Float64Array => new Float64Array(size);
    const rowsOf = ({ columnStarts, rows } = pattern, column: number): number[] =>
      Array.from(rows.subarray(columnStarts[column], columnStarts[column + 1]));
    const byRows = transpose(pattern);
    const augmented = patternOf([
      ...Array.from({ length: size }, (_, row) => [row, ...rowsOf(byRows, row).map((column) => size + column)]),
      ...Array.from({ length: size }, (_, column) => [...rowsOf(pattern, column), size + column]),
    ]);
    this.augmented = createLinearSolver(augmented);
    this.augmentedStarts = augmented.columnStarts;
    this.jacobian = new Float64Array(pattern.rows.length);
    this.solution = new Float64Array(2 * size);
    [this.residuals, this.trial, this.trialResiduals] = [vector(), vector(), vector()];
    [this.weights, this.currentWeights] = [vector(), vector()];
  }

  /** Leaves `x` at the best point found. */
  solve(x: Float64Array, maxIterations: number): boolean {
    const { system, residuals, weights } = this;
    if (!system.evaluate(x, residuals)) return false;
    let damping = FIRST_DAMPING;
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      if (!system.jacobian(x, residuals, this.jacobian)) return false;
      this.weighRows(x);
      const error = weightedNorm(residuals, this.currentWeights);
      if (error <= ACCURACY) return system.evaluate(x, residuals);
      if (iteration % ITERATIONS_PER_ROUND === 0) copy(weights, this.currentWeights);
      const merit = weightedNorm(residuals, weights);
      while (!(this.tryStep(x, damping) < (1 - 1e-6) * merit)) {
        damping *= 4;
        if (damping > GREATEST_DAMPING) return error <= ACCURACY_WHEN_STUCK && system.evaluate(x, residuals);
      }
      damping = Math.max(LEAST_DAMPING, damping / 8);
      copy(x, this.trial);
      copy(residuals, this.trialResiduals);
    }
    return false;
  }

  /** Scales the columns of the Jacobian in place, and weighs each row by its size. */
  private weighRows(x: Float64Array): void {
    const { jacobian, currentWeights, system } = this;
    const { size, columnStarts, rows } = system.pattern;
    currentWeights.fill(0);
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        jacobian[entry] *= system.scaleOf(x, column);
        currentWeights[rows[entry]] += Math.abs(jacobian[entry]);
      }
    }
    for (let row = 0; row < size; row++) currentWeights[row] = 1 / (currentWeights[row] || 1);
  }

  /** The weighted norm of the residuals after the step; infinite where there is none. */
  private tryStep(x: Float64Array, damping: number): number {
    const { system, solution, trial, weights } = this;
    const { size } = system;
    this.assemble(damping);
    if (!this.augmented.factor()) return Infinity;
    solution.fill(0);
    for (let row = 0; row < size; row++) solution[row] = -this.residuals[row] * weights[row];
    this.augmented.solve(solution);
    for (let i = 0; i < size; i++) trial[i] = system.moved(x, i, solution[size + i] * system.scaleOf(x, i));
    return system.evaluate(trial, this.trialResiduals) ? weightedNorm(this.trialResiduals, weights) : Infinity;
  }

  private assemble(damping: number): void {
    const { size, columnStarts, rows } = this.system.pattern;
    const { values } = this.augmented;
    const next = this.augmentedStarts.slice();
    for (let row = 0; row < size; row++) values[next[row]++] = damping;
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        const row = rows[entry];
        values[next[size + column]++] = values[next[row]++] = this.jacobian[entry] * this.weights[row];
      }
      values[next[size + column]] = -damping;
    }
  }
}
