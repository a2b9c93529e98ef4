import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { Cancelled } from '../../../language/diagnostics';
import { mergeShards } from '../../../server/studies/merge-shards';
import { runText } from '../../support/run-model';
import { scratch } from '../../support/scratch';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const sweep = (more = {}) => ({ kind: 'sweep', outputs: ['y'], ...more });
const RANDOM = sweep({ random: { gain: { normal: [10, '200 cm'] }, rate: { uniform: [1, 2] } }, samples: 25, seed: 7 });

afterEach(() => vi.unstubAllEnvs());

test('in a grid the first parameter varies slowest', async () => {
  const { runs } = await runStudy(
    LAG,
    sweep({ grid: { gain: [1, '2 km'], rate: { from: 1, to: 100, count: 3, spacing: 'log' } }, at: '100 ms' }),
  );
  const expected = [1, 2000].flatMap((gain) =>
    [1, 10, 100].map((rate) => ({ set: { gain, rate }, values: { y: gain * (1 - Math.exp(-rate / 10)) } })),
  );
  expectNear(runs, expected, 1e-5);
});

test.each([
  [{ uniform: [2, 8] }, 5, Math.sqrt(3)],
  [{ normal: [10, 2] }, 10, 2],
  [{ triangular: [0, 3, 3] }, 2, Math.sqrt(0.5)],
  [{ logUniform: [1, Math.E] }, Math.E - 1, 0.49197],
  [{ logNormal: [2, 0.25] }, 2 * Math.exp(0.03125), 0.52404],
])('a Latin hypercube of %j has its mean and deviation', async (p, mean, standardDeviation) => {
  const study = sweep({ random: { p }, samples: 500, sampling: 'latin-hypercube', at: 'steady' });
  expectNear(
    (await runStudy('parameter Real p = 1; Real y = p;', study)).statistics.y,
    { mean, standardDeviation },
    5e-3,
  );
});

test('Integer and Boolean parameters can be swept, and a parameter that depends on them follows', async () => {
  const body =
    'parameter Integer n = 1; parameter Boolean isOn = true; parameter Real k = 2*n; Real y = if isOn then k else 0;';
  const { runs } = await runStudy(body, sweep({ grid: { isOn: [true, false], n: [2, 3] } }));
  expect(runs.map(({ values }) => values.y)).toEqual([4, 6, 0, 0]);
});

test('a failed run is recorded, and the rest go on', async () => {
  const { result, messages } = await tryStudy(
    `${LAG} assert(y < 3, "overflow");`,
    sweep({ grid: { gain: [1, 9, 2] } }),
  );
  expect(result.runs.map(({ error }) => error)).toEqual([undefined, expect.stringContaining('overflow'), undefined]);
  expect(result.statistics.y.count).toBe(2);
  expect(messages).toEqual([expect.stringContaining('1 of 3 runs failed. The first had gain = 9')]);
});

test('merged shards are the whole sweep, and strays and gaps are refused', async () => {
  const path = scratch();
  const files = [1, 2, 3].map((index) => path(`${index}.json`));
  for (const [i, output] of files.entries()) await runStudy(LAG, RANDOM, { shard: { index: i + 1, count: 3 }, output });
  await runStudy(LAG, { ...RANDOM, seed: 8 }, { shard: { index: 2, count: 3 }, output: path('stray.json') });
  expect(mergeShards(files.toReversed()).result).toEqual(await runStudy(LAG, RANDOM));
  expect(mergeShards([files[0], files[2]]).diagnostics[0].message).toContain('these shards too: 2/3');
  expect(mergeShards([files[0], path('stray.json')]).diagnostics[0].message).toContain('not of the same sweep');
});

test('an interrupted sweep resumes, and leaves nothing behind', async () => {
  const cache = scratch();
  vi.stubEnv('XDG_CACHE_HOME', cache());
  const progress = ({ done }) => {
    if (done) throw new Cancelled();
  };
  await expect(tryStudy(LAG, RANDOM, { progress })).rejects.toThrow(Cancelled);
  const { result, messages } = await tryStudy(LAG, RANDOM);
  expect(messages).toEqual([expect.stringMatching(/^resumed .* with \d+ of 25 runs/)]);
  expect(readdirSync(cache('acausal/sweeps'))).toEqual([]);
  expect(result).toEqual(await runStudy(LAG, RANDOM));
});

test('the built command gives the same result on one thread and on three', () => {
  const study = JSON.stringify({ ...RANDOM, file: 'M.mo', samples: 3000 });
  const path = scratch({ 'M.mo': `model M ${LAG} end M;`, 'a.study.json': study });
  const [one, three] = ['1', '3'].map((threads) => {
    const args = ['dist/acausal.cjs', 'study', path('a.study.json'), '--threads', threads, '--json'];
    const { diagnostics, result } = JSON.parse(
      execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 1e8, env: { XDG_CACHE_HOME: path() } }),
    );
    return { diagnostics, result };
  });
  expect(one.result.runs).toHaveLength(3000);
  expect(three).toEqual(one);
});

test('a surrogate is a block that simulates, and agrees with its model between the samples', async () => {
  const study = {
    kind: 'surrogate',
    random: { gain: { uniform: [1, 3] }, rate: { uniform: [0.5, 2] } },
    samples: 30,
    outputs: ['y'],
  };
  const { result, path } = await tryStudy(LAG, study);
  expect(result.crossValidation.y.relative).toBeLessThan(0.01);
  const block = readFileSync(path('MSurrogate.mo'), 'utf8');
  const run = runText(`model Use\n${block}\nMSurrogate s(gain = 2, rate = 1); end Use;`);
  expect(run.at('s.y')).toBeCloseTo(2 * (1 - Math.exp(-1)), 3);
});

test('a surrogate of a stored sweep says when it is poor, and replaces no file of the user', async () => {
  const stored = scratch()('sweep.json');
  const body = 'parameter Real p = 1; Real y = sin(1e4*p^2);';
  await runStudy(body, sweep({ grid: { p: { from: 1, to: 2, count: 20 } } }), { output: stored });
  const study = { kind: 'surrogate', from: stored, outputs: ['y'] };
  const poor = await tryStudy(body, study);
  expect(poor.messages).toEqual([expect.stringContaining("predicts 'y' poorly")]);
  expect(existsSync(poor.path('MSurrogate.mo'))).toBe(true);
  expect((await tryStudy(body, { ...study, block: { file: 'M.mo' } })).messages).toEqual([
    expect.stringContaining('no study wrote it'),
  ]);
});
