// The WebAssembly that factors a sparse matrix with given pivots, and solves with it. Neighbouring columns of L (or
// rows of U) that share their pattern form a supernode, and are worked on together, two rows at a time in SIMD.
// Steps and entries are held as byte offsets into arrays of i32; an array of f64 takes twice that offset.
import {
  call,
  type Code,
  F64,
  type FunctionHandle,
  I32,
  type Local,
  RETURN,
  V128,
  when,
  whileLoop,
} from '../wasm/code';
import { f64, f64x2, forLoop, i32, type Operand } from '../wasm/instructions';
import { type Locals, ModuleBuilder } from '../wasm/module-builder';

/** Byte addresses. */
export interface TriangleLayout {
  readonly starts: number;
  readonly indices: number;
  readonly values: number;
  /** For each step, how much of its supernode is left in the direction of the sweep, itself included. */
  readonly runs: number;
}

export interface Layout {
  readonly size: number;
  readonly hasSupernodes: boolean;
  /** L by columns. U by rows, each divided by its pivot. */
  readonly lower: TriangleLayout;
  readonly upper: TriangleLayout;
  readonly upperColumns: { readonly starts: number; readonly indices: number };
  /** Where the next entry of each row of U goes. */
  readonly cursors: number;
  readonly matrix: { readonly starts: number; readonly steps: number; readonly values: number };
  readonly rowOrder: number;
  readonly columnOrder: number;
  readonly rowScales: number;
  readonly inversePivots: number;
  readonly work: number;
  readonly vector: number;
}

const WIDTHS = [8, 4, 2];
/** A solution that fades along a chain would end in subnormal numbers, on which processors are very slow. */
const FLUSH_BELOW = 1e-130;

const twice = (offset: Operand): Code => i32.shl(offset, 1);
const real = (array: number, offset: Operand, ahead = 0): Code => f64.load(twice(offset), array + 8 * ahead);
const setReal = (array: number, offset: Operand, value: Operand, ahead = 0): Code =>
  f64.store(twice(offset), value, array + 8 * ahead);
const whole = (array: number, offset: Operand, ahead = 0): Code => i32.load(offset, array + 4 * ahead);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const total = (terms: Code[], add: (a: Code, b: Code) => Code): Code =>
  terms.length === 1
    ? terms[0]
    : add(total(terms.slice(0, terms.length >> 1), add), total(terms.slice(terms.length >> 1), add));

class Writer {
  readonly builder = new ModuleBuilder();
  private readonly scatters: FunctionHandle[];
  private readonly gathers: FunctionHandle[];

  constructor(private readonly layout: Layout) {
    const widths = layout.hasSupernodes ? WIDTHS : [];
    this.scatters = widths.map((width) =>
      this.builder.add([I32], [], (locals, step) => this.scatter(locals, step, width)),
    );
    this.gathers = widths.map((width) =>
      this.builder.add([I32], [], (locals, step) => this.gather(locals, step, width)),
    );
  }

  /** Gives 0 where an entry of L or U is larger than `limit`, or is not finite. */
  factor(locals: Locals, limit: Local): Code {
    const { size, lower, upper, upperColumns, cursors, matrix, columnOrder, inversePivots, work } = this.layout;
    const [k, u, last, step, width, cursor, row] = upTo(7).map(() => locals.add(I32));
    const [value, inverse] = [locals.add(F64), locals.add(F64)];
    const refuseUnless = (isGood: Code): Code => when(i32.eqz(isGood), [i32.const(0), RETURN]);
    const keepInUpper = [
      cursor.set(whole(cursors, step)),
      refuseUnless(f64.le(f64.abs(real(work, step)), limit)),
      setReal(upper.values, cursor, f64.mul(real(work, step), real(inversePivots, step))),
      i32.store(step, i32.add(cursor, 4), cursors),
      setReal(work, step, 0),
    ];
    const subtractEarlierColumns = whileLoop(i32.lt(u, last), [
      step.set(whole(upperColumns.indices, u)),
      width.set(whole(lower.runs, step)),
      when(i32.gt(width, i32.sub(k, step)), width.set(i32.sub(k, step))),
      this.byWidth(width, (handle) => call(this.scatters[handle], step), [
        value.set(real(work, step)),
        this.scatterOne(locals, step, value),
      ]),
      u.set(i32.add(u, width)),
      width.set(i32.add(step, width)),
      forLoop(step, step, width, 4, keepInUpper),
    ]);
    return [
      forLoop(k, 0, 4 * size, 4, [i32.store(k, whole(upper.starts, k), cursors), setReal(work, k, 0)]),
      forLoop(k, 0, 4 * size, 4, [
        this.eachEntry(locals, matrix.starts, whole(columnOrder, k), (p) =>
          setReal(work, whole(matrix.steps, p), real(matrix.values, p)),
        ),
        u.set(whole(upperColumns.starts, k)),
        last.set(whole(upperColumns.starts, k, 1)),
        subtractEarlierColumns,
        setReal(inversePivots, k, inverse.tee(f64.div(1, real(work, k)))),
        setReal(work, k, 0),
        refuseUnless(f64.lt(f64.abs(inverse), Infinity)),
        this.eachEntry(locals, lower.starts, k, (p) => [
          setReal(lower.values, p, value.tee(f64.mul(real(work, row.tee(whole(lower.indices, p))), inverse))),
          setReal(work, row, 0),
          refuseUnless(f64.le(f64.abs(value), limit)),
        ]),
      ]),
      i32.const(1),
    ];
  }

  solve(locals: Locals): Code {
    const { size, lower, upper, rowOrder, columnOrder, rowScales, inversePivots, work, vector } = this.layout;
    const [k, width, row] = upTo(3).map(() => locals.add(I32));
    const value = locals.add(F64);
    const isTiny = f64.lt(f64.abs(value), FLUSH_BELOW);
    const substitute = [
      value.set(f64.mul(real(work, k), real(inversePivots, k))),
      this.eachEntry(locals, upper.starts, k, (p) =>
        value.set(f64.sub(value, f64.mul(real(upper.values, p), real(work, whole(upper.indices, p))))),
      ),
      when(isTiny, setReal(work, k, 0), setReal(work, k, value)),
    ];
    const advance = [value.set(real(work, k)), when(i32.eqz(isTiny), this.scatterOne(locals, k, value))];
    return [
      forLoop(
        k,
        0,
        4 * size,
        4,
        setReal(work, k, f64.mul(real(vector, row.tee(whole(rowOrder, k))), real(rowScales, row))),
      ),
      forLoop(k, 0, 4 * size, width, [
        width.set(whole(lower.runs, k)),
        this.byWidth(width, (handle) => call(this.scatters[handle], k), advance),
      ]),
      k.set(i32.const(4 * (size - 1))),
      whileLoop(i32.ge(k, 0), [
        width.set(whole(upper.runs, k)),
        this.byWidth(width, (handle) => call(this.gathers[handle], i32.sub(k, 4 * (WIDTHS[handle] - 1))), substitute),
        k.set(i32.sub(k, width)),
      ]),
      forLoop(k, 0, 4 * size, 4, setReal(vector, whole(columnOrder, k), real(work, k))),
    ];
  }

  /** Does the most steps that `width` allows, and leaves in it how many that were. */
  private byWidth(width: Local, several: (position: number) => Code, one: Code): Code {
    const single = [width.set(i32.const(4)), one];
    if (!this.layout.hasSupernodes) return single;
    const choose = (position: number): Code => {
      const taken = [width.set(i32.const(4 * WIDTHS[position])), several(position)];
      return position === WIDTHS.length - 1
        ? taken
        : when(i32.ge(width, 4 * WIDTHS[position]), taken, choose(position + 1));
    };
    return when(i32.le(width, 4), single, choose(0));
  }

  private eachEntry(locals: Locals, starts: number, step: Code, body: (entry: Local) => Code): Code {
    const [entry, end] = [locals.add(I32), locals.add(I32)];
    return [end.set(whole(starts, step, 1)), forLoop(entry, whole(starts, step), end, 4, body(entry))];
  }

  private scatterOne(locals: Locals, step: Local, value: Local): Code {
    const { lower, work } = this.layout;
    const row = locals.add(I32);
    return this.eachEntry(locals, lower.starts, step, (p) => [
      row.set(whole(lower.indices, p)),
      setReal(work, row, f64.sub(real(work, row), f64.mul(value, real(lower.values, p)))),
    ]);
  }

  /**
   * Walks the entries that `width` lines of a triangle share, in pairs and then the odd one. Line j starts with its
   * `width - 1 - j` entries inside the block, and each line is one entry shorter than the one before it.
   */
  private sharedEntries(locals: Locals, triangle: TriangleLayout, step: Local, width: number): SharedEntries {
    const { work } = this.layout;
    const [p, end, first, second] = upTo(4).map(() => locals.add(I32));
    const distances = upTo(width).map(() => locals.add(I32));
    const address = (j: number): Code => i32.add(twice(p), distances[j]);
    return {
      first,
      second,
      inBlock: (j, i) => real(triangle.values, whole(triangle.starts, step, j), i - j - 1),
      pair: (j) => f64x2.load(address(j), triangle.values),
      single: (j) => f64.load(address(j), triangle.values),
      workPair: f64x2.withLane(f64x2.loadSplat(first, work), 1, f64.load(second, work)),
      walk: (onPair, onSingle) => [
        p.set(whole(triangle.starts, step, width - 1)),
        end.set(i32.sub(whole(triangle.starts, step, width), 4)),
        distances.map((distance, j) =>
          distance.set(twice(i32.sub(i32.add(whole(triangle.starts, step, j), 4 * (width - 1 - j)), p))),
        ),
        forLoop(p, p, end, 8, [
          first.set(twice(whole(triangle.indices, p))),
          second.set(twice(whole(triangle.indices, p, 1))),
          onPair,
        ]),
        when(i32.eq(p, end), [first.set(twice(whole(triangle.indices, p))), onSingle]),
      ],
    };
  }

  /** Subtracts `width` columns of L from the work vector. */
  private scatter(locals: Locals, step: Local, width: number): Code {
    const { lower, work } = this.layout;
    const { first, second, inBlock, pair, single, workPair, walk } = this.sharedEntries(locals, lower, step, width);
    const lines = upTo(width);
    const [factors, result] = [lines.map(() => locals.add(V128)), locals.add(V128)];
    const factor = (j: number): Code => f64x2.lane(factors[j], 0);
    return [
      lines.map((i) => {
        const value = upTo(i).reduce(
          (rest, j) => f64.sub(rest, f64.mul(factor(j), inBlock(j, i))),
          real(work, step, i),
        );
        return [factors[i].set(f64x2.splat(value)), setReal(work, step, factor(i), i)];
      }),
      walk(
        [
          result.set(
            f64x2.sub(
              workPair,
              total(
                lines.map((j) => f64x2.mul(pair(j), factors[j])),
                f64x2.add,
              ),
            ),
          ),
          f64.store(first, f64x2.lane(result, 0), work),
          f64.store(second, f64x2.lane(result, 1), work),
        ],
        f64.store(
          first,
          f64.sub(
            f64.load(first, work),
            total(
              lines.map((j) => f64.mul(single(j), factor(j))),
              f64.add,
            ),
          ),
          work,
        ),
      ),
    ];
  }

  /** Solves `width` rows of U. */
  private gather(locals: Locals, step: Local, width: number): Code {
    const { upper, work, inversePivots } = this.layout;
    const { first, inBlock, pair, single, workPair, walk } = this.sharedEntries(locals, upper, step, width);
    const lines = upTo(width);
    const [sums, known] = [lines.map(() => locals.add(V128)), locals.add(V128)];
    const rests = lines.map(() => locals.add(F64));
    return [
      walk(
        [known.set(workPair), lines.map((j) => sums[j].set(f64x2.add(sums[j], f64x2.mul(pair(j), known))))],
        lines.map((j) => rests[j].set(f64.mul(single(j), f64.load(first, work)))),
      ),
      lines.toReversed().map((j) => {
        const outside = f64.add(rests[j], f64.add(f64x2.lane(sums[j], 0), f64x2.lane(sums[j], 1)));
        const start = f64.sub(f64.mul(real(work, step, j), real(inversePivots, step, j)), outside);
        const value = lines
          .slice(j + 1)
          .reduceRight((rest, i) => f64.sub(rest, f64.mul(inBlock(j, i), rests[i])), start);
        return [
          rests[j].set(value),
          when(f64.lt(f64.abs(rests[j]), FLUSH_BELOW), rests[j].set(f64.const(0))),
          setReal(work, step, rests[j], j),
        ];
      }),
    ];
  }
}

interface SharedEntries {
  /** The offsets in the work vector of the entries at hand. */
  readonly first: Local;
  readonly second: Local;
  readonly workPair: Code;
  inBlock(line: number, position: number): Code;
  pair(line: number): Code;
  single(line: number): Code;
  walk(onPair: Code, onSingle: Code): Code;
}

export interface SupernodalCode {
  factor(limit: number): number;
  solve(): void;
}

export function compileSupernodal(layout: Layout, memory: WebAssembly.Memory): SupernodalCode {
  const writer = new Writer(layout);
  const { builder } = writer;
  builder.export(
    'factor',
    builder.add([F64], [I32], (locals, limit) => writer.factor(locals, limit)),
  );
  builder.export(
    'solve',
    builder.add([], [], (locals) => writer.solve(locals)),
  );
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(builder.encode()), { env: { memory } });
  return exports as unknown as SupernodalCode;
}
