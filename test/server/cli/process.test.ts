// What needs the built command line as a process of its own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratch } from '../../support/scratch';

const CLI = resolve('dist/acausal.cjs');
const isWindows = process.platform === 'win32';
const hasSciPy = spawnSync('python3', ['-c', 'import scipy.io']).status === 0;
const FILES = {
  'M.mo': `model M
    parameter Real k(unit = "1/s") = 2 "Rate in °C";
    Real x(start = 1, fixed = true) "</script><script>alert(1)</script>";
    Real y = -x;
  equation
    der(x) = -k*x;
  end M;`,
  'r.csv': 'earlier',
};
const LONG_RUN = [CLI, 'simulate', 'M.mo', '-o', 'r.csv', '--interval', '2e-9'];
const acausal = (cwd: string, ...args: string[]) =>
  spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });

test.skipIf(!hasSciPy)('SciPy reads a .mat result', () => {
  const path = scratch(FILES);
  acausal(path(), 'simulate', 'M.mo', '-o', 'r.mat');
  const script = `import json, scipy.io
m = scipy.io.loadmat('r.mat', chars_as_strings=False)
names = [''.join(column).strip() for column in m['name'].T]
value = lambda matrix, row: float((1 if row > 0 else -1)*m['data_%d' % (matrix or 2)][abs(row) - 1, -1])
print(json.dumps({name: value(*m['dataInfo'][:2, i]) for i, name in enumerate(names)}))`;
  const values = JSON.parse(spawnSync('python3', ['-c', script], { cwd: path(), encoding: 'utf8' }).stdout);
  expect(values).toMatchObject({ time: 1, k: 2, x: expect.closeTo(Math.exp(-2), 4), y: -values.x });
});

test('an HTML result needs nothing else, and a description stays text', () => {
  const path = scratch(FILES);
  acausal(path(), 'simulate', 'M.mo', '-o', 'r.html');
  const page = readFileSync(path('r.html'), 'utf8');
  expect(page).not.toContain('<script>alert');
  const report = JSON.parse(/id="report">(.*)<\/script>/.exec(page)![1]);
  expect(report.charts[0].series[0]).toMatchObject({ name: 'x', y: expect.arrayContaining([1]) });
});

test.skipIf(isWindows).each(['SIGINT', 'SIGKILL'] as const)('%s leaves the earlier result whole', async (signal) => {
  const path = scratch(FILES);
  const child = spawn(process.execPath, LONG_RUN, { cwd: path() });
  let messages = '';
  child.stderr.on('data', (text) => (messages += text));
  const isWriting = () =>
    readdirSync(path()).some((name) => name.endsWith('.tmp') && readFileSync(path(name)).length > 0);
  try {
    await vi.waitUntil(isWriting, { timeout: 60_000 });
  } finally {
    child.kill(signal);
  }
  await once(child, 'close');
  expect(readFileSync(path('r.csv'), 'utf8')).toBe('earlier');
  if (signal === 'SIGINT') expect(messages).toContain('cancelled');
  else acausal(path(), 'simulate', 'M.mo', '-o', 'r.csv');
  expect(readdirSync(path()).sort()).toEqual(['M.mo', 'r.csv']);
});

test.skipIf(isWindows)('a disk that takes no more gives a message, and leaves the earlier result whole', () => {
  const path = scratch(FILES);
  const limited = ['-c', 'ulimit -f 20000; exec "$0" "$@"', process.execPath, ...LONG_RUN];
  const { status, stderr } = spawnSync('sh', limited, { cwd: path(), encoding: 'utf8' });
  expect([status, stderr]).toEqual([1, expect.stringContaining('Cannot write r.csv')]);
  expect(readFileSync(path('r.csv'), 'utf8')).toBe('earlier');
  expect(readdirSync(path())).toHaveLength(2);
});

test.each([
  [[], '../outside.txt', 0],
  [['--untrusted'], 'inside.txt', 0],
  [['--untrusted'], '../outside.txt', 1],
])('with %j, checking a model that reads %s gives status %i', (options, name, status) => {
  const path = scratch({
    'outside.txt': 'a\nb\n',
    'work/inside.txt': 'a\nb\n',
    'work/R.mo': `model R
      function count input String file; output Integer n; external "C" n = ModelicaInternal_countLines(file); end count;
      Real x[count("${name}")] = {1, 2};
    end R;`,
  });
  expect(acausal(path('work'), 'check', 'R.mo', ...options).status).toBe(status);
});

test.each([
  [[], 'inside.txt', true],
  [[], '../outside.txt', false],
  [['--allow-system'], '../outside.txt', true],
  [['--untrusted'], 'inside.txt', false],
  [['--untrusted', '--allow-system'], 'inside.txt', false],
])('with %j, a model writing %s: %s', (options, name, isWritten) => {
  const path = scratch({
    'work/W.mo': `model W
      impure function print input String text, file; external "C" ModelicaInternal_print(text, file); end print;
    initial algorithm
      print("text", "${name}");
    end W;`,
  });
  const { status } = acausal(path('work'), 'simulate', 'W.mo', ...options);
  expect([status, existsSync(path(`work/${name}`))]).toEqual([isWritten ? 0 : 1, isWritten]);
});
