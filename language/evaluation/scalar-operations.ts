// What operators and built-in functions give for scalars (specification 3.4 to 3.7).
import { fail } from '../diagnostics';
import type { RelationalOperator } from '../syntax/tree';
import type { Binary, BuiltinCall } from '../typed/expression';
import { elementOf } from '../typed/types';
import { elementary } from './elementary';
import { formatNumber, formatValue } from './format';
import { MAX_STRING_LENGTH } from './limits';

export type Scalar = number | string;

function quotient(dividend: number, divisor: number): number {
  return divisor === 0 ? fail('domain', `Division of ${dividend} by zero.`) : dividend / divisor;
}

function power(base: number, exponent: number): number {
  if ((base < 0 && !Number.isInteger(exponent)) || (base === 0 && exponent < 0)) {
    fail('domain', `${base} cannot be raised to the power ${exponent}.`);
  }
  return elementary.pow(base, exponent);
}

function join(left: string, right: string): string {
  if (left.length + right.length > MAX_STRING_LENGTH) {
    fail('limit', `A string is over the limit of ${MAX_STRING_LENGTH} characters.`);
  }
  return left + right;
}

export function applyBinary(operator: Binary['operator'], left: Scalar, right: Scalar): Scalar {
  if (typeof left === 'string' || typeof right === 'string') return join(left as string, right as string);
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return quotient(left, right);
    case '^':
      return power(left, right);
    case 'and':
      return left && right;
    case 'or':
      return left || right;
  }
}

export function compare(operator: RelationalOperator, left: Scalar, right: Scalar): boolean {
  switch (operator) {
    case '<':
      return left < right;
    case '<=':
      return left <= right;
    case '>':
      return left > right;
    case '>=':
      return left >= right;
    case '==':
      return left === right;
    case '<>':
      return left !== right;
  }
}

function outsideDomain(name: string, argument: number, domain: string): never {
  return fail('domain', `${name}(${argument}) is undefined: the argument must be ${domain}.`);
}

function convert(call: BuiltinCall, value: number): number {
  const type = elementOf(call.type);
  if (type.kind === 'enumeration' && !type.literals[value - 1]) {
    outsideDomain(type.name, value, `between 1 and ${type.literals.length}`);
  }
  return value;
}

/** Undefined for an operator that needs a running model. */
export function applyScalarBuiltin(call: BuiltinCall, args: readonly Scalar[]): Scalar | undefined {
  const x = args[0] as number;
  const y = args[1] as number;
  const { name } = call;
  switch (name) {
    case 'abs':
    case 'sign':
    case 'tan':
    case 'atan':
    case 'sinh':
    case 'cosh':
    case 'tanh':
    case 'ceil':
    case 'floor':
      return Math[name](x);
    case 'sin':
    case 'cos':
    case 'exp':
      return elementary[name](x);
    case 'sqrt':
      return x < 0 ? outsideDomain(name, x, 'at least 0') : Math.sqrt(x);
    case 'asin':
    case 'acos':
      return Math.abs(x) > 1 ? outsideDomain(name, x, 'between -1 and 1') : Math[name](x);
    case 'log':
      return x <= 0 ? outsideDomain(name, x, 'above 0') : elementary.log(x);
    case 'log10':
      return x <= 0 ? outsideDomain(name, x, 'above 0') : Math[name](x);
    case 'atan2':
    case 'min':
    case 'max':
      return Math[name](x, y);
    case 'div':
      return Math.trunc(quotient(x, y));
    case 'mod':
      return x - Math.floor(quotient(x, y)) * y;
    case 'rem':
      return x - Math.trunc(quotient(x, y)) * y;
    case 'integer':
      return Math.floor(x);
    case 'semiLinear':
      return x * (x >= 0 ? y : (args[2] as number));
    case 'convert':
      return convert(call, x);
    case 'String':
      return formatValue(args[0], elementOf(call.args[0].type), y, args[2] !== 0, args[3] as number);
    case 'formatString':
      return formatNumber(x, args[1] as string);
    case 'smooth':
      return y;
    case 'homotopy':
      return x;
    default:
      return undefined;
  }
}

const LARGEST_INTEGER = 2 ** 31 - 1;

/** `min` or `max` of an empty array (specification 10.3.4.1). */
export function emptyExtremum(name: 'min' | 'max', call: BuiltinCall): number {
  const { type } = call;
  if (type.kind === 'Boolean') return name === 'min' ? 1 : 0;
  if (type.kind === 'enumeration') return name === 'min' ? type.literals.length : 1;
  return (name === 'min' ? 1 : -1) * (type.kind === 'Integer' ? LARGEST_INTEGER : Number.MAX_VALUE);
}
