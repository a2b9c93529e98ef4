import type { SourceRange } from '../../../language/diagnostics';
import type { Local as Component } from '../../../language/typed/function';
import { REAL } from '../../../language/typed/types';
import { type Code, F64, I32, type Label, Local, NOTHING, select } from '../../numerics/wasm/code';
import { UNREACHABLE, type ValueType, when } from '../../numerics/wasm/code';
import { f64, forLoop, i32, type Operand as Numeric } from '../../numerics/wasm/instructions';
import { Locals } from '../../numerics/wasm/module-builder';
import { CELL_BYTES, type Fault, STACK_BYTES, stackLimitAddress, stackTopAddress } from './compiled-program';
import type { ModuleContext } from './module-context';
import type { Operand } from './operands';

/** An i32 that is known when compiling, or code that is cheap, has no effects, and may be repeated. */
export type Int = number | Code;

export function times(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number') return a * b;
  return a === 0 || b === 1 ? a : b === 0 || a === 1 ? b : i32.mul(a, b);
}

export function plus(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number') return a + b;
  return b === 0 ? a : a === 0 ? b : i32.add(a, b);
}

export const productOf = (factors: readonly Int[]): Int => factors.reduce(times, 1);
export const asFloat = (value: Int): Code => (typeof value === 'number' ? f64.const(value) : f64.fromI32(value));

/** The WebAssembly function that is being written: its locals, its code so far, and its use of the stack of arrays. */
export class Frame {
  readonly locals: Locals;
  readonly bindings = new Map<Component, Operand>();
  /** Of the statement that is being compiled. */
  range: SourceRange | undefined;
  breakLabel: Label | undefined;
  returnLabel: Label | undefined;
  /** Counts the expressions compiled so far. */
  size = 0;
  /** Whether it takes memory from the stack, or calls a Modelica function. */
  needsGuard = false;
  private emitted: Code[] = [];
  private allocates = false;
  private readonly taken: Local[] = [];
  private readonly free: Record<number, Local[]> = { [I32]: [], [F64]: [] };
  /** The stack below it holds an array that has grown, and is kept until the function returns. */
  private floor: Local | undefined;

  constructor(
    readonly module: ModuleContext,
    params: readonly ValueType[] = [],
  ) {
    this.locals = new Locals(params);
  }

  emit(...code: Code[]): void {
    this.emitted.push(code);
  }

  /** What `write` emits, followed by what it gives. */
  capture(write: () => Code | void): Code {
    const outer = this.emitted;
    const inner: Code[] = (this.emitted = []);
    try {
      const result = write() ?? NOTHING;
      return inner.length === 0 ? result : [inner, result];
    } finally {
      this.emitted = outer;
    }
  }

  /** Like `capture`, and the memory that is taken within is given back after it. */
  scoped(write: () => Code | void, keepsGrownArrays = true): Code {
    const { allocates } = this;
    const mark = this.temporary(I32);
    this.allocates = false;
    const code = this.capture(write);
    const needsRelease = this.allocates as boolean;
    this.allocates = allocates;
    if (!needsRelease) return code;
    const top = this.floor && keepsGrownArrays ? select(i32.gtU(this.floor, mark), this.floor, mark) : mark;
    this.allocates ||= top !== mark;
    return [mark.set(this.stackTop()), code, this.setStackTop(top)];
  }

  /** Like `scoped`, and later statements may use the same temporaries. */
  statement(write: () => Code | void): Code {
    const takenBefore = this.taken.length;
    const code = this.scoped(write);
    while (this.taken.length > takenBefore) {
      const local = this.taken.pop()!;
      this.free[local.type].push(local);
    }
    return code;
  }

  /** Its first value is arbitrary. */
  temporary(type: ValueType): Local {
    const local = this.free[type].pop() ?? this.locals.add(type);
    this.taken.push(local);
    return local;
  }

  hold(value: Code, type: ValueType = F64): Local {
    const local = this.temporary(type);
    this.emit(local.set(value));
    return local;
  }

  holdInt(value: Int): Int {
    return typeof value === 'number' || value instanceof Local ? value : this.hold(value, I32);
  }

  /** Emits a loop whose index counts from 0. */
  repeat(count: Int, body: (index: Int) => void): void {
    if (count === 0) return;
    if (count === 1) return body(0);
    const end = this.holdInt(count);
    const index = this.temporary(I32);
    const pass = this.capture(() => body(index));
    this.emit(forLoop(index, 0, end, 1, pass));
  }

  fault(kind: Fault, args: readonly Numeric[], range = this.range): Code {
    const operation = { action: { kind }, inputs: args.map(() => REAL), outputs: [], range };
    return [this.module.operate(operation, args.map(f64.const)), UNREACHABLE];
  }

  requireEqual(a: Int, b: Int): void {
    if (a !== b) this.emit(when(i32.ne(a, b), this.fault('sizes', [asFloat(a), asFloat(b)])));
  }

  /** Takes as many cells from the stack as the product of `factors`, none of which is negative. */
  allocate(factors: readonly Int[]): Local {
    this.noteAllocation();
    const known = factors.filter((factor) => typeof factor === 'number').reduce((a, b) => a * b, CELL_BYTES);
    const unknown = factors.filter((factor) => typeof factor !== 'number');
    const tooLarge = STACK_BYTES + CELL_BYTES;
    // Sizes are multiplied as f64, which cannot wrap around.
    const exact = unknown.reduce((product, factor) => f64.mul(product, asFloat(factor)), f64.const(known));
    const bytes = unknown.length === 0 ? Math.min(known, tooLarge) : i32.fromF64(f64.min(exact, tooLarge));
    const address = this.hold(this.stackTop(), I32);
    const end = this.hold(i32.add(address, bytes), I32);
    const limit = i32.load(0, stackLimitAddress(this.module.program.slotCount));
    this.emit(when(i32.gtU(end, limit), this.fault('memory', [])), this.setStackTop(end));
    return address;
  }

  /** The code so far leaves memory in use, as a call that gives an array does. */
  noteAllocation(): void {
    this.allocates = this.needsGuard = this.module.usesStack = true;
  }

  /** Keeps all that is on the stack now until the function returns. */
  keepStack(): void {
    this.floor ??= this.locals.add(I32);
    this.emit(this.floor.set(this.stackTop()));
  }

  private stackTop(): Code {
    return i32.load(0, stackTopAddress(this.module.program.slotCount));
  }

  private setStackTop(address: Code): Code {
    return i32.store(0, address, stackTopAddress(this.module.program.slotCount));
  }
}
