import { fail } from '../diagnostics';
import type { Expr, Index } from '../typed/expression';
import type { ExternalCall, Local, TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { UNKNOWN_SIZE, type ArrayType } from '../typed/types';
import type { ArrayValue, RecordValue, Value } from '../typed/value';
import { requireSameSizes, select } from './array-algebra';
import { located } from './evaluation-context';
import { ExpressionInterpreter } from './expression-interpreter';
import { MAX_CALL_DEPTH, STEPS_OF_A_CALL } from './limits';
import { copyValue, defaultValue, denseOfValue, isArrayValue, rowOf } from './values';

type Completion = 'normal' | 'break' | 'return';

/** Statements and calls (specification chapters 11 and 12). Assignments copy, so no two locals share storage. */
export class Interpreter extends ExpressionInterpreter {
  private depth = 0;

  /** An input whose argument is undefined takes its default. */
  call(callee: TypedFunction, args: readonly Value[]): Value[] {
    if (callee.partialDerivativeOf && callee.body.length === 0)
      fail('not-evaluable', `${callee.name} is differentiated only when the model is compiled.`);
    if (this.depth >= MAX_CALL_DEPTH) {
      fail(
        'limit',
        `Calls of ${callee.name} are nested more than ${MAX_CALL_DEPTH} deep: does it call itself without end?`,
      );
    }
    this.spend(STEPS_OF_A_CALL);
    const caller = this.frame;
    const frame = (this.frame = new Map<Local, Value>());
    this.depth++;
    try {
      callee.inputs.forEach((input, i) => frame.set(input, args[i] ?? this.initialValue(input)));
      for (const local of callee.locals) frame.set(local, this.initialValue(local));
      if (callee.external) this.callExternal(callee, callee.external);
      else this.executeAll(callee.body);
      return callee.outputs.map((output) => frame.get(output)!);
    } finally {
      this.frame = caller;
      this.depth--;
    }
  }

  private initialValue(local: Local): Value {
    const { type, binding } = local;
    if (binding) return this.copied(this.evaluateAt(binding));
    if (type.kind !== 'array') return defaultValue(type);
    const sizes = type.sizes.map((size, i) => {
      const written = local.sizes?.[i];
      return Math.max(size === UNKNOWN_SIZE && written ? (this.evaluateAt(written) as number) : size, 0);
    });
    const value = defaultValue(type, sizes) as ArrayValue;
    this.spend(value.data.length);
    return value;
  }

  private copied(value: Value): Value {
    if (typeof value !== 'object') return value;
    if (value.kind === 'array') this.spend(value.data.length >> 3);
    return copyValue(value);
  }

  private callExternal(callee: TypedFunction, { name, args, result }: ExternalCall): void {
    const external = this.context.externals?.find(name);
    if (!external) fail('unsupported', `The external function '${name}' of ${callee.name} is not supported.`);
    if (external.hasSideEffects && !this.context.allowSideEffects) {
      fail('not-evaluable', `${callee.name} has side effects, so it is called only while the model runs.`);
    }
    const values = this.evaluateAll(args);
    const returned = external.call(values);
    args.forEach((arg, i) => {
      const root = rootOf(arg);
      if (root.kind === 'local' && !callee.inputs.includes(root.local)) this.assign(arg, values[i]);
    });
    if (result && returned !== undefined) this.frame.set(result, returned);
  }

  executeAll(statements: readonly Statement[]): Completion {
    for (const statement of statements) {
      try {
        const completion = this.execute(statement);
        if (completion !== 'normal') return completion;
      } catch (problem) {
        throw located(problem, statement.range);
      }
    }
    return 'normal';
  }

  private execute(statement: Statement): Completion {
    this.spend(1);
    switch (statement.kind) {
      case 'assign':
        this.assign(statement.target, this.copied(this.evaluate(statement.value)));
        return 'normal';
      case 'call': {
        const results = this.call(statement.call.callee, this.evaluateAll(statement.call.args));
        statement.targets.forEach((target, i) => target && this.assign(target, results[i]));
        return 'normal';
      }
      case 'if':
        for (const { condition, body } of statement.branches)
          if (this.evaluate(condition)) return this.executeAll(body);
        return this.executeAll(statement.otherwise);
      case 'for': {
        let completion = 'normal' as Completion;
        this.iterate(
          statement.index,
          statement.values,
          () => (completion = this.executeAll(statement.body)) === 'normal',
        );
        return completion === 'return' ? completion : 'normal';
      }
      case 'while':
        while (this.evaluate(statement.condition)) {
          this.spend(1);
          const completion = this.executeAll(statement.body);
          if (completion !== 'normal') return completion === 'return' ? completion : 'normal';
        }
        return 'normal';
      case 'break':
      case 'return':
        return statement.kind;
      case 'assert':
        if (!this.evaluate(statement.condition)) {
          const message = this.evaluate(statement.message) as string;
          if (statement.level === 'error') fail('assertion', message, statement.range);
          this.context.warn?.(message, statement.range);
        }
        return 'normal';
      default:
        return fail('not-evaluable', `'${statement.kind}' means something only in a running model.`);
    }
  }

  private assign(target: Expr, value: Value): void {
    switch (target.kind) {
      case 'local':
        if (isArrayValue(value)) this.checkSizes(target.local, value);
        this.frame.set(target.local, value);
        return;
      case 'variable':
        if (!this.context.assign)
          fail('not-evaluable', `'${target.variable.name}' is assigned only in a running model.`);
        return this.context.assign(target.variable, value);
      case 'index':
        return this.assignElements(target, value);
      case 'field':
        return this.update(target.base, (record) => ((record as RecordValue).fields[target.field] = value));
      case 'array':
        requireSameSizes([target.elements.length], (value as ArrayValue).sizes.slice(0, 1));
        return target.elements.forEach((element, i) => this.assign(element, rowOf(value as ArrayValue, i)));
      case 'record':
        return target.fields.forEach((field, i) => this.assign(field, (value as RecordValue).fields[i]));
      case 'comprehension':
        // A field of each record of an array.
        return this.update(target.values, (records) => {
          for (let i = 0; i < (records as ArrayValue).sizes[0]; i++) {
            this.frame.set(target.index, rowOf(records as ArrayValue, i));
            this.assign(target.body, rowOf(value as ArrayValue, i));
          }
        });
      default:
        fail('internal', `An expression of kind ${target.kind} cannot be assigned to.`);
    }
  }

  /** Only a dimension declared as `:` takes its size from what is assigned (specification 12.4.5). */
  private checkSizes(local: Local, value: ArrayValue): void {
    const held = this.frame.get(local);
    if (held === undefined || !isArrayValue(held)) return;
    const declared = (local.type as ArrayType).sizes;
    if (held.sizes.some((size, i) => size !== value.sizes[i] && (declared[i] !== UNKNOWN_SIZE || local.sizes?.[i]))) {
      fail(
        'type-mismatch',
        `'${local.name}' has size [${held.sizes.join(', ')}], but is assigned an array of size [${value.sizes.join(', ')}].`,
      );
    }
  }

  private assignElements(target: Index, value: Value): void {
    const narrowed = this.narrow(target);
    if (narrowed !== target) return this.assign(narrowed, value);
    this.update(target.base, (held) => {
      const array = held as ArrayValue;
      if (target.type.kind !== 'array') array.data[this.offsetIn(array, target.subscripts)] = value;
      else {
        const offsets = select(array.sizes, this.selectors(target.subscripts));
        const { sizes, data } = denseOfValue(value);
        requireSameSizes(offsets.sizes, sizes);
        offsets.data.forEach((offset, i) => (array.data[offset] = data[i]));
      }
    });
  }

  /** Changes a part of what `target` holds. A local and its fields are changed in place. */
  private update(target: Expr, change: (held: Value) => void): void {
    const held = this.evaluate(target);
    change(held);
    const isSlice = target.type.kind === 'array' && target.kind !== 'local' && target.kind !== 'field';
    if (isSlice || rootOf(target).kind !== 'local') this.assign(target, held);
  }
}

function rootOf(target: Expr): Expr {
  while (target.kind === 'index' || target.kind === 'field') target = target.base;
  return target;
}
