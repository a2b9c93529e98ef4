// LAPACK's routines for QR factorization, singular values and least squares.
import { type ExternalLibrary, fill } from '../definition';
import { solveTriangular } from './elimination';
import { is, type Matrix, product, read, submatrix, transpose, write } from './matrix';
import { applyReflectors, factorQr, orthogonalMatrix, type Reflector, storedReflectors } from './reflectors';
import { type Arguments, routine } from './routine';
import { leastSquares, singularValueDecomposition } from './svd';

const matrixOf = ({ array, number }: Arguments, name = 'a'): Matrix => read(array(name), number('m'), number('n'));

function factor(args: Arguments, order?: number[]): void {
  const a = matrixOf(args);
  fill(
    args.array('tau'),
    factorQr(a, order).map(({ tau }) => tau),
  );
  write(args.array('a'), a);
}

export function multiplyByReflectors(args: Arguments, reflectors: readonly Reflector[]): void {
  const [isLeft, isTransposed] = [is(args.option('side'), 'L'), !is(args.option('trans'), 'N')];
  write(args.array('c'), applyReflectors(matrixOf(args, 'c'), reflectors, isLeft, isTransposed));
}

function decompose(args: Arguments, jobU: string, jobV: string): number {
  const { u, sigma, v, hasConverged } = singularValueDecomposition(matrixOf(args), args.number('n'));
  fill(args.array('s'), sigma);
  if (!is(args.option(jobU), 'N')) write(args.array('u'), u);
  if (!is(args.option(jobV), 'N')) write(args.array('vt'), transpose(v));
  return hasConverged ? 0 : 1;
}

/** Writes the solution over `b`, and gives the rank. */
function fit(args: Arguments, a: Matrix, width: number, cutoff: number): number {
  const { x, rank } = leastSquares(a, width, read(args.array('b'), a.length, args.number('nrhs')), cutoff);
  write(args.array('b'), x);
  return rank;
}

export const ORTHOGONAL_ROUTINES: ExternalLibrary = {
  dgeqrf: routine('m n a lda tau work lwork info', (args) => factor(args)),
  dgeqp3: routine('m n a lda jpvt tau work lwork info', (args) => {
    const order = Array.from({ length: args.number('n') }, (_, j) => j + 1);
    factor(args, order);
    fill(args.array('jpvt'), order);
  }),
  dorgqr: routine('m n k a lda tau work lwork info', (args) => {
    if (args.number('n') > args.number('m')) return -2;
    const reflectors = storedReflectors(matrixOf(args), args.array('tau').data.slice(0, args.number('k')));
    const leadingColumns = matrixOf(args).map((row, i) => row.map((_, j) => (i === j ? 1 : 0)));
    write(args.array('a'), applyReflectors(leadingColumns, reflectors, true, false));
  }),
  dormqr: routine('side trans m n k a lda tau c ldc work lwork info', (args) =>
    multiplyByReflectors(
      args,
      storedReflectors(read(args.array('a')), args.array('tau').data.slice(0, args.number('k'))),
    ),
  ),
  dgesvd: routine('jobu jobvt m n a lda s u ldu vt ldvt work lwork info', (args) => decompose(args, 'jobu', 'jobvt')),
  dgesdd: routine('jobz m n a lda s u ldu vt ldvt work lwork iwork info', (args) => decompose(args, 'jobz', 'jobz')),
  dgelsy: routine('m n nrhs a lda b ldb jpvt rcond rank work lwork info', (args) =>
    args.set('rank', fit(args, matrixOf(args), args.number('n'), args.number('rcond'))),
  ),
  dgels: routine('trans m n nrhs a lda b ldb work lwork info', (args) => {
    const [m, n, a] = [args.number('m'), args.number('n'), matrixOf(args)];
    const rank = is(args.option('trans'), 'N') ? fit(args, a, n, 1e-70) : fit(args, transpose(a, n), m, 1e-70);
    return rank < Math.min(m, n) ? rank + 1 : 0;
  }),
  // Minimizes |a x - c| subject to b x = d. With b' = q r and x = q y, the constraints give the first part of y.
  dgglse: routine('m n p a lda b ldb c d x work lwork info', (args) => {
    const { array, number } = args;
    const [m, n, p] = ['m', 'n', 'p'].map(number);
    const r = transpose(read(array('b'), p, n), n);
    const q = orthogonalMatrix(factorQr(r), n);
    if (p > n || r.slice(0, p).some((row, i) => row[i] === 0)) return 1;
    const bound = solveTriangular(transpose(r), read(array('d'), p, 1), 'lower');
    const turned = product(matrixOf(args), q);
    const remainder = product(submatrix(turned, 0, m, 0, p), bound, 1).map(([known], i) => [
      array('c').data[i] - known,
    ]);
    const free = leastSquares(submatrix(turned, 0, m, p, n), n - p, remainder, Number.EPSILON);
    if (free.rank < n - p) return 2;
    write(array('x'), product(q, [...bound, ...free.x]));
  }),
};
