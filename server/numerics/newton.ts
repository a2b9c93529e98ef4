import type { NonlinearProblem, NonlinearSolver } from './nonlinear-problem';
import { DampedNewton } from './nonlinear/damped-newton';
import { EquationSystem } from './nonlinear/equation-system';
import { TrustRegion } from './nonlinear/trust-region';
import { copy } from './vectors';

const QUICK_ITERATIONS = 40;
const THOROUGH_ITERATIONS = 200;
const HOMOTOPY_ITERATIONS = 15;
const MAX_HOMOTOPY_STEPS = 100;
const SHORTEST_HOMOTOPY_STEP = 1e-5;

/** Tries its methods in the order of their cost. */
class FallbackSolver implements NonlinearSolver {
  private readonly system: EquationSystem;
  private readonly newton: DampedNewton;
  private readonly guess: Float64Array;
  private trustRegion?: TrustRegion;

  constructor(problem: NonlinearProblem) {
    this.system = new EquationSystem(problem);
    this.newton = new DampedNewton(this.system);
    this.guess = new Float64Array(problem.size);
  }

  solve(x: Float64Array, effort: 'quick' | 'thorough'): boolean {
    const { newton, guess } = this;
    const iterations = effort === 'quick' ? QUICK_ITERATIONS : THOROUGH_ITERATIONS;
    copy(guess, x);
    const outcome = newton.solve(x, iterations);
    if (outcome === 'solved') return true;
    if (outcome === 'cannot-evaluate' || (outcome === 'stuck' && effort === 'quick')) return false;
    copy(x, guess);
    if ((this.trustRegion ??= new TrustRegion(this.system)).solve(x, iterations)) return true;
    if (effort === 'quick') return false;
    const best = x.slice();
    if (newton.solve(x, iterations) === 'solved' || this.followHomotopy(x)) return true;
    copy(x, guess);
    if (newton.solve(x, iterations, false) === 'solved') return true;
    copy(x, best);
    return false;
  }

  forgetJacobian(): void {
    this.newton.hasJacobian = false;
  }

  /** Solves `r(x) = (1 - λ) r(guess)` while λ goes from 0 to 1. */
  private followHomotopy(x: Float64Array): boolean {
    const { system, newton } = this;
    const reached = this.guess.slice();
    const firstResiduals = new Float64Array(x.length);
    if (!system.evaluate(reached, firstResiduals)) return false;
    let [lambda, step] = [0, 0.1];
    try {
      for (let count = 0; count < MAX_HOMOTOPY_STEPS && lambda < 1 && step >= SHORTEST_HOMOTOPY_STEP; count++) {
        const next = Math.min(1, lambda + step);
        system.offset = firstResiduals.map((residual) => (1 - next) * residual);
        copy(x, reached);
        const isSolved = newton.solve(x, HOMOTOPY_ITERATIONS) === 'solved';
        if (isSolved) copy(reached, x);
        [lambda, step] = isSolved ? [next, 2 * step] : [lambda, step / 4];
      }
    } finally {
      system.offset = undefined;
    }
    return lambda === 1;
  }
}

export function createNonlinearSolver(problem: NonlinearProblem): NonlinearSolver {
  return new FallbackSolver(problem);
}
