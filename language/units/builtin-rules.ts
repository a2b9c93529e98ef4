// What the built-in functions and operators do to units.
import type { BuiltinCall, BuiltinName, Expr } from '../typed/expression';
import { isMeasure, multiplyReadings, PURE, type Reading } from './measure';
import type { UnitReader } from './unit-reader';

type Rule = (reader: UnitReader, call: BuiltinCall) => { args: readonly Expr[]; reading: Reading };

/** The value of arithmetic on numbers, and on constants and Integer parameters that are bound to such. */
export function constantOf(expr: Expr, depth = 0): number | undefined {
  if (expr.kind === 'number') return expr.unit ? undefined : expr.value;
  if (depth > 20) return undefined;
  if (expr.kind === 'variable') {
    const { binding, variability, type, attributes } = expr.variable;
    const isFixed = (variability === 'constant' || type.kind === 'Integer') && !attributes.unit;
    return isFixed && binding ? constantOf(binding, depth + 4) : undefined;
  }
  if (expr.kind === 'unary') {
    const value = constantOf(expr.operand, depth + 1);
    return value === undefined ? undefined : -value;
  }
  if (expr.kind !== 'binary') return undefined;
  const a = constantOf(expr.left, depth + 1);
  const b = a === undefined ? undefined : constantOf(expr.right, depth + 1);
  if (a === undefined || b === undefined) return undefined;
  return { '+': a + b, '-': a - b, '*': a * b, '/': a / b, '^': a ** b, and: undefined, or: undefined }[expr.operator];
}

/** The result is `combine` of the arguments' units. */
const derived =
  (combine: (readings: Reading[], reader: UnitReader) => Reading): Rule =>
  (reader, { args }) => {
    const reads = args.map((argument) => reader.read(argument));
    return {
      args: reads.map(({ expr }) => expr),
      reading: combine(
        reads.map(({ reading }) => reading),
        reader,
      ),
    };
  };

/** The arguments have one unit. */
const alike =
  (result?: Reading): Rule =>
  (reader, { name, args }) => {
    const { exprs, reading } = reader.agree(args, { kind: 'comparison', name });
    return { args: exprs, reading: isMeasure(reading) ? (result ?? reading) : reading };
  };

const ofPureNumber: Rule = (reader, { name, args }) => ({
  args: [reader.fit({ reading: PURE }, args[0], { kind: 'argument', name: `The argument of ${name}` })],
  // People write `v = sin(w*time)` for a wave of amplitude 1, which only strict mode minds.
  reading: reader.options.isStrict ? PURE : 'pure',
});

/** The arguments from `first` on are times. */
const timed =
  (first: number): Rule =>
  (reader, { name, args }) => {
    const value = first > 0 ? reader.read(args[0]) : undefined;
    const meeting = { kind: 'argument', name: `A time in ${name}` } as const;
    const times = args.slice(first).map((each) => reader.fit({ reading: reader.seconds }, each, meeting));
    return { args: value ? [value.expr, ...times] : times, reading: value?.reading ?? 'unknown' };
  };

/** The result has the unit of the first argument. */
export const KEEPING_UNIT: readonly BuiltinName[] = [
  ...([
    'abs',
    'pre',
    'previous',
    'hold',
    'clockedSample',
    'subSample',
    'superSample',
    'shiftSample',
    'backSample',
  ] as const),
  ...(['noClock', 'inStream', 'actualStream', 'fill', 'promote', 'scalar', 'vector', 'matrix', 'transpose'] as const),
  ...(['sum', 'minElement', 'maxElement', 'skew', 'diagonal', 'symmetric'] as const),
];
const OF_PURE_NUMBER = ['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'exp', 'log', 'log10'];

const product = derived(([a, b]) => multiplyReadings(a, b));
const pure = derived(() => 'pure');

export const BUILTIN_RULES: Partial<Record<BuiltinName, Rule>> = {
  ...Object.fromEntries(KEEPING_UNIT.map((name) => [name, derived(([first]) => first)])),
  ...Object.fromEntries(OF_PURE_NUMBER.map((name) => [name, ofPureNumber])),
  der: derived(([value], { seconds }) => (isMeasure(value) ? multiplyReadings(value, seconds, -1) : 'unknown')),
  sqrt: derived(([value]) => (isMeasure(value) ? multiplyReadings(PURE, value, 0.5) : value)),
  min: alike(),
  max: alike(),
  mod: alike(),
  rem: alike(),
  homotopy: derived(([actual]) => actual),
  atan2: alike('pure'),
  smooth: derived(([, value]) => value),
  sign: pure,
  size: pure,
  cardinality: pure,
  semiLinear: derived(([value, slope]) => multiplyReadings(value, slope)),
  matrixProduct: product,
  outerProduct: product,
  cross: product,
  delay: timed(1),
  sample: timed(0),
  interval: derived((_, { seconds }) => seconds),
  timeInState: derived((_, { seconds }) => seconds),
};
