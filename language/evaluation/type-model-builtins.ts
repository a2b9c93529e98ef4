// Typing of the operators that mean something only in a model (specification 3.7.4, 3.7.5, and chapters 16 and 17).
import { integer, real, ZERO } from '../typed/build';
import type { BuiltinName, Expr } from '../typed/expression';
import {
  arrayOf,
  BOOLEAN,
  CLOCK,
  elementOf,
  INTEGER,
  isNumber,
  REAL,
  sizesOf,
  STRING,
  type Type,
} from '../typed/types';
import type { BuiltinRule, WrittenCall } from './builtin-call';
import { commonType, describeType, isNumeric, sizesMatch, vectorOf, withElement } from './compatibility';
import { mismatch } from './typing-context';

function inModels(rules: Record<string, BuiltinRule>): Record<string, BuiltinRule> {
  const guard = (rule: BuiltinRule) => (call: WrittenCall) => (call.onlyInModels(), rule(call));
  return Object.fromEntries(Object.entries(rules).map(([name, rule]) => [name, guard(rule)]));
}

function withoutArguments(type: Type): BuiltinRule {
  return (call) => call.result(call.name as BuiltinName, call.match([]), type);
}

function holdsOnlyReals(type: Type): boolean {
  const element = elementOf(type);
  return element.kind === 'record'
    ? element.fields.every((field) => holdsOnlyReals(field.type))
    : element.kind === 'Real';
}

function typeDerivative(call: WrittenCall): Expr {
  const [operand] = call.match(['expr']);
  if (!holdsOnlyReals(operand.type)) call.reject(operand, 'a Real');
  return call.result('der', [operand], operand.type);
}

function typeDelay(call: WrittenCall): Expr {
  const [value, delayTime, delayMax] = call.match(['expr', 'delayTime', 'delayMax'], 2);
  if (!isNumber(elementOf(value.type))) call.reject(value, 'a number');
  call.parameter(delayMax ?? delayTime, delayMax ? 'third argument' : 'second and last argument');
  const args = delayMax ? [value, call.numeric(delayTime), call.numeric(delayMax)] : [value, call.numeric(delayTime)];
  return call.result('delay', args, call.vectorized(args, elementOf(value.type)));
}

function typeSpatialDistribution(call: WrittenCall): Expr {
  const pair = (first: number, second: number): Expr => ({
    kind: 'array',
    type: vectorOf(REAL, 2),
    elements: [real(first), real(second)],
  });
  const [in0, in1, x, positiveVelocity, points = pair(0, 1), values = pair(0, 0)] = call.match(
    ['in0', 'in1', 'x', 'positiveVelocity', 'initialPoints', 'initialValues'],
    4,
  );
  for (const arg of [points, values]) {
    const isVector = sizesOf(arg.type).length === 1 && isNumeric(arg.type);
    if (!isVector || !sizesMatch(sizesOf(arg.type), sizesOf(points.type)))
      call.reject(arg, 'two Real vectors of one length');
    call.parameter(arg, 'initial profile');
  }
  const args = [
    call.numeric(in0),
    call.numeric(in1),
    call.scalar(x, REAL),
    call.scalar(positiveVelocity, BOOLEAN),
    points,
    values,
  ];
  return call.result('spatialDistribution', args, arrayOf(call.vectorized([in0, in1], REAL), [2]));
}

function typeSample(call: WrittenCall): Expr {
  const second = call.positional[1] ?? call.named.find(({ name }) => name === 'interval' || name === 'clock')?.value;
  if (!second || elementOf(second.type).kind === 'Clock') {
    const [value, clock = call.result('inferredClock', [], CLOCK)] = call.match(['u', 'clock'], 1);
    return call.result('clockedSample', [value, call.scalar(clock, CLOCK)], value.type);
  }
  const [start, interval] = call.match(['start', 'interval']).map((arg) => call.scalar(arg, REAL));
  return call.result('sample', [call.parameter(start, 'start time'), call.parameter(interval, 'interval')], BOOLEAN);
}

export const MODEL_RULES: Record<string, BuiltinRule> = {
  ...inModels({
    der: typeDerivative,
    delay: typeDelay,
    spatialDistribution: typeSpatialDistribution,
    sample: typeSample,
    initial: withoutArguments(BOOLEAN),
    terminal: withoutArguments(BOOLEAN),
    pre(call) {
      const operand = call.variable(call.match(['y'])[0]);
      return call.result('pre', [operand], operand.type);
    },
    edge(call) {
      const operand = call.variable(call.match(['b'])[0]);
      if (elementOf(operand.type).kind !== 'Boolean') call.reject(operand, 'a Boolean');
      return call.result('edge', [operand], operand.type);
    },
    change(call) {
      const operand = call.variable(call.match(['v'])[0]);
      if (elementOf(operand.type).kind === 'record') call.reject(operand, 'a variable of a built-in type');
      return call.result('change', [operand], withElement(operand.type, BOOLEAN));
    },
  }),
  smooth(call) {
    const [order, value] = call.match(['p', 'expr']);
    call.parameter(call.scalar(order, INTEGER), 'order');
    if (!isNumeric(value.type) && elementOf(value.type).kind !== 'record') call.reject(value, 'a Real');
    return call.context.inFunction ? value : call.result('smooth', [order, value], value.type);
  },
  homotopy(call) {
    const [actual, simplified] = call.match(['actual', 'simplified']).map((arg) => call.numeric(arg));
    const type = commonType(actual.type, simplified.type) ?? call.reject(simplified, describeType(actual.type));
    return call.context.inFunction ? actual : call.result('homotopy', [actual, simplified], withElement(type, REAL));
  },
};

function counter(call: WrittenCall, arg: Expr, role: string, smallest: number): Expr {
  call.parameter(call.scalar(arg, INTEGER), role);
  if (arg.kind === 'number' && arg.value < smallest) {
    mismatch(`The ${role} of ${call.name} must be at least ${smallest}, but is ${arg.value}.`, call.context, arg);
  }
  return arg;
}

/** Specification 16.3. */
function typeClock(call: WrittenCall): Expr {
  const hasName = (wanted: string): boolean => call.named.some(({ name }) => name === wanted);
  const first = call.positional[0]?.type.kind;
  if (!first && call.named.length === 0) return call.result('inferredClock', [], CLOCK);
  if (first === 'Clock' || hasName('c')) {
    const [clock, method] = call.match(['c', 'solverMethod']);
    return call.result(
      'solverClock',
      [call.scalar(clock, CLOCK), call.parameter(call.scalar(method, STRING), 'solver method')],
      CLOCK,
    );
  }
  if (first === 'Boolean' || hasName('condition')) {
    const [condition, startInterval = ZERO] = call.match(['condition', 'startInterval'], 1);
    return call.result('eventClock', [call.scalar(condition, BOOLEAN), call.scalar(startInterval, REAL)], CLOCK);
  }
  if (first === 'Integer' || hasName('intervalCounter')) {
    const [ticks, resolution = integer(1)] = call.match(['intervalCounter', 'resolution'], 1);
    return call.result(
      'rationalClock',
      [call.scalar(ticks, INTEGER), counter(call, resolution, 'resolution', 1)],
      CLOCK,
    );
  }
  return call.result('realClock', [call.scalar(call.match(['interval'])[0], REAL)], CLOCK);
}

/** A factor of 0 is inferred. */
function typeRateChange(call: WrittenCall): Expr {
  const [value, factor = integer(0)] = call.match(['u', 'factor'], 1);
  return call.result(call.name as BuiltinName, [value, counter(call, factor, 'factor', 0)], value.type);
}

function shiftRule(counterName: string): BuiltinRule {
  return (call) => {
    const [value, ticks, resolution = integer(1)] = call.match(['u', counterName, 'resolution'], 2);
    const args = [value, counter(call, ticks, 'counter', 0), counter(call, resolution, 'resolution', 1)];
    return call.result(call.name as BuiltinName, args, value.type);
  };
}

function onValue(call: WrittenCall): Expr {
  const [value] = call.match(['u']);
  if (call.name === 'previous') call.variable(value);
  return call.result(call.name as BuiltinName, [value], value.type);
}

function clockProperty(type: Type): BuiltinRule {
  return (call) => call.result(call.name as BuiltinName, call.match(['u'], 0), type);
}

export const CLOCK_RULES = inModels({
  Clock: typeClock,
  hold: onValue,
  noClock: onValue,
  previous: onValue,
  subSample: typeRateChange,
  superSample: typeRateChange,
  shiftSample: shiftRule('shiftCounter'),
  backSample: shiftRule('backCounter'),
  firstTick: clockProperty(BOOLEAN),
  interval: clockProperty(REAL),
  ticksInState: withoutArguments(INTEGER),
  timeInState: withoutArguments(REAL),
});
