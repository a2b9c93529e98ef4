import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DenseLu } from '../../../server/numerics/dense-lu';
import { SparseLu } from '../../../server/numerics/sparse-lu';
import { symmetricElimination, symmetricGraph } from '../../../server/numerics/sparse/fill-pattern';
import { minimumDegreeOrder } from '../../../server/numerics/sparse/minimum-degree';
import { colourColumns, patternOf } from '../../../server/numerics/sparsity';
import { permutation, uniformStream } from '../../../server/numerics/statistics/random';

function randomNumbers(seed) {
  const stream = uniformStream(seed, 0);
  let position = 0;
  return () => stream(position++);
}

const ascending = (rows) => [...new Set<number>(rows)].sort((a, b) => a - b);

function gridPattern(side) {
  const neighbours = (i) => [i - side, i % side > 0 ? i - 1 : i, i, i % side < side - 1 ? i + 1 : i, i + side];
  return patternOf(
    Array.from({ length: side ** 2 }, (_, i) => ascending(neighbours(i).filter((j) => j >= 0 && j < side ** 2))),
  );
}

function forEachEntry({ size, columnStarts, rows }, visit) {
  for (let column = 0; column < size; column++) {
    for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) visit(rows[entry], column, entry);
  }
}

/** Fills the matrix, and checks that both factorizations find the solution from which the right side was made. */
function expectAgreement(sparse, pattern, valueAt, random) {
  const { size } = pattern;
  const dense = new DenseLu(size);
  const solution = Float64Array.from({ length: size }, () => random() - 0.5);
  const right = new Float64Array(size);
  forEachEntry(pattern, (row, column, entry) => {
    sparse.values[entry] = dense.matrix[column * size + row] = valueAt(row, column);
    right[row] += sparse.values[entry] * solution[column];
  });
  for (const lu of [dense, sparse]) {
    const x = right.slice();
    expect(lu.factor()).toBe(true);
    lu.solve(x);
    expect(Math.max(...x.map((value, i) => Math.abs(value - solution[i])))).toBeLessThan(1e-7);
  }
}

test.each([
  ['small', 1, 60, 150],
  ['compiled', 400, 450, 4],
])('sparse LU agrees with dense on %s random matrices, as their pivots change', (_, min, max, numRuns) => {
  const property = fc.property(fc.integer({ min, max }), fc.nat(3), fc.nat(), (size, extras, seed) => {
    const random = randomNumbers(seed);
    const strongRows = [0, 1].map(() => permutation(size, random));
    const others = () => Array.from({ length: extras }, () => Math.floor(random() * size));
    const pattern = patternOf(
      Array.from({ length: size }, (_, j) => ascending([strongRows[0][j], strongRows[1][j], ...others()])),
    );
    const rowSizes = Array.from({ length: size }, () => 10 ** (12 * random() - 6));
    const sparse = new SparseLu(pattern);
    for (const [strong, weak] of [
      [0, 0.1],
      [0, 0.1],
      [1, 0],
      [1, 0.1],
    ]) {
      const valueAt = (row, column) =>
        rowSizes[row] * (row === strongRows[strong][column] ? 1 + random() : weak * (random() - 0.5));
      expectAgreement(sparse, pattern, valueAt, random);
    }
  });
  fc.assert(property, { seed: 1, numRuns });
});

test('sparse LU agrees with dense on a grid, whose factors have wide supernodes', () => {
  const [pattern, random] = [gridPattern(25), randomNumbers(2)];
  const sparse = new SparseLu(pattern);
  for (const diagonal of [4, 40])
    expectAgreement(sparse, pattern, (row, column) => (row === column ? diagonal : -random()), random);
});

test.each([
  [
    'dependent rows',
    [
      [0, 1],
      [0, 1],
    ],
    [1, 2, 2, 4],
  ],
  ['an empty row', [[0], [0]], [1, 1]],
  [
    'NaN',
    [
      [0, 1],
      [0, 1],
    ],
    [1, NaN, 0, 1],
  ],
  [
    'an infinity',
    [
      [0, 1],
      [0, 1],
    ],
    [1, 0, Infinity, 1],
  ],
])('a matrix with %s is refused', (_, columns, values) => {
  const pattern = patternOf(columns);
  const [sparse, dense] = [new SparseLu(pattern), new DenseLu(2)];
  forEachEntry(
    pattern,
    (row, column, entry) => (sparse.values[entry] = dense.matrix[2 * column + row] = values[entry]),
  );
  expect([sparse.factor(), dense.factor()]).toEqual([false, false]);
});

function fillOf(pattern) {
  const natural = Int32Array.from({ length: pattern.size }, (_, i) => i);
  const graph = symmetricGraph(pattern, natural);
  return [minimumDegreeOrder(graph), natural].map(
    (order) => symmetricElimination(graph, order, natural).upperRows.rows.length,
  );
}

test('the ordering leaves an arrow without fill, and a grid with far less than its band', () => {
  const all = Array.from({ length: 500 }, (_, i) => i);
  expect(fillOf(patternOf(all.map((i) => (i === 0 ? all : [0, i]))))[0]).toBe(499);
  const [ordered, banded] = fillOf(gridPattern(50));
  expect(ordered).toBeLessThan(banded / 3);
});

test('columns of one colour share no row', () => {
  const pattern = gridPattern(12);
  const groups = colourColumns(pattern);
  expect(groups.length).toBeLessThanOrEqual(7);
  for (const group of groups) {
    const rows = [...group].flatMap((j) => [
      ...pattern.rows.subarray(pattern.columnStarts[j], pattern.columnStarts[j + 1]),
    ]);
    expect(new Set(rows).size).toBe(rows.length);
  }
});
