import { expect, test } from 'vitest';
import { normalQuantile, studentHalfWidth } from '../../../server/numerics/statistics/distributions';

test.each([
  [0.5, 0],
  [0.975, 1.959963985],
  [0.001, -3.090232306],
  [1e-12, -7.034483825],
])('the normal quantile of %f', (p, x) => {
  expect(normalQuantile(p)).toBeCloseTo(x, 8);
});

test.each([
  [0.95, 1, 12.7062047],
  [0.95, 5, 2.5705818],
  [0.99, 12, 3.0545396],
  [0.9, 1000, 1.6463788],
])("Student's t for %f with %i degrees of freedom", (confidence, freedom, width) => {
  expect(studentHalfWidth(confidence, freedom)).toBeCloseTo(width, 6);
});
