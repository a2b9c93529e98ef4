// LAPACK's routines for `A v = λ B v`. With a shift s that makes `A - s B` regular, the eigenvalues of
// `(A - s B)⁻¹ B` are `1 / (λ - s)`, so that an infinite λ needs no special care.
import { fail } from '../../../../language/diagnostics';
import { type ExternalLibrary, fill } from '../definition';
import { leftEigenvectors, normalized, rightEigenvectors, schurDecomposition } from './eigenvectors';
import { factorLu, solveLu } from './elimination';
import { identity, is, type Matrix, normOf, product, read, transpose, write } from './matrix';
import { type Arguments, routine } from './routine';
import { eigenvaluesOf } from './schur';

/** Relative to the ratio of the two norms, and unlikely to be eigenvalues. */
const SHIFTS = [0.618, -0.414, 1.732, -2.718];

function bestShift(a: Matrix, b: Matrix): { shift: number; inverse: Matrix } | undefined {
  const scale = (normOf(a, '1') || 1) / (normOf(b, '1') || 1);
  const regular = SHIFTS.flatMap((share) => {
    const shifted = a.map((row, i) => row.map((entry, j) => entry - share * scale * b[i][j]));
    const { pivots, info } = factorLu(shifted);
    return info > 0 ? [] : [{ shift: share * scale, inverse: solveLu(shifted, pivots, identity(a.length)) }];
  });
  return regular.sort((x, y) => normOf(x.inverse, '1') - normOf(y.inverse, '1'))[0];
}

function solvePencil({ array, number, option }: Arguments, hasVectors: boolean): number {
  const size = number('n');
  const b = read(array('b'), size, size);
  const best = bestShift(read(array('a'), size, size), b);
  if (!best) return size + 1;
  const t = product(best.inverse, b);
  const noise = size * Number.EPSILON * normOf(t, '1');
  const { z, info } = schurDecomposition(t);
  const { re, im } = eigenvaluesOf(t);
  const sizes = re.map((part, i) => Math.hypot(part, im[i])).map((length) => (length > noise ? length : 0));
  fill(
    array('alphar'),
    sizes.map((length, i) => (length > 0 ? best.shift * length + re[i] / length : 1)),
  );
  fill(
    array('alphai'),
    sizes.map((length, i) => (length > 0 ? im[i] / length : 0)),
  );
  fill(array('beta'), sizes);
  if (info > 0 || !hasVectors) return info;
  // Inversion turns the sign of an imaginary part, so each pair's vector is conjugated.
  const give = (name: string, vectors: Matrix): void => {
    const conjugates = vectors.map((row) => row.map((entry, j) => (im[j] < 0 ? -entry : entry)));
    write(array(name), normalized(conjugates, t, 'largest'));
  };
  if (is(option('jobvl'), 'V')) give('vl', product(transpose(best.inverse), product(z, leftEigenvectors(t))));
  if (is(option('jobvr'), 'V')) give('vr', product(z, rightEigenvectors(t)));
  return 0;
}

const PENCIL = 'a lda b ldb alphar alphai beta';

export const PENCIL_ROUTINES: ExternalLibrary = {
  dggev: routine(`jobvl jobvr n ${PENCIL} vl ldvl vr ldvr work lwork info`, (args) => solvePencil(args, true)),
  dggevx: routine(
    `balanc jobvl jobvr sense n ${PENCIL} vl ldvl vr ldvr ilo ihi lscale rscale abnrm bbnrm rconde rcondv work lwork iwork bwork info`,
    (args) => solvePencil(args, true),
  ),
  dhgeqz: routine(`job compq compz n ilo ihi ${PENCIL} q ldq z ldz work lwork info`, (args) =>
    is(args.option('job'), 'E') ? solvePencil(args, false) : fail('unsupported', 'dhgeqz gives only eigenvalues here.'),
  ),
};
