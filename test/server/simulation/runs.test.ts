import { expect, test } from 'vitest';
import { resolveSettings } from '../../../server/simulation/settings';
import { compileText } from '../../support/run-model';

const settings = resolveSettings({}, { tolerance: 1e-8 });

test('a parameter changes without a new translation, and those bound to it follow', () => {
  const text = 'parameter Real k = 1, x0 = 2 * k; Real x(start = x0, fixed = true); equation der(x) = -k * x;';
  const { simulation } = compileText(text, { tunable: 'all' });
  const finalValue = () => (simulation.initialize(settings), simulation.advanceTo(1), simulation.value('x'));
  const first = finalValue();
  simulation.setParameter('k', 2);
  expect(finalValue()).toBeCloseTo(4 * Math.exp(-2), 6);
  simulation.setParameter('k', undefined);
  expect(finalValue()).toBe(first);
});

test('an input follows its signal, with a stop at each breakpoint', () => {
  const { simulation } = compileText('input Real u; Real x(start = 0, fixed = true); equation der(x) = u;');
  simulation.setInput('u', { breakpoints: [0.3], valueAt: (_, piece) => (piece === 0 ? 1 : 2) });
  simulation.initialize(settings);
  simulation.advanceTo(1);
  expect(simulation.value('x')).toBeCloseTo(1.7, 8);
});

test.each([0.4, 0.47])('a run continues from its state at %f as if it had never stopped', (time) => {
  const text = `Real x(start = 1, fixed = true); discrete Real u(start = 0, fixed = true); Boolean high(start = true, fixed = true);
    equation der(x) = u - delay(x, 0.25) + (if high then -1 else 1); high = x > 0.8 or pre(high) and x > 0.6;
    when sample(0, 0.1) then u = pre(u) / 2 + x / 4; end when;`;
  const [whole, resumed] = [compileText(text).simulation, compileText(text, { tunable: 'all' }).simulation];
  whole.initialize(settings);
  whole.advanceTo(time);
  resumed.initialize(settings, undefined, JSON.parse(JSON.stringify(whole.saveState())));
  expect([whole.advanceTo(1), resumed.advanceTo(1)]).toEqual(['finished', 'finished']);
  for (const name of ['x', 'u', 'high']) expect(resumed.value(name)).toBeCloseTo(whole.value(name), 5);
});
