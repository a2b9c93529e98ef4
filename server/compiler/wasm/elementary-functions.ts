// Elementary functions without leaving WebAssembly. language/evaluation/elementary.ts explains the steps, and
// has to give the same bits.
import {
  COSINE_SERIES,
  elementary,
  EXP_SERIES,
  LOG_SERIES,
  MAX_EXP_ARGUMENT,
  MAX_MULTIPLIED_EXPONENT,
  MAX_POW_EXPONENT,
  MAX_SINE_ARGUMENT,
  ROUNDER,
  SINE_SERIES,
  SMALLEST_NORMAL,
  TANH_SATURATION,
} from '../../../language/evaluation/elementary';
import {
  expConstants,
  FIRST_LOG_STEP,
  logConstants,
  sineConstants,
  STEPS,
} from '../../../language/evaluation/elementary-tables';
import {
  call,
  choose,
  type Code,
  F64,
  type FunctionHandle,
  I32,
  I64,
  type Local,
  RETURN,
  when,
  whileLoop,
} from '../../numerics/wasm/code';
import { f64, i32, i64, type Operand } from '../../numerics/wasm/instructions';
import type { Locals, ModuleBuilder } from '../../numerics/wasm/module-builder';

const { add, sub, mul } = f64;

export interface ElementaryHost {
  /** The address of memory that holds these f64. */
  table(values: readonly number[]): number;
  /** Computes the function for rare arguments: very large or small ones, and those outside its domain. */
  fallback(name: string, args: readonly Code[]): Code;
}

/** A sequence of assignments to new locals. */
class Steps {
  readonly code: Code[] = [];

  constructor(private readonly locals: Locals) {}

  let(value: Code, type: typeof F64 | typeof I32 | typeof I64 = F64): Local {
    const local = this.locals.add(type);
    this.code.push(local.set(value));
    return local;
  }

  returnUnless(condition: Code, value: Code): void {
    this.code.push(when(i32.eqz(condition), [value, RETURN]));
  }

  /** The nearest integer, as an f64 and as an i32. */
  round(value: Code): [Local, Local] {
    const shifted = this.let(add(value, ROUNDER));
    return [this.let(sub(shifted, ROUNDER)), this.let(i32.fromI64(i64.bitsOf(shifted)), I32)];
  }

  /** The leading 26 bits and the rest, whose products are exact. */
  split(value: Local): [Local, Local] {
    const head = this.let(f64.fromBits(i64.and(i64.bitsOf(value), -(2 ** 27))));
    return [head, this.let(sub(value, head))];
  }
}

function polynomial(x: Operand, coefficients: readonly Operand[]): Code {
  return f64.const(coefficients.reduceRight((sum, coefficient) => add(coefficient, mul(x, sum))));
}

function pairedPolynomial(r: Local, square: Local, pairs: readonly (readonly number[])[]): Code {
  const coefficients = pairs.map((pair) => polynomial(r, pair));
  return polynomial(square, coefficients);
}

function multiplied(steps: Steps, x: Local, y: Local): Code {
  const [result, n] = [steps.let(f64.const(1)), steps.let(i32.fromF64(f64.abs(y)), I32)];
  const pass = [when(i32.and(n, 1), result.set(mul(result, x))), x.set(mul(x, x)), n.set(i32.shr(n, 1))];
  return [whileLoop(n, pass), choose(F64, f64.lt(y, 0), f64.div(1, result), result)];
}

const isPositiveNormal = (x: Code): Code => i32.and(f64.ge(x, SMALLEST_NORMAL), f64.lt(x, Infinity));

export class ElementaryFunctions {
  private readonly handles = new Map<string, FunctionHandle>();
  private readonly tables = new Map<readonly number[], number>();

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly host: ElementaryHost,
  ) {}

  /** Undefined for any other function. */
  call(name: string, args: readonly Code[]): Code | undefined {
    if (!(name in elementary)) return undefined;
    let handle = this.handles.get(name);
    if (!handle) {
      handle = this.builder.add(name === 'pow' ? [F64, F64] : [F64], [F64], (locals, ...params) => {
        const steps = new Steps(locals);
        const result = this.write(name, steps, params, this.host.fallback(name, params));
        return [steps.code, result];
      });
      this.handles.set(name, handle);
    }
    return call(handle, args);
  }

  private addressOf(table: readonly number[]): number {
    if (!this.tables.has(table)) this.tables.set(table, this.host.table(table));
    return this.tables.get(table)!;
  }

  private write(name: string, steps: Steps, [x, y]: readonly Local[], fallback: Code): Code {
    if (name === 'sin' || name === 'cos') {
      steps.returnUnless(f64.lt(f64.abs(x), MAX_SINE_ARGUMENT), fallback);
      return this.sine(steps, x, name === 'cos' ? STEPS / 4 : 0);
    }
    if (name === 'tanh') {
      steps.returnUnless(f64.lt(f64.abs(x), TANH_SATURATION), f64.min(f64.max(x, -1), 1));
      const t = steps.let(this.exponential(steps, steps.let(mul(2, f64.abs(x))), undefined, 1));
      return f64.copysign(f64.div(t, add(t, 2)), x);
    }
    if (name === 'exp' || name === 'sinh' || name === 'cosh') {
      steps.returnUnless(f64.lt(f64.abs(x), MAX_EXP_ARGUMENT), fallback);
      if (name === 'exp') return this.exponential(steps, x);
      const t = steps.let(this.exponential(steps, steps.let(f64.abs(x)), undefined, name === 'sinh' ? 1 : 0));
      if (name === 'cosh') return mul(0.5, add(t, f64.div(1, t)));
      return f64.copysign(mul(0.5, add(t, f64.div(t, add(t, 1)))), x);
    }
    if (name === 'pow') {
      steps.returnUnless(
        i32.or(f64.ne(y, f64.trunc(y)), f64.gt(f64.abs(y), MAX_MULTIPLIED_EXPONENT)),
        multiplied(steps, x, y),
      );
      steps.returnUnless(f64.ne(y, 0.5), f64.sqrt(x));
    }
    steps.returnUnless(isPositiveNormal(x), fallback);
    const [rough, correction] = this.logarithm(steps, x);
    if (name === 'log') return add(rough, correction);
    if (name === 'log10') {
      const [factor, factorTail] = logConstants().log10e;
      const [head, rest] = steps.split(rough);
      return add(mul(head, factor), add(mul(head, factorTail), mul(add(rest, correction), Math.LOG10E)));
    }
    const log = steps.let(add(rough, correction));
    const logTail = add(sub(rough, log), correction);
    const [[logHead, logRest], [yHead, yRest]] = [steps.split(log), steps.split(y)];
    const exponent = steps.let(mul(yHead, logHead));
    steps.returnUnless(f64.lt(f64.abs(exponent), MAX_POW_EXPONENT), fallback);
    return this.exponential(steps, exponent, add(mul(yRest, logHead), mul(y, add(logRest, logTail))));
  }

  private exponential(steps: Steps, x: Local, tail?: Code, subtrahend = 0): Code {
    const { step, table } = expConstants();
    const [k, index] = steps.round(mul(x, STEPS / Math.LN2));
    const reduced = sub(sub(x, mul(k, step[0])), mul(k, step[1]));
    const r = steps.let(tail ? add(reduced, tail) : reduced);
    const square = steps.let(mul(r, r));
    const row = steps.let(i32.shl(i32.and(index, STEPS - 1), 4), I32);
    const power = steps.let(f64.load(row, this.addressOf(table)));
    const higher = pairedPolynomial(r, square, EXP_SERIES);
    const small = add(f64.load(row, this.addressOf(table) + 8), mul(power, add(r, mul(square, higher))));
    const scale = f64.fromBits(i64.shl(i64.fromI32(i32.add(i32.shr(index, Math.log2(STEPS)), 1023)), 52));
    const factor = steps.let(scale);
    return add(sub(mul(power, factor), subtrahend), mul(small, factor));
  }

  private logarithm(steps: Steps, x: Local): [Local, Local] {
    const { ln2, table } = logConstants();
    const exponent = steps.let(i64.shr(i64.sub(i64.bitsOf(x), i64.bitsOf(Math.SQRT1_2)), 52), I64);
    const significand = steps.let(f64.fromBits(i64.sub(i64.bitsOf(x), i64.shl(exponent, 52))));
    const e = steps.let(f64.fromI32(i32.fromI64(exponent)));
    const [k, index] = steps.round(f64.div(STEPS, significand));
    const factor = steps.let(mul(k, 1 / STEPS));
    const [head, rest] = steps.split(significand);
    const r = steps.let(add(sub(mul(head, factor), 1), mul(rest, factor)));
    const square = steps.let(mul(r, r));
    const row = steps.let(i32.shl(i32.sub(index, FIRST_LOG_STEP), 4), I32);
    const base = steps.let(add(mul(e, ln2[0]), f64.load(row, this.addressOf(table))));
    const rough = steps.let(add(base, r));
    const series = add(mul(square, -0.5), mul(mul(square, r), pairedPolynomial(r, square, LOG_SERIES)));
    const tails = add(mul(e, ln2[1]), f64.load(row, this.addressOf(table) + 8));
    return [rough, steps.let(add(add(tails, add(sub(base, rough), r)), series))];
  }

  private sine(steps: Steps, x: Local, shift: number): Code {
    const { step, table } = sineConstants();
    const [k, index] = steps.round(mul(x, STEPS / (2 * Math.PI)));
    const first = steps.let(sub(x, mul(k, step[0])));
    const second = steps.let(mul(k, step[1]));
    const head = steps.let(sub(first, second));
    const tail = steps.let(sub(sub(sub(first, head), second), mul(k, step[2])));
    const r = steps.let(add(head, tail));
    const square = steps.let(mul(r, r));
    const row = steps.let(i32.mul(i32.and(i32.add(index, shift), STEPS - 1), 24), I32);
    const [sin, sinTail, cos] = [0, 8, 16].map((offset) => steps.let(f64.load(row, this.addressOf(table) + offset)));
    const sineRest = add(tail, mul(mul(square, r), polynomial(square, SINE_SERIES)));
    const cosineRest = mul(square, polynomial(square, COSINE_SERIES));
    return add(sin, add(mul(cos, head), add(add(sinTail, mul(sin, cosineRest)), mul(cos, sineRest))));
  }
}
