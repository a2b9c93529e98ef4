import { expect, test } from 'vitest';
import { DiagnosticError } from '../../../../language/diagnostics';
import { readMatFile } from '../../../../server/simulation/mat/read-mat';
import { MAT_FORMATS, writeMatFile } from '../../../../server/simulation/mat/write-mat';

const MATRICES = [
  { name: 'numbers', rows: 2, columns: 2, data: Float64Array.of(1, -2.5, 1e300, 0), isText: false },
  { name: 'empty', rows: 0, columns: 3, data: new Float64Array(), isText: false },
  { name: 't', rows: 1, columns: 2, data: Float64Array.of(104, 105), isText: true },
];

/** Written by SciPy's savemat, compressed: a struct with an int16 matrix, a complex number, a single, and a text. */
const FROM_SCIPY = Buffer.from(
  'TUFUTEFCIDUuMCBNQVQtZmlsZSAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAg' +
    'ICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAAAAAAAAAAAAABSU0PAAAARwAAAHic42NgYGgAYjYg5gBiJgYIYIXyGeGYkaEY' +
    'LM4ChCA+C0NJYhIDH5DtgKSfC00/yDxmqBkMUDYPVD8TUBUzWCcDAwADDgMJDwAAACkAAAB4nONjYGDwAGI2IOYA0SACCFihfEY4ZmRIBtKc' +
    'UHEYQOV/sAcAN7UCOA8AAAAmAAAAeJzjY2BgMABiNiDmAGJ2BghghfIZ4ZiRIQ0szwIkD9gDABlBAdUPAAAAKgAAAHic42NgYDAAYjYg5gBi' +
    'FgYIYIXyGYGYCUwzMpQAaQEgLyOTgQEAGt0Bug==',
  'base64',
);

test.each(MAT_FORMATS)('format %s is read as it was written', (format) => {
  expect(readMatFile(writeMatFile(MATRICES, format), 'a.mat')).toEqual(MATRICES);
});

test("another program's file gives its real matrices, those in structs too", () => {
  expect(readMatFile(FROM_SCIPY, 'a.mat').map(({ name, rows, data }) => [name, rows, [...data]])).toEqual([
    ['s.tab', 2, [1, 4, 2, 5, 3, 6]],
    ['f', 1, [1.5]],
    ['t', 1, [104, 105]],
  ]);
});

test('a big-endian file is read', () => {
  const bytes = Buffer.from(
    '000003e8' + '00000001'.repeat(2) + '00000000' + '00000002' + '7800' + '4000000000000000',
    'hex',
  );
  expect(readMatFile(bytes, 'a.mat')[0]).toMatchObject({ name: 'x', data: Float64Array.of(2) });
});

test.each(MAT_FORMATS)('a file of format %s that is cut short gives a diagnostic', (format) => {
  const bytes = writeMatFile(MATRICES.slice(0, 1), format);
  for (let length = 0; length < bytes.length; length += 3) {
    expect(() => readMatFile(bytes.subarray(0, length), 'a.mat')).toThrow(DiagnosticError);
  }
});
