import { expect, test } from 'vitest';
import * as api from '../../../server/api';

const { AcausalError, check, load, simulate, study } = api;
const text = `model Decay
  parameter Real rate(unit = "1/s") = 1;
  parameter Integer n = 1;
  Real x[n](each unit = "m", each start = 1, each fixed = true);
equation
  der(x) = -rate*x;
end Decay;`;

test('these names are all that is exported', () => {
  expect(Object.keys(api).sort()).toEqual(['AcausalError', 'check', 'load', 'simulate', 'study']);
});

test('check gives counts and faults, and simulate throws the faults', () => {
  expect(check(load({ text }))).toEqual({ ok: true, equations: 1, unknowns: 1, diagnostics: [] });
  const faulty = load({ text: 'model M\n  Real x = y;\nend M;' });
  expect(check(faulty)).toMatchObject({ ok: false, diagnostics: [{ code: 'unresolved-name', line: 2, column: 12 }] });
  expect(() => simulate(faulty)).toThrow(/Untitled.mo:2:12: /);
  expect(() => load('Gone.mo')).toThrow(AcausalError);
});

test('each run has its own settings, whatever ran before', () => {
  const model = load({ text });
  for (const [set, rate] of [
    [{ rate: 2 }, 2],
    [{ rate: 3 }, 3],
    [{ rate: '60 1/min' }, 1],
    [{ rate: 2 }, 2],
    [{}, 1],
    [{ n: 1 }, 1],
    [{ n: 2 }, 1],
  ]) {
    const { time, values, units } = simulate(model, { set, stopTime: '500 ms', variables: ['x'] });
    expect(Object.keys(values)).toHaveLength(set.n ?? 1);
    expect([time.at(-1), values['x[1]'].at(-1), units['x[1]']]).toEqual([
      0.5,
      expect.closeTo(Math.exp(-rate / 2), 4),
      'm',
    ]);
  }
});

test('a study is an object or a file, and can be aborted', async () => {
  const model = load({ text });
  const sensitivity = { kind: 'sensitivity', parameters: ['rate'], outputs: ['x'] };
  expect((await study(sensitivity, { model })).sensitivities['x[1]'].rate).toBeCloseTo(-Math.exp(-1), 6);
  expect((await study('examples/studies/steady.study.json')).kind).toBe('steady');
  await expect(study({ ...sensitivity, parameters: ['rat'] }, { model })).rejects.toThrow("Did you mean 'rate'?");
  await expect(study(sensitivity, { model, signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
});
