import { describe, expect, it } from 'vitest';
import { evaluate } from '../../../../language/evaluation/evaluate';
import type { Equality } from '../../../../language/flat/flat-model';
import type { Expr } from '../../../../language/typed/expression';
import { partialDerivative } from '../../../../server/compiler/symbolic/differentiate';
import { CallResolver } from '../../../../server/compiler/symbolic/resolve-calls';
import { isolate } from '../../../../server/compiler/symbolic/solve';
import { real } from '../../../../language/typed/build';
import { flatModelOf } from '../../../support/flatten-text';
import { runText } from '../../../support/run-model';

const FUNCTIONS = `
  record Pair Real a; Real b[2]; Integer n; end Pair;
  function horner input Real c[:], x; output Real y = 0; algorithm for k in c loop y := y*x + k; end for; end horner;
  function series input Real x; output Real y = 0; protected Real term = x; Integer k = 1;
    algorithm while k < 6 loop y := y + term; k := k + 1; term := term*sin(x)/k; end while; end series;
  function pack input Real x; output Pair p; algorithm p.a := x*x; p.b := {x, cos(x)}; p.n := 2; end pack;
  function unpack input Pair p; output Real y; algorithm y := p.n*p.a + p.b*p.b; end unpack;
  function two input Real x; output Real a, b; algorithm a := 2*x; b := a*x; end two;
  function both input Real x; output Real y; protected Real a; algorithm (a, y) := two(x); (a, y) := two(a + y); end both;
  function power input Real x; input Integer n; output Real y; algorithm y := if n == 0 then 1 else x*power(x, n - 1); end power;
  function spin input Real x; output Real y; protected Real m[2, 2] = [cos(x), -x; x, 1], v[3] = {x, 1, x^2};
    algorithm y := sum(m*transpose(m)) + sum(cross(v, {1, x, 2})) + max(v) + product(v); end spin;`;

/** `#` stands for a smaller expression. Every form is defined for all real arguments. */
const FORMS = [
  ...['# + #', '# - #', '#*#', '#/(2 + #^2)', '-#', '#^3', '(1 + #^2)^sin(#)', 'sin(#)', 'cos(#)', 'tan(sin(#))'],
  ...['asin(sin(#)/2)', 'acos(cos(#)/2)', 'atan(#)', 'atan2(#, 3 + sin(#))', 'sinh(sin(#))', 'cosh(sin(#))', 'tanh(#)'],
  ...[
    'exp(sin(#))',
    'log(1 + #^2)',
    'log10(1 + #^2)',
    'sqrt(1 + #^2)',
    'abs(# + 0.11)',
    'min(#, # + 0.13)',
    'max(#, # + 0.13)',
  ],
  ...['mod(# + 0.11, 2 + sin(#))', 'rem(# + 0.11, 2)', 'semiLinear(# + 0.11, #, 2)', 'if # > 0.17 then # else #'],
  ...['horner({#, 1, #}, #)', 'series(#)', 'unpack(pack(#))', 'both(sin(#))', 'power(#, 3)', 'spin(# + 0.11)'],
];

function randomExpressions(count: number): string[] {
  let seed = 7;
  const pick = <T>(list: T[]) => list[(seed = (seed * 48271) % 2147483647) % list.length];
  const build = (depth: number, form = pick(FORMS)): string =>
    depth === 0 ? pick(['x', 'x', 'z', '0.5', '1']) : `(${form.replace(/#/g, () => build(depth - 1))})`;
  return Array.from({ length: count }, (_, i) => build(2 + (i % 2), FORMS[i % FORMS.length]));
}

function parse(texts: string[]) {
  const flat = flatModelOf(
    `${FUNCTIONS} input Real x, z; Real ${texts.map((text, i) => `y${i} = ${text}`).join(', ')};`,
  );
  const [x] = flat.inputs;
  const valueAt = (expr: Expr, at: number) =>
    evaluate(expr, { valueOf: (variable) => (variable === x ? at : -0.37) }) as number;
  return { x, valueAt, expressions: flat.equations.map((equation) => (equation as Equality).right) };
}

describe('random expressions', () => {
  const texts = randomExpressions(8 * FORMS.length);
  const { x, valueAt, expressions } = parse(texts);

  it('have derivatives that agree with finite differences', () => {
    expressions.forEach((expr, i) => {
      for (const at of [0.713, -1.291]) {
        const difference = (valueAt(expr, at + 1e-6) - valueAt(expr, at - 1e-6)) / 2e-6;
        const error = Math.abs(valueAt(partialDerivative(expr, x)!, at) - difference);
        expect(error / (1 + Math.abs(difference)), texts[i]).toBeLessThan(1e-5);
      }
    });
  });

  it('keep their values when they are simplified and inlined', () => {
    const calls = new CallResolver(undefined, undefined, true);
    expressions.forEach((expr, i) => {
      const value = valueAt(expr, 0.713);
      expect(Math.abs(valueAt(calls.simplify(expr), 0.713) - value) / (1 + Math.abs(value)), texts[i]).toBeLessThan(
        1e-12,
      );
    });
  });
});

it.each(['exp(2*x - z)', 'z/(1 + log(x))', '3 - log10(x/2)'])('%s = 2 is solved for x', (text) => {
  const { x, valueAt, expressions } = parse([text]);
  expect(valueAt(expressions[0], valueAt(isolate(expressions[0], real(2), x)!, NaN))).toBeCloseTo(2, 12);
});

it('a partial derivative can be called inside another function', () => {
  const run = runText(`function g input Real p, T; output Real y; algorithm y := p * T * T; end g;
    function gT = der(g, T);
    function h input Real p, T; output Real y; algorithm y := gT(p, T); annotation(Inline = false); end h;
    Real early = h(2, 3), late = h(time, 4);`);
  expect([run.at('early'), run.at('late')]).toEqual([12, 8]);
});
