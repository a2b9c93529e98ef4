// What can be said of x' = A x + B u, y = C x + D u.
import { EigenvalueDecomposition, inverse, LuDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { createLinearSolver } from '../../numerics/linear-solver';
import { matrixExponential } from '../../numerics/matrix-exponential';
import { clamp, dot, evenlySpaced, largest, type Rows, tabulate, transposed } from '../../numerics/optimization/arrays';
import { patternOf } from '../../numerics/sparsity';
import type { LinearizationResult, NumberTable } from '../../protocol/study';

export type StateSpace = Pick<LinearizationResult, 'A' | 'B' | 'C' | 'D' | 'inputs' | 'outputs'>;
type Eigenvalues = LinearizationResult['eigenvalues'];

const FREQUENCY_POINTS = 300;
const STEP_POINTS = 301;
const MAX_CHANNELS = 64;
/** Beyond this ratio of singular values, with rows and columns balanced, a matrix from differences counts as singular. */
const SINGULAR_RATIO = 1e9;

/** The least stable first. */
export function eigenvaluesOf(A: NumberTable): Eigenvalues {
  if (A.length === 0) return [];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(balanced(A));
  const eigenvalues = realEigenvalues.map((real, i) => ({ real, imaginary: imaginaryEigenvalues[i] }));
  return eigenvalues.sort((a, b) => b.real - a.real || b.imaginary - a.imaginary);
}

/** A similar matrix whose rows and columns are of like size (Osborne, 1960): states come in very different units. */
function balanced(A: NumberTable): NumberTable {
  const result = A.map((row) => [...row]);
  for (let pass = 0; pass < 10; pass++) {
    result.forEach((row, i) => {
      const ratio = largest(row.with(i, 0)) / largest(result.map((other, j) => (j === i ? 0 : other[i])));
      const factor = ratio > 0 && ratio < Infinity ? 2 ** Math.round(Math.log2(ratio) / 2) : 1;
      for (let j = 0; j < row.length; j++)
        [row[j], result[j][i]] = j === i ? [row[j], row[j]] : [row[j] / factor, result[j][i] * factor];
    });
  }
  return result;
}

export const transitionOf = (A: NumberTable, time: number): NumberTable =>
  A.length > 0 ? matrixExponential(new Matrix(A).mul(time)).to2DArray() : [];

function isSingular(matrix: Rows): boolean {
  const evenRows = (rows: Rows): number[][] =>
    rows.map((row) => ((size) => row.map((value) => value / size))(largest(row) || 1));
  const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
  return !(new SingularValueDecomposition(evenRows(transposed(evenRows(matrix))), options).condition < SINGULAR_RATIO);
}

export function gainsOf({
  A,
  B,
  C,
  D,
  inputs,
  outputs,
}: StateSpace): Pick<LinearizationResult, 'gain' | 'relativeGain' | 'niederlinski' | 'morari'> {
  if (inputs.length === 0 || outputs.length === 0 || (A.length > 0 && isSingular(A))) return {};
  const gain = new Matrix(D);
  if (A.length > 0) gain.sub(new Matrix(C).mmul(new LuDecomposition(A).solve(new Matrix(B))));
  if (!gain.isSquare()) return { gain: gain.to2DArray() };
  const common = { gain: gain.to2DArray(), morari: Math.min(...new SingularValueDecomposition(gain).diagonal) };
  if (isSingular(common.gain)) return common;
  const diagonal = gain.diag().reduce((product, value) => product * value);
  return {
    ...common,
    relativeGain: Matrix.mul(gain, inverse(gain).transpose()).to2DArray(),
    niederlinski: diagonal === 0 ? undefined : new LuDecomposition(gain).determinant / diagonal,
  };
}

/** Gives a function from the frequency to the real and imaginary parts of (iω - A)⁻¹ B, for each input. */
function resolventOf({ A, B, inputs }: StateSpace): (frequency: number) => number[][][] {
  const size = A.length;
  const filled = tabulate(size, (j) => tabulate(size, (i) => i).filter((i) => i === j || A[i][j] !== 0));
  const pattern = patternOf([
    ...filled.map((rows, j) => [...rows, size + j]),
    ...filled.map((rows, j) => [j, ...rows.map((i) => size + i)]),
  ]);
  const linear = createLinearSolver(pattern);
  const columns = filled.map((rows, j) => rows.map((i) => -A[i][j]));
  return (frequency) => {
    linear.values.set([
      ...columns.flatMap((column) => [...column, frequency]),
      ...columns.flatMap((column) => [-frequency, ...column]),
    ]);
    const isRegular = linear.factor();
    return inputs.map((_, input) => {
      const x = Float64Array.from({ length: 2 * size }, (_, i) => (isRegular ? (B[i]?.[input] ?? 0) : NaN));
      if (isRegular) linear.solve(x);
      return [Array.from(x.subarray(0, size)), Array.from(x.subarray(size))];
    });
  };
}

/** For each time and input, the states after a unit step. One exponential gives the exact change over an interval. */
function stepStates({ A, B, inputs }: StateSpace, times: readonly number[]): number[][][] {
  const size = A.length;
  const transition = transitionOf(
    [...A.map((row, i) => [...row, ...B[i]]), ...inputs.map(() => tabulate(size + inputs.length, () => 0))],
    times[1],
  ).slice(0, size);
  let states = inputs.map(() => A.map(() => 0));
  return times.map(() => {
    const now = states;
    states = states.map((x, input) => transition.map((row) => dot(x, row) + row[size + input]));
    return now;
  });
}

function unwrapped(angles: readonly number[]): number[] {
  let last = 0;
  return angles.map((angle) => (Number.isNaN(angle) ? angle : (last = angle + 360 * Math.round((last - angle) / 360))));
}

/** The ranges cover what the eigenvalues say is of interest. */
export function responsesOf(system: StateSpace, eigenvalues: Eigenvalues): LinearizationResult['responses'] {
  const { C, D, inputs, outputs } = system;
  if (inputs.length === 0 || outputs.length === 0) return { frequencies: [], times: [], channels: [] };
  const fastest = largest(eigenvalues.map(({ real, imaginary }) => Math.hypot(real, imaginary))) || 1;
  const moving = eigenvalues.filter(({ real, imaginary }) => Math.hypot(real, imaginary) > 1e-9 * fastest);
  const slowest = Math.min(fastest, ...moving.map(({ real, imaginary }) => Math.hypot(real, imaginary)));
  const decades = evenlySpaced(
    Math.floor(Math.log10(slowest)) - 1.5,
    Math.ceil(Math.log10(fastest)) + 1.5,
    FREQUENCY_POINTS,
  );
  const resonances = moving
    .filter(({ real, imaginary }) => imaginary > -real && -real > 1e-6 * imaginary)
    .map(({ imaginary }) => imaginary);
  const frequencies = [...decades.map((decade) => 10 ** decade), ...resonances.slice(0, 50)].sort((a, b) => a - b);
  const settling =
    largest(moving.map(({ real, imaginary }) => Math.min(6 / Math.abs(real), 100 / Math.abs(imaginary)))) || 10;
  const times = evenlySpaced(0, clamp(4 / Math.max(0, eigenvalues[0]?.real ?? 0), 0, settling), STEP_POINTS);
  const spectra = frequencies.map(resolventOf(system));
  const steps = stepStates(system, times);
  const pairs = outputs.flatMap((_, i) => inputs.map((_, j) => [i, j])).slice(0, MAX_CHANNELS);
  const channels = pairs.map(([i, j]) => {
    const values = spectra.map((states) => [dot(C[i], states[j][0]) + D[i][j], dot(C[i], states[j][1])]);
    return {
      input: inputs[j],
      output: outputs[i],
      magnitude: values.map(([real, imaginary]) => Math.hypot(real, imaginary)),
      phase: unwrapped(values.map(([real, imaginary]) => (Math.atan2(imaginary, real) * 180) / Math.PI)),
      step: steps.map((states) => dot(C[i], states[j]) + D[i][j]),
    };
  });
  return { frequencies, times, channels };
}
