import { fail } from '../diagnostics';
import type { Binary, BuiltinCall, ClosureCall, Comprehension, Expr, Index, Range } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import { sizesOf } from '../typed/types';
import type { ArrayValue, ClosureValue, RecordValue, Value } from '../typed/value';
import {
  applyArrayBuiltin,
  broadcast,
  checkSubscript,
  isArrayBuiltin,
  rangeLength,
  select,
  stack,
  tabulate,
} from './array-algebra';
import type { Arithmetic, Dense, Selector } from './array-algebra';
import { located, type EvaluationContext } from './evaluation-context';
import { MAX_EVALUATION_STEPS, STEPS_OF_A_CALL, STEPS_OF_AN_ELEMENT } from './limits';
import { applyBinary, applyScalarBuiltin, compare, emptyExtremum, type Scalar } from './scalar-operations';
import { defaultValue, denseOfValue, rowOf, valueOfDense } from './values';
import { isParameterExpression } from './variability';

const STEPS_BETWEEN_CHECKPOINTS = 1_000_000;

function numberArithmetic(call: BuiltinCall, reserve: (steps: number) => void): Arithmetic<number> {
  return {
    integer: (value) => value,
    toInteger: (value) => value,
    reserve,
    negate: (a) => 0 - a,
    subtract: (a, b) => a - b,
    multiply: (a, b) => a * b,
    divide: (a, b) => a / b,
    sum: (terms) => terms.reduce((a, b) => a + b, 0),
    product: (factors) => factors.reduce((a, b) => a * b, 1),
    extremum: (name, values) => values.reduce((a, b) => Math[name](a, b), values[0] ?? emptyExtremum(name, call)),
  };
}

/** The half of the interpreter that evaluates expressions. It never changes a value that it was given. */
export abstract class ExpressionInterpreter {
  protected frame = new Map<Local, Value>();
  private steps = 0;
  private nextCheck = 0;

  constructor(protected readonly context: EvaluationContext) {}

  abstract call(callee: TypedFunction, args: readonly Value[]): Value[];

  protected spend(steps: number): void {
    this.steps += steps;
    if (this.steps <= this.nextCheck) return;
    const limit = this.context.maxSteps ?? MAX_EVALUATION_STEPS;
    if (this.steps > limit) fail('limit', `An evaluation did not end within ${limit} steps: is there an endless loop?`);
    if (this.nextCheck > 0) this.context.checkpoint?.();
    this.nextCheck = Math.min(this.steps + STEPS_BETWEEN_CHECKPOINTS, limit);
  }

  evaluateAt(expr: Expr): Value {
    try {
      return this.evaluate(expr);
    } catch (problem) {
      throw located(problem, expr.range);
    }
  }

  protected evaluate(expr: Expr): Value {
    this.steps++;
    switch (expr.kind) {
      case 'number':
      case 'string':
        return expr.value;
      case 'local':
        return this.frame.get(expr.local) ?? this.outerLocal(expr.local);
      case 'binary':
        return this.binary(expr);
      case 'variable':
        return this.context.valueOf(expr.variable);
      case 'index':
        return this.index(expr);
      case 'field':
        return (this.evaluate(expr.base) as RecordValue).fields[expr.field];
      case 'relation':
        return compare(expr.operator, this.evaluate(expr.left) as Scalar, this.evaluate(expr.right) as Scalar) ? 1 : 0;
      case 'if':
        return this.evaluate(this.evaluate(expr.condition) ? expr.then : expr.otherwise);
      case 'unary': {
        const operand = this.evaluate(expr.operand);
        const minuend = expr.operator === 'not' ? 1 : 0;
        return typeof operand === 'number'
          ? minuend - operand
          : this.elementwise([operand], ([x]) => minuend - (x as number));
      }
      case 'builtin':
        return this.builtin(expr);
      case 'call':
        return this.call(expr.callee, this.evaluateAll(expr.args))[expr.output] ?? 0;
      case 'array':
        return this.stacked(this.evaluateAll(expr.elements), expr);
      case 'record':
        return { kind: 'record', fields: this.evaluateAll(expr.fields) };
      case 'range': {
        const { start, step, length } = this.rangeOf(expr);
        return this.counted(tabulate([length], (i) => start + i * step));
      }
      case 'comprehension':
        return this.comprehension(expr);
      case 'closure':
        return { kind: 'closure', callee: expr.callee, bound: expr.bound.map((arg) => arg && this.evaluate(arg)) };
      case 'closure-call':
        return this.callClosure(expr);
      case 'time':
        return this.context.valueAtRunTime?.(expr) ?? fail('not-evaluable', "'time' has no value before the run.");
    }
  }

  protected evaluateAll(list: readonly Expr[]): Value[] {
    const values: Value[] = [];
    for (const expr of list) values.push(this.evaluate(expr));
    return values;
  }

  private outerLocal(local: Local): Value {
    return this.context.locals?.get(local) ?? fail('not-evaluable', `'${local.name}' has no value before the run.`);
  }

  private counted(array: Dense<Value>): Value {
    this.spend(STEPS_OF_A_CALL + STEPS_OF_AN_ELEMENT * array.data.length);
    return valueOfDense(array);
  }

  private elementwise(operands: readonly Value[], operation: (elements: Value[]) => Value): Value {
    return this.counted(broadcast(operands.map(denseOfValue), operation));
  }

  private stacked(rows: Value[], expr: Expr): Value {
    const sizes = sizesOf(expr.type);
    return this.counted(
      sizes.length === 1 ? { sizes: [rows.length], data: rows } : stack(rows.map(denseOfValue), sizes.slice(1)),
    );
  }

  private binary({ operator, left, right, type }: Binary): Value {
    const a = this.evaluate(left);
    if (type.kind === 'Boolean' && a === (operator === 'and' ? 0 : 1)) return a;
    const b = this.evaluate(right);
    if (typeof a !== 'object' && typeof b !== 'object') return applyBinary(operator, a, b);
    return this.elementwise([a, b], ([x, y]) => applyBinary(operator, x as Scalar, y as Scalar));
  }

  private builtin(expr: BuiltinCall): Value {
    const { name } = expr;
    if (name === 'size' && expr.args.length === 2) {
      const size = sizesOf(expr.args[0].type)[(this.evaluate(expr.args[1]) as number) - 1];
      if (size >= 0) return size;
    }
    if (isArrayBuiltin(name)) {
      const args = this.evaluateAll(expr.args).map(denseOfValue) as Dense<number>[];
      if (name !== 'size') this.spend(args[0].data.length);
      return this.counted(
        applyArrayBuiltin(
          name,
          args,
          numberArithmetic(expr, (steps) => this.spend(steps)),
        ),
      );
    }
    const current = this.context.valueAtRunTime?.(expr);
    if (current !== undefined) return current;
    if (name === 'smooth') return this.evaluate(expr.args[1]);
    if (name === 'homotopy') return this.evaluate(expr.args[0]);
    if ((name === 'der' || name === 'pre' || name === 'delay') && isParameterExpression(expr.args[0])) {
      return name === 'der' ? defaultValue(expr.type) : this.evaluate(expr.args[0]);
    }
    const apply = (args: Value[]): Value =>
      applyScalarBuiltin(expr, args as Scalar[]) ?? fail('not-evaluable', `${name}() has no value before the run.`);
    const args = this.evaluateAll(expr.args);
    return expr.type.kind === 'array' ? this.elementwise(args, apply) : apply(args);
  }

  protected selectors(subscripts: Index['subscripts']): Selector[] {
    return subscripts.map((subscript) => {
      const value = subscript && this.evaluate(subscript);
      return (typeof value === 'object' ? (value as ArrayValue).data : value) as Selector;
    });
  }

  /** The offset of the one element that scalar subscripts select. */
  protected offsetIn({ sizes }: ArrayValue, subscripts: Index['subscripts']): number {
    let offset = 0;
    for (let i = 0; i < sizes.length; i++) {
      const subscript = this.evaluate(subscripts[i]!) as number;
      checkSubscript(subscript, sizes[i]);
      offset = offset * sizes[i] + subscript - 1;
    }
    return offset;
  }

  /** Steps into `array` nodes, so that only the selected element needs a value. */
  protected narrow(expr: Index): Expr {
    let { base, subscripts } = expr;
    while (base.kind === 'array' && subscripts[0] && subscripts[0].type.kind !== 'array') {
      const subscript = this.evaluate(subscripts[0]) as number;
      checkSubscript(subscript, base.elements.length);
      base = base.elements[subscript - 1];
      subscripts = subscripts.slice(1);
    }
    if (base === expr.base) return expr;
    return subscripts.length === 0 ? base : { ...expr, base, subscripts };
  }

  private index(expr: Index): Value {
    const narrowed = this.narrow(expr);
    if (narrowed !== expr) return this.evaluate(narrowed);
    const array = this.evaluate(expr.base) as ArrayValue;
    if (expr.type.kind !== 'array') return array.data[this.offsetIn(array, expr.subscripts)];
    const { sizes, data } = select(array.sizes, this.selectors(expr.subscripts));
    return this.counted({ sizes, data: data.map((offset) => array.data[offset]) });
  }

  private rangeOf(expr: Range): { start: number; step: number; length: number } {
    const start = this.evaluate(expr.start) as number;
    const step = expr.step ? (this.evaluate(expr.step) as number) : 1;
    return { start, step, length: rangeLength(start, step, this.evaluate(expr.stop) as number) };
  }

  /** Runs `body` for each value of the index, until it returns false. */
  protected iterate(index: Local, values: Expr, body: () => boolean): void {
    const pass = (value: Value): boolean => {
      this.spend(1);
      this.frame.set(index, value);
      return body();
    };
    if (values.kind === 'range') {
      const { start, step, length } = this.rangeOf(values);
      for (let i = 0; i < length && pass(start + i * step); i++);
    } else {
      const array = this.evaluate(values) as ArrayValue;
      const rows = Array.from({ length: array.sizes[0] }, (_, i) => rowOf(array, i));
      rows.every(pass);
    }
  }

  private comprehension(expr: Comprehension): Value {
    const rows: Value[] = [];
    this.iterate(expr.index, expr.values, () => rows.push(this.evaluate(expr.body)) > 0);
    return this.stacked(rows, expr);
  }

  private callClosure(expr: ClosureCall): Value {
    const { callee, bound } = this.evaluate(expr.closure) as ClosureValue;
    const open = this.evaluateAll(expr.args);
    const args = callee.inputs.map((_, i) => bound[i] ?? open.shift()) as Value[];
    return this.call(callee, args)[0];
  }
}
