import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeMatFile } from '../../../../server/simulation/mat/write-mat';
import { parseResult, readResult } from '../../../../server/simulation/results/read-result';
import { writeResult } from '../../../../server/simulation/results/write-result';
import { scratch } from '../../../support/scratch';

const read = (content: string | Uint8Array, name = 'data.csv') => {
  const { times, series } = parseResult(typeof content === 'string' ? Buffer.from(content) : content, name);
  return {
    time: [...times],
    ...Object.fromEntries(series.map(({ name, unit, values }) => [unit ? `${name} in ${unit}` : name, [...values]])),
  };
};

test.each([
  ['plain', 'time,x\n0,1.5\n0.5,-2e3\n'],
  ['no final newline, old line ends', 'time,x\r0,1.5\r0.5,-2e3'],
  ['a byte-order mark', '\ufeffTime,x\r\n0,1.5\r\n0.5,-2e3\r\n'],
  ['UTF-16 with tabs', Buffer.from('\ufefftime\tx\r\n0\t1.5\r\n0.5\t-2000\r\n', 'utf16le')],
  ['semicolons and decimal commas', 't [s];x\n0;1,5\n0,5;-2000\n'],
  ['thousands', 'time;x\n0;1,5\n0,5;-2.000,0\n'],
  ['thousands with spaces, and no units', 'time;x\n-;-\n0;1,5\n0,5;-2\u00a0000,0\n'],
  ['quoted thousands', 'time,x\n0,1.5\n0.5,"-2,000"\n'],
  ['quoted decimal commas', '"time","x"\n"0","1,5"\n"0,5","-2000"\n'],
  ['a title, and empty rows and columns', 'Test 3, "rig" B;;\nRate;100;\n;;\ntime;x;\n0;1,5;\n\n0,5;-2000;\n;;\n'],
  ["Excel's separator line", 'sep=;\ntime;x\n0;1.5\n0.5;-2000\n'],
  ['spaces', '# t   x\n  0   1.5\n# a pause\n  0.5 -2000\n'],
  ['spaces after commas', 'time, x\n0, 1.5\n0.5, -2000\n'],
  ['milliseconds', 'Time (ms),x\n0,1.5\n500,-2000\n'],
  ['a unit after a slash', 't/ms,x\n0,1.5\n500,-2000\n'],
  ['a row of units', 'time,x\nms,-\n0,1.5\n500,-2000\n'],
  ['time last, and remarks', 'x,note,time\n1.5,start,0\n-2000,,0.5\n'],
])('%s', (_name, content) => {
  expect(read(content)).toEqual({ time: [0, 0.5], x: [1.5, -2000] });
});

test('units, subscripts and empty cells', () => {
  const text = Buffer.from('time,T [°C],v(m/s),x[1],"m[1,2]",der(s),Speed (measured)\n0,1,,NaN,4,5,true\n', 'latin1');
  expect(read(text)).toEqual({
    time: [0],
    'T in °C': [1],
    'v in m/s': [NaN],
    'x[1]': [NaN],
    'm[1,2]': [4],
    'der(s)': [5],
    'Speed (measured)': [1],
  });
});

test.each([
  ['', /no rows of numbers/],
  ['0,1\n1,2\n', /Line 1 .*no header/],
  ['time,x\n0,1,5\n', /Line 2 .*3 cells.*decimal commas/],
  ['time\tx\n0\t1,234\n', /Line 2 .*thousands/],
  ['time;x\n0;1,5\n1;2.5\n', /Line 3 .*another decimal mark/],
  ['time,x\n0,1\n1,1O\n', /Line 3 .*'1O'.*not a number/],
  ['time,x\nzero,1\n1,2\n', /Line 2 .*'zero'/],
  ['time,x\n0,1\n,2\n', /Line 3 .*no time/],
  ['time,x\n1,1\n0,2\n', /Line 3 .*goes back/],
  ['time,x,x\n0,1,2\n', /two columns are named 'x'/],
  ['T,x\n300,1\n', /no column is named 'time'/],
  ['time [kg],x\n0,1\n', /no unit of time/],
  ['time,x\n12:00:01,1\n12:00:02,2\n', /not dates/],
  ['time,x\n0,"1\n1,2\n', /Line 2 .*never closed/],
  ['PK\x03\x04\0\0', /Save the workbook as CSV/],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a MAT-file of plain vectors', () => {
  const vector = (name: string, ...data: number[]) => ({
    name,
    rows: data.length,
    columns: 1,
    data: Float64Array.from(data),
  });
  expect(read(writeMatFile([vector('x', 3, 4), vector('t', 0, 1), vector('rate', 9)], '7'), 'a.mat')).toEqual({
    time: [0, 1],
    x: [3, 4],
  });
});

test.each(['r.csv', 'r.mat'])('%s round-trips awkward names and numbers', (name) => {
  const path = scratch()(name);
  const series = ['\'a,"b"\'', '=cmd()', "'é'"].map((name, i) => ({
    name,
    values: Float64Array.of(0.1 + 0.2, 5e-324 * i, -1e300),
  }));
  writeResult(path, { name: 'M', times: Float64Array.of(0, 1 / 3, 1 / 3), series });
  expect(readResult(path)).toMatchObject({ times: Float64Array.of(0, 1 / 3, 1 / 3), series });
  if (name === 'r.csv') expect(readFileSync(path, 'utf8')).toContain(",'=cmd(),");
});
