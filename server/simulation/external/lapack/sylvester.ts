import { factorLu, solveLu } from './elimination';
import { largestOf, type Matrix, tabulate, transpose } from './matrix';

/** The starts and ends of the 1 by 1 and 2 by 2 blocks of a matrix in Schur form. */
export function diagonalBlocks(t: Matrix): [start: number, end: number][] {
  const blocks: [number, number][] = [];
  for (let start = 0; start < t.length; start = blocks.at(-1)![1]) {
    blocks.push([start, start + (start + 1 < t.length && t[start + 1][start] !== 0 ? 2 : 1)]);
  }
  return blocks;
}

/**
 * Solves `a x + x b = c` block by block (Bartels and Stewart), for `a` and `b` in Schur form or their transposes.
 * Where `a` and `-b` share an eigenvalue, a perturbed equation is solved.
 */
export function solveSylvester(
  a: Matrix,
  b: Matrix,
  c: Matrix,
  transposesA = false,
  transposesB = false,
): { x: Matrix; isPerturbed: boolean } {
  const rowBlocks = transposesA ? diagonalBlocks(a) : diagonalBlocks(a).reverse();
  const columnBlocks = transposesB ? diagonalBlocks(b).reverse() : diagonalBlocks(b);
  const [left, right] = [transposesA ? transpose(a) : a, transposesB ? transpose(b) : b];
  const smallest = Math.max(Number.EPSILON * largestOf([...a, ...b].flat()), 1e-140);
  const x = tabulate(a.length, b.length, () => 0);
  let isPerturbed = false;
  for (const [first, last] of columnBlocks) {
    for (const [top, bottom] of rowBlocks) {
      const cells: [number, number][] = [];
      for (let i = top; i < bottom; i++) for (let j = first; j < last; j++) cells.push([i, j]);
      const system = cells.map(([i, j]) =>
        cells.map(([k, l]) => (j === l ? left[i][k] : 0) + (i === k ? right[l][j] : 0)),
      );
      const remainders = cells.map(([i, j]) => [
        c[i][j] -
          x.reduce((sum, row, k) => sum + left[i][k] * row[j], 0) -
          x[i].reduce((sum, entry, l) => sum + entry * right[l][j], 0),
      ]);
      const { pivots, info } = factorLu(system, smallest);
      isPerturbed ||= info > 0;
      solveLu(system, pivots, remainders).forEach(([value], cell) => (x[cells[cell][0]][cells[cell][1]] = value));
    }
  }
  return { x, isPerturbed };
}
