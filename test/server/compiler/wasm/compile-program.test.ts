import { expect, test } from 'vitest';
import { prepare } from './harness';

/** `f` gets the input 3 only when it runs. */
const calling = (body: string, more = '') =>
  `${more} function f input Integer n; output Real y; ${body} end f; input Integer n; Real y; algorithm y := f(n);`;

const POINT = 'record P Real a; Real b[2]; end P;';
const APPLY = `partial function F input Real u; output Real v; end F;
  function scaled extends F; input Real by[:]; algorithm v := u * sum(by); end scaled;
  function twice input F g; input Real u; output Real v; algorithm v := g(g(u)); end twice;`;

test.each<[string, number | string, string, string?]>([
  ['break and return', 3, 'algorithm for i in 1:10 loop if i > n then break; end if; y := i; end for; return; y := 0;'],
  ['while', 8, 'protected Integer k = n; algorithm y := 1; while k > 0 loop y := 2 * y; k := k - 1; end while;'],
  ['a falling range', 321, 'algorithm for i in n:-1:1 loop y := 10 * y + i; end for;'],
  ['a Real range that reaches its end', 4, 'algorithm for r in 0:0.1:n / 10 loop y := y + 1; end for;'],
  ['recursion', 6, 'algorithm y := if n <= 1 then 1 else n * f(n - 1);'],
  [
    'values that the loop changes',
    6,
    'protected Real a[:] = 1:n; algorithm for v in a loop a := 0 * a; y := y + v; end for;',
  ],
  ['a swap', 13, 'protected Real a[2] = {n, 1}; algorithm a := a[{2, 1}]; y := 10 * a[1] + a[2];'],
  ['overlapping slices', 112, 'protected Real a[n] = 1:n; algorithm a[2:n] := a[1:n - 1]; y := a * {100, 10, 1};'],
  ['a column', 12, 'protected Real a[n, n]; algorithm a[:, 2] := 1:n; a[1, :] := fill(2, n); y := sum(a) + 1;'],
  [
    'a growing array',
    4501500,
    'protected Real a[:]; algorithm for i in 1:1000 * n loop a := cat(1, a, {i}); end for; y := sum(a);',
  ],
  [
    'a matrix that changes its sizes',
    31,
    'protected Real a[:, :]; algorithm a := ones(1, n); a := transpose(a); y := 10 * size(a, 1) + size(a, 2);',
  ],
  ['memory given back in a loop', 3e6, 'algorithm for i in 1:15 loop y := max(y, sum(ones(1000000 * n))); end for;'],
  ['empty arrays', 1, 'protected Real a[n - 3]; algorithm y := sum(a) + product(a) + size(a, 1);'],
  ['records', 7, 'protected P p = P(n, {1, 2}), q; algorithm q := p; q.b[2] := 5; y := p.b[2] + q.b[2];', POINT],
  [
    'a record built from itself',
    13,
    'protected P p = P(n, {1, 2}); algorithm p := P(p.b[1], {p.a, 0}); y := 10 * p.a + p.b[1];',
    POINT,
  ],
  [
    'arrays of records',
    11,
    'protected P p[n]; algorithm p.a := 1:n; p[2].b := {4, 5}; y := sum(p.a) + p[2].b[2];',
    POINT,
  ],
  ['records of unknown size', 6, 'protected R r = R(1:n); algorithm y := sum(r.a);', 'record R Real a[:]; end R;'],
  [
    'arrays of records of unknown size',
    6,
    'algorithm y := g({R(1:n)});',
    'record R Real a[:]; end R; function g input R r[:]; output Real y; algorithm y := sum(r[1].a); end g;',
  ],
  [
    'several outputs',
    9,
    'protected Real a[n]; algorithm (y, , a) := g(n); y := y + sum(a);',
    'function g input Integer n; output Real p = n, q = 0, r[n] = 1:n; algorithm end g;',
  ],
  ['function arguments', 36, 'algorithm y := twice(function scaled(by = 1:n), 1);', APPLY],
  [
    'enumerations',
    4,
    'protected E e[2]; algorithm y := Integer(e[2]) + Integer(E(n));',
    'type E = enumeration(a, b, c);',
  ],
  [
    'strings',
    1,
    'protected String s[2] = {"a", "b"}; algorithm y := if s[1] + String(n) == "a3" and s[1] < s[2] then 1 else 0;',
  ],
  ['a guarded subscript', 0, 'protected Real a[2]; algorithm y := if n <= 2 and a[n] > 0 then 1 else 0;'],
  ['a subscript above the bounds', 'out-of-bounds', 'protected Real a[2]; algorithm a[n] := 1;'],
  ['a subscript below the bounds', 'out-of-bounds', 'protected Real a[2]; algorithm y := a[n - 3];'],
  ['a negative size', 'out-of-bounds', 'algorithm y := sum(ones(-n));'],
  ['unequal sizes', 'type-mismatch', 'protected Real a[n]; algorithm a := ones(n + 1);'],
  ['a step of zero', 'domain', 'algorithm y := sum(1:n - 3:4);'],
  ['a missing enumeration value', 'domain', 'algorithm y := Integer(E(n));', 'type E = enumeration(a, b);'],
  ['an assertion', 'assertion', 'algorithm assert(n < 0, "n is " + String(n));'],
  ['a huge array', 'limit', 'algorithm y := sum(ones(n * 65536, 65536));'],
  ['endless recursion', 'limit', 'algorithm y := 1 + f(n + 1);'],
  ['an unknown external function', 'unsupported', 'external "C" y = unknown(n);'],
])('%s gives %s', (name, expected, body, more) => {
  const { compiled, evaluated } = prepare(calling(body, more));
  const outcome = typeof expected === 'number' ? { n: 3, y: expected } : expected;
  expect(compiled({ n: 3 })).toEqual(outcome);
  expect(compiled({ n: 3 })).toEqual(outcome);
  if (!name.startsWith('memory')) expect(evaluated({ n: 3 })).toEqual(outcome);
});

test('faults leave no memory in use', () => {
  const { compiled } = prepare(calling('protected Real a[1000000]; algorithm a[n] := 2; y := sum(a);'));
  for (let i = 0; i < 40; i++) expect(compiled({ n: 0 })).toBe('out-of-bounds');
  expect(compiled({ n: 1 })).toEqual({ n: 1, y: 2 });
});

test('a warning carries its text, and the function goes on', () => {
  const { compiled, warnings } = prepare(
    calling('algorithm assert(n < 0, "n is " + String(n), AssertionLevel.warning); y := 1;'),
  );
  expect(compiled({ n: 3 })).toEqual({ n: 3, y: 1 });
  expect(warnings).toEqual(['n is 3']);
});

test('an external function fills its outputs', () => {
  const split = { hasSideEffects: false, call: (args) => (args[1].data.fill(args[0]), (args[2] = 'text'), 10) };
  const declaration = `function g input Integer n; output Real a[n]; output String s; output Real r;
    external "C" r = split(n, a, s); end g;`;
  const body =
    'protected Real a[n]; String s; algorithm (a, s, y) := g(n); y := if s == "text" then y + sum(a) else 0;';
  expect(prepare(calling(body, declaration), { find: () => split }).compiled({ n: 3 })).toEqual({ n: 3, y: 19 });
});

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i + 1)).join(' ');

test.each<[string, (i: number) => string]>([
  ['independent', (i) => `a[${i}] := ${i} * u; b[${i}] := a[${i}] ^ 2;`],
  ['chained', (i) => `a[${i + 1}] := a[${i}] + u;`],
  ['falling', (i) => `a[${301 - i}] := a[${302 - i}] / 2 + b[${i}] + ${i};`],
  ['scattered', (i) => `a[${i}] := ${i} + u; b[${i}] := a[${1 + ((i * i) % i)}] + a[${1 + ((7 * i * i) % 300)}];`],
  ['overwritten', (i) => `a[1] := a[1] + u;`.repeat(i % 2) + `b[${1 + (i % 5)}] := b[${1 + (i % 7)}] + ${i};`],
  ['conditional', (i) => `if u > ${i % 5} then a[${i}] := ${i}; else b[${i}] := u; end if;`],
])('%s statements give the same values when they are rolled into loops', (_, line) => {
  const { compiled, evaluated } = prepare(`input Real u; Real a[301], b[301]; algorithm ${lines(300, line)}`);
  expect(compiled({ u: 2.5 })).toEqual(evaluated({ u: 2.5 }));
});
