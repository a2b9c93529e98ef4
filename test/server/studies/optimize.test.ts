import { describe, expect, test } from 'vitest';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const PLANE = 'parameter Real x = 0, y = 0;';
const optimize = (more) => ({ kind: 'optimize', free: { x: {}, y: {} }, ...more });
const CART = `input Real a; Real s(start = 0, fixed = true), v(start = v0, fixed = true), effort(start = 0, fixed = true);
  parameter Real v0 = 0;
equation
  der(s) = v; der(v) = a; der(effort) = a^2/2;`;

describe.each(['sqp', 'nelder-mead'])('%s', (method) => {
  test.each([
    [
      "Rosenbrock's valley",
      { minimize: '100*(y - x^2)^2 + (1 - x)^2', set: { x: -1.2, y: 1 } },
      { values: { x: 1, y: 1 } },
    ],
    [
      'a start at the optimum',
      { minimize: 'x^2 + x^3 + y^2', free: { x: { min: -0.5 }, y: {} } },
      { values: { x: 0, y: 0 } },
    ],
    [
      'unknowns of very different sizes',
      { minimize: '(x/1e6 - 2)^2 + (1e5*y - 3)^2', set: { x: 1e6, y: 1e-5 } },
      { values: { x: 2e6 }, objective: 0 },
    ],
    [
      'a circle, from its centre',
      { maximize: 'x + y', require: ['x^2 + y^2 <= 2', 'x >= -5'] },
      {
        objective: 2,
        constraints: [
          { isActive: true, multiplier: 0.5 },
          { isActive: false, multiplier: 0 },
        ],
      },
    ],
    [
      'an equation and a bound',
      { minimize: 'x^2 + y^2', free: { x: { max: 0.5 }, y: {} }, require: ['x + y = 2'] },
      { values: { x: 0.5, y: 1.5 }, constraints: [{ multiplier: 3 }, { constraint: 'x <= 0.5', multiplier: -2 }] },
    ],
    [
      'a constraint that is stated twice',
      { minimize: 'x^2 + y^2', require: ['x + y = 2', '2*x + 2*y = 4'] },
      { values: { x: 1, y: 1 } },
    ],
    ['a model that fails beyond a point', { minimize: 'x - log(x) + y^2', set: { x: 30 } }, { values: { x: 1 } }],
  ])('%s', async (_, study, expected) =>
    expectNear(await runStudy(PLANE, optimize({ method, ...study })), expected, 1e-3),
  );

  test.each([
    [{ minimize: 'x + y^2' }, /run away/],
    [{ minimize: 'x^2 + y^2', require: ['x >= 2', 'x + y^2 <= 1'] }, /No point was found that meets/],
    [{ minimize: '100*(y - x^2)^2 + (1 - x)^2', maxIterations: 3 }, /not settled after 3 iterations/],
    [{ minimize: 'log(x - 1)' }, /The model fails at x = 0, y = 0/],
  ])('%j gives a reason and no result', async (study, pattern) => {
    const { result, messages } = await tryStudy(PLANE, optimize({ method, ...study }));
    expect(messages).toEqual([expect.stringMatching(pattern)]);
    expect(result).toBeUndefined();
  });
});

test('at the steady state', async () => {
  expectNear(await runStudy(LAG, { kind: 'optimize', at: 'steady', maximize: 'y*(6 - gain)', free: { gain: {} } }), {
    objective: 9,
    values: { gain: 3 },
  });
});

test('the quickest move is bang-bang', async () => {
  const study = {
    kind: 'optimize',
    minimize: 'time',
    finalTime: { start: 5 },
    controls: { a: { elements: 4, min: -1, max: 1 } },
    require: ['s = 1', 'v = 0'],
  };
  expectNear(await runStudy(CART, study), { finalTime: 2, controls: { a: [1, 1, -1, -1] } }, 1e-4);
});

test("Bryson and Denham's problem keeps to its path constraint", async () => {
  const study = {
    kind: 'optimize',
    set: { v0: 1 },
    minimize: 'effort',
    controls: { a: { shape: 'linear', elements: 6 } },
    require: ['s = 0', 'v = -1'],
    always: ['s <= 1/9'],
  };
  const result = await runStudy(CART, study);
  expectNear(result, { objective: 4, constraints: [{}, {}, { isActive: true }] }, 1e-3);
  expectNear(result.constraints[2].multiplier, -36, 0.02);
  expect(Math.max(...result.curves.values.s)).toBeLessThan(1 / 9 + 2e-5);
});
