import { expect, test } from 'vitest';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const steady = (more = {}) => ({ kind: 'steady', ...more });
const TANK = `parameter Real inflow = 1, outlet = 0.5, colour = 1;
  Real level(start = 1, fixed = true, min = 0);
equation
  der(level) = inflow - outlet*sqrt(level);`;

test.each([
  ['a nonlinear balance', TANK, { set: { inflow: 2 } }, { level: 16 }],
  ['a value with a unit', LAG, { set: { gain: '3 km' }, outputs: ['2*y'] }, { '2*y': 6000 }],
  ['a design', TANK, { free: { outlet: {} }, require: ['level = 9'] }, { outlet: 1 / 3 }],
  [
    'a requirement with a unit',
    LAG,
    { free: { gain: { maxStep: '5 cm' } }, require: [{ equation: 'y = 30 cm', reference: '1 mm' }] },
    { gain: 0.3 },
  ],
  [
    'the root inside the bounds',
    'parameter Real p = 1; Real y = p^2;',
    { free: { p: { start: -0.1, max: 0 } }, require: ['y = 4'] },
    { p: -2 },
  ],
  [
    'a free input',
    'input Real u; Real x(start = 0, fixed = true); equation der(x) = 2*u - x;',
    { free: { u: {} }, require: ['x = 3'] },
    { u: 1.5 },
  ],
  ['an unstable point', 'Real x(start = 0.9, fixed = true); equation der(x) = x^2 - 1;', {}, { x: 1 }],
  [
    'a branch other than the first',
    'Real x(start = 0, fixed = true); equation der(x) = if x < 1 then 1 else 3 - x;',
    {},
    { x: 3 },
  ],
  [
    'a controller that starts saturated',
    'Real x(start = 0, fixed = true), i(start = 0, fixed = true); equation der(i) = 5 - x; der(x) = 10*max(0, min(1, 5 - x + 0.1*i)) - x;',
    {},
    { x: 5, i: 5 },
  ],
  [
    'a parameter that the initialization computes',
    'parameter Real a = 1, b(fixed = false); Real x(start = 0, fixed = true); initial equation b^3 = a; equation der(x) = b - x;',
    { free: { a: {} }, require: ['x = 2'] },
    { a: 8 },
  ],
])('%s', async (_, body, study, values) => expectNear((await runStudy(body, steady(study))).values, values));

test('a conserved quantity keeps its initial value', async () => {
  const body =
    'Real a(start = 3, fixed = true), b(start = 0, fixed = true); equation der(a) = b^2 - 0.5*a; der(b) = -der(a);';
  const { result, messages } = await tryStudy(body, steady());
  expectNear(result.values, { a: 2, b: 1 });
  expect(messages).toEqual([expect.stringContaining('one of many')]);
});

test('a continuation stays on its branch, and ends on the target', async () => {
  const body = 'parameter Real p = 0; Real x(start = 0, fixed = true); equation der(x) = sin(p - x);';
  const { values, path } = await runStudy(body, steady({ continuation: { p: 40 } }));
  expectNear(values, { p: 40, x: 40 });
  expect(path.length).toBeGreaterThan(3);
});

test('design methods are inherited, and those of a component speak of its own variables', async () => {
  const body = `partial model Base
    parameter Real area(unit = "m2") = 1;
    Real side(unit = "m") = sqrt(area);
    annotation(__Acausal_design(sizing(free = {"area"}, require = {"side = 300 cm"})));
  end Base;
  model Plate extends Base; end Plate;
  Plate plates[2];`;
  const { values } = await runStudy(body, steady({ design: ['plates[2].sizing'] }));
  expectNear(values, { 'plates[2].area': 9, 'plates[1].side': 1 });
  expect((await tryStudy(body, steady({ design: ['plates[1].sising'] }))).messages[0]).toContain("It has 'sizing'");
});

test.each([
  [
    TANK,
    { free: { outlet: {}, colour: {} }, require: ['level = 9'] },
    [
      /^unbalanced .* 2 free parameters and 1 requirement/,
      /^underdetermined at "colour": No requirement determines 'colour'/,
    ],
  ],
  [
    TANK,
    { free: { outlet: {} }, require: ['level = 9', 'level*outlet = 1'] },
    [/^unbalanced/, /^overdetermined .* depend only on 'outlet'/],
  ],
  [
    TANK,
    { free: { colour: {} }, require: ['level = 9'] },
    [/^overdetermined at "level = 9"/, /^underdetermined at "colour"/],
  ],
  [TANK, { free: { outlet: { min: 0.4 } }, require: ['level = 9'] }, [/^no-convergence .*'outlet' is at its min/]],
  ['Real x(start = 0, fixed = true); equation der(x) = 1 + x^2;', {}, [/^no-convergence .*'der\(x\) = 0' is off by 1/]],
  [
    'parameter Real p = 1; Real x(start = 1, fixed = true); equation der(x) = p - x^2;',
    { continuation: { p: -1 } },
    [/no further than p = /],
  ],
  [`${LAG} assert(y < 1, "too high");`, {}, [/^assertion at line .*too high/]],
])('a steady state that does not exist is an error %#', async (body, study, expected) => {
  const { result, messages } = await tryStudy(body, steady(study));
  expect(messages).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(result).toBeUndefined();
});
