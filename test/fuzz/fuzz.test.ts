import { expect, test } from 'vitest';
import { inputAt, readSamples, tryInput } from './inputs';

test('damaged files give diagnostics, and no internal error', () => {
  const samples = readSamples();
  const outcomes = new Set(Array.from({ length: 200 }, (_, number) => tryInput(inputAt(samples, number))));
  expect([...outcomes].sort()).toEqual(['read', 'rejected', 'run', 'unreadable']);
});
