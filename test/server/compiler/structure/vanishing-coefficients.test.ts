import { expect, test } from 'vitest';
import { runText } from '../../../support/run-model';

const device = (capacitance) => `
  record Terms Real i, c; end Terms;
  function terms
    input Real v, c0; output Terms t;
  algorithm
    t.i := 0;
    for k in 1:2 loop t.i := t.i + v / 2; end for;
    if v < 0 then t.c := c0 / sqrt(1 - v); return; end if;
    t.c := c0 * (1 + v - v);
    assert(v < 10, "too high");
  end terms;
  model M
    parameter Real c0 = ${capacitance};
    Real v(start = 0); Terms t = terms(v, c0);
  equation
    t.i + t.c * der(v) = 1;
  end M;`;

test.each([new Set<string>(), 'all' as const])('a capacitance that a function makes zero gives no state', (tunable) => {
  const run = runText(device(0), { tunable });
  expect([run.model.stateNames, run.at('v', 0)]).toEqual([[], expect.closeTo(1, 9)]);
  expect(run.model.tunables.has('c0')).toBe(false);
});

test('any other capacitance stays, and can be set', () => {
  const run = runText(device(1), { tunable: 'all' });
  expect([run.model.tunables.has('c0'), run.at('v')]).toEqual([true, expect.closeTo(1 - Math.exp(-1), 4)]);
});
