// Typing of calls of built-in functions and operators.
import { fail } from '../diagnostics';
import { integer, TRUE } from '../typed/build';
import type { Expr, ScalarBuiltin } from '../typed/expression';
import { BOOLEAN, elementOf, INTEGER, isNumber, REAL, STRING } from '../typed/types';
import type { ElementType, EnumerationType } from '../typed/types';
import { WrittenCall, type BuiltinRule, type NamedValue } from './builtin-call';
import { commonElement, describeType, numericElement, withElement } from './compatibility';
import { ARRAY_RULES } from './type-array-builtins';
import { CLOCK_RULES, MODEL_RULES } from './type-model-builtins';
import type { TypingContext } from './typing-context';

const EVENT_FUNCTIONS = new Set(['div', 'mod', 'rem', 'ceil', 'floor', 'integer']);
const REAL_FUNCTIONS = 'sqrt sin cos tan asin acos atan sinh cosh tanh exp log log10 ceil floor'.split(' ');
const DEFAULT_SIGNIFICANT_DIGITS = 6;

/** Without a `result`, the function keeps Integers. */
function numericRule(parameters: readonly string[], result?: ElementType): BuiltinRule {
  return (call) => {
    const args = call.match(parameters).map((arg) => call.numeric(arg));
    const expr = call.result(call.name as ScalarBuiltin, args, call.vectorized(args, result ?? numericElement(args)));
    return EVENT_FUNCTIONS.has(call.name) ? { ...expr, triggersEvents: call.context.triggersEvents } : expr;
  };
}

function typeExtremum(call: WrittenCall): Expr {
  const name = call.name as 'min' | 'max';
  const [x, y] = call.match(['x', 'y'], 1);
  if (!y) {
    if (x.type.kind !== 'array' || !isNumber(x.type.element)) call.reject(x, 'an array of numbers, or two scalars,');
    return call.result(`${name}Element`, [x], elementOf(x.type));
  }
  for (const arg of [x, y]) if (!isNumber(arg.type)) call.reject(arg, 'a scalar number');
  return call.result(
    name,
    [x, y],
    commonElement(elementOf(x.type), elementOf(y.type)) ?? call.reject(y, describeType(x.type)),
  );
}

/** Specification 3.7.1. */
function typeStringConversion(call: WrittenCall): Expr {
  const value = call.positional[0] ?? call.match(['value'])[0];
  const { kind } = elementOf(value.type);
  if (!isNumber(elementOf(value.type)) && kind !== 'String')
    call.reject(value, 'a number, a Boolean or an enumeration value');
  const type = withElement(value.type, STRING);
  if (call.named.some(({ name }) => name === 'format') || call.positional[1]?.type.kind === 'String') {
    const [, format] = call.match(['value', 'format']);
    return call.result('formatString', [call.numeric(value), call.scalar(format, STRING)], type);
  }
  const names = ['value', 'minimumLength', 'leftJustified'];
  if (kind === 'Real') names.splice(1, 0, 'significantDigits');
  else if (kind === 'Integer') names.push('significantDigits');
  const given = call.match(names, 1);
  const option = (name: string, expected: ElementType, byDefault: Expr): Expr =>
    call.scalar(given[names.indexOf(name)] ?? byDefault, expected);
  const args = [
    value,
    option('minimumLength', INTEGER, integer(0)),
    option('leftJustified', BOOLEAN, TRUE),
    option('significantDigits', INTEGER, integer(DEFAULT_SIGNIFICANT_DIGITS)),
  ];
  return call.result('String', args, type);
}

function typeOrdinal(call: WrittenCall): Expr {
  const [value] = call.match(['e']);
  if (elementOf(value.type).kind !== 'enumeration') {
    call.reject(
      value,
      elementOf(value.type).kind === 'Real'
        ? 'an enumeration value (integer(x) rounds a Real)'
        : 'an enumeration value',
    );
  }
  return call.result('convert', [value], withElement(value.type, INTEGER));
}

const RULES = new Map<string, BuiltinRule>([
  ...REAL_FUNCTIONS.map((name) => [name, numericRule(['x'], REAL)] as const),
  ['abs', numericRule(['v'])],
  ['sign', numericRule(['v'], INTEGER)],
  ['integer', numericRule(['x'], INTEGER)],
  ['atan2', numericRule(['y', 'x'], REAL)],
  ['div', numericRule(['x', 'y'])],
  ['mod', numericRule(['x', 'y'])],
  ['rem', numericRule(['x', 'y'])],
  ['semiLinear', numericRule(['x', 'positiveSlope', 'negativeSlope'], REAL)],
  ['min', typeExtremum],
  ['max', typeExtremum],
  ['String', typeStringConversion],
  ['Integer', typeOrdinal],
  ['noEvent', (call) => call.match(['expr'])[0]],
  ['pure', (call) => call.match(['expr'])[0]],
  ...Object.entries(ARRAY_RULES),
  ...Object.entries(MODEL_RULES),
  ...Object.entries(CLOCK_RULES),
]);

export const isBuiltinFunction = (name: string): boolean => RULES.has(name);
export const builtinFunctionNames = (): string[] => [...RULES.keys()];

export function typeBuiltin(
  name: string,
  positional: readonly Expr[],
  named: readonly NamedValue[],
  context: TypingContext,
): Expr {
  return RULES.get(name)!(new WrittenCall(name, positional, named, context));
}

/** `E(i)` (specification 4.8.5.3). */
export function typeEnumerationConversion(type: EnumerationType, arg: Expr, context: TypingContext): Expr {
  const call = new WrittenCall(type.name, [arg], [], context);
  if (elementOf(arg.type).kind !== 'Integer') call.reject(arg, 'an Integer');
  if (arg.kind === 'number' && !type.literals[arg.value - 1]) {
    fail(
      'out-of-bounds',
      `${type.name} has no value number ${arg.value}: it has ${type.literals.length}.`,
      context.range,
    );
  }
  return call.result('convert', [arg], withElement(arg.type, type));
}
