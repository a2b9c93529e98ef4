import { describe, expect, test } from 'vitest';
import { printFlatModel } from '../../../language/flat/print-model';
import { equationsOf, errorsOf, flatModelOf } from '../../support/flatten-text';

describe('scalar equations', () => {
  test.each([
    ['an array', 'Real x[2]; equation der(x) = -x;', ['der(x[1]) = -x[1]', 'der(x[2]) = -x[2]']],
    ['slices', 'Real x[3]; equation x[2:end] = x[1:2]; x[1] = time;', ['x[2] = x[1]', 'x[3] = x[2]', 'x[1] = time']],
    ['an empty array', 'Real x[0], y; equation x = ones(0); y = sum(x);', ['y = 0.0']],
    ['a record', 'record R Real a, b; end R; R r; equation r = R(time, 2);', ['r.a = time', 'r.b = 2']],
    [
      'a parameter record',
      'record R Real a, b; end R; parameter R p(a = 1, b = 2); Real x, y; equation R(x, 2 * y) = p;',
      ['x = p.a', '2 * y = p.b'],
    ],
    [
      'a parameter in a record',
      'record R parameter Real k = 1; Real v; end R; R a, b; equation a = b; b.v = 1;',
      ['a.v = b.v', 'b.v = 1'],
    ],
    [
      'a subscript into an empty array',
      'Real x[0]; Integer i = 0; Real y = if i == 0 then 1 else x[i];',
      ['i = 0', 'y = if i == 0 then 1 else (fill(0.0, 0))[i]'],
    ],
    ['constants', 'constant Real c = 2; parameter Real p = 3; Real x = c * c * p;', ['x = 4.0 * p']],
    [
      'a subscript that varies',
      'Integer i = if time > 1 then 1 else 2; Real x[2] = {time, 0}; Real y = x[i];',
      ['i = if time > 1 then 1 else 2', 'x[1] = time', 'x[2] = 0', 'y = ({x[1], x[2]})[i]'],
    ],
    [
      'branches in different orders',
      'Real x, y; equation if time > 1 then x = 1; y = 2; else y = 3; 4 = x; end if;',
      ['y = if time > 1 then 2 else 3', 'x = if time > 1 then 1 else 4'],
    ],
    [
      'branches on different variables',
      'Real v, i; equation v + i = 1; if time > 1 then v = 0; else i = 0; end if;',
      ['v + i = 1', '0.0 = if time > 1 then v - 0 else i - 0'],
    ],
  ])('%s', (_, body, expected) => expect(equationsOf(body)).toEqual(expected));
});

describe('counts', () => {
  test.each([
    ['a top-level input is known', 'input Real u; Real y = u;', 1, 1],
    [
      'a when-equation counts one branch',
      'Integer n; equation when time > 1 then n = 1; elsewhen time > 2 then n = 2; end when;',
      1,
      1,
    ],
    ['an algorithm counts its outputs', 'Real x[3]; algorithm for i in 1:2 loop x[i] := i; end for;', 3, 3],
    ['an assertion is no equation', 'Real x; equation assert(x > 0, "");', 0, 1],
    ['a clock is an unknown', 'Clock c = Clock(1); Real x = sample(time, c);', 2, 2],
  ])('%s', (_, body, equations, unknowns) => expect(flatModelOf(body).counts).toEqual({ equations, unknowns }));
});

describe('faults', () => {
  test.each([
    ['Real x; equation if time > 1 then x = 1; end if;', /equally many equations/],
    ['Real x, y; equation when time > 1 then x + y = 1; end when; y = 0;', /on its left/],
    ['Real x, y; equation when time > 1 then x = 1; elsewhen time > 2 then y = 1; end when;', /same variables/],
    ['Boolean b = noEvent(time > 1);', /^variability/],
    ['discrete Real x; equation x = 1;', /^variability/],
    ['Real x = sum(fill(time, 200, 200) * ones(200, 200));', /^limit: This product/],
    ['Real x = time + 2 * sqrt(-4);', /^domain: sqrt/],
    ['Real x[2] = {1, 2}; Real y = x[3];', /out of bounds/],
    ['constant Real c = 1; equation assert(c > 1, "too small");', /^assertion: too small/],
  ])('%s', (body, expected) => expect(errorsOf(body)).toEqual([expect.stringMatching(expected)]));
});

test('the text of a flat model flattens to itself', () => {
  const text = printFlatModel(
    flatModelOf(`
      type Mode = enumeration(off, on);
      function f input Real u[:]; output Real y = 0; algorithm for e in u loop y := y + e; end for; end f;
      record R Real a; end R;
      function g input Real u; output Real v = u; output R r = R(2 * u); end g;
      Real table[2, 2](each start = 1, each unit = "m");
      R r; Real levels[Mode] = {0, 1}, level = levels[mode];
      model Lag parameter Real T(unit = "s") = 1; Real x[2](each start = 1, each fixed = true);
      equation T * der(x) = -x; end Lag;
      Lag lag; Mode mode(start = Mode.off); Real total = f(lag.x) - noEvent(if time > 1 then 0 else (1 - time) ^ 2);
    algorithm
      for i in 1:2 loop table[i, :] := {i, time}; end for;
    equation
      (, r) = g(time);
      when total < 1 then mode = Mode.on; reinit(lag.x[1], 2); end when;`),
  );
  const body = text.slice('model M'.length, text.lastIndexOf('end M'));
  expect(printFlatModel(flatModelOf(body))).toBe(text);
});
