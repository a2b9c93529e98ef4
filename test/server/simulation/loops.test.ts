import { expect, test } from 'vitest';
import { runText } from '../../support/run-model';

const diode = (name) => `
  off${name} = s${name} < 0;
  v${name} = s${name} * (if off${name} then 1 else 1e-6);
  i${name} = s${name} * (if off${name} then 1e-6 else 1);`;

test('a linear loop with varying coefficients', () => {
  const run = runText('Real x, y; equation (1 + time) * x + y = 3; x - (1 + time) * y = -1;');
  expect([run.at('x'), run.at('y')]).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)]);
});

test('a nonlinear loop follows the root that it starts at', () => {
  expect(runText('Real x(start = -1); equation x * x + sin(x) = 4 * time + 2;').at('x')).toBeCloseTo(-2.5597, 3);
});

test('a steep exponential converges from a poor guess', () => {
  const run = runText('Real v; equation 1e-14 * (exp(v / 0.025) - 1) + v = 100;');
  expect(1e-14 * Math.exp(run.at('v') / 0.025) + run.at('v')).toBeCloseTo(100, 4);
});

test('ideal diodes commutate', () => {
  const run = runText(`
    Real sA, vA, iA, sB, vB, iB, out; Boolean offA(start = true), offB(start = true);
    Real mean(start = 0, fixed = true);
    equation ${diode('A')} ${diode('B')}
    vA = sin(6.283185307179586 * time) - out; vB = -sin(6.283185307179586 * time) - out; out = iA + iB; der(mean) = out;`);
  expect(run.at('mean')).toBeCloseTo(2 / Math.PI, 4);
});

test('friction sticks and slips', () => {
  const run = runText(`
    Real v(start = 0, fixed = true), s, f; Boolean slips(start = false, fixed = true);
    equation der(v) = 2 * time - f;
    slips = pre(slips) or s > 1; f = if slips then 1 else s; der(v) = if slips then s - 1 else 0;`);
  expect([run.at('v', 0.4), run.at('v')]).toEqual([0, expect.closeTo(0.25, 4)]);
});

test('a homotopy leads to the root that its simple form is near to', () => {
  const run = runText('Real x(start = 10); equation 0 = homotopy(x * x * x - 4 * x + sin(x) / 100, x + 3);');
  expect(run.at('x')).toBeCloseTo(-2, 2);
});

test('a start value may depend on a solved parameter', () => {
  const run = runText(`parameter Real p(fixed = false); Real x(start = p);
    initial equation p = time - 3; equation x * x + sin(x) / 1000 = p * p;`);
  expect(run.at('x')).toBeCloseTo(-3, 3);
});

test('the states of a pendulum change as it goes over the top', () => {
  const run = runText(
    `Real x(start = 0, fixed = true), vx(start = 2, fixed = true), y(start = -1), vy, f;
    equation der(x) = vx; der(y) = vy; der(vx) = -f * x; der(vy) = -f * y; x * x + y * y = 1;`,
    { stopTime: 4, tolerance: 1e-8 },
  );
  expect([run.at('x'), run.at('y')]).toEqual([expect.closeTo(Math.sin(8), 4), expect.closeTo(-Math.cos(8), 4)]);
});

test('a loop stays on its branch until the branch ends, whatever the trial steps find', () => {
  const run = runText(
    `Real x(start = 0, fixed = true), y(start = 1);
    equation der(x) = y - x; y = max(-1, min(1, 1e4 * (y / 2 - x)));`,
    { interval: 1e-3 },
  );
  expect(Math.max(...run.column('x'))).toBeCloseTo(0.5, 2);
  expect(run.at('x')).toBeCloseTo(-1 + 1.5 * Math.exp(Math.log(2) - 1), 2);
});

test('switches settle although rounding hides the voltage of one of them', () => {
  const run = runText(`Real i(start = 0, fixed = true), a, b, load; Real source = 300 * sin(20 * time);
    Boolean offA(start = true), offB(start = true);
    equation offA = a < 0; offB = b < 0; der(i) = load - 10 * i;
    source - load = a * (if offA then 1 else 1e-12); load - source = b * (if offB then 1 else 1e-12);
    i = a * (if offA then 1e-9 else 1) - b * (if offB then 1e-9 else 1);`);
  expect(run.at('i')).toBeCloseTo(6 * Math.sin(20) - 12 * Math.cos(20) + 12 * Math.exp(-10), 2);
});

test('friction with a peak breaks away, although only the next pass agrees with that', () => {
  const run = runText(`Real v(start = 0, fixed = true), s, f; Boolean starts(start = false, fixed = true);
    equation starts = s > 1.5 or pre(starts) and s > 1;
    100 * der(v) = 3 * time - f; f = if starts then 1 else s; der(v) = if starts then s - 1 else 0;`);
  expect(run.at('v')).toBeCloseTo(0.00625, 5);
});

test('what a homotopy does not reach runs once', () => {
  const lines: string[] = [];
  const text = `impure function say input String s, f; external "C" ModelicaInternal_print(s, f); end say;
    model M Real z(start = 1); Integer n; equation z ^ 3 + z = homotopy(10, 2);
    algorithm when initial() then n := 1; say(String(z), ""); end when; end M;`;
  runText(text, { project: { print: (line) => lines.push(line) } });
  expect(lines).toEqual(['2']);
});

test('a start value where the equation is flat does not end the search', () => {
  expect(runText('Real u(start = 50); equation min(1, u) ^ 3 + min(1, u) = 0.625;').at('u')).toBeCloseTo(0.5, 8);
});

test('a homotopy whose branch ends gives way to the actual equations', () => {
  const run = runText('Real x(start = 2); equation 0 = homotopy(x * x * x - 3 * x - 8.125, x + 3);');
  expect(run.at('x')).toBeCloseTo(2.5, 8);
});

test('a double root is found through a function, whose Jacobian comes from differences', () => {
  const run = runText(`function head input Real speed; output Real p; algorithm p := 1e5 * speed * abs(speed);
    annotation(Inline = false); end head; Real speed(start = 1); equation head(speed) = max(0, 1e5 * (0.5 - time));`);
  expect([run.at('speed', 0.25), run.at('speed')]).toEqual([expect.closeTo(0.5, 8), expect.closeTo(0, 7)]);
});

test('a switch that makes the equation flat around its start value does not end the search', () => {
  const run = runText('Real e; equation (if e > 1 then e * log(max(e, 1)) else 0) = 20 * log(20);');
  expect(run.at('e')).toBeCloseTo(20, 8);
});

test('an unknown that starts far below its size is found through a function', () => {
  const run =
    runText(`function lift input Real u; output Real y; algorithm y := 1e-9 * u; annotation(Inline = false); end lift;
    Real u(start = 0); equation lift(u) = if time < 0.5 then 0 else 400;`);
  expect(run.at('u') / 4e11).toBeCloseTo(1, 8);
});

test('a state that the initialization has solved for is left to the integrator afterwards', () => {
  const oscillator = 'equation der(x) = v; der(v) = 30 * (1 - x * x) * v - x;';
  const settings = { stopTime: 60, solver: 'bdf' } as const;
  const solved = runText(
    `Real x(start = 1), v(start = 0, fixed = true); initial equation x ^ 3 + x = 10; ${oscillator}`,
    settings,
  );
  const given = runText(
    `Real x(start = ${solved.at('x', 0)}, fixed = true), v(start = 0, fixed = true); ${oscillator}`,
    settings,
  );
  expect(solved.simulation.statistics().rejectedSteps).toBeGreaterThan(0);
  expect(solved.column('x')).toEqual(given.column('x'));
});
