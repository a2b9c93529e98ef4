// The vectors of a multistep method, and all the work on them. Each operation is one pass over memory.
import { type KernelWriter, VectorSpace } from '../vector-space';
import type { Code } from '../wasm/code';
import { f64x2 } from '../wasm/instructions';
import { MAX_ADAMS_ORDER } from './multistep-formula';

const { add, sub, mul, div, abs } = f64x2;

// Vectors. Column j holds hʲ y⁽ʲ⁾ / j! for the last accepted step h.
const [STATES, SLOPES, PREDICTED, OFFSET, CORRECTION, CHANGE, NEXT_TERM, WEIGHTS, NOMINALS, COLUMNS] = Array(10).keys();
// Scalars.
const [FACTOR, SECOND_FACTOR, TOLERANCE, NORM, SECOND_NORM, COEFFICIENTS] = Array(6).keys();
const POWERS = COEFFICIENTS + MAX_ADAMS_ORDER + 1;

const range = (order: number): number[] => Array.from({ length: order + 1 }, (_, j) => j);

function scaledColumns(k: KernelWriter, order: number): Code[] {
  return range(order).map((j) => (j === 0 ? k.read(COLUMNS) : k.let(mul(k.scalar(POWERS + j), k.read(COLUMNS + j)))));
}

const KERNELS = {
  predict(k: KernelWriter, order: number): void {
    const columns = scaledColumns(k, order);
    let [value, slope] = [columns[order], columns[order]];
    for (let j = order - 1; j >= 1; j--) slope = add(slope, (value = k.let(add(value, columns[j]))));
    value = k.let(add(value, columns[0]));
    k.write(PREDICTED, value);
    k.write(STATES, value);
    k.write(OFFSET, mul(k.scalar(FACTOR), slope));
    k.write(CORRECTION, f64x2.const(0));
  },
  advance(k: KernelWriter, order: number): void {
    const columns = scaledColumns(k, order);
    for (let from = 0; from < order; from++) {
      for (let j = order - 1; j >= from; j--) columns[j] = k.let(add(columns[j], columns[j + 1]));
    }
    const correction = k.read(CORRECTION);
    const corrected = columns.map((column, j) => k.flushed(add(column, mul(k.scalar(COEFFICIENTS + j), correction))));
    corrected.forEach((column, j) => k.write(COLUMNS + j, column));
    const [weight, term] = [k.read(WEIGHTS), k.let(mul(k.scalar(FACTOR), correction))];
    k.sumSquares(NORM, mul(weight, corrected[order]));
    k.sumSquares(SECOND_NORM, mul(weight, sub(term, mul(k.scalar(SECOND_FACTOR), k.read(NEXT_TERM)))));
    k.write(NEXT_TERM, term);
    k.write(WEIGHTS, div(k.scalar(TOLERANCE), add(abs(corrected[0]), k.read(NOMINALS))));
  },
  interpolate(k: KernelWriter, order: number): void {
    const position = k.scalar(FACTOR);
    const columns = range(order).map((j) => k.read(COLUMNS + j));
    k.write(
      STATES,
      columns.reduceRight((sum, column) => add(column, mul(position, sum))),
    );
  },
  raise(k: KernelWriter, order: number): void {
    k.write(COLUMNS + order, f64x2.const(0));
    addMultiples(k, order, k.read(NEXT_TERM));
  },
  lower(k: KernelWriter, order: number): void {
    const top = k.read(COLUMNS + order);
    k.write(NEXT_TERM, top);
    addMultiples(k, order - 1, k.let(f64x2.neg(top)));
  },
};

function addMultiples(k: KernelWriter, order: number, term: Code): void {
  for (let j = 1; j <= order; j++) {
    k.write(COLUMNS + j, add(k.read(COLUMNS + j), mul(k.scalar(COEFFICIENTS + j), term)));
  }
}

function defect(k: KernelWriter): Code {
  return sub(sub(mul(k.scalar(FACTOR), k.read(SLOPES)), k.read(OFFSET)), k.read(CORRECTION));
}

function applyChange(k: KernelWriter, step: Code): void {
  const [change, weight] = [k.flushed(step), k.read(WEIGHTS)];
  const correction = k.let(add(k.read(CORRECTION), change));
  k.write(CORRECTION, correction);
  k.write(STATES, add(k.read(PREDICTED), correction));
  k.sumSquares(NORM, mul(weight, change));
  k.sumSquares(SECOND_NORM, mul(weight, correction));
}

type Kernel = () => void;

const lastUsed = new WeakMap<Float64Array, Nordsieck>();

export class Nordsieck {
  order = 1;
  /** The corrector's iterate, or the result of `interpolate`. */
  readonly states: Float64Array;
  readonly slopes: Float64Array;
  readonly correction: Float64Array;
  readonly change: Float64Array;
  readonly weights: Float64Array;
  readonly nominals: Float64Array;
  readonly solution: Float64Array;
  readonly scaledSlopes: Float64Array;
  private readonly space: VectorSpace;
  private readonly scalars: Float64Array;
  /** By order, made when first needed. */
  private readonly predictKernels: Kernel[] = [];
  private readonly advanceKernels: Kernel[] = [];
  private readonly interpolateKernels: Kernel[] = [];
  private readonly raiseKernels: Kernel[] = [];
  private readonly lowerKernels: Kernel[] = [];
  private readonly defectKernel: Kernel;
  private readonly applyKernel: Kernel;
  private fixedPointKernel?: Kernel;

  /**
   * An integrator takes over the vectors of the last one on the same states, since a new memory and its kernels cost
   * more than a short run.
   */
  static for(states: Float64Array, tolerance: number): Nordsieck {
    const vectors = lastUsed.get(states) ?? new Nordsieck(states.length);
    lastUsed.set(states, vectors);
    vectors.scalars[TOLERANCE] = 1 / tolerance;
    return vectors;
  }

  private constructor(size: number) {
    const space = (this.space = new VectorSpace(size, COLUMNS + MAX_ADAMS_ORDER + 1));
    this.scalars = space.scalars;
    this.states = space.vector(STATES);
    this.slopes = space.vector(SLOPES);
    this.correction = space.vector(CORRECTION);
    this.change = space.vector(CHANGE);
    this.weights = space.vector(WEIGHTS);
    this.nominals = space.vector(NOMINALS, 1);
    this.solution = space.vector(COLUMNS);
    this.scaledSlopes = space.vector(COLUMNS + 1);
    this.defectKernel = space.kernel('defect', (k) => k.write(CHANGE, defect(k)));
    this.applyKernel = space.kernel('apply', (k) => applyChange(k, mul(k.scalar(FACTOR), k.read(CHANGE))));
  }

  /** After a change: its norm. After `advance`: the norm of the highest column. */
  get norm(): number {
    return Math.sqrt(this.scalars[NORM] / this.space.size);
  }

  /** After a change: the norm of the whole correction. After `advance`: that of the change of the next term. */
  get secondNorm(): number {
    return Math.sqrt(this.scalars[SECOND_NORM] / this.space.size);
  }

  /** Extrapolates by `ratio` times the last step. The columns stay as they are until `advance`. */
  predict(ratio: number, leadingWeight: number): void {
    const { scalars, order } = this;
    for (let j = 1, power = ratio; j <= order; j++, power *= ratio) scalars[POWERS + j] = power;
    scalars[FACTOR] = 1 / leadingWeight;
    (this.predictKernels[order] ??= this.compile('predict'))();
  }

  /** Sets `change` to what the corrector equation lacks at `states`, where the derivatives are `slopes`. */
  computeDefect(gamma: number): void {
    this.scalars[FACTOR] = gamma;
    this.defectKernel();
  }

  applyChange(factor: number): void {
    this.scalars[FACTOR] = factor;
    this.applyKernel();
  }

  applyDefect(gamma: number): void {
    this.scalars[FACTOR] = gamma;
    (this.fixedPointKernel ??= this.space.kernel('fixed point', (k) => applyChange(k, defect(k))))();
  }

  /** Makes the predicted and corrected step the last accepted one. */
  advance(weights: Float64Array, termFactor: number): void {
    const { scalars, order } = this;
    this.setCoefficients(weights);
    scalars[FACTOR] = termFactor;
    scalars[SECOND_FACTOR] = scalars[POWERS + order] * scalars[POWERS + 1];
    (this.advanceKernels[order] ??= this.compile('advance'))();
  }

  interpolate(position: number): void {
    this.scalars[FACTOR] = position;
    (this.interpolateKernels[this.order] ??= this.compile('interpolate'))();
  }

  raiseOrder(polynomial: Float64Array): void {
    this.order++;
    this.setCoefficients(polynomial);
    (this.raiseKernels[this.order] ??= this.compile('raise'))();
  }

  lowerOrder(polynomial: Float64Array): void {
    this.setCoefficients(polynomial);
    (this.lowerKernels[this.order] ??= this.compile('lower'))();
    this.order--;
  }

  private setCoefficients(coefficients: Float64Array): void {
    for (let j = 0; j <= this.order; j++) this.scalars[COEFFICIENTS + j] = coefficients[j];
  }

  private compile(name: keyof typeof KERNELS): Kernel {
    return this.space.kernel(`${name} ${this.order}`, (k) => KERNELS[name](k, this.order));
  }
}
