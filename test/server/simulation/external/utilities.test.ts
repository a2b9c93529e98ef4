import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { externals, matrix, temporaryFolder, vector, zeros } from './call';

const { call, outputs } = externals();

describe('strings', () => {
  test.each([
    ['substring', ['one two', 5, 99], 'two'],
    ['substring', ['one two', 5, 0], ''],
    ['compare', ['a', 'B', 1], 3],
    ['compare', ['a', 'B', 0], 1],
    ['skipWhiteSpace', ['a \t\nb', 2], 5],
    ['hashString', ['this is a test'], 1827717433],
    ['hashString', ['Controller.noise1'], -1025762750],
  ])('%s%j', (name, args, expected) => expect(call(`ModelicaStrings_${name}`, ...args)).toBe(expected));

  test.each([
    ['Real', [' -1.5e2x', 1, 0], [8, -150]],
    ['Real', ['-1', 1, 1], [1, 0]],
    ['Integer', ['a 12;', 2, 0], [5, 12]],
    ['Integer', ['123.4', 1, 0], [1, 0]],
    ['String', [' "a b" c', 1], [7, 'a b']],
    ['String', ['"open', 1], [1, '']],
    ['Identifier', [' w_2=', 1], [5, 'w_2']],
  ])('scan%s%j', (name, args, expected) =>
    expect(outputs(`ModelicaStrings_scan${name}`, ...args, 0, 0).slice(-2)).toEqual(expected),
  );
});

test('the generators give the first numbers of the published reference results', () => {
  const next = (name, state) => outputs(`ModelicaRandom_xorshift${name}`, vector(state), zeros(state.length), 0);
  let state = [614657, 30020];
  for (let i = 0; i < 10; i++) state = next('64star', state)[1].data;
  while (state.length < 33) state.push(...next('64star', state.slice(-2))[1].data);
  expect(next('64star', state.slice(0, 2))[2]).toBe(0.31359251787761722);
  expect(next('128plus', state.slice(0, 4))[2]).toBe(0.46115405725007419);
  state[32] = next('64star', state.slice(30, 32))[1].data[0];
  expect(next('1024star', state.slice(0, 33))[2]).toBe(0.31155928686346324);
});

test.each([16, 14, 202])('the FFT of %i samples finds a cosine', (count) => {
  const samples = vector(Array.from({ length: count }, (_, k) => 2 * Math.cos((6 * Math.PI * k) / count + 0.5)));
  const size = count / 2 + 1;
  const [, , , , amplitudes, phases] = outputs(
    'ModelicaFFT_kiss_fftr',
    samples,
    count,
    zeros(1),
    1,
    zeros(size),
    zeros(size),
  );
  amplitudes.data.forEach((amplitude, k) => expect(amplitude).toBeCloseTo(k === 3 ? count / size : 0, 11));
  expect(phases.data[3]).toBeCloseTo(0.5, 11);
});

describe('files', () => {
  function folders() {
    const root = temporaryFolder();
    const runFolder = join(root, 'run');
    mkdirSync(runFolder);
    writeFileSync(join(root, 'outside.txt'), 'a\r\nb');
    return { root, runFolder };
  }

  test('lines are written to the run folder and read back', () => {
    const { runFolder } = folders();
    const { call, outputs } = externals({ runFolder });
    for (const line of ['one', 'two']) call('ModelicaInternal_print', line, 'log.txt');
    expect(readFileSync(join(runFolder, 'log.txt'), 'utf8')).toBe('one\ntwo\n');
    expect(call('ModelicaInternal_readLine', 'log.txt', 2, 0)).toBe('two');
    expect(outputs('ModelicaInternal_readLine', 'log.txt', 3, 0)[2]).toBe(1);
    expect(call('ModelicaInternal_countLines', '../outside.txt')).toBe(2);
    expect(() => call('ModelicaInternal_countLines', 'gone.txt')).toThrow('there is no such file');
  });

  test.each(['4', '6', '7'])('matrices are written and appended in format %s', (format) => {
    const { outputs, call } = externals(folders());
    call(
      'ModelicaIO_writeRealMatrix',
      'm.mat',
      'A',
      matrix([
        [1, 2, 3],
        [4, 5, 6],
      ]),
      2,
      3,
      0,
      format,
    );
    call('ModelicaIO_writeRealMatrix', 'm.mat', 'B', matrix([[7]]), 1, 1, 1, format);
    expect(outputs('ModelicaIO_readMatrixSizes', 'm.mat', 'B', zeros(2))[2].data).toEqual([1, 1]);
    expect(outputs('ModelicaIO_readRealMatrix', 'm.mat', 'A', zeros(6), 2, 3, 0)[2].data).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('nothing outside the run folder changes, by any way of naming it', () => {
    const { root, runFolder } = folders();
    symlinkSync(root, join(runFolder, 'link'), 'junction');
    symlinkSync(join(root, 'new.txt'), join(runFolder, 'dangling'));
    const { call } = externals({ runFolder });
    for (const name of ['../new.txt', join(root, 'new.txt'), 'link/new.txt', 'dangling', '../run2/new.txt']) {
      expect(() => call('ModelicaInternal_print', 'x', name)).toThrow('outside its run folder');
    }
    call('ModelicaInternal_chdir', '..');
    expect(() => call('ModelicaInternal_removeFile', 'outside.txt')).toThrow('outside its run folder');
    expect(existsSync(join(root, 'new.txt'))).toBe(false);
  });

  test('an untrusted model neither reads outside, nor writes, nor sees the environment', () => {
    const { call, outputs } = externals({ ...folders(), readableFolders: [], writing: 'nowhere' });
    expect(() => call('ModelicaInternal_countLines', '../outside.txt')).toThrow('may not read');
    expect(() => call('ModelicaInternal_print', 'x', 'log.txt')).toThrow('may not change');
    expect(outputs('ModelicaInternal_getenv', 'PATH', 0, '', 0).slice(2)).toEqual(['', 0]);
  });

  test('a command runs only where it is allowed', () => {
    expect(() => externals(folders()).call('system', 'exit 3')).toThrow('may not run');
    expect(externals({ ...folders(), allowCommands: true }).call('system', 'exit 3')).toBe(3);
  });
});
