import { fail } from '../diagnostics';
import type { BuiltinCall, BuiltinName, Expr } from '../typed/expression';
import { elementOf, sizesOf, type ElementType, type Type } from '../typed/types';
import { describeType, isAssignable, isNumeric, sizesMatch, withElement } from './compatibility';
import { mismatch, type TypingContext } from './typing-context';
import { isParameterExpression } from './variability';

export interface NamedValue {
  readonly name: string;
  readonly value: Expr;
}

export type BuiltinRule = (call: WrittenCall) => Expr;

/** A call of a built-in function as the user wrote it, with the checks that the typing rules share. */
export class WrittenCall {
  constructor(
    readonly name: string,
    readonly positional: readonly Expr[],
    readonly named: readonly NamedValue[],
    readonly context: TypingContext,
  ) {}

  /** The arguments in the order of `names`. Those after the first `required` may be undefined. */
  match(names: readonly string[], required = names.length): Expr[] {
    const signature = `${this.name}(${names.join(', ')})`;
    if (this.positional.length > names.length) this.wrongArguments(`Too many arguments for ${signature}.`);
    const args = [...this.positional];
    for (const { name, value } of this.named) {
      const position = names.indexOf(name);
      if (position < 0) this.wrongArguments(`${signature} has no argument named '${name}'.`);
      if (args[position]) this.wrongArguments(`The argument '${name}' of ${this.name} is given twice.`);
      args[position] = value;
    }
    for (let i = 0; i < required; i++) {
      if (!args[i]) this.wrongArguments(`The argument '${names[i]}' of ${signature} is missing.`);
    }
    return args;
  }

  atLeast(count: number): readonly Expr[] {
    if (this.named.length > 0) this.wrongArguments(`${this.name} takes no named arguments.`);
    if (this.positional.length < count) {
      this.wrongArguments(`${this.name} needs at least ${count} argument${count === 1 ? '' : 's'}.`);
    }
    return this.positional;
  }

  private wrongArguments(message: string): never {
    return fail('wrong-arguments', message, this.context.range);
  }

  reject(arg: Expr, expected: string): never {
    return mismatch(`${this.name} needs ${expected} here, but got ${describeType(arg.type)}.`, this.context, arg);
  }

  scalar(arg: Expr, type: ElementType): Expr {
    return isAssignable(type, arg.type) ? arg : this.reject(arg, `a scalar ${describeType(type)}`);
  }

  numeric(arg: Expr): Expr {
    return isNumeric(arg.type) ? arg : this.reject(arg, 'a Real or an Integer');
  }

  parameter(arg: Expr, role: string): Expr {
    if (isParameterExpression(arg)) return arg;
    return fail(
      'variability',
      `The ${role} of ${this.name} must be a parameter expression, but it varies.`,
      this.context.range,
    );
  }

  /** An argument that must name a variable, or a part or an array of variables. */
  variable(arg: Expr): Expr {
    if (isComponent(arg)) return arg;
    return mismatch(`The argument of ${this.name} must be a variable, not an expression.`, this.context, arg);
  }

  onlyInModels(): void {
    if (this.context.inFunction) fail('restriction', `${this.name} cannot be used in a function.`, this.context.range);
  }

  /** The type of the result where the function is applied to each element of its array arguments (12.4.6). */
  vectorized(args: readonly Expr[], element: ElementType): Type {
    const arrays = args.filter((arg) => arg.type.kind === 'array');
    if (arrays.length === 0) return element;
    const other = arrays.find((arg) => !sizesMatch(sizesOf(arg.type), sizesOf(arrays[0].type)));
    if (other) this.reject(other, `a scalar or ${describeType(withElement(arrays[0].type, elementOf(other.type)))}`);
    return withElement(arrays[0].type, element);
  }

  result(name: BuiltinName, args: readonly Expr[], type: Type): BuiltinCall {
    return { kind: 'builtin', type, name, args, range: this.context.range };
  }
}

function isComponent(expr: Expr): boolean {
  switch (expr.kind) {
    // A constant may be given as its value.
    case 'number':
    case 'string':
    case 'variable':
    case 'local':
      return true;
    case 'array':
      return expr.elements.every(isComponent);
    case 'record':
      return expr.fields.every(isComponent);
    case 'index':
    case 'field':
      return isComponent(expr.base);
    case 'comprehension':
      return isComponent(expr.body);
    default:
      return false;
  }
}
