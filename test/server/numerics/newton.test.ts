import { expect, test } from 'vitest';
import { createNonlinearSolver } from '../../../server/numerics/newton';

function solverOf(size, f, { lower = -Infinity, nominal = 1 } = {}) {
  const calls = [];
  const filled = (value) => new Float64Array(size).fill(value);
  const residuals = (x, result) => (calls.push([...x]), result.set(f(...x)), true);
  return {
    calls,
    solver: createNonlinearSolver({
      size,
      residuals,
      nominals: filled(nominal),
      lower: filled(lower),
      upper: filled(Infinity),
    }),
  };
}

test.each([
  ['an arc tangent, where full steps diverge', 'quick', (x) => [Math.atan(x - 1)], [20], [1]],
  ['a diode, from zero', 'quick', (v) => [1e-12 * Math.expm1(v / 0.025) - 1e-3], [0], [0.025 * Math.log1p(1e9)]],
  ['a logarithm, whose domain a full step leaves', 'quick', (x) => [Math.log(x)], [50], [1]],
  ['equations of very different sizes', 'quick', (x, y) => [1e12 * (x + y - 3), 1e-12 * (x * y - 2)], [0, 5], [1, 2]],
  ['a singular system, by its nearest root', 'quick', (x, y) => [x + y - 2, 2 * x + 2 * y - 4], [0, 0], [1, 1]],
  ['a double root', 'thorough', (x) => [(x - 1) ** 2], [2], [1]],
  [
    "Powell's badly scaled system",
    'thorough',
    (x, y) => [1e4 * x * y - 1, Math.exp(-x) + Math.exp(-y) - 1.0001],
    [0, 1],
    [1.098159e-5, 9.106147],
  ],
  [
    "Freudenstein and Roth's false valley",
    'thorough',
    (x, y) => [x - 13 + ((5 - y) * y - 2) * y, x - 29 + ((y + 1) * y - 14) * y],
    [0.5, -2],
    [5, 4],
  ],
])('%s', (_, effort, f, guess, root) => {
  const { solver, calls } = solverOf(guess.length, f);
  const x = Float64Array.from(guess);
  expect(solver.solve(x, effort)).toBe(true);
  expect([...x]).toEqual(root.map((value) => expect.closeTo(value, 5)));
  expect(calls.at(-1)).toEqual([...x]);
});

test.each([
  ['a parabola above zero', (x) => [x * x + 1], [1]],
  ['a jump across zero', (x) => [x + (x > 0 ? 1 : -1)], [1]],
  ['contradicting equations', (x, y) => [x + y - 1, x + y - 2], [0, 0]],
])('%s has no root', (_, f, guess) => {
  expect(solverOf(guess.length, f).solver.solve(Float64Array.from(guess), 'thorough')).toBe(false);
});

test('a bound guides the search, and a root outside it is still found', () => {
  const x = Float64Array.of(3);
  expect(solverOf(1, (value) => [value + 0.5], { lower: 0 }).solver.solve(x, 'quick')).toBe(true);
  expect(x[0]).toBeCloseTo(-0.5, 12);
});

test('an old Jacobian is reused, and one that is far too steep does not pass for convergence', () => {
  let [slope, target] = [1e9, 1];
  const { solver, calls } = solverOf(1, (value) => [slope * (value - target)]);
  const x = Float64Array.of(0);
  solver.solve(x, 'quick');
  [target, calls.length] = [1.001, 0];
  solver.solve(x, 'quick');
  expect(calls.length).toBeLessThanOrEqual(3);
  [slope, target] = [1e-3, 2];
  expect([solver.solve(x, 'quick'), x[0]]).toEqual([true, expect.closeTo(2, 10)]);
});
