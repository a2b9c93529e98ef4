import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Extrapolation, Smoothness } from '../../../../server/simulation/external/tables/axis';
import { writeMatFile } from '../../../../server/simulation/mat/write-mat';
import { externals, matrix, temporaryFolder, vector } from './call';

const { linear, constant, akima, fritschButland, steffen, modifiedAkima } = Smoothness;
const { hold, tangent, periodic, none } = Extrapolation;

function table(kind, init, policy = {}) {
  const { call } = externals(policy);
  const id = call(`ModelicaStandardTables_Combi${kind}_init3`, ...init);
  return (name, ...args) => call(`ModelicaStandardTables_Combi${kind}_${name}`, id, ...args);
}
const given = (rows) => ['NoName', 'NoName', matrix(rows), rows.length, rows[0].length];
const curve = (rows, smoothness, extrapolation) =>
  table('Table1D', [...given(rows), vector([2]), 1, smoothness, extrapolation, 0, ',', 0]);
const surface = (rows, smoothness, extrapolation) =>
  table('Table2D', [...given(rows), smoothness, extrapolation, 0, ',', 0]);
const overTime = (rows, { start = 0, shift = 0, extrapolation = tangent, events = 1 }) =>
  table('TimeTable', [...given(rows), start, vector([2]), 1, linear, extrapolation, shift, events, 0, ',', 0]);
const pairs = (xs, ys) => xs.map((x, i) => [x, ys[i]]);

describe('a table in one dimension', () => {
  const points = pairs([0, 1, 3], [0, 2, 3]);

  test.each([
    [linear, hold, [0, 1, 2.5, 3, 3]],
    [linear, tangent, [-2, 1, 2.5, 3, 3.75]],
    [linear, periodic, [2.5, 1, 2.5, 3, 2.25]],
    [constant, hold, [0, 0, 2, 3, 3]],
    [constant, tangent, [-2, 0, 2, 3, 3.75]],
    [constant, periodic, [2, 0, 2, 3, 2]],
  ])('with smoothness %i and extrapolation %i', (smoothness, extrapolation, expected) => {
    const f = curve(points, smoothness, extrapolation);
    expect([-1, 0.5, 2, 3, 4.5].map((x) => f('getValue', 1, x))).toEqual(expected);
  });

  const uneven = pairs([0, 1, 2.5, 3, 5, 6], [0, 0.1, 3, 3.2, 3.2, 7]);

  test.each([akima, fritschButland, steffen, modifiedAkima])(
    'spline %i meets its points with matching derivatives',
    (kind) => {
      const f = curve(uneven, kind, tangent);
      for (const [x, y] of uneven) {
        expect(f('getValue', 1, x)).toBeCloseTo(y, 12);
        expect(f('getDerValue', 1, x - 1e-9, 1)).toBeCloseTo(f('getDerValue', 1, x + 1e-9, 1), 6);
      }
      for (const x of [-1, 0.3, 2, 2.7, 5.5, 8]) {
        const slope = (name, ...rest) => (f(name, 1, x + 1e-6, ...rest) - f(name, 1, x - 1e-6, ...rest)) / 2e-6;
        expect(f('getDerValue', 1, x, 2)).toBeCloseTo(2 * slope('getValue'), 5);
        expect(f('getDer2Value', 1, x, 2, 3)).toBeCloseTo(4 * slope('getDerValue', 1) + 3 * slope('getValue'), 5);
      }
    },
  );

  test.each([fritschButland, steffen])('spline %i keeps monotone data monotone', (kind) => {
    const f = curve(uneven, kind, hold);
    for (let x = 0; x < 6; x += 0.01) expect(f('getDerValue', 1, x, 1)).toBeGreaterThan(-1e-12);
  });

  test("Akima's spline gives a parabola back", () => {
    expect(curve(pairs([0, 1, 2, 3, 4], [0, 1, 4, 9, 16]), akima, hold)('getValue', 1, 0.3)).toBeCloseTo(0.09, 12);
  });

  test('faults name their cause', () => {
    expect(() => curve(points, linear, none)('getValue', 1, 4)).toThrow('from 0 to 3, and extrapolation is off');
    expect(() => curve(pairs([0, 2, 1], [0, 0, 0]), linear, hold)).toThrow('1 follows 2');
    expect(() => curve([[0], [1]], linear, hold)).toThrow('no column 2');
  });
});

describe('a table over time', () => {
  const step = pairs([0, 0.1, 0.1, 0.2, 0.3], [0, 1, 5, 6, 6]);

  test('has the old value up to an event, and the new one after it', () => {
    const f = overTime(step, { shift: 0.7 });
    const jump = f('nextTimeEvent', 0.75);
    expect(f('getValue', 1, jump, jump, jump)).toBeCloseTo(1, 12);
    expect(f('getValue', 1, jump, f('nextTimeEvent', jump), jump)).toBeCloseTo(5, 12);
  });

  test.each([
    [{ events: 1 }, [0.1, 0.2, 0.3, Number.MAX_VALUE]],
    [{ events: 2, start: 0.05 }, [0.05, 0.1, 0.3, Number.MAX_VALUE]],
    [{ events: 2, extrapolation: periodic }, [0.1, 0.3, 0.4, 0.6, 0.7, 0.9, 1]],
  ])('announces its events under %o', (options, expected) => {
    const f = overTime(step, options);
    let time = 0;
    for (const instant of expected) expect((time = f('nextTimeEvent', time))).toBeCloseTo(instant, 12);
  });

  test('is zero before its start', () => {
    const f = overTime(step, { start: 0.15 });
    expect([f('getValue', 1, 0.15, 0.15, 0.15), f('getValue', 1, 0.15, 0.2, 0.15)]).toEqual([0, 5.5]);
  });
});

describe('a table in two dimensions', () => {
  const grid = (xs, ys, f) => [[0, ...ys], ...xs.map((x) => [x, ...ys.map((y) => f(x, y))])];

  test.each([linear, akima])('smoothness %i gives a bilinear function back, outside too', (smoothness) => {
    const f = surface(
      grid([0, 1, 3], [1, 2, 4, 5], (x, y) => 1 + 2 * x - y + x * y),
      smoothness,
      tangent,
    );
    for (const [x, y] of [
      [0.5, 3],
      [-1, 1.5],
      [4, 7],
    ]) {
      expect(f('getValue', x, y)).toBeCloseTo(1 + 2 * x - y + x * y, 11);
      expect(f('getDerValue', x, y, 1, 2)).toBeCloseTo(2 + y + 2 * (x - 1), 11);
      expect(f('getDer2Value', x, y, 1, 2, 0, 0)).toBeCloseTo(4, 11);
    }
  });

  test("Akima's surface gives a product of parabolas back", () => {
    const f = surface(
      grid([0, 1, 2, 3], [0, 1, 2, 3], (x, y) => x * x * y * y),
      akima,
      hold,
    );
    expect(f('getValue', 0.5, 2.5)).toBeCloseTo(0.25 * 6.25, 11);
  });

  test('holds, steps, and takes a single row', () => {
    const sums = grid([0, 1], [0, 10], (x, y) => x + y);
    expect(surface(sums, linear, hold)('getValue', 5, 5)).toBe(6);
    expect(surface(sums, constant, hold)('getValue', 0.9, 10)).toBe(10);
    expect(surface(sums.slice(0, 2), akima, tangent)('getValue', 7, 5)).toBe(5);
  });
});

describe('a table on a file', () => {
  function middleOf(name, contents, delimiter = ',', headerLines = 0) {
    const runFolder = temporaryFolder();
    writeFileSync(join(runFolder, name), contents);
    const init = [name, 'tab', matrix([]), 0, 2, vector([2]), 1, linear, hold, 0, delimiter, headerLines];
    return table('Table1D', init, { runFolder })('getValue', 1, 1);
  }
  const text = '#1\ndouble other(1,1)\n7\nfloat tab(2,2) # °C\n0, 1.5; 2\n\n+.25e1';

  test.each([
    ['t.txt', text],
    ['t.txt', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['t.txt', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['t.txt', Buffer.from(text.replaceAll('\n', '\r'), 'latin1')],
    ['t.csv', '0,1.5\n\n"2","2.5",\n'],
    ['t.csv', 'Title\n\nt [s];y\n0;1,5\n2;2,5'],
    ['t.csv', 'time\ty\n0\t1.5\n2\t2.5'],
    ['t.CSV', 'Title\nt [s];y\r\n0;1,5\r\n2;2,5', ';', 2],
    ['t.mat', writeMatFile([{ name: 'tab', rows: 2, columns: 2, data: Float64Array.of(0, 2, 1.5, 2.5) }], '7')],
  ])('%s, variant %#', (...args) => expect(middleOf(...args)).toBe(2));

  test.each([
    ['t.txt', '0 1\n2 3', 'first line must be #1'],
    ['t.txt', '#1\ndouble tap(1,2)\n0 1', 'It has tap'],
    ['t.txt', '#1\ndouble tab(2,2)\n0 1,5\n2 2,5', 'write 1.5, not 1,5'],
    ['t.txt', '#1\ndouble tab(2,2)\n0 1\n2 x', 'Line 4'],
    ['t.csv', 'time,1\n0,1', 'nHeaderLines'],
    ['t.csv', '0;1,5\n2;2.500', 'both decimal points and decimal commas'],
    ['t.csv', '0 s,1 m\n2,3', 'no number'],
    ['t.csv', '0,1\n2', 'has 1 numbers'],
    ['t.csv', '', 'no numbers'],
    ['t.mat', 'just text', 'cannot be read as a MAT-file'],
  ])('%s with %j is refused', (name, contents, message) => expect(() => middleOf(name, contents)).toThrow(message));
});
