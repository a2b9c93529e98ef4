import { RANGE_TOLERANCE, rangeLength } from '../../../language/evaluation/array-algebra';
import { ONE } from '../../../language/typed/build';
import type { Expr, Range } from '../../../language/typed/expression';
import { elementOf } from '../../../language/typed/types';
import { I32, when } from '../../numerics/wasm/code';
import { f64, i32 } from '../../numerics/wasm/instructions';
import { arrayOf } from './compile-operand';
import { scalar } from './compile-scalar';
import { asFloat, type Frame, type Int } from './frame';
import { type ArrayOperand, type Operand, rowAt, scalarOperand, snapshot } from './operands';

/** The values of a loop or of a vector subscript. A range takes no memory. */
export interface Sequence {
  readonly count: Int;
  readonly at: (position: Int) => Operand;
}

const MAX_INT = 2 ** 31 - 1;

/** With `mayChange`, the values are safe from assignments while they are gone through. */
export function sequenceOf(frame: Frame, values: Expr, mayChange = false): Sequence {
  if (values.kind === 'range') return rangeOf(frame, values);
  const array = arrayOf(frame, values);
  const held = mayChange ? (snapshot(frame, array) as ArrayOperand) : array;
  return { count: held.sizes[0], at: (position) => rowAt(held, position) };
}

function rangeOf(frame: Frame, { start, step = ONE, stop, type }: Range): Sequence {
  const [first, stride] = [start, step].map((expr) =>
    expr.kind === 'number' ? expr.value : frame.hold(scalar(frame, expr)),
  );
  const at = (position: Int): Operand =>
    scalarOperand(f64.add(first, stride === 1 ? asFloat(position) : f64.mul(asFloat(position), stride)));
  if (typeof first === 'number' && typeof stride === 'number' && stride !== 0 && stop.kind === 'number') {
    return { count: Math.min(rangeLength(first, stride, stop.value), MAX_INT), at };
  }
  if (typeof stride !== 'number' || stride === 0) frame.emit(when(f64.eq(stride, 0), frame.fault('step', [])));
  const span = f64.sub(scalar(frame, stop), first);
  const isCounted = stride === 1 && elementOf(type).kind !== 'Real';
  const steps = isCounted ? span : f64.floor(f64.add(f64.div(span, stride), RANGE_TOLERANCE));
  return { count: frame.hold(i32.fromF64(f64.max(f64.add(steps, 1), 0)), I32), at };
}
