import { expect, test } from 'vitest';
import { runText, tryText } from '../../support/run-model';

const RAMP = 'function ramp input Real t; input Integer n; output Real v[:]; algorithm v := t * (1:n); end ramp;';

test.each([
  ['a binding', `${RAMP} Real x[2] = ramp(time, 2), y = x[2];`, 2],
  ['an equation', `${RAMP} Real x[3], y = x[3]; equation ramp(time, 3) = x;`, 3],
  [
    'a slice that moves',
    'Real x[3] = {1, 2, 3}; Integer i = if time > 0.5 then 2 else 1; Real z[2] = x[i:i + 1], y = sum(z);',
    5,
  ],
  ['a high power', 'Real A[2, 2] = [1, time; 0, 1] ^ 1000, y = A[1, 2];', 1000],
])('%s', (_, text, expected) => expect(runText(text).at('y')).toBe(expected));

test('a result of the wrong size stops the run', () => {
  const { reports } = tryText(`${RAMP} Real x[2] = ramp(time, 3);`);
  expect(reports).toMatchObject([{ message: expect.stringContaining('different sizes') }]);
});
