import type { Call, ClosureCall } from '../../../language/typed/expression';
import type { TypedFunction } from '../../../language/typed/function';
import { call, type Code } from '../../numerics/wasm/code';
import { functionFor } from './compile-function';
import { operandOf, passingOperand } from './compile-operand';
import type { Frame } from './frame';
import { type ClosureOperand, type Operand, resultsOf, type ScalarOperand, shapeOf, valuesOf } from './operands';

/** Leaves all outputs on the stack. */
function invoke(frame: Frame, callee: TypedFunction, args: readonly Operand[]): Code {
  const shapes = args.map((arg, i) => shapeOf(arg, callee.inputs[i].type));
  const values = args.map((arg, i) => valuesOf(frame, arg, shapes[i]));
  if (callee.external?.language === 'host') return frame.module.host(callee, values);
  frame.needsGuard = true;
  return call(functionFor(frame.module, callee, shapes), values);
}

function invokeForResults(frame: Frame, callee: TypedFunction, args: readonly Operand[]): Operand[] {
  const types = callee.outputs.map((output) => output.type);
  return resultsOf(frame, invoke(frame, callee, args), types);
}

const argumentsOf = (frame: Frame, { args }: Call): Operand[] => args.map((arg) => passingOperand(frame, arg));

export function callResults(frame: Frame, expr: Call): Operand[] {
  return invokeForResults(frame, expr.callee, argumentsOf(frame, expr));
}

export function scalarCall(frame: Frame, expr: Call): Code {
  if (expr.callee.outputs.length === 1) return invoke(frame, expr.callee, argumentsOf(frame, expr));
  return (callResults(frame, expr)[expr.output] as ScalarOperand).value;
}

export function callClosure(frame: Frame, expr: ClosureCall): Operand {
  const { callee, bound } = operandOf(frame, expr.closure) as ClosureOperand;
  const open = expr.args.map((arg) => passingOperand(frame, arg));
  // An input that is neither bound nor given takes its default, which may use the inputs before it.
  const outer = callee.inputs.map((input) => frame.bindings.get(input));
  const args = callee.inputs.map((input, i) => {
    const arg = bound[i] ?? open.shift() ?? operandOf(frame, input.binding!);
    frame.bindings.set(input, arg);
    return arg;
  });
  callee.inputs.forEach((input, i) => outer[i] && frame.bindings.set(input, outer[i]));
  return invokeForResults(frame, callee, args)[0];
}
