import { describe, expect, it } from 'vitest';
import { runText, tryText } from '../../../support/run-model';
import { CIRCUIT_PARTS, trySort } from './sort-text';

const messagesOf = (body: string) =>
  trySort(body).diagnostics.map(({ severity, message }) => `${severity}: ${message}`);

describe('the initialization', () => {
  it.each([
    [
      'a parameter with fixed = false',
      'parameter Real k(fixed = false), m = 2*k; Real x(start = 4, fixed = true), y = m; initial equation der(x) = 0; equation der(x) = m*x - 8;',
      2,
    ],
    ['an initial algorithm', 'Real y; initial algorithm y := 1; y := y + 2; equation der(y) = 0;', 3],
    [
      'the value before a when-equation',
      'discrete Real y; initial equation y = 5; equation when time > 2 then y = 1; end when;',
      5,
    ],
    [
      'the value before a when-statement',
      'discrete Real y; initial equation y = 5; algorithm when time > 2 then y := 1; end when;',
      5,
    ],
    [
      'a when-clause on initial()',
      'Integer y(start = 3, fixed = true); equation when {initial(), time > 2} then y = pre(y) + 1; end when;',
      4,
    ],
    [
      'no when-clause that is merely true',
      'Integer y(start = 3, fixed = true); equation when time >= 0 then y = 0; end when;',
      3,
    ],
    ['reinit on initial()', 'Real y; equation der(y) = 0; when initial() then reinit(y, 6); end when;', 6],
    ['the root that the homotopy leads to', 'Real y(start = 5); equation homotopy(y^2 - 4, -y - 1) = 0;', -2],
    [
      'the derivative of an algebraic variable',
      'Real x, y = 2*x + time; initial equation der(y) = 1; equation der(x) = 3 - x;',
      6,
    ],
  ])('finds %s', (_, body, value) => {
    expect(runText(body).at('y', 0)).toBeCloseTo(value, 7);
  });

  const twice = (value: number) =>
    `Real a(start = 2, fixed = true), b(start = ${value}, fixed = true), i; equation der(a) = i; der(b) = 1 - i; a = 2*b;`;

  it('accepts conditions that agree', () => {
    expect(messagesOf(twice(1))).toEqual([]);
  });

  it('names conditions that contradict each other', () => {
    expect(messagesOf(twice(3))).toEqual([
      "error: Too many initial conditions: the fixed start value of 'b' contradicts the fixed start value of 'a'. Remove one of them.",
    ]);
  });

  it('checks in the run what it cannot decide before', () => {
    const body = (value: number) =>
      `Real x(start = 1), y(start = ${value}, fixed = true); initial equation x^3 + x = 10; equation der(x) = 1; y = 3*x;`;
    expect(messagesOf(body(6))).toEqual([
      expect.stringMatching(/^warning: .*already follows from the initial equation/),
    ]);
    expect(tryText(body(6)).status).toBe('finished');
    expect(tryText(body(7)).reports[0].message).toContain("the fixed start value of 'y' contradicts");
  });

  it('names the start values that it takes', () => {
    expect(messagesOf('Real x(start = 2), y, z(fixed = true); equation der(x) = y; der(y) = z; der(z) = 1;')).toEqual([
      'warning: Too few initial conditions, so the run takes the start values x = 2 and y = 0. Set fixed = true on them, or add initial equations.',
    ]);
  });

  it.each([
    ['Real x;', 'Real x(fixed = true);'],
    ['Real x(start = 1) "text";', 'Real x(start = 1, fixed = true) "text";'],
    ['Real x(fixed = false);', 'Real x(fixed = true);'],
    ['Real x = time, v[2]; equation der(v) = v;', 'Real x = time, v[2](each fixed = true); equation der(v) = v;'],
    [
      'Real x = time; Lag a(k = 2), b(s(start = 1));',
      'Real x = time; Lag a(k = 2, s(fixed = true)), b(s(start = 1, fixed = true));',
    ],
  ])('offers a fix for %s', (before, after) => {
    const complete = (text: string) =>
      `model Lag parameter Real k = 1; Real s; equation der(s) = k; end Lag; ${text} ${text.includes('time') ? '' : 'equation der(x) = 1;'}`;
    let source = `model M ${complete(before)}`;
    const { edits } = trySort(complete(before)).diagnostics[0].fixes![0];
    for (const { range, text } of edits.toReversed())
      source = source.slice(0, range.start) + text + source.slice(range.end);
    expect(source).toBe(`model M ${complete(after)}`);
    expect(messagesOf(complete(after))).toEqual([]);
  });
});

describe('a singular system', () => {
  const parallel = 'connect(a.p, b.p); connect(a.n, b.n);';

  it.each([
    ['Battery a; Resistor b;', parallel, /potentials 'a.p.v', 'a.n.v', 'b.p.v' and 'b.n.v': connect a ground/],
    [
      'Battery a; Capacitor b; Resistor c, d;',
      'connect(a.p, c.p); connect(c.n, b.p); connect(c.n, d.p); connect(b.n, a.n); connect(d.n, a.n);',
      /connect a ground/,
    ],
    [
      'Battery a, b(V = 2); Ground g; Resistor load;',
      `${parallel} connect(a.n, g.p); connect(load.p, a.p); connect(load.n, g.p);`,
      /among 'a' and 'b'.* in parallel/,
    ],
    ['Battery a; Resistor b(R = 0); Ground g;', `${parallel} connect(a.n, g.p);`, /among 'a' and 'b'.*short-circuited/],
    ['Pump a, b(I = 2); Ground g;', `${parallel} connect(a.n, g.p);`, /flow sources in series/],
    ['Real x, y;', 'x + 2*y = time; 2*x + 4*y = 1;', /Nothing determines 'x' and 'y'/],
    ['parameter Real k = 0; Real x;', 'k*x = time;', /Nothing determines 'x'.*zero/],
  ])('of %s is explained', (declarations, equations, message) => {
    const { diagnostics } = trySort(`${CIRCUIT_PARTS} ${declarations} equation ${equations}`);
    expect(diagnostics).toMatchObject([
      { code: 'singular', message: expect.stringMatching(message), range: { start: 6 } },
    ]);
  });
});
