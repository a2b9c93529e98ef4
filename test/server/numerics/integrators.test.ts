import { expect, test } from 'vitest';
import { createIntegrator } from '../../../server/numerics/create-integrator';
import { patternOf } from '../../../server/numerics/sparsity';
import { integrate, odeOf, oscillator, robertson, vanDerPol } from './ode-problems';

const ADAPTIVE = ['auto', 'bdf', 'radau', 'rk45'];
const STIFF = ['auto', 'bdf', 'radau'];

function oscillatorError(solver, options) {
  let error = 0;
  const visit = (t, x) => (error = Math.max(error, Math.abs(x[0] - Math.cos(t))));
  expect(integrate(solver, oscillator(), 10, { ...options, visit }).outcome).toBe('accepted');
  return error;
}

test.each(ADAPTIVE)('%s follows its tolerance, between its steps too', (solver) => {
  for (const tolerance of [1e-4, 1e-7, 1e-10])
    expect(oscillatorError(solver, { tolerance })).toBeLessThan(300 * tolerance);
});

test.each([
  ['euler', 1],
  ['implicit-euler', 1],
  ['rk4', 4],
])('%s has the order %i', (solver, order) => {
  const [coarse, fine] = [0.006, 0.003].map((fixedStep) => oscillatorError(solver, { fixedStep }));
  expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0);
});

// The values are those of Hairer and Wanner's test set.
test.each(STIFF)('%s solves stiff problems in few steps', (solver) => {
  for (const [problem, stop, expected] of [
    [robertson(), 40, 0.7158270687],
    [vanDerPol(), 2, 1.7061677322],
  ]) {
    const { integrator } = integrate(solver, problem, stop, { tolerance: 1e-7 });
    expect(problem.states[0]).toBeCloseTo(expected, 4);
    expect(integrator.statistics.steps).toBeLessThan(2500);
  }
});

test('auto leaves the Jacobian while the problem is not stiff, and takes it up again when it is', () => {
  const forced = (rate) => odeOf([0], (t, x, dx) => void (dx[0] = Math.cos(t) - rate(t) * (x[0] - Math.sin(t))));
  const stepsOf = (solver, problem) => integrate(solver, problem, 100, { tolerance: 1e-9 }).integrator.statistics.steps;
  const bdfSteps = stepsOf(
    'bdf',
    forced(() => 0.1),
  );
  expect(
    stepsOf(
      'auto',
      forced(() => 0.1),
    ),
  ).toBeLessThan(bdfSteps / 2);
  const stiffening = forced((t) => 10 ** (t / 8 - 6));
  expect(stepsOf('auto', stiffening)).toBeLessThan(1.5 * bdfSteps);
  expect(stiffening.states[0]).toBeCloseTo(Math.sin(100), 7);
});

test.each(STIFF)('%s takes three evaluations for the Jacobian of a long chain', (solver) => {
  const n = 1000;
  const pattern = patternOf(Array.from({ length: n }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < n)));
  const mode = Array.from({ length: n }, (_, i) => Math.sin((Math.PI * (i + 1)) / (n + 1)));
  const heat = odeOf(
    mode,
    (t, x, dx) => x.forEach((value, i) => (dx[i] = (n + 1) ** 2 * ((x[i - 1] ?? 0) - 2 * value + (x[i + 1] ?? 0)))),
    pattern,
  );
  expect(integrate(solver, heat, 0.1).integrator.statistics.evaluations).toBeLessThan(300);
  expect(heat.states[500]).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2), 4);
});

test.each(STIFF)(
  '%s notices that an event has made its Jacobian wrong, and resolves a transient shorter than the rounding of time',
  (solver) => {
    let [rate, target] = [1e12, 1];
    const problem = odeOf([1], (t, x, dx) => void (dx[0] = rate * (target - x[0])));
    const integrator = createIntegrator(solver, problem, { tolerance: 1e-6, fixedStep: 1, maxStep: 1 });
    const runFrom = (start) => {
      for (integrator.restart(start); integrator.time < start + 1;) expect(integrator.step(start + 1)).toBe('accepted');
      integrator.interpolate(start + 1);
      return problem.states[0];
    };
    runFrom(1e6);
    target = 2;
    expect(runFrom(1e6 + 1)).toBeCloseTo(2, 5);
    [rate, target] = [1, 0];
    expect(runFrom(1e6 + 2)).toBeCloseTo(2 / Math.E, 4);
  },
);

test.each(ADAPTIVE)('%s shortens a step that cannot be evaluated, and gives up at a pole and at a wall', (solver) => {
  const decay = odeOf([1], (t, x, dx) => void (dx[0] = -(Math.sqrt(x[0]) ** 2)));
  expect(integrate(solver, decay, 12, { tolerance: 1e-3 }).outcome).toBe('accepted');
  const pole = integrate(
    solver,
    odeOf([1], (t, x, dx) => void (dx[0] = x[0] ** 2)),
    2,
  );
  expect([pole.outcome === 'accepted', pole.integrator.time]).toEqual([false, expect.closeTo(1, 3)]);
  const wall = integrate(
    solver,
    odeOf([0], (t, x, dx) => ((dx[0] = 1), t < 0.5)),
    1,
  );
  expect([wall.outcome, wall.integrator.time]).toEqual(['evaluation-failed', expect.closeTo(0.5, 9)]);
});

test('one state that sums all others does not make every Jacobian dense', () => {
  const n = 300;
  const pattern = patternOf(Array.from({ length: n + 1 }, (_, i) => (i < n ? [i, n] : [n])));
  const rates = (t, x, dx) => {
    for (let i = 0; i < n; i++) dx[i] = 1e4 * (2 + Math.sin(t) - x[i] ** 3);
    dx[n] = 1e4 * (x.subarray(0, n).reduce((sum, value) => sum + value) / n - x[n]);
  };
  const problem = odeOf(new Array(n + 1).fill(1), rates, pattern);
  const { statistics } = integrate('bdf', problem, 20).integrator;
  expect(problem.states[n]).toBeCloseTo(Math.cbrt(2 + Math.sin(20)), 4);
  expect(statistics.jacobians).toBeGreaterThan(8);
  expect(statistics.evaluations).toBeLessThan(3 * statistics.steps + 2 * n);
});
