import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runCommandLine } from '../../../server/cli/command-line';
import { readResult } from '../../../server/simulation/results/read-result';
import { scratch } from '../../support/scratch';

async function acausal(...args: string[]) {
  let [out, error] = ['', ''];
  const status = await runCommandLine(args, { out: (text) => (out += text), error: (text) => (error += text) });
  return { status, out, error };
}

async function reportOf(...args: string[]) {
  const { status, out } = await acausal(...args, '--json');
  const report = JSON.parse(out);
  return { status, ...report, codes: report.diagnostics.map(({ code }: { code: string }) => code) };
}

const FILES = {
  'Decay.mo': `model Decay
  parameter Real k(unit = "1/s") = 1;
  parameter Integer n = 2;
  Real x(start = 1, fixed = true);
  Real m[n, 1] = fill(-x, n, 1);
  Boolean late = time > 0.5;
protected
  Real hidden = 2*x;
equation
  der(x) = -k*x;
  assert(x > 0.01, "too small");
end Decay;`,
  'Broken.mo': 'model Broken\n\tReal x = y;\nend Broken;',
  'Kit.mo': 'package Kit model A Real x = 1; end A; model B Real x = 2; end B; partial model C end C; end Kit;',
  'Foreign.mo':
    'model Foreign function f input Real u; output Real y; external "C"; end f; Real x = f(time); end Foreign;',
  'Valve.mo': `model Valve
  parameter Real open = 1;
  parameter Real gain = 1 annotation(__Acausal_scope = "protected");
  parameter Real curve[2] = {1, 2} annotation(__Acausal_scope = "private");
  annotation(__Acausal_tags = {"plant", "control"});
end Valve;`,
};

describe('exit statuses', () => {
  test.each([
    [0, [], 'check Decay.mo'],
    [0, [], 'check Kit.mo --model=Kit'],
    [1, ['unresolved-name'], 'check Broken.mo'],
    [1, ['unresolved-name'], 'flatten Broken.mo'],
    [1, ['assertion'], 'simulate Decay.mo --stop-time 10'],
    [1, ['unit-mismatch'], 'simulate Decay.mo --set k=3kg'],
    [1, ['limit'], 'simulate Decay.mo --interval 1e-12'],
    [2, ['usage'], ''],
    [2, ['usage'], 'simulat Decay.mo'],
    [2, ['usage'], 'simulate'],
    [2, ['usage'], 'simulate Decay.mo --speed 3'],
    [2, ['usage'], 'simulate Decay.mo --solver magic'],
    [2, ['usage'], 'simulate Decay.mo --stop-time soon'],
    [2, ['usage'], 'simulate Decay.mo --stop-time -1'],
    [2, ['usage'], 'simulate Decay.mo --set k'],
    [2, ['usage'], 'simulate Decay.mo --set k=(1'],
    [2, ['usage'], 'simulate Decay.mo --output x.xlsx'],
    [2, ['usage'], 'simulate Decay.mo --output missing/x.csv'],
    [1, ['unresolved-name'], 'simulate Decay.mo --set kk=1'],
    [1, ['unresolved-name'], 'simulate Decay.mo --set kk=1m'],
    [2, ['not-found'], 'simulate Decay.mo --var z'],
    [2, ['not-found'], 'simulate Missing.mo'],
    [2, ['not-found'], 'check --model Missing'],
    [2, ['not-found'], 'check Decay.mo --lib missing/'],
    [3, ['unsupported'], 'simulate Foreign.mo'],
  ])('%i %s: acausal %s', async (status, codes, line) => {
    const path = scratch(FILES);
    const args = line.split(' ').filter(Boolean);
    expect(await reportOf(...args.map((each) => (/\.(mo|csv)$|\/$/.test(each) ? path(each) : each)))).toMatchObject({
      status,
      codes,
    });
  });
});

test('a diagnostic shows its source line', async () => {
  const path = scratch(FILES);
  const { error, out } = await acausal('check', path('Broken.mo'));
  expect(error).toMatch(
    /Broken\.mo:2:11: error: .*'y'.* \[unresolved-name\]\n {4}2 \| \tReal x = y;\n {6}\| \t {9}\^\n/,
  );
  expect(out).toBe('Checked 1 file: 1 error, 0 warnings.\n');
});

test("a model's text cannot steer the terminal", async () => {
  const path = scratch({ 'M.mo': 'model M equation assert(time < 0.5, "\x1b[2J"); end M;' });
  expect((await acausal('simulate', path('M.mo'))).error).not.toContain('\x1b');
});

test('a folder is checked file by file', async () => {
  const { codes } = await reportOf('check', scratch({ ...FILES, 'deep/Worse.mo': 'model Worse Real x end Worse;' })());
  expect(codes).toEqual(['unresolved-name', 'syntax']);
});

test('a package lists its models, and a short name chooses one', async () => {
  const file = scratch(FILES)('Kit.mo');
  expect((await acausal('simulate', file)).error).toContain('--model:\n  Kit.A\n  Kit.B [');
  expect(await reportOf('simulate', file, '--model', 'B')).toMatchObject({
    model: 'Kit.B',
    result: { values: { x: 2 } },
  });
});

test('the flat model takes values, and is Modelica', async () => {
  const { out } = await acausal('flatten', scratch(FILES)('Decay.mo'), '--set', 'n=1 + 2');
  expect(await reportOf('check', scratch({ 'Decay.mo': out })('Decay.mo'))).toMatchObject({ status: 0, equations: 6 });
});

test('an enumeration is set by its bare literal, and a wrong value is said to be the given one', async () => {
  const file = scratch({
    'M.mo': `model M
      block Inner type Mode = enumeration(low, high); parameter Mode mode = Mode.low; end Inner;
      Inner part; Integer y = Integer(part.mode);
    end M;`,
  })('M.mo');
  expect((await reportOf('simulate', file, '--set', 'part.mode=high')).result.values.y).toBe(2);
  const { error } = await acausal('simulate', file, '--set', 'part.mode=highest');
  expect(error).toContain("In the value given for 'part.mode'");
  expect(error).not.toContain('<entered>');
});

test('a record that holds itself twice is refused', async () => {
  const file = scratch({ 'R.mo': 'record R R a, b; end R;' })('R.mo');
  expect(await reportOf('check', file)).toMatchObject({ status: 1, codes: ['limit'] });
});

test('a quoted class is found under the name that its file spells', async () => {
  const name = String.raw`'why\?'`;
  const file = scratch({ 'P.mo': `package P model ${name} Real x = 1; end ${name}; end P;` })('P.mo');
  expect((await reportOf('simulate', file, '--model', `P.${name}`)).result.values.x).toBe(1);
});

describe('results', () => {
  test.each([
    [[], ['k', 'n', 'x', 'm[1,1]', 'm[2,1]', 'late', 'der(x)']],
    [
      ['hidden', 'm[2, 1]', 'time', 'der(x)'],
      ['hidden', 'm[2,1]', 'der(x)'],
    ],
    [
      ['m', 'l?t*'],
      ['m[1,1]', 'm[2,1]', 'late'],
    ],
  ])('--var %s', async (patterns, names) => {
    const path = scratch(FILES);
    await acausal('simulate', path('Decay.mo'), '-o', path('r.csv'), ...patterns.map((each) => `--var=${each}`));
    expect(readResult(path('r.csv')).series.map(({ name }) => name)).toEqual(names);
  });

  test('CSV and .mat hold the same numbers, with two rows at an event', async () => {
    const path = scratch(FILES);
    for (const name of ['r.csv', 'r.mat'])
      await acausal('simulate', path('Decay.mo'), '-o', path(name), '--interval', '250ms');
    const [csv, mat] = ['r.csv', 'r.mat'].map((name) => readResult(path(name)));
    expect([...csv.times]).toEqual([0, 0.25, 0.5, 0.5, 0.75, 1]);
    expect(mat.series.map(({ values }) => values)).toEqual(csv.series.map(({ values }) => values));
    expect(mat.series[0]).toMatchObject({ name: 'k', unit: '1/s', variability: 'parameter' });
  });

  test('a failed run leaves the earlier result, and its rows beside it', async () => {
    const path = scratch({ 'Decay.mo': FILES['Decay.mo'], 'r.csv': 'earlier' });
    await acausal('simulate', path('Decay.mo'), '-o', path('r.csv'), '--stop-time', '10');
    expect(readFileSync(path('r.csv'), 'utf8')).toBe('earlier');
    expect(readResult(path('r.partial.csv')).times.at(-1)).toBeCloseTo(4.6, 1);
    expect(readdirSync(path())).toHaveLength(3);
  });
});

test('inputs follow a table, in its units', async () => {
  const path = scratch({
    'M.mo':
      'model M input Real v(unit = "m/s"), other; input Boolean on; Real x(start = 0, fixed = true); equation der(x) = if on then v else 0; end M;',
    'in.csv': 'time;v [km/h];on\n0;0;1\n1;;0\n2;7,2;0\n',
  });
  const { result, codes } = await reportOf('simulate', path('M.mo'), '--input', path('in.csv'), '--stop-time', '2');
  expect(result.values).toMatchObject({ v: 2, x: expect.closeTo(0.5, 4) });
  expect(codes).toEqual(['missing-value']);
});

describe('snapshots', () => {
  test('a run from a snapshot matches the uninterrupted one', async () => {
    const path = scratch(FILES);
    const run = ['simulate', path('Decay.mo'), '--set', 'k=2', '--stop-time', '2'];
    const whole = await reportOf(...run, '--save-snapshot', path('s.json'), '--snapshot-time', '0.7');
    const resumed = await reportOf(...run, '--from-snapshot', path('s.json'));
    expect(resumed.result.values.x).toBeCloseTo(whole.result.values.x, 5);
    expect(resumed.result.rows).toBeLessThan(whole.result.rows * 0.7);
  });

  test('one of another model is refused', async () => {
    const path = scratch(FILES);
    await acausal('simulate', path('Decay.mo'), '--save-snapshot', path('s.json'));
    const { codes } = await reportOf(
      'simulate',
      path('Valve.mo'),
      '--from-snapshot',
      path('s.json'),
      '-o',
      path('r.csv'),
    );
    expect(codes).toEqual(['snapshot-mismatch']);
    expect(existsSync(path('r.csv'))).toBe(false);
  });
});

test.each([
  ['open=2', [], true],
  ['gain=2', [], false],
  ['gain=2', ['sales', 'control,other'], true],
  ['curve={2, 3}', ['control'], false],
  ['curve[1]=2', ['plant', 'control'], false],
  ['curve[1]=2', ['control,plant,other'], false],
  ['curve[1]=2', ['control, plant'], true],
])('--set %s with the roles %j', async (setting, roles, isAllowed) => {
  const { codes } = await reportOf(
    'simulate',
    scratch(FILES)('Valve.mo'),
    '--set',
    setting,
    ...roles.map((role) => `--role=${role}`),
  );
  expect(codes).toEqual(isAllowed ? [] : ['locked']);
});

describe('limits', () => {
  const ENDLESS = 'function f output Real y = 0; algorithm while true loop y := y + 1; end while; end f;';
  test.each([
    ['a huge array', 'Real x[2000000000];'],
    ['a class that contains itself', 'M m;'],
    ['an endless loop in a constant', `${ENDLESS} constant Real c = f(); Real x = c;`],
    ['deep brackets', `Real x = ${'('.repeat(100_000)}1${')'.repeat(100_000)};`],
  ])('%s', async (_name, body) => {
    const file = scratch({ 'M.mo': `model M ${body} end M;` })('M.mo');
    expect(await reportOf('check', file)).toMatchObject({ status: 1, codes: ['limit'] });
  });

  test('a sum of 20,000 terms is ordinary', async () => {
    const file = scratch({ 'M.mo': `model M Real x = ${Array(20_000).fill('time').join(' + ')}; end M;` })('M.mo');
    expect((await reportOf('simulate', file)).result.values.x).toBe(20_000);
  });
});
