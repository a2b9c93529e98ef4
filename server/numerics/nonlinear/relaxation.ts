// Pseudo-transient continuation: implicit Euler with ever longer steps. Unlike Newton's method, it heads where the
// dynamics do, and keeps what they conserve.
import { createNonlinearSolver } from '../newton';
import type { NonlinearProblem } from '../nonlinear-problem';
import { withDiagonal } from '../sparsity';
import { RootQuality } from './root-quality';

const MAX_STEPS = 300;
const ROUNDING_LEVEL = 1e-15;
/** An error below this which a longer step does not halve is noise. */
const NOISE_LEVEL = 1e-10;
const RUNAWAY = 1e15;

/** Moves `x` to rest, where the residuals are its derivatives. `afterStep` may change the equations, and `x`. */
export function relax(problem: NonlinearProblem, x: Float64Array, firstStep: number, afterStep: () => void): boolean {
  const quality = new RootQuality(problem);
  const before = x.slice();
  let step = firstStep;
  const newton = createNonlinearSolver({
    ...problem,
    pattern: problem.pattern && withDiagonal(problem.pattern).pattern,
    jacobian: undefined,
    residuals(trial, result) {
      if (!problem.residuals(trial, result)) return false;
      for (let i = 0; i < trial.length; i++) result[i] -= (trial[i] - before[i]) / step;
      return true;
    },
  });
  let error = quality.measure(x);
  for (let count = 0, growth = 10; count < MAX_STEPS && error > ROUNDING_LEVEL; count++) {
    before.set(x);
    newton.forgetJacobian();
    if (!newton.solve(x, 'quick')) {
      x.set(before);
      [step, growth] = [step / 8, 2];
      continue;
    }
    afterStep();
    if (x.some((value, i) => Math.abs(value) > RUNAWAY * problem.nominals[i])) return false;
    const lastError = error;
    error = quality.measure(x);
    if (error <= NOISE_LEVEL && error > lastError / 2) break;
    [step, growth] = [step * growth, Math.min(10, 1.5 * growth)];
  }
  return error <= NOISE_LEVEL;
}
