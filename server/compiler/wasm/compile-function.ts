// A Modelica function becomes one WebAssembly function for each combination of functions that it is given.
// Inputs are passed by reference. Array outputs stay on the stack, until the caller's statement ends.
import { isLiteral } from '../../../language/evaluation/values';
import type { Expr } from '../../../language/typed/expression';
import type { ExternalCall, Local as Component, TypedFunction } from '../../../language/typed/function';
import { contains, forEachExpression } from '../../../language/typed/traverse';
import type { ArrayType, Type } from '../../../language/typed/types';
import { block, type Code, type FunctionHandle, I32, type Local } from '../../numerics/wasm/code';
import { f64, i32 } from '../../numerics/wasm/instructions';
import { defineByPartialDerivative } from '../symbolic/differentiate-function';
import { assignTo, rootOf } from './assignment';
import { operandOf, passingOperand } from './compile-operand';
import { scalar } from './compile-scalar';
import { compileStatements } from './compile-statement';
import { Frame, type Int, productOf } from './frame';
import type { ModuleContext } from './module-context';
import { type ArrayOperand, copyCells, elementAt, fromLocals, inLocal, newArray, type Operand } from './operands';
import { operate, scalarOperand, store, valuesOf } from './operands';
import { holdsArray, NotCompilable, type Shape, signatureOf } from './shapes';

/** A function that wraps its function argument anew in each recursion would have instances without end. */
const MAX_INSTANCES = 100;

export function functionFor(module: ModuleContext, callee: TypedFunction, inputs: readonly Shape[]): FunctionHandle {
  const instances = instancesOf(module, callee);
  const key = inputs.map((shape) => keyOf(module, shape)).join();
  const known = instances.get(key);
  if (known) return known;
  if (instances.size >= MAX_INSTANCES) throw new NotCompilable();

  const outputs = callee.outputs.map((output) => output.type);
  const params = signatureOf(inputs);
  const handle = module.builder.declare(params, signatureOf(outputs));
  instances.set(key, handle);
  try {
    const frame = new Frame(module, params);
    module.builder.define(handle, frame.locals, compileBody(frame, callee, inputs));
  } catch (problem) {
    if (!(problem instanceof NotCompilable)) throw problem;
    const { locals } = new Frame(module, params);
    const operation = { action: { kind: 'call', callee }, inputs, outputs, range: callee.range } as const;
    module.builder.define(handle, locals, module.operate(operation, locals.params));
  }
  return handle;
}

function instancesOf(module: ModuleContext, callee: TypedFunction): Map<string, FunctionHandle> {
  if (!module.functions.has(callee)) module.functions.set(callee, new Map());
  return module.functions.get(callee)!;
}

function keyOf(module: ModuleContext, shape: Shape): string {
  if (shape.kind !== 'closure') return '';
  instancesOf(module, shape.callee);
  const bound = shape.bound.map((arg) => (arg ? keyOf(module, arg) : '?'));
  return `${[...module.functions.keys()].indexOf(shape.callee)}(${bound.join()})`;
}

function compileBody(frame: Frame, callee: TypedFunction, inputs: readonly Shape[]): Code {
  defineByPartialDerivative(callee);
  const params = [...frame.locals.params];
  callee.inputs.forEach((input, i) => frame.bindings.set(input, fromLocals(inputs[i], params)));
  frame.range = callee.range;
  const write = (): Code => {
    const assigned = assignedIn(callee);
    for (const local of callee.locals) frame.bindings.set(local, declare(frame, local, assigned.has(local)));
    if (callee.external) callExternal(frame, callee, callee.external);
    else {
      const body = block((exit) => {
        frame.returnLabel = exit;
        return compileStatements(frame, callee.body);
      });
      frame.emit(body);
    }
    return callee.outputs.map((output) => valuesOf(frame, frame.bindings.get(output)!, output.type));
  };
  return callee.outputs.some((output) => holdsArray(output.type)) ? frame.capture(write) : frame.scoped(write, false);
}

function assignedIn(callee: TypedFunction): Set<Component> {
  const assigned = new Set(callee.external ? callee.locals : callee.outputs);
  const visitTarget = (target: Expr): void =>
    void contains(target, (node) => node.kind === 'local' && !assigned.add(node.local));
  forEachExpression(callee.body, () => {}, visitTarget);
  return assigned;
}

function declare(frame: Frame, local: Component, isAssigned: boolean): Operand {
  const { type, binding, sizes: written } = local;
  if (binding && !isAssigned && isLiteral(binding)) return operandOf(frame, binding);
  const value = binding && passingOperand(frame, binding);
  const sizeOf = (dimension: number): Int | undefined => {
    const size = written?.[dimension];
    if (size && value) return frame.hold(i32.const((value as ArrayOperand).sizes[dimension]), I32);
    return size && frame.hold(i32.fromF64(f64.max(scalar(frame, size), 0)), I32);
  };
  const storage = storageFor(frame, type, sizeOf);
  if (value) store(frame, storage, value);
  else setDefault(frame, storage, type);
  return storage;
}

function storageFor(frame: Frame, type: Type, sizeOf?: (dimension: number) => Int | undefined): Operand {
  if (type.kind === 'function') throw new NotCompilable();
  if (type.kind === 'record') {
    return { kind: 'record', fields: type.fields.map((field) => storageFor(frame, field.type)) };
  }
  if (type.kind !== 'array') return inLocal(frame.hold(f64.const(0)));
  const fixed = type.sizes.map((size, dimension) => (size < 0 ? sizeOf?.(dimension) : size));
  if (fixed.every((size) => size !== undefined)) return newArray(frame, type.element, fixed);
  const zero = (): Local => frame.hold(i32.const(0), I32);
  const growth = { isFlexible: fixed.map((size) => size === undefined), capacity: zero() };
  return { kind: 'array', element: type.element, address: zero(), sizes: fixed.map((size) => size ?? zero()), growth };
}

function holdsEnumeration(type: Type): boolean {
  if (type.kind === 'record') return type.fields.some((field) => holdsEnumeration(field.type));
  return type.kind === 'array' ? holdsEnumeration(type.element) : type.kind === 'enumeration';
}

function setDefault(frame: Frame, storage: Operand, type: Type): void {
  if (storage.kind === 'array') {
    const { element } = type as ArrayType;
    if (!holdsEnumeration(element)) return copyCells(frame, storage);
    frame.repeat(productOf(storage.sizes), (i) => setDefault(frame, elementAt(storage, i), element));
  } else if (storage.kind === 'record' && type.kind === 'record') {
    storage.fields.forEach((field, i) => setDefault(frame, field, type.fields[i].type));
  } else store(frame, storage, scalarOperand(f64.const(type.kind === 'enumeration' ? 1 : 0)));
}

function callExternal(frame: Frame, callee: TypedFunction, { name, args, result }: ExternalCall): void {
  const written = [...args.keys()].filter((position) => {
    const root = rootOf(args[position]);
    return root.kind === 'local' && !callee.inputs.includes(root.local);
  });
  const outputs = [...written.map((position) => args[position].type), ...(result ? [result.type] : [])];
  const operands = args.map((arg) => operandOf(frame, arg));
  const types = args.map((arg) => arg.type);
  const results = operate(frame, { kind: 'external', name, caller: callee.name, written }, operands, types, outputs);
  written.forEach((position, i) => assignTo(frame, args[position], results[i]));
  if (result) store(frame, frame.bindings.get(result)!, results.at(-1)!);
}
