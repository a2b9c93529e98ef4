import { expect, test } from 'vitest';
import { resolveSettings } from '../../../../server/simulation/settings';
import { compileText } from '../../../support/run-model';

test('results hold the declared variables, then derivatives with their units and protection', () => {
  const { model } = compileText(`
    Real s(unit = "m", start = 0, fixed = true); Real minus = -s; String label = "a";
    protected Real v(unit = "m/s", start = 1, fixed = true);
    equation der(s) = 2 * v; der(v) = -s;`);
  expect(
    model.variables.map(({ name, unit, isProtected, isState }) => [name, unit, isProtected, isState]).sort(),
  ).toEqual([
    ['der(s)', 'm/s', false, false],
    ['der(v)', 'm/s2', true, false],
    ['minus', undefined, false, false],
    ['s', 'm', false, true],
    ['v', 'm/s', true, true],
  ]);
});

test("the Jacobian's pattern follows the states through other variables", () => {
  const { pattern, stateNames } = compileText(`
    Real a(fixed = true), b(fixed = true), c(fixed = true), flow1 = a * b;
    equation der(a) = -flow1; der(b) = 1; der(c) = flow1 - c;`).model;
  const entries = stateNames.flatMap((column, j) =>
    Array.from(
      pattern.rows.subarray(pattern.columnStarts[j], pattern.columnStarts[j + 1]),
      (i) => stateNames[i] + column,
    ),
  );
  expect(entries.sort()).toEqual(['aa', 'ab', 'ca', 'cb', 'cc']);
});

test('a variable that only the result needs is not computed between rows', () => {
  const lines: string[] = [];
  const { simulation } = compileText(
    `impure function say input String s, f; external "C" ModelicaInternal_print(s, f); end say;
    impure function seen input Real x; output Real y = x; algorithm say("call", ""); end seen;
    model M Real x(start = 1, fixed = true); Real y = seen(x); equation der(x) = sin(100 * time); end M;`,
    { project: { print: (line) => lines.push(line) } },
  );
  simulation.initialize(resolveSettings({}, { interval: 0.25 }));
  lines.length = 0;
  simulation.advanceTo(1);
  expect([lines.length, simulation.statistics().steps > 50]).toEqual([4, true]);
});

test('equal relations share one margin, and those on time need none', () => {
  const { model } = compileText(`Real x = sin(time);
    Real a = if x > 0.5 then 1 else 2, b = if x > 0.5 then x else 0, c = if time - 0.1 > 0.2 then 1 else 0;`);
  expect([model.relations.map(({ text }) => text), model.thresholds.count]).toEqual([['x > 0.5'], 1]);
});
