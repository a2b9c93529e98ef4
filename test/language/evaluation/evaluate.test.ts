import { describe, expect, test } from 'vitest';
import { errorsOf, flatModelOf } from '../../support/flatten-text';

const FUNCTIONS = `
  record Point Real x; Real y[2]; end Point;
  type Size = enumeration(small, medium, large);
  function factorial input Integer n; output Integer f; algorithm f := if n <= 1 then 1 else n * factorial(n - 1); end factorial;
  function positives input Real v[:]; output Real p[:];
  algorithm for e in v loop if e > 0 then p := cat(1, p, {e}); end if; end for; end positives;
  function firstAbove input Real v[:]; input Real limit; output Integer at = 0;
  algorithm for i in 1:size(v, 1) loop if v[i] > limit then at := i; break; end if; end for; end firstAbove;
  function keepsInput input Real v[2]; output Real w[4]; protected Real copy[2] = v;
  algorithm copy[1] := 9; w := cat(1, v, copy); end keepsInput;
  function moved input Point p; output Real r[3]; protected Point q = p;
  algorithm q.y[2] := q.x; q.x := 0; r := {q.x, q.y[2], p.y[2]}; end moved;
  function reversed input Real v[:]; output Real r[size(v, 1)] = v; algorithm r[end:-1:1] := r; end reversed;
  partial function Unary input Real u; output Real y; end Unary;
  function scale extends Unary; input Real k; algorithm y := k * u; end scale;
  function twice input Unary f; input Real u; output Real y; algorithm y := f(f(u)); end twice;
  function endless input Real u; output Real y = u; algorithm while y > 0 loop y := y + 1; end while; end endless;
  function bottomless input Real u; output Real y; algorithm y := bottomless(u); end bottomless;
  function growing input String s; output String t = s; algorithm while true loop t := t + t; end while; end growing;
`;

function valuesOf(declaration: string) {
  const { variables } = flatModelOf(`${FUNCTIONS} constant ${declaration};`);
  return variables.map(({ binding }) => (binding as { value?: unknown }).value);
}

describe('values of constants', () => {
  test.each<[string, unknown[]]>([
    ['Integer x[:] = {div(-7, 2), mod(-7, 2), rem(-7, 2), integer(-0.5), sign(-3.0), abs(-3)}', [-3, 1, -1, -1, -1, 3]],
    ['Real x[:] = {7 / 2, 2 ^ (-1), ceil(-1.5), semiLinear(-2, 3, 4), atan2(0, 1)}', [3.5, 0.5, -1, -8, 0]],
    ['Integer x = size(0:0.1:0.3, 1)', [4]],
    ['Integer x[:] = 5:-2:0', [5, 3, 1]],
    ['Real x[:] = linspace(0, 1, 3)', [0, 0.5, 1]],
    ['Real x[:, :] = [1, 2; 3, 4] * [0, 1; 1, 0]', [2, 1, 4, 3]],
    ['Real x[:] = {1, 1} * [1, 2; 3, 4] ^ 2', [22, 32]],
    ['Real x[:, :] = [{1, 2}, identity(2)]', [1, 1, 0, 2, 0, 1]],
    ['Real x[:, :] = transpose({{1, 2, 3}, {4, 5, 6}})', [1, 4, 2, 5, 3, 6]],
    ['Real x[:, :] = symmetric([1, 2; 3, 4])', [1, 2, 2, 4]],
    ['Real x[:] = cross({1, 2, 3}, {4, 5, 6})', [-3, 6, -3]],
    ['Real x[:] = skew({1, 2, 3}) * {4, 5, 6}', [-3, 6, -3]],
    ['Real x[:, :] = outerProduct({1, 2}, {3, 4}) + diagonal({10, 20})', [13, 4, 6, 28]],
    ['Real x[:, :] = {10 * i + j for i in 1:2, j in 1:3}', [11, 21, 12, 22, 13, 23]],
    ['Real x[:] = sum({i, i * i} for i in 1:3)', [6, 14]],
    ['Real x[:] = {sum(zeros(0)), product(zeros(0)), max(i for i in {3, 9, 4})}', [0, 1, 9]],
    ['Real x[:] = 2 ./ {1, 4} .+ 1', [3, 1.5]],
    ['Boolean x[:] = {"a" < "b", Size.small < Size.large, false < true, not true or false}', [1, 1, 1, 0]],
    ['Integer x[:] = {Integer(s) for s in Size}', [1, 2, 3]],
    [
      'String x[:] = {String(1 / 3), String(1e7), String(true), String(Size(2))}',
      ['0.333333', '1e+07', 'true', 'medium'],
    ],
    [
      'String x[:] = {String(12, minimumLength = 4, leftJustified = false), String(2.5, format = "06.2f")}',
      ['  12', '002.50'],
    ],
    [
      'String x[:] = {String(0.5, format = ".0f"), String(1.5, format = ".0f"), String(255, format = "X")}',
      ['0', '2', 'FF'],
    ],
    ['Integer x = factorial(10)', [3628800]],
    ['Real x[:] = positives({1, -2, 3})', [1, 3]],
    ['Integer x = firstAbove({1, 5, 9}, 2)', [2]],
    ['Real x[:] = keepsInput({1, 2})', [1, 2, 9, 2]],
    ['Real x[:] = moved(Point(7, {1, 2}))', [0, 7, 2]],
    ['Real x[:] = reversed({1, 2, 3})', [3, 2, 1]],
    ['Real x = twice(function scale(k = 3), 2)', [18]],
  ])('%s', (declaration, expected) => expect(valuesOf(declaration)).toEqual(expected));

  test('a sum of 20,000 terms', () => {
    expect(valuesOf(`Real x = 0${' + 3 - 1'.repeat(10_000)}`)).toEqual([20_000]);
  });
});

describe('faults', () => {
  test.each([
    ['Real x = sqrt(-1)', /^domain: sqrt\(-1\)/],
    ['Real x = 1 / 0', /^domain: Division/],
    ['Real x = (-8) ^ 0.5', /^domain/],
    ['Integer x = 4 / 2', /^type-mismatch/],
    ['Real x[2] = {1, 2} + 1', /use '\.\+'/],
    ['Real x[2] = {1, 2} .* {1, 2, 3}', /the sizes differ/],
    ['Real x = {1, 2} * {1, 2, 3}', /inner sizes differ/],
    ['Real x[:, :] = [1, 2; 3]', /rows of a matrix/],
    ['Real x = size({1, 2}, 2)', /no dimension 2/],
    ['Real x = sin(1, 2)', /^wrong-arguments/],
    ['Real x = if 1 then 2 else 3', /must be Boolean/],
    ['Size x = Size(4)', /^out-of-bounds/],
    ['Real x = endless(1)', /^limit: .*endless loop/],
    ['Real x = bottomless(1)', /^limit/],
    ['String x = growing("a")', /^limit/],
    ['Real x = sum(ones(100000, 100000))', /^limit/],
  ])('%s', (declaration, expected) => {
    expect(errorsOf(`${FUNCTIONS} constant ${declaration};`)).toEqual([expect.stringMatching(expected)]);
  });
});
