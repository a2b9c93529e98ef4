// LAPACK's routines for the nonsymmetric eigenvalue problem.
import { fail } from '../../../../language/diagnostics';
import { type ExternalLibrary, fill } from '../definition';
import { balance, leftEigenvectors, normalized, rightEigenvectors, schurDecomposition } from './eigenvectors';
import { identity, is, type Matrix, normOf, product, read, scaled, submatrix, tabulate, write } from './matrix';
import { multiplyByReflectors } from './orthogonal-routines';
import { orthogonalMatrix, reduceToHessenberg, type Reflector, storedReflectors } from './reflectors';
import { type Arguments, routine } from './routine';
import { eigenvaluesOf, iterateToSchur, reorderSchur } from './schur';
import { solveSylvester } from './sylvester';

const squareOf = ({ array, number }: Arguments, name = 'a'): Matrix => read(array(name), number('n'), number('n'));

/** Writes the Schur form to the argument `name`, and its eigenvalues to `wr` and `wi`. */
function giveSchurForm({ array }: Arguments, name: string, t: Matrix): void {
  const { re, im } = eigenvaluesOf(t);
  write(array(name), t);
  fill(array('wr'), re);
  fill(array('wi'), im);
}

function solveEigenproblem(args: Arguments): number {
  const t = squareOf(args);
  const factors = balance(t);
  const { z, info } = schurDecomposition(t);
  giveSchurForm(args, 'a', t);
  if (info > 0) return info;
  const give = (name: string, vectors: Matrix, power: number): void => {
    const unbalanced = product(z, vectors).map((row, i) => row.map((entry) => entry * factors[i] ** power));
    write(args.array(name), normalized(unbalanced, t, 'euclidean'));
  };
  if (is(args.option('jobvl'), 'V')) give('vl', leftEigenvectors(t), -1);
  if (is(args.option('jobvr'), 'V')) give('vr', rightEigenvectors(t), 1);
  return 0;
}

function hessenbergReflectors({ array, number }: Arguments): Reflector[] {
  return storedReflectors(read(array('a')), array('tau').data, number('ilo') - 1, 1, number('ihi'));
}

/** The condition numbers `s` and `sep` of the leading `count` eigenvalues. `sep` is exact in the 1-norm. */
function giveConditions(args: Arguments, t: Matrix, count: number): void {
  const [job, size] = [args.option('job'), t.length];
  const [leading, trailing] = [submatrix(t, 0, count, 0, count), scaled(submatrix(t, count, size, count, size), -1)];
  const solve = (c: Matrix): Matrix => solveSylvester(leading, trailing, c).x;
  if (is(job, 'E') || is(job, 'B'))
    args.set('s', 1 / Math.hypot(1, normOf(solve(submatrix(t, 0, count, count, size)), 'F')));
  if (!is(job, 'V') && !is(job, 'B')) return;
  const responses = tabulate(count, size - count, (i, j) => {
    const unit = tabulate(count, size - count, (k, l) => (k === i && l === j ? 1 : 0));
    return normOf([solve(unit).flat()], 'I');
  });
  args.set('sep', count === 0 || count === size ? normOf(t, '1') : 1 / normOf(responses, 'M'));
}

export const EIGENVALUE_ROUTINES: ExternalLibrary = {
  dgeev: routine('jobvl jobvr n a lda wr wi vl ldvl vr ldvr work lwork info', solveEigenproblem),
  dgeevx: routine(
    'balanc jobvl jobvr sense n a lda wr wi vl ldvl vr ldvr ilo ihi scale abnrm rconde rcondv work lwork iwork info',
    solveEigenproblem,
  ),
  dgees: routine('jobvs sort select n a lda sdim wr wi vs ldvs work lwork bwork info', (args) => {
    if (!is(args.option('sort'), 'N')) fail('unsupported', 'dgees cannot sort eigenvalues here. Call dtrsen after it.');
    const t = squareOf(args);
    const { z, info } = schurDecomposition(t);
    giveSchurForm(args, 'a', t);
    write(args.array('vs'), z);
    return info;
  }),
  dgehrd: routine('n ilo ihi a lda tau work lwork info', (args) => {
    const a = squareOf(args);
    const taus = args.array('tau').data.fill(0);
    for (const { start, tau } of reduceToHessenberg(a, args.number('ilo') - 1, args.number('ihi')))
      taus[start - 1] = tau;
    write(args.array('a'), a);
  }),
  dorghr: routine('n ilo ihi a lda tau work lwork info', (args) =>
    write(args.array('a'), orthogonalMatrix(hessenbergReflectors(args), args.number('n'))),
  ),
  dormhr: routine('side trans m n ilo ihi a lda tau c ldc work lwork info', (args) =>
    multiplyByReflectors(args, hessenbergReflectors(args)),
  ),
  dhseqr: routine('job compz n ilo ihi h ldh wr wi z ldz work lwork info', (args) => {
    const t = squareOf(args, 'h');
    const z = is(args.option('compz'), 'V') ? squareOf(args, 'z') : identity(t.length);
    const info = iterateToSchur(t, z);
    giveSchurForm(args, 'h', t);
    if (!is(args.option('compz'), 'N')) write(args.array('z'), z);
    return info;
  }),
  dtrsen: routine('job compq select n t ldt q ldq wr wi m s sep work lwork iwork liwork info', (args) => {
    const t = squareOf(args, 't');
    const q = is(args.option('compq'), 'V') ? squareOf(args, 'q') : [];
    const count = reorderSchur(t, q, args.array('select').data);
    giveSchurForm(args, 't', t);
    write(args.array('q'), q);
    args.set('m', count);
    giveConditions(args, t, count);
  }),
  dtrevc: routine('side howmny select n t ldt vl ldvl vr ldvr mm m work info', (args) => {
    if (is(args.option('howmny'), 'S'))
      fail('unsupported', 'dtrevc computes all eigenvectors here, not selected ones.');
    const t = squareOf(args, 't');
    const give = (name: string, vectors: Matrix): void => {
      const transformed = is(args.option('howmny'), 'B') ? product(squareOf(args, name), vectors) : vectors;
      write(args.array(name), normalized(transformed, t, 'largest'));
    };
    if (!is(args.option('side'), 'R')) give('vl', leftEigenvectors(t));
    if (!is(args.option('side'), 'L')) give('vr', rightEigenvectors(t));
  }),
  dtrsyl: routine('trana tranb isgn m n a lda b ldb c ldc scale info', ({ array, number, option, set }) => {
    const [a, b, c] = [read(array('a')), scaled(read(array('b')), number('isgn')), read(array('c'))];
    const { x, isPerturbed } = solveSylvester(a, b, c, !is(option('trana'), 'N'), !is(option('tranb'), 'N'));
    write(array('c'), x);
    set('scale', 1);
    return isPerturbed ? 1 : 0;
  }),
};
