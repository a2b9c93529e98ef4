import { createIntegrator } from '../../../server/numerics/create-integrator';
import { fullPattern } from '../../../server/numerics/sparsity';

/** `f(t, x, dx)` fills `dx`, and may return false where it has no value. */
export function odeOf(start, f, pattern = fullPattern(start.length)) {
  const states = Float64Array.from(start);
  const derivatives = new Float64Array(states.length);
  const nominals = new Float64Array(states.length).fill(1);
  return {
    states,
    derivatives,
    nominals,
    evaluate: (t) => f(t, states, derivatives) !== false,
    pattern: () => pattern,
  };
}

/** Integrates from 0 to `stop`, and calls `visit(t, x)` at 100 output points. */
export function integrate(solver, problem, stop, { tolerance = 1e-6, fixedStep = stop / 100, visit = undefined } = {}) {
  const integrator = createIntegrator(solver, problem, { tolerance, fixedStep, maxStep: stop / 10 });
  integrator.restart(0);
  for (let point = 1; point <= 100; point++) {
    const time = (stop * point) / 100;
    while (integrator.time < time) {
      const outcome = integrator.step(stop);
      if (outcome !== 'accepted') return { outcome, integrator };
    }
    integrator.interpolate(time);
    visit?.(time, problem.states);
  }
  return { outcome: 'accepted', integrator };
}

export const oscillator = () =>
  odeOf([1, 0], (t, x, dx) => {
    dx[0] = x[1];
    dx[1] = -x[0];
  });

export const robertson = () =>
  odeOf([1, 0, 0], (t, x, dx) => {
    dx[0] = -0.04 * x[0] + 1e4 * x[1] * x[2];
    dx[2] = 3e7 * x[1] ** 2;
    dx[1] = -dx[0] - dx[2];
  });

export const vanDerPol = () =>
  odeOf([2, 0], (t, x, dx) => {
    dx[0] = x[1];
    dx[1] = ((1 - x[0] ** 2) * x[1] - x[0]) / 1e-6;
  });
