// LAPACK's routines for linear equations.
import { type ExternalLibrary, fill } from '../definition';
import { factorCholesky, factorLu, solveBanded, solveLu, solveTriangular } from './elimination';
import { identity, is, type Matrix, normOf, read, scaled, transpose, write } from './matrix';
import { type Arguments, routine } from './routine';

const squareOf = ({ array, number }: Arguments): Matrix => read(array('a'), number('n'), number('n'));
const rightSidesOf = ({ array, number }: Arguments): Matrix => read(array('b'), number('n'), number('nrhs'));
const firstZeroPivot = (lu: Matrix): number => lu.findIndex((row, i) => row[i] === 0) + 1;

/** Exact, where LAPACK estimates. Row exchanges change neither of the two norms of the inverse. */
function reciprocalCondition(lu: Matrix, norm: number, kind: string): number {
  if (lu.length === 0) return 1;
  return firstZeroPivot(lu) > 0 || norm === 0 ? 0 : 1 / (norm * normOf(solveLu(lu, [], identity(lu.length)), kind));
}

function solveInBand(args: Arguments, lower: number, upper: number, entry: (i: number, j: number) => number): number {
  const b = rightSidesOf(args);
  const info = solveBanded(lower, upper, entry, b);
  if (info === 0) write(args.array('b'), b);
  return info;
}

export const LINEAR_ROUTINES: ExternalLibrary = {
  dgetrf: routine('m n a lda ipiv info', ({ array, number }) => {
    const a = read(array('a'), number('m'), number('n'));
    const { pivots, info } = factorLu(a);
    write(array('a'), a);
    fill(array('ipiv'), pivots);
    return info;
  }),
  dgetrs: routine('trans n nrhs a lda ipiv b ldb info', (args) => {
    const [lu, pivots, b] = [squareOf(args), args.array('ipiv').data, rightSidesOf(args)];
    if (is(args.option('trans'), 'N')) return write(args.array('b'), solveLu(lu, pivots, b));
    solveTriangular(transpose(lu), solveTriangular(transpose(lu), b, 'lower'), 'upper', true);
    for (let k = b.length - 1; k >= 0; k--) [b[k], b[pivots[k] - 1]] = [b[pivots[k] - 1], b[k]];
    write(args.array('b'), b);
  }),
  dgetri: routine('n a lda ipiv work lwork info', (args) => {
    const lu = squareOf(args);
    if (firstZeroPivot(lu) === 0) write(args.array('a'), solveLu(lu, args.array('ipiv').data, identity(lu.length)));
    return firstZeroPivot(lu);
  }),
  dgesv: routine('n nrhs a lda ipiv b ldb info', (args) => {
    const a = squareOf(args);
    const { pivots, info } = factorLu(a);
    if (info === 0) write(args.array('b'), solveLu(a, pivots, rightSidesOf(args)));
    write(args.array('a'), a);
    fill(args.array('ipiv'), pivots);
    return info;
  }),
  dgesvx: routine(
    'fact trans n nrhs a lda af ldaf ipiv equed r c b ldb x ldx rcond ferr berr work iwork info',
    (args) => {
      const a = is(args.option('trans'), 'N') ? squareOf(args) : transpose(squareOf(args));
      const norm = normOf(a, '1');
      const { pivots, info } = factorLu(a);
      const rcond = reciprocalCondition(a, norm, '1');
      args.set('rcond', rcond);
      if (info > 0) return info;
      write(args.array('x'), solveLu(a, pivots, rightSidesOf(args)));
      return rcond < Number.EPSILON / 2 ? a.length + 1 : 0;
    },
  ),
  dgecon: routine('norm n a lda anorm rcond work iwork info', (args) =>
    args.set('rcond', reciprocalCondition(squareOf(args), args.number('anorm'), args.option('norm'))),
  ),
  dlange: routine('norm m n a lda work', ({ array, number, option }) =>
    normOf(read(array('a'), number('m'), number('n')), option('norm')),
  ),
  dgbsv: routine('n kl ku nrhs ab ldab ipiv b ldb info', (args) => {
    const [lower, upper, bands] = [args.number('kl'), args.number('ku'), read(args.array('ab'))];
    return solveInBand(args, lower, upper, (i, j) => bands[lower + upper + i - j][j]);
  }),
  dgtsv: routine('n nrhs dl d du b ldb info', (args) => {
    const bands = ['dl', 'd', 'du'].map((name) => args.array(name).data);
    return solveInBand(args, 1, 1, (i, j) => bands[1 + j - i][Math.min(i, j)]);
  }),
  dpotrf: routine('uplo n a lda info', (args) => {
    const oriented = (a: Matrix): Matrix => (is(args.option('uplo'), 'U') ? a : transpose(a));
    const a = oriented(squareOf(args));
    const info = factorCholesky(a);
    write(args.array('a'), oriented(a));
    return info;
  }),
  dtrsm: routine('side uplo transa diag m n alpha a lda b ldb', ({ array, number, option }) => {
    // `x a = b` is `a' x' = b'`.
    const isLeft = is(option('side'), 'L');
    const oriented = (matrix: Matrix): Matrix => (isLeft ? matrix : transpose(matrix));
    const isTransposed = is(option('transa'), 'N') !== isLeft;
    const a = isTransposed ? transpose(read(array('a'))) : read(array('a'));
    const b = oriented(scaled(read(array('b'), number('m'), number('n')), number('alpha')));
    const triangle = is(option('uplo'), 'U') !== isTransposed ? 'upper' : 'lower';
    write(array('b'), oriented(solveTriangular(a, b, triangle, is(option('diag'), 'U'))));
  }),
};
