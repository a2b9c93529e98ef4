import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readMatFile } from '../../../server/simulation/mat/read-mat';
import { exportStudy } from '../../../server/studies/export-study';
import { runText } from '../../support/run-model';
import { scratch } from '../../support/scratch';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const SPRING = `input Real force;
  output Real x(start = 0.1, fixed = true);
  Real v(start = 0, fixed = true);
equation
  der(x) = v;
  der(v) = force - 2*v - 2*x - x^3;`;

test('sensitivities over time match the closed form, within their own error', async () => {
  const result = await runStudy(LAG, { kind: 'sensitivity', parameters: ['gain', 'rate'], outputs: ['y'], at: 2 });
  expectNear(result.sensitivities.y, { gain: 1 - Math.exp(-2), rate: 4 * Math.exp(-2) });
  expect(result.errors.y.rate).toBeLessThan(1e-5);
  expectNear(
    result.curves.y.values.rate,
    result.curves.y.times.map((t) => 2 * t * Math.exp(-t)),
    1e-5,
  );
});

test('a sensitivity holds across an event whose time moves', async () => {
  const body = `parameter Real g = 2; Real h(start = 1, fixed = true), v(start = 0, fixed = true);
    equation der(h) = v; der(v) = -g; when h < 0 then reinit(v, -pre(v)); end when;`;
  // After the bounce v = 2 sqrt(2 g) - g t.
  const { sensitivities } = await runStudy(body, { kind: 'sensitivity', parameters: ['g'], outputs: ['v'], at: 1.5 });
  expectNear(sensitivities.v.g, -0.5, 1e-4);
});

test('a sensitivity at a bound is one-sided, and one at a jump is flagged', async () => {
  const study = { kind: 'sensitivity', parameters: ['p'], outputs: ['y'], at: 'steady' };
  expectNear((await runStudy('parameter Real p(min = 0) = 0; Real y = abs(p) + p^2;', study)).sensitivities.y.p, 1);
  expect((await tryStudy('parameter Real p = 1; Real y = floor(p);', study)).messages).toEqual([
    expect.stringContaining('is uncertain'),
  ]);
});

test('a spring about its loaded rest', async () => {
  const result = await runStudy(SPRING, { kind: 'linearize', set: { force: 3 }, transitionTime: 0.5 });
  const [x, v] = ['x', 'v'].map((name) => result.states.indexOf(name));
  expectNear([result.A[v][x], result.A[v][v], result.B[v][0], result.operatingPoint.states[x]], [-5, -2, 1, 1], 1e-8);
  expectNear(
    result,
    {
      gain: [[0.2]],
      eigenvalues: [
        { real: -1, imaginary: 2 },
        { real: -1, imaginary: -2 },
      ],
    },
    1e-8,
  );
  expectNear(result.transition[x][v], (Math.exp(-0.5) * Math.sin(1)) / 2, 1e-8);
  const { frequencies, times, channels } = result.responses;
  expectNear(channels[0], {
    magnitude: frequencies.map((w) => 1 / Math.hypot(5 - w * w, 2 * w)),
    phase: frequencies.map((w) => (-180 / Math.PI) * Math.atan2(2 * w, 5 - w * w)),
    step: times.map((t) => 0.2 * (1 - Math.exp(-t) * (Math.cos(2 * t) + Math.sin(2 * t) / 2))),
  });
});

test('the indices of a square gain, for a model without states', async () => {
  const result = await runStudy('input Real a, b; output Real y = 2*a + b, z = a + 2*b;', { kind: 'linearize' });
  expectNear(result, {
    relativeGain: [
      [4 / 3, -1 / 3],
      [-1 / 3, 4 / 3],
    ],
    niederlinski: 0.75,
    morari: 1,
  });
});

test('at a time, with a parameter as the input; an integrator has no gain', async () => {
  const result = await runStudy('parameter Real k = 3; Real x(start = 0, fixed = true); equation der(x) = k*time;', {
    kind: 'linearize',
    at: 2,
    inputs: ['k'],
    outputs: ['x^2'],
  });
  expectNear(result, { at: 2, A: [[0]], B: [[2]], C: [[12]], D: [[0]] }, 1e-4);
  expect(result.gain).toBeUndefined();
});

test('the exported matrices and block are the linear model', async () => {
  const [result, path] = [await runStudy(SPRING, { kind: 'linearize' }), scratch()];
  for (const name of ['Linear.mo', 'linear.mat', 'linear.json']) exportStudy(result, path(name));
  expect(JSON.parse(readFileSync(path('linear.json'), 'utf8')).A).toEqual(result.A);
  const matrices = readMatFile(readFileSync(path('linear.mat')), 'linear.mat');
  expect([...matrices.find(({ name }) => name === 'A').data]).toEqual([
    result.A[0][0],
    result.A[1][0],
    result.A[0][1],
    result.A[1][1],
  ]);
  const run = runText(`model Use\n${readFileSync(path('Linear.mo'), 'utf8')}\nLinear linear(u = {1}); end Use;`, {
    stopTime: 30,
  });
  expect(run.at('linear.y[1]')).toBeCloseTo(0.5, 5);
});
