// An operand tells where a value is while the code runs. Those of variables and their parts can be written to.
import type { TypedFunction } from '../../../language/typed/function';
import type { ElementType, Type } from '../../../language/typed/types';
import { type Code, I32, type Local, when } from '../../numerics/wasm/code';
import { f64, i32, memory } from '../../numerics/wasm/instructions';
import { CELL_BYTES, type HostAction } from './compiled-program';
import { type Frame, type Int, plus, productOf, times } from './frame';
import { cellsOf, NotCompilable, type Shape, signatureOf, holdsArray, valueTypesOf } from './shapes';

export interface ScalarOperand {
  readonly kind: 'scalar';
  readonly value: Code;
  set?(value: Code): Code;
}

export interface ArrayOperand {
  readonly kind: 'array';
  readonly element: ElementType;
  readonly address: Int;
  readonly sizes: readonly Int[];
  /** Of an array that takes sizes from what is assigned. Its address and those sizes are locals. */
  readonly growth?: { readonly isFlexible: readonly boolean[]; readonly capacity: Local };
}

export interface RecordOperand {
  readonly kind: 'record';
  readonly fields: readonly Operand[];
}

export interface ClosureOperand {
  readonly kind: 'closure';
  readonly callee: TypedFunction;
  readonly bound: readonly (Operand | undefined)[];
}

export type Operand = ScalarOperand | ArrayOperand | RecordOperand | ClosureOperand;

const MAX_UNROLLED_CELLS = 9;
/** From here on, the engine's own copy and fill are worth their call. */
const MIN_BULK_CELLS = 40;

export const scalarOperand = (value: Code): ScalarOperand => ({ kind: 'scalar', value });

export function inLocal(local: Local): ScalarOperand {
  return { kind: 'scalar', value: local, set: (value) => local.set(value) };
}

export function inCell(address: Int, offset = 0): ScalarOperand {
  return { kind: 'scalar', value: f64.load(address, offset), set: (value) => f64.store(address, value, offset) };
}

export function inMemory(type: Type, address: Int, offset = 0): Operand {
  if (type.kind === 'array') {
    return { kind: 'array', element: type.element, address: plus(address, offset), sizes: type.sizes };
  }
  if (type.kind !== 'record') return inCell(address, offset);
  const fields = type.fields.map((field) => {
    const operand = inMemory(field.type, address, offset);
    offset += cellsOf(field.type) * CELL_BYTES;
    return operand;
  });
  return { kind: 'record', fields };
}

export function addressOf({ element, address }: ArrayOperand, position: Int): Int {
  return plus(address, times(position, cellsOf(element) * CELL_BYTES));
}

/** `position` counts all elements from 0. */
export function elementAt(array: ArrayOperand, position: Int): Operand {
  const offset = times(position, cellsOf(array.element) * CELL_BYTES);
  if (typeof offset === 'number') return inMemory(array.element, array.address, offset);
  return inMemory(array.element, plus(array.address, offset));
}

export const numberAt = (array: ArrayOperand, position: Int): Code =>
  (elementAt(array, position) as ScalarOperand).value;

/** The elements from `position` on, seen with other sizes. */
export function viewOf(array: ArrayOperand, position: Int, sizes: readonly Int[]): ArrayOperand {
  return { kind: 'array', element: array.element, address: addressOf(array, position), sizes };
}

export function rowAt(array: ArrayOperand, row: Int): Operand {
  const sizes = array.sizes.slice(1);
  return sizes.length === 0 ? elementAt(array, row) : viewOf(array, times(row, productOf(sizes)), sizes);
}

/** Its elements are arbitrary. */
export function newArray(frame: Frame, element: ElementType, sizes: readonly Int[]): ArrayOperand {
  const held = sizes.map((size) => frame.holdInt(size));
  return { kind: 'array', element, address: frame.allocate([cellsOf(element), ...held]), sizes: held };
}

const cellCountOf = ({ element, sizes }: ArrayOperand): Int => times(productOf(sizes), cellsOf(element));

/** Sets each cell of `target` to the cell of `source`, or to zero. They do not overlap in part. */
export function copyCells(frame: Frame, target: ArrayOperand, source?: Int): void {
  const count = frame.holdInt(cellCountOf(target));
  const to = frame.holdInt(target.address);
  const from = source === undefined ? undefined : frame.holdInt(source);
  if (typeof count === 'number' && count <= MAX_UNROLLED_CELLS) {
    for (let offset = 0; offset < count * CELL_BYTES; offset += CELL_BYTES) {
      frame.emit(f64.store(to, from === undefined ? 0 : f64.load(from, offset), offset));
    }
    return;
  }
  const bytes = times(count, CELL_BYTES);
  const bulk = from === undefined ? memory.fill(to, 0, bytes) : memory.copy(to, from, bytes);
  const single = frame.capture(() =>
    frame.repeat(count, (cell) => {
      const offset = times(cell, CELL_BYTES);
      frame.emit(f64.store(plus(to, offset), from === undefined ? 0 : f64.load(plus(from, offset))));
    }),
  );
  if (typeof count === 'number') frame.emit(count < MIN_BULK_CELLS ? single : bulk);
  else frame.emit(when(i32.lt(count, MIN_BULK_CELLS), single, bulk));
}

export function store(frame: Frame, target: Operand, value: Operand): void {
  switch (target.kind) {
    case 'scalar':
      return frame.emit(target.set!((value as ScalarOperand).value));
    case 'record':
      return target.fields.forEach((field, i) => store(frame, field, (value as RecordOperand).fields[i]));
    case 'array': {
      const { sizes, address } = value as ArrayOperand;
      target.sizes.forEach((size, i) => target.growth?.isFlexible[i] || frame.requireEqual(size, sizes[i]));
      if (target.growth) resize(frame, target, sizes);
      return copyCells(frame, target, address);
    }
    case 'closure':
      throw new NotCompilable();
  }
}

/** The room doubles, since what an array has outgrown stays on the stack until its function returns. */
function resize(frame: Frame, array: ArrayOperand, sizes: readonly Int[]): void {
  const { isFlexible, capacity } = array.growth!;
  const held = sizes.map((size) => frame.hold(i32.const(size), I32));
  held.forEach((size, i) => isFlexible[i] && frame.emit((array.sizes[i] as Local).set(size)));
  const needed = frame.holdInt(cellCountOf(array));
  const grow = frame.capture(() => {
    frame.emit(capacity.set(i32.add(capacity, needed)));
    frame.emit((array.address as Local).set(frame.allocate([capacity])));
    frame.keepStack();
  });
  frame.emit(when(i32.gt(needed, capacity), grow));
}

/** A copy that no assignment changes. */
export function snapshot(frame: Frame, operand: Operand): Operand {
  switch (operand.kind) {
    case 'scalar':
      return inLocal(frame.hold(operand.value));
    case 'record':
      return { kind: 'record', fields: operand.fields.map((field) => snapshot(frame, field)) };
    case 'array': {
      const sizes = operand.sizes.map((size) => (typeof size === 'number' ? size : frame.hold(size, I32)));
      const copy = newArray(frame, operand.element, sizes);
      copyCells(frame, copy, operand.address);
      return copy;
    }
    case 'closure':
      throw new NotCompilable();
  }
}

/** The shape in which an operand is passed for something of this type. */
export function shapeOf(operand: Operand, type: Type): Shape {
  if (operand.kind !== 'closure') return type;
  const { callee, bound } = operand;
  return { kind: 'closure', callee, bound: bound.map((arg, i) => arg && shapeOf(arg, callee.inputs[i].type)) };
}

/** The values that pass an operand, in the order of `valueTypesOf`. */
export function valuesOf(frame: Frame, operand: Operand, shape: Shape): Code[] {
  switch (shape.kind) {
    case 'array': {
      const { address, sizes, element } = operand as ArrayOperand;
      cellsOf(element);
      shape.sizes.forEach((size, i) => size >= 0 && frame.requireEqual(size, sizes[i]));
      return [address, ...sizes.filter((_, i) => shape.sizes[i] < 0)].map(i32.const);
    }
    case 'record':
      return shape.fields.flatMap((field, i) => valuesOf(frame, (operand as RecordOperand).fields[i], field.type));
    case 'closure':
      return shape.bound.flatMap((arg, i) => (arg ? valuesOf(frame, (operand as ClosureOperand).bound[i]!, arg) : []));
    default:
      return [(operand as ScalarOperand).value];
  }
}

/** The reverse of `valuesOf`. It takes what it needs from the front of `locals`. */
export function fromLocals(shape: Shape, locals: Local[]): Operand {
  switch (shape.kind) {
    case 'array': {
      const address = locals.shift()!;
      const sizes = shape.sizes.map((size) => (size < 0 ? locals.shift()! : size));
      return { kind: 'array', element: shape.element, address, sizes };
    }
    case 'record':
      return { kind: 'record', fields: shape.fields.map((field) => fromLocals(field.type, locals)) };
    case 'closure':
      return { kind: 'closure', callee: shape.callee, bound: shape.bound.map((arg) => arg && fromLocals(arg, locals)) };
    default:
      return inLocal(locals.shift()!);
  }
}

/** Emits a call, and takes its results from the stack. */
export function resultsOf(frame: Frame, call: Code, shapes: readonly Shape[]): Operand[] {
  const locals = shapes.flatMap(valueTypesOf).map((type) => frame.temporary(type));
  frame.emit(call, locals.map((local) => local.set()).reverse());
  if (shapes.some(holdsArray)) frame.noteAllocation();
  return shapes.map((shape) => fromLocals(shape, locals));
}

/** Emits a host operation. */
export function operate(
  frame: Frame,
  action: HostAction,
  args: readonly Operand[],
  types: readonly Type[],
  outputs: readonly Shape[],
): Operand[] {
  const inputs = args.map((arg, i) => shapeOf(arg, types[i]));
  signatureOf(inputs);
  const values = args.map((arg, i) => valuesOf(frame, arg, inputs[i]));
  return resultsOf(frame, frame.module.operate({ action, inputs, outputs, range: frame.range }, values), outputs);
}
