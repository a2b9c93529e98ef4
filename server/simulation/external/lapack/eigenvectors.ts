// Eigenvectors as LAPACK lays them out: in columns, with the real and the imaginary part of a complex one side by side.
import { identity, largestOf, lengthOf, type Matrix, product, scaled, submatrix, tabulate, transpose } from './matrix';
import { orthogonalMatrix, reduceToHessenberg } from './reflectors';
import { iterateToSchur } from './schur';
import { diagonalBlocks, solveSylvester } from './sylvester';

/** `t` is in Schur form. */
export function rightEigenvectors(t: Matrix): Matrix {
  const vectors = tabulate(t.length, t.length, () => 0);
  for (const [start, end] of diagonalBlocks(t)) {
    const block = submatrix(t, start, end, start, end);
    const coupling = scaled(submatrix(t, 0, start, start, end), -1);
    const { x } = solveSylvester(submatrix(t, 0, start, 0, start), scaled(block, -1), coupling);
    const own = identity(block.length);
    if (block.length === 2) own[1][1] = Math.sign(block[0][1]) * Math.sqrt(Math.abs(block[1][0] / block[0][1]));
    [...product(x, own), ...own].forEach((row, i) => vectors[i].splice(start, row.length, ...row));
  }
  return vectors;
}

/** They are the right ones of the transpose, conjugated. Read backwards, the transpose is in Schur form again. */
export function leftEigenvectors(t: Matrix): Matrix {
  const backwards = (a: Matrix): Matrix => a.map((row) => row.toReversed()).reverse();
  // Reversal exchanges the real and imaginary parts, which is the conjugate times i.
  return backwards(rightEigenvectors(backwards(transpose(t))));
}

/** `euclidean`: length 1, with the largest component real. `largest`: the largest `|re| + |im|` is 1. */
export function normalized(vectors: Matrix, t: Matrix, norm: 'euclidean' | 'largest'): Matrix {
  const columns = transpose(vectors);
  const result = diagonalBlocks(t).flatMap(([start, end]) => {
    const parts = columns.slice(start, end);
    const [re, im = re.map(() => 0)] = parts;
    if (norm === 'largest') return scaled(parts, 1 / largestOf(re.map((x, i) => Math.abs(x) + Math.abs(im[i]))));
    const sizes = re.map((x, i) => Math.hypot(x, im[i]));
    if (parts.length === 1) return scaled(parts, 1 / lengthOf(sizes));
    const peak = Math.max(0, sizes.indexOf(largestOf(sizes)));
    const [cos, sin] = [re[peak] / sizes[peak], im[peak] / sizes[peak]];
    const turned = [
      re.map((x, i) => cos * x + sin * im[i]),
      im.map((y, i) => (i === peak ? 0 : cos * y - sin * re[i])),
    ];
    return scaled(turned, 1 / lengthOf(sizes));
  });
  return transpose(result);
}

/** Replaces `a` by its Schur form `t`, where `a = z t z'`. */
export function schurDecomposition(a: Matrix): { z: Matrix; info: number } {
  const z = orthogonalMatrix(reduceToHessenberg(a), a.length);
  return { z, info: iterateToSchur(a, z) };
}

/** Scales `a` to `a[i][j] * d[j] / d[i]` by powers of two, until each row is about as long as its column. Gives `d`. */
export function balance(a: Matrix): number[] {
  const factors = a.map(() => 1);
  for (let isChanging = true, round = 0; isChanging && round < 100; round++) {
    isChanging = false;
    a.forEach((row, i) => {
      const [across, down] = [lengthOf(row), lengthOf(a.map((other) => other[i]))];
      const factor = 2 ** Math.round(Math.log2(across / down) / 2);
      if (!(down * factor + across / factor < 0.95 * (down + across))) return;
      isChanging = true;
      factors[i] *= factor;
      for (let j = 0; j < a.length; j++) if (j !== i) [row[j], a[j][i]] = [row[j] / factor, a[j][i] * factor];
    });
  }
  return factors;
}
