import { describe, expect, test } from 'vitest';
import {
  identity,
  normOf,
  product,
  scaled,
  tabulate,
  transpose,
} from '../../../../server/simulation/external/lapack/matrix';
import { externals, matrix, rowsOf, vector, zeros } from './call';

const { call, outputs } = externals();
const noise = (rows, columns, seed = 1) =>
  tabulate(rows, columns, (i, j) => Math.sin(seed * (i + 1.3) ** 2 * (j + 2.1) ** 1.5));
const blank = (rows, columns = rows) => matrix(tabulate(rows, columns, () => 0));
const sum = (a, b) => a.map((row, i) => row.map((entry, j) => entry + b[i][j]));
const upper = (a, below = 0) => a.map((row, i) => row.map((entry, j) => (j >= i - below ? entry : 0)));
const times = (...factors) => factors.reduce((a, b) => product(a, b));
function expectSame(actual, expected, tolerance = 1e-11) {
  expect([actual.length, actual[0].length]).toEqual([expected.length, expected[0].length]);
  expect(normOf(sum(actual, scaled(expected, -1)), 'M')).toBeLessThan(tolerance * (1 + normOf(expected, 'M')));
}
const expectOrthogonal = (q) => expectSame(times(transpose(q), q), identity(q[0].length));

const SHAPES = {
  square: noise(5, 5),
  tall: noise(6, 3),
  wide: noise(3, 6),
  'rank 2': times(noise(5, 2), noise(2, 4, 2)),
  zero: tabulate(3, 3, () => 0),
};

describe.each(Object.entries(SHAPES))('a %s matrix', (_, a) => {
  const [m, n] = [a.length, a[0].length];
  const k = Math.min(m, n);

  test('dgetrf: P A = L U', () => {
    const [, , packed, , pivots] = outputs('dgetrf', m, n, matrix(a), m, zeros(k), 0);
    const [lu, permuted] = [rowsOf(packed), [...a]];
    pivots.data.forEach((pivot, i) => ([permuted[i], permuted[pivot - 1]] = [permuted[pivot - 1], permuted[i]]));
    expectSame(
      times(
        tabulate(m, k, (i, j) => (i > j ? lu[i][j] : Number(i === j))),
        upper(lu).slice(0, k),
      ),
      permuted,
    );
  });

  test('dgeqp3 and dormqr: A P = Q R', () => {
    const [, , qr, , order, tau] = outputs('dgeqp3', m, n, matrix(a), m, zeros(n), zeros(k), zeros(1), 1, 0);
    const back = outputs('dormqr', 'L', 'N', m, n, k, qr, m, tau, matrix(upper(rowsOf(qr))), m, zeros(1), 1, 0)[8];
    expectSame(
      rowsOf(back),
      a.map((row) => order.data.map((j) => row[j - 1])),
    );
  });

  test("dgesvd: A = U S V'", () => {
    const [, , , , , , s, u, , vt] = outputs(
      'dgesvd',
      'A',
      'A',
      m,
      n,
      matrix(a),
      m,
      zeros(k),
      blank(m),
      m,
      blank(n),
      n,
      zeros(1),
      1,
      0,
    );
    expectSame(
      times(
        rowsOf(u),
        tabulate(m, n, (i, j) => (i === j ? s.data[i] : 0)),
        rowsOf(vt),
      ),
      a,
    );
    [u, vt].map(rowsOf).forEach(expectOrthogonal);
    expect(s.data).toEqual(s.data.map(Math.abs).sort((x, y) => y - x));
  });

  test('dgelsy gives the pseudo-inverse', () => {
    const b = tabulate(Math.max(m, n), m, (i, j) => Number(i === j));
    const x = rowsOf(
      outputs('dgelsy', m, n, m, matrix(a), m, matrix(b), m, zeros(n), 1e-13, 0, zeros(1), 1, 0)[5],
    ).slice(0, n);
    expectSame(times(a, x, a), a);
    for (const projector of [times(a, x), times(x, a)]) expectSame(projector, transpose(projector));
    expectSame(times(x, a, x), x, 1e-9);
  });
});

describe('linear equations', () => {
  const [a, b] = [noise(5, 5), noise(5, 2, 3)];

  test('dgesv, dgetrs, dgetri and dgecon', () => {
    const [, , lu, , pivots, x] = outputs('dgesv', 5, 2, matrix(a), 5, zeros(5), matrix(b), 5, 0);
    expectSame(times(a, rowsOf(x)), b);
    expectSame(times(transpose(a), rowsOf(outputs('dgetrs', 'T', 5, 2, lu, 5, pivots, matrix(b), 5, 0)[6])), b);
    const rcond = outputs(
      'dgecon',
      'I',
      5,
      lu,
      5,
      call('dlange', 'I', 5, 5, matrix(a), 5, zeros(5)),
      0,
      zeros(1),
      zeros(1),
      0,
    )[5];
    const inverse = rowsOf(outputs('dgetri', 5, lu, 5, pivots, zeros(1), 1, 0)[1]);
    expectSame(times(a, inverse), identity(5));
    expect(rcond * normOf(a, 'I') * normOf(inverse, 'I')).toBeCloseTo(1, 10);
  });

  test('a singular matrix gives the position of its zero pivot', () => {
    expect(
      outputs(
        'dgesv',
        2,
        1,
        matrix([
          [1, 2],
          [2, 4],
        ]),
        2,
        zeros(2),
        zeros(2),
        2,
        0,
      ).at(-1),
    ).toBe(2);
    expect(
      outputs(
        'dpotrf',
        'U',
        2,
        matrix([
          [1, 2],
          [2, 1],
        ]),
        2,
        0,
      ).at(-1),
    ).toBe(2);
  });

  test('dgbsv and dgtsv', () => {
    const band = (lower) => a.map((row, i) => row.map((entry, j) => (j >= i - lower && j <= i + 1 ? entry : 0)));
    const stored = tabulate(6, 5, (row, j) => band(2)[row - 3 + j]?.[j] ?? 0);
    expectSame(
      times(band(2), rowsOf(outputs('dgbsv', 5, 2, 1, 2, matrix(stored), 6, zeros(5), matrix(b), 5, 0)[7])),
      b,
    );
    const diagonals = [-1, 0, 1].map((shift) => vector(a.flatMap((row, i) => row[i + shift] ?? [])));
    expectSame(times(band(1), rowsOf(outputs('dgtsv', 5, 2, ...diagonals, matrix(b), 5, 0)[5])), b);
  });

  test('dpotrf and dtrsm', () => {
    const definite = times(transpose(a), a);
    const u = upper(rowsOf(outputs('dpotrf', 'U', 5, matrix(definite), 5, 0)[2]));
    expectSame(times(transpose(u), u), definite);
    for (const [side, trans] of ['LN', 'LT', 'RN', 'RT']) {
      const x = rowsOf(outputs('dtrsm', side, 'U', trans, 'N', 5, 5, 2, matrix(u), 5, matrix(a), 5)[9]);
      const t = trans === 'T' ? transpose(u) : u;
      expectSame(side === 'L' ? times(t, x) : times(x, t), scaled(a, 2));
    }
  });

  test('dgglse projects a point onto a plane', () => {
    const args = [
      3,
      3,
      1,
      matrix(identity(3)),
      3,
      matrix([[1, 1, 1]]),
      1,
      vector([1, 2, 6]),
      vector([3]),
      zeros(3),
      zeros(1),
      1,
      0,
    ];
    expectSame([outputs('dgglse', ...args)[9].data], [[-1, 0, 4]]);
  });
});

describe.each(
  Object.entries({
    general: noise(7, 7),
    symmetric: sum(noise(4, 4), transpose(noise(4, 4))),
    cyclic: tabulate(4, 4, (i, j) => Number(j === (i + 1) % 4)),
    defective: [
      [2, 0, 0],
      [1, 2, 0],
      [0, 1, 2],
    ],
    'badly scaled': [
      [0, 1, 0],
      [0, 0, 1],
      [-6e6, -11e4, -6e2],
    ],
    single: [[3]],
  }),
)('eigenvalues of a %s matrix', (_, a) => {
  const n = a.length;
  const schur = () =>
    outputs('dgees', 'V', 'N', zeros(1), n, matrix(a), n, 0, zeros(n), zeros(n), blank(n), n, zeros(1), 1, zeros(n), 0);
  function expectSchurForm(t, z) {
    expectOrthogonal(z);
    expectSame(times(z, t, transpose(z)), a);
    expect(t).toEqual(upper(t, 1));
    for (let i = 1; i < n; i++)
      if (t[i][i - 1] !== 0) expect([t[i][i], t[i][i - 1] * t[i - 1][i] < 0]).toEqual([t[i - 1][i - 1], true]);
  }

  test('dgeev: A V = V D, and the same from the left', () => {
    const [, , , , , wr, wi, vl, , vr] = outputs(
      'dgeev',
      'V',
      'V',
      n,
      matrix(a),
      n,
      zeros(n),
      zeros(n),
      blank(n),
      n,
      blank(n),
      n,
      zeros(1),
      1,
      0,
    );
    const d = tabulate(n, n, (i, j) => (i === j ? wr.data[i] : j === i + Math.sign(wi.data[i]) ? wi.data[i] : 0));
    expectSame(times(a, rowsOf(vr)), times(rowsOf(vr), d));
    expectSame(times(transpose(a), rowsOf(vl)), times(rowsOf(vl), transpose(d)));
    expect(normOf(rowsOf(vr), 'F') ** 2).toBeCloseTo(wi.data.filter((part) => part >= 0).length, 10);
  });

  test('dgehrd, dorghr and dhseqr', () => {
    const [, , , packed, , tau] = outputs('dgehrd', n, 1, n, matrix(a), n, zeros(n - 1), zeros(1), 1, 0);
    const h = upper(rowsOf(packed), 1);
    const q = outputs('dorghr', n, 1, n, packed, n, tau, zeros(1), 1, 0)[3];
    expectSame(times(rowsOf(q), h, transpose(rowsOf(q))), a);
    const result = outputs('dhseqr', 'S', 'V', n, 1, n, matrix(h), n, zeros(n), zeros(n), q, n, zeros(1), 1, 0);
    expectSchurForm(rowsOf(result[5]), rowsOf(result[9]));
  });

  test('dgees and dtrsen put the chosen eigenvalues first', () => {
    const [, , , , t, , , wr, , z] = schur();
    const chosen = wr.data.map((part) => Number(part < -0.01));
    const result = outputs(
      'dtrsen',
      'B',
      'V',
      vector(chosen),
      n,
      t,
      n,
      z,
      n,
      zeros(n),
      zeros(n),
      0,
      0,
      0,
      zeros(1),
      1,
      zeros(1),
      1,
      0,
    );
    expectSchurForm(rowsOf(t), rowsOf(z));
    expect(result[8].data.map((part) => Number(part < -0.01))).toEqual(chosen.sort().reverse());
  });

  test.each(['NN', 'NT', 'TN', 'TT'])('dtrsyl %s', ([transA, transB]) => {
    const [t, b, c] = [
      rowsOf(schur()[4]),
      [
        [9, 1, 2],
        [0, 8, -3],
        [0, 1, 8],
      ],
      noise(n, 3),
    ];
    const x = rowsOf(outputs('dtrsyl', transA, transB, -1, n, 3, matrix(t), n, matrix(b), 3, matrix(c), n, 0, 0)[9]);
    expectSame(
      sum(times(transA === 'T' ? transpose(t) : t, x), times(x, scaled(transB === 'T' ? transpose(b) : b, -1))),
      c,
      1e-8,
    );
  });
});

test.each([
  ['regular', noise(6, 6, 2), 0],
  ['singular', times(noise(6, 5, 2), noise(5, 6, 3)), 1],
])('dggev with a %s B: A V beta = B V alpha, and the same from the left', (_, b, infiniteCount) => {
  const a = noise(6, 6);
  const spaces = [zeros(6), zeros(6), zeros(6), blank(6), 6, blank(6), 6, zeros(1), 1, 0];
  const [re, im, beta, vl, , vr] = outputs('dggev', 'V', 'V', 6, matrix(a), 6, matrix(b), 6, ...spaces).slice(7);
  const alphas = tabulate(6, 6, (i, j) => (i === j ? re.data[i] : j === i + Math.sign(im.data[i]) ? im.data[i] : 0));
  const betas = tabulate(6, 6, (i, j) => (i === j ? beta.data[i] : 0));
  expectSame(times(a, rowsOf(vr), betas), times(b, rowsOf(vr), alphas));
  expectSame(times(transpose(a), rowsOf(vl), betas), times(transpose(b), rowsOf(vl), transpose(alphas)));
  expect([beta.data.filter((value) => value < 1e-12).length, im.data.some(Boolean)]).toEqual([infiniteCount, true]);
});
