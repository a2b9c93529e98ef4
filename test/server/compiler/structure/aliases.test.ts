import { describe, expect, it } from 'vitest';
import { runText } from '../../../support/run-model';
import { namesOf, sortText, trySort } from './sort-text';

describe('alias removal', () => {
  it('keeps one variable of a set, and gives the others with their signs', () => {
    const body = 'Real x(start = 2, fixed = true), a, b; equation der(x) = -x; a = -x; a + b = 0;';
    expect(namesOf(sortText(body).variables)).toEqual(['x', 'der(x)']);
    const run = runText(body);
    expect([run.at('a', 0), run.at('b', 0)]).toEqual([-2, 2]);
  });

  it('follows constants through products and derivatives', () => {
    const system = sortText('Real a, b, c, d, y; equation c = a*y + d; b = der(a); d = b*time; a = 0; y = sin(time);');
    expect(namesOf(system.variables)).toEqual(['y']);
  });

  it('names the derivative of a removed variable', () => {
    expect(runText('Real x(start = 1, fixed = true), y; equation der(x) + 2*der(y) = 3; y = -x;').at('der(y)')).toBe(3);
  });

  it('takes the start value that was set nearest to the top', () => {
    const run = runText(
      'model Root Real r(start = 1); equation r^2 = 4 + time; end Root; Root root; Real y(start = 1); equation y = -root.r;',
    );
    expect(run.at('root.r', 0)).toBeCloseTo(-2, 8);
  });

  it('merges bounds', () => {
    const [{ attributes }] = sortText(
      'Real x(min = -5, max = 1), y(min = -3, max = 2); equation x = -y; x^3 = time;',
    ).variables;
    expect([attributes.min, attributes.max]).toMatchObject([{ value: -2 }, { value: 1 }]);
  });

  it('keeps a constant whose earlier value is used', () => {
    const run = runText(`Boolean b(start = false, fixed = true) = true; parameter Boolean was(fixed = false);
      initial equation was = pre(b);`);
    expect(run.at('was')).toBe(0);
  });
});

describe('parameters', () => {
  const BODY = `parameter Real b = 2*a, a = 3, L = 0; final parameter Real c = b + 1; Real i, y = c;
    equation L*der(i) + b*i = time;`;

  it('are folded unless they are tunable', () => {
    expect(sortText(BODY).parameters).toEqual([]);
  });

  it('are computed in order, with the variables that need nothing else', () => {
    const { parameters } = sortText(BODY, new Set(['a']));
    expect(parameters.map((block) => block.kind === 'assignment' && block.target.name)).toEqual(['a', 'b', 'c', 'y']);
  });

  it.each([['all' as const], [new Set(['a', 'b', 'L'])]])(
    'are not tunable where they remove a derivative',
    (tunable) => {
      const system = sortText(BODY, tunable);
      expect(namesOf(system.tunable)).toEqual(['a', 'b']);
      expect(system.states).toEqual([]);
    },
  );

  it('must not depend on each other', () => {
    expect(() => {
      const [problem] = trySort('parameter Real a = b, b = a + 1;').diagnostics;
      throw new Error(problem.message);
    }).toThrow(/depend/);
  });
});

describe('semiLinear', () => {
  it('a port between two volumes has the upstream value, also while nothing flows', () => {
    const run = runText(`Real m = if time < 0.3 then 1 elseif time < 0.6 then 0 else -1, n = -m, y, z = -y, port;
      Real a = 2 + time, b = 5 + time;
      equation y = semiLinear(m, port, b); z = semiLinear(n, port, a);`);
    expect([0.1, 0.5, 1].map((time) => run.at('port', time))).toEqual([2.1, 2.5, 6]);
    expect(run.at('y')).toBe(-6);
    expect(run.reports).toEqual([]);
  });

  it('a closed port has the value of its volume', () => {
    expect(runText('Real m = 0, y = 0, port; equation y = semiLinear(m, port, 3 + time);').at('port')).toBe(4);
  });
});

it('a branch for a time that never comes is left out', () => {
  const system = sortText('Real a = sin(time), b; equation b = if time >= 1e60 then 0 else a;');
  expect(namesOf(system.variables)).toEqual(['a']);
});
