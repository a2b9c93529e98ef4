// Vectors in WebAssembly memory, and fused element-by-element loops over them in SIMD.
import { type Code, I32, type Local, V128 } from './wasm/code';
import { f64, f64x2, forLoop } from './wasm/instructions';
import { type Locals, ModuleBuilder, PAGE_BYTES } from './wasm/module-builder';

const SCALAR_COUNT = 64;
const MAX_CACHED_MODULES = 500;
/** Only a long chain fades into subnormal numbers. Adding and subtracting `FLUSH` rounds them, and no others, away. */
const FLUSHED_FROM_SIZE = 100;
const FLUSH = 1e-100;
const modules = new Map<string, WebAssembly.Module>();

/** Describes what a kernel does to one element. Vectors and scalars go by their numbers. */
export class KernelWriter {
  private readonly before: Code[] = [];
  private readonly body: Code[] = [];
  private readonly after: Code[] = [];
  private readonly index: Local;
  private readonly flush: Local;

  constructor(
    private readonly locals: Locals,
    private readonly stride: number,
  ) {
    this.index = locals.add(I32);
    this.flush = locals.add(V128);
    this.before.push(this.flush.set(f64x2.const(FLUSH)));
  }

  scalar(scalar: number): Code {
    const local = this.locals.add(V128);
    this.before.push(local.set(f64x2.loadSplat(0, 8 * scalar)));
    return local;
  }

  /** Computes a value here, once. */
  let(value: Code): Local {
    const local = this.locals.add(V128);
    this.body.push(local.set(value));
    return local;
  }

  /** The value, or zero where it is so small that processors would be very slow on it, or on its square. */
  flushed(value: Code): Local {
    return this.let(this.stride < FLUSHED_FROM_SIZE ? value : f64x2.sub(f64x2.add(value, this.flush), this.flush));
  }

  read(vector: number): Code {
    return this.let(f64x2.load(this.index, 8 * (SCALAR_COUNT + vector * this.stride)));
  }

  write(vector: number, value: Code): void {
    this.body.push(f64x2.store(this.index, value, 8 * (SCALAR_COUNT + vector * this.stride)));
  }

  /** Leaves the sum of the squares of the values in a scalar. */
  sumSquares(scalar: number, value: Code): void {
    const [sum, term] = [this.locals.add(V128), this.let(value)];
    this.body.push(sum.set(f64x2.add(sum, f64x2.mul(term, term))));
    this.after.push(f64.store(0, f64.add(f64x2.lane(sum, 0), f64x2.lane(sum, 1)), 8 * scalar));
  }

  code(): Code {
    return [this.before, forLoop(this.index, 0, 8 * this.stride, 16, this.body), this.after];
  }
}

export class VectorSpace {
  /** The arguments and results of kernels. */
  readonly scalars: Float64Array;
  private readonly memory: WebAssembly.Memory;
  /** An odd size is padded by one element. */
  private readonly stride: number;

  constructor(
    readonly size: number,
    vectorCount: number,
  ) {
    this.stride = size + (size % 2);
    const bytes = 8 * (SCALAR_COUNT + vectorCount * this.stride);
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    this.scalars = new Float64Array(this.memory.buffer, 0, SCALAR_COUNT);
  }

  vector(vector: number, padding = 0): Float64Array {
    const padded = new Float64Array(this.memory.buffer, 8 * (SCALAR_COUNT + vector * this.stride), this.stride);
    return padded.fill(padding, this.size).subarray(0, this.size);
  }

  /** Kernels of one name must be the same. */
  kernel(name: string, describe: (writer: KernelWriter) => void): () => void {
    const key = `${name}:${this.stride}`;
    if (!modules.has(key)) {
      if (modules.size >= MAX_CACHED_MODULES) modules.clear();
      modules.set(key, this.compile(describe));
    }
    return new WebAssembly.Instance(modules.get(key)!, { env: { memory: this.memory } }).exports.run as () => void;
  }

  private compile(describe: (writer: KernelWriter) => void): WebAssembly.Module {
    const builder = new ModuleBuilder();
    const run = builder.add([], [], (locals) => {
      const writer = new KernelWriter(locals, this.stride);
      describe(writer);
      return writer.code();
    });
    builder.export('run', run);
    return new WebAssembly.Module(builder.encode());
  }
}
