import { expect, test } from 'vitest';
import { normalQuantile } from '../../../server/numerics/statistics/distributions';
import { uniformStream } from '../../../server/numerics/statistics/random';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const csv = (header, rows) => [header, ...rows.map((row) => row.join(','))].join('\n');
const lagRows = (gain, rate) => [0.5, 1, 2, 4].map((t) => [t, gain * (1 - Math.exp(-rate * t))]);
const estimate = (more = {}) => ({
  kind: 'estimate',
  free: { gain: {}, rate: {} },
  data: [{ file: 'd.csv' }],
  ...more,
});
const data = (text) => ({ files: { 'd.csv': text } });
const LINE = 'parameter Real a = 1, b = 1, x = 0; Real y = a + b*x;';
const line = (more = {}) => estimate({ free: { a: {}, b: {} }, data: [{ file: 'd.csv', at: 'steady' }], ...more });

test('a straight line has the estimates, errors and intervals of linear regression', async () => {
  const result = await runStudy(LINE, line(), data('x,y\n0,1\n1,3\n2,2\n3,6'));
  const error = Math.sqrt(2.1 / 5);
  expectNear(result, {
    values: { a: 0.9, b: 1.4 },
    objective: 4.2,
    degreesOfFreedom: 2,
    standardErrors: { b: error },
    confidenceIntervals: { b: [1.4 - 4.302653 * error, 1.4 + 4.302653 * error] },
    correlation: [
      [1, -1.5 / Math.sqrt(3.5)],
      [-1.5 / Math.sqrt(3.5), 1],
    ],
    fits: [{ abscissa: 'x', residuals: [0.1, 0.7, -1.7, 0.9] }],
  });
});

test.each([
  ['plain', csv('time,y', lagRows(3, 0.7))],
  [
    'with units',
    csv(
      't [ms],y [cm]',
      lagRows(300, 0.7).map(([t, y]) => [1000 * t, y]),
    ),
  ],
  [
    'as a German spreadsheet saves it',
    `\ufeffVersuch 1\r\n\r\nTime;y\r\n${lagRows(3, 0.7)
      .map((row) => row.join(';').replaceAll('.', ','))
      .join('\r\n')}\r\n5;\r\n;`,
  ],
])('exact data, %s, give the parameters back', async (_, text) => {
  expectNear((await runStudy(LAG, estimate(), data(text))).values, { gain: 3, rate: 0.7 });
});

test('a start that is orders of magnitude off', async () => {
  const text = csv(
    'time,y',
    lagRows(3e3, 0.7).map(([t, y]) => [t * 1e4, y]),
  );
  const { values } = await runStudy(LAG, estimate({ free: { gain: {}, rate: { start: 1e-3, min: 0 } } }), data(text));
  expectNear([values.gain, values.rate * 1e4], [3e3, 0.7]);
});

test('experiments have their own settings, inputs, columns and weights', async () => {
  const body = 'parameter Real k = 1, x0 = 0; input Real u; Real x(start = x0, fixed = true); equation der(x) = k*u;';
  const files = { 'ramp.csv': 'time,u,x\n0,0,\n2,2,4', 'steps.csv': 'time,u,double\n0,1,20\n1,0,\n2,0,30' };
  const experiments = [
    { file: 'ramp.csv' },
    {
      file: 'steps.csv',
      set: { x0: 10 },
      interpolation: 'constant',
      columns: { double: '2*x' },
      weights: { double: 2 },
    },
  ];
  // The first says k = 2 with the weight 4, and the second k = 5 with the weight 8.
  expectNear(await runStudy(body, estimate({ free: { k: {} }, data: experiments }), { files }), {
    values: { k: 4 },
    measurements: 3,
  });
});

test('maximum likelihood finds an error that grows with the measurement', async () => {
  const uniform = uniformStream(1, 0);
  const rows = Array.from({ length: 150 }, (_, i) => [
    1.04 ** i,
    (2 + 3 * 1.04 ** i) * (1 + 0.01 * normalQuantile(uniform(i))),
  ]);
  const result = await runStudy(LINE, line({ method: 'maximum-likelihood' }), data(csv('x,y', rows)));
  expectNear(result, { values: { a: 2, b: 3 }, objective: 150 }, 0.02);
  expect(result.variances.y.power).toBeGreaterThan(1.8);
});

test('parameters that the data cannot tell apart are named', async () => {
  const body =
    'parameter Real a = 1, b = 2, c = 1, idle = 1; Real y(start = 0, fixed = true); equation der(y) = c*(a*b - y);';
  const { result, messages } = await tryStudy(
    body,
    estimate({ free: { a: {}, b: {}, c: {}, idle: {} } }),
    data(`${csv('time,y', lagRows(3, 0.7))}\n8,2.99`),
  );
  expect(result.indistinguishable).toEqual([['a', 'b'], ['idle']]);
  expect(result.standardErrors).toEqual({ a: null, b: null, c: expect.any(Number), idle: null });
  expect(messages).toHaveLength(2);
});

test('a bound holds, and is reported', async () => {
  const { result, messages } = await tryStudy(
    LINE,
    line({ free: { a: {}, b: { max: 1.2 } } }),
    data('x,y\n0,1\n1,3\n2,2\n3,6'),
  );
  expectNear(result, { values: { a: 1.2, b: 1.2 }, atBounds: ['b'] });
  expect(messages).toEqual([expect.stringMatching(/^at-bound at "b"/)]);
});

test.each([
  [{}, 'time,y [kg]\n1,1', /^unit-mismatch at "d.csv": .*does not convert to 'm'/],
  [{}, 'time,z\n1,1', /No column of d.csv measures/],
  [{}, 'time,y\n-1,1', /before the run does/],
  [{}, 'time,y\n1,1\n2,x1\n3,1', /^invalid-data at line 3/],
  [{ data: [{ file: 'gone.csv' }] }, '', /^not-found at "gone.csv"/],
  [{ data: [{ file: 'd.csv', weights: { z: 1 } }] }, 'time,y\n1,1', /at "z": d.csv has no column 'z'/],
  [{ maxIterations: 1 }, csv('time,y', lagRows(30, 0.1)), /^no-convergence .*after 1 iteration/],
])('a fault in the data or the fit is an error %#', async (more, text, pattern) => {
  const { result, messages } = await tryStudy(LAG, estimate(more), data(text));
  expect(messages.at(-1)).toMatch(pattern);
  expect(result).toBeUndefined();
});
