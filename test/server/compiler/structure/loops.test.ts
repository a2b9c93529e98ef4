import { describe, expect, it } from 'vitest';
import { printExpr } from '../../../../language/evaluation/print';
import { describeStructure } from '../../../../server/compiler/structure/describe-structure';
import { unrollLinearLoops } from '../../../../server/compiler/structure/unroll-linear-loops';
import { runText } from '../../../support/run-model';
import { loopsOf, namesOf, sortText, trySort } from './sort-text';

describe('sorting and tearing', () => {
  it('tears a ring down to one variable, the one with a start value', () => {
    const [loop] = loopsOf(
      sortText('Real a, b(start = 1), c; equation a = sin(c); b = cos(a) + time; c = b^2;').blocks,
    );
    expect(namesOf(loop.unknowns)).toEqual(['b']);
    expect(loop.isLinear).toBe(false);
  });

  it('takes a loop through a switch as linear', () => {
    const body = `Real s, v, i; Boolean off; equation off = s < 0; v = s*(if off then 1 else 0.001);
      i = s*(if off then 0.001 else 1); sin(6*time) = v + i;`;
    expect(loopsOf(sortText(body).blocks)).toMatchObject([{ unknowns: [{ name: 's' }], isLinear: true }]);
    expect(runText(body).at('i', 0.8)).toBeCloseTo((0.001 * Math.sin(4.8)) / 1.001, 10);
  });

  it('cuts a chain that would magnify rounding errors', () => {
    const run = runText(`parameter Integer n = 200; Real x[n];
      equation x[1] = (x[2] + 1 + time)/3; x[n] = x[n - 1]/3; for i in 2:n - 1 loop 3*x[i] = x[i - 1] + x[i + 1]; end for;`);
    expect(run.at('x[10]', 0) / ((3 - Math.sqrt(5)) / 2) ** 10).toBeCloseTo(1, 6);
  });

  it.each([
    ['constant', '2', '3', '5'],
    ['varying', '(2 + time)', '(3 - time)', '(5 + a0)'],
  ])('solves a small loop with %s coefficients', (_, p, q, r) => {
    const run = runText(`Real a0 = cos(time), x, y, z, rest[3];
      equation ${p}*x + 2*y - 3*z = 1; 4*x + ${q}*y + 7*z = time; 2*x - 6*y + ${r}*z = a0;
      rest = {${p}*x + 2*y - 3*z - 1, 4*x + ${q}*y + 7*z - time, 2*x - 6*y + ${r}*z - a0};`);

    for (const i of [1, 2, 3]) expect(run.at(`rest[${i}]`, 0.7)).toBeCloseTo(0, 13);
  });

  it('needs no solver for a small constant matrix', () => {
    const system = sortText('Real x, y; equation 2*x + 3*y = time; x - 4*y = 1;');
    expect([system, unrollLinearLoops(system)].map(({ blocks }) => loopsOf(blocks).length)).toEqual([1, 0]);
  });

  it.each(['a = b + 1; b = a + 1;', 'a = a + 1; b = 1;'])(
    'rejects a when-equation that needs its own result: %s',
    (body) => {
      const { diagnostics } = trySort(`Integer a, b; equation when time > 0.5 then ${body} end when;`);
      expect(diagnostics).toMatchObject([{ code: 'when-equation', message: expect.stringContaining('pre(a)') }]);
    },
  );

  it('uses an inverse annotation in place of a loop', () => {
    const body = `function f input Real x; output Real y; algorithm y := x^3; annotation(inverse(x = g(y))); end f;
      function g input Real y; output Real x; algorithm x := y^(1/3); end g; Real x; equation f(x) = 7 + time;`;
    expect(loopsOf(sortText(body).blocks)).toEqual([]);
    expect(runText(body).at('x', 1)).toBeCloseTo(2, 12);
  });

  it('solves for a variable that is bound into a function argument', () => {
    const run = runText(`partial function F input Real u; output Real y; end F;
      function scaled extends F; input Real k; algorithm y := k*u; end scaled;
      function total input F f; output Real y = 0; algorithm for i in 1:2 loop y := y + f(i); end for; end total;
      Real k; equation total(function scaled(k = k)) = 6*time;`);
    expect(run.at('k', 1)).toBeCloseTo(2, 7);
  });

  it('solves an algorithm for its input', () => {
    expect(runText('Real x, y; algorithm y := x; y := y^3 + x; equation y = 10*time;').at('x', 1)).toBeCloseTo(2, 7);
  });

  it('solves a loop through an algorithm', () => {
    expect(
      runText('Real x, y; algorithm y := 0; for i in 1:3 loop y := y + x; end for; equation x + y = 8*time;').at(
        'x',
        1,
      ),
    ).toBeCloseTo(2, 7);
  });

  it('makes a call with several results once', () => {
    const body = `function f input Real t; output Real a[2], b; algorithm a := {t, 2*t}; b := 3*t; annotation(Inline = false); end f;
      Real a[2], b, c = sin(time), d = 2*sin(time); equation (a, b) = f(time);`;
    const { blocks } = sortText(body);
    const assigned = blocks.map((block) => (block.kind === 'assignment' ? printExpr(block.value) : '')).join();
    expect(blocks.filter(({ kind }) => kind === 'procedure')).toHaveLength(1);
    expect(assigned.match(/sin|f\(/g)).toEqual(['sin']);
    expect(['a[1]', 'a[2]', 'b'].map((name) => runText(body).at(name, 1))).toEqual([1, 2, 3]);
  });

  it('makes a shared call only under its condition', () => {
    const run =
      runText(`function f input Real t; output Real a[2]; algorithm assert(t > 0.4, "too early"); a := {t, -t}; end f;
      Real a[2] = if time > 0.5 then f(time) else {0, 0};`);
    expect([run.at('a[2]', 0.25), run.at('a[2]', 1)]).toEqual([0, -1]);
  });

  it('describes its result as a block-triangular matrix', () => {
    const { rows, columns, loops } = describeStructure(
      sortText('Real x, a, b; equation der(x) = a; a = sin(b) + x; b = cos(a);'),
    );
    expect(columns.map(({ role }) => role)).toEqual([undefined, 'iteration', 'derivative', 'state']);
    expect(loops).toEqual([{ start: 0, size: 2, isLinear: false }]);
    expect(rows[2].columns.map((column) => columns[column].label)).toEqual(['der(x)', 'a']);
  });
});

describe('the order of equations and declarations', () => {
  const DECLARATIONS = [
    'x(start = 0.6, fixed = true)',
    'vx(start = 0, fixed = true)',
    'y(start = -1)',
    'vy',
    'f',
    'a',
    'b',
    'c',
    'drag',
  ];
  const EQUATIONS = [
    'der(x) = vx',
    'der(y) = vy',
    'der(vx) = -f*x - drag',
    'der(vy) = -f*y - 1',
    'x^2 + y^2 = 1',
    'a + 2*b = vx',
    'a - b^3 = c',
    'c = -b',
    'drag = if a > 0 then a/5 else a/10',
  ];
  const finalValues = (seed: number) => {
    const shuffled = (list: string[]) =>
      list
        .map((entry) => ({ entry, key: (seed = (seed * 48271) % 2147483647) }))
        .sort((p, q) => p.key - q.key)
        .map(({ entry }) => entry);
    const run = runText(`Real ${shuffled(DECLARATIONS).join(', ')}; equation ${shuffled(EQUATIONS).join('; ')};`, {
      stopTime: 4,
      tolerance: 1e-9,
    });
    return ['x', 'vy', 'f', 'b'].map((name) => run.at(name));
  };

  it('changes no result', () => {
    const expected = finalValues(1);
    for (let seed = 2; seed < 14; seed++)
      finalValues(seed).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 5));
  });
});
