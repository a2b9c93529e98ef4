// Expressions of any type. The code that computes them is emitted, and the operand tells where the value is.
import { isArrayBuiltin } from '../../../language/evaluation/array-algebra';
import { localReference } from '../../../language/typed/build';
import type { ArrayConstructor, Comprehension, Conditional, Expr } from '../../../language/typed/expression';
import type { Local as Component } from '../../../language/typed/function';
import { mapChildren } from '../../../language/typed/traverse';
import { type ArrayType, elementOf, type Type } from '../../../language/typed/types';
import { type Code, I32, when } from '../../numerics/wasm/code';
import { f64, i32 } from '../../numerics/wasm/instructions';
import { arrayBuiltin } from './array-builtins';
import { callClosure, callResults } from './compile-call';
import { condition, scalar } from './compile-scalar';
import { CELL_BYTES } from './compiled-program';
import { type Frame, type Int, productOf } from './frame';
import { sequenceOf } from './sequences';
import { type ArrayOperand, elementAt, fromLocals, inCell, inLocal, newArray, type Operand } from './operands';
import { operate, type RecordOperand, rowAt, scalarOperand, store, valuesOf } from './operands';
import { cellsOf, isScalar, NotCompilable, valueTypesOf } from './shapes';
import { readSelection } from './subscripts';

export function operandOf(frame: Frame, expr: Expr): Operand {
  frame.size++;
  switch (expr.kind) {
    case 'number':
    case 'string':
    case 'time':
      return scalarOperand(scalar(frame, expr));
    case 'variable':
      return inCell(0, frame.module.program.slotOf(expr.variable) * CELL_BYTES);
    case 'local': {
      const operand = frame.bindings.get(expr.local);
      if (!operand) throw new NotCompilable();
      return operand;
    }
    case 'field':
      return (operandOf(frame, expr.base) as RecordOperand).fields[expr.field];
    case 'index':
      return readSelection(frame, arrayOf(frame, expr.base), expr);
    case 'record':
      return { kind: 'record', fields: expr.fields.map((field) => operandOf(frame, field)) };
    case 'closure':
      return { kind: 'closure', callee: expr.callee, bound: expr.bound.map((arg) => arg && operandOf(frame, arg)) };
    case 'closure-call':
      return callClosure(frame, expr);
    case 'call':
      return callResults(frame, expr)[expr.output];
    case 'array':
      return constructed(frame, expr);
    case 'range': {
      const { count, at } = sequenceOf(frame, expr);
      const result = newArray(frame, elementOf(expr.type), [count]);
      frame.repeat(count, (i) => store(frame, elementAt(result, i), at(i)));
      return result;
    }
    case 'comprehension':
      return comprehension(frame, expr);
  }
  if (isScalar(expr.type)) return inLocal(frame.hold(scalar(frame, expr)));
  if (expr.kind === 'if') return conditional(frame, expr);
  if (isElementwise(expr)) return elementwise(frame, expr);
  if (expr.kind !== 'builtin') throw new NotCompilable();
  if (isArrayBuiltin(expr.name)) return arrayBuiltin(frame, expr.name, expr);
  return operandOf(frame, expr.args[expr.name === 'smooth' ? 1 : 0]);
}

export const arrayOf = (frame: Frame, expr: Expr): ArrayOperand => operandOf(frame, expr) as ArrayOperand;

/** For a value that is used once, and at once: a scalar then needs no local. */
export function passingOperand(frame: Frame, expr: Expr): Operand {
  return isScalar(expr.type) ? scalarOperand(scalar(frame, expr)) : operandOf(frame, expr);
}

/** Lets the evaluator apply the top node of `expr`, and all the joining of strings below it, to compiled operands. */
export function evaluateInHost(frame: Frame, expr: Expr, given: readonly Operand[] = []): Operand {
  const locals: Component[] = [];
  const args: Operand[] = [];
  const split = (node: Expr): Expr => {
    if (node.kind === 'string') return node;
    if (node.type.kind === 'String' && (node.kind === 'binary' || node.kind === 'builtin'))
      return mapChildren(node, split);
    args.push(given[args.length] ?? operandOf(frame, node));
    locals.push({ name: '', type: node.type });
    return localReference(locals.at(-1)!);
  };
  const action = { kind: 'evaluate', expr: mapChildren(expr, split), locals } as const;
  const types = locals.map((local) => local.type);
  return operate(frame, action, args, types, [expr.type])[0];
}

function conditional(frame: Frame, expr: Conditional): Operand {
  const locals = valueTypesOf(expr.type).map((type) => frame.temporary(type));
  const branch = (value: Expr): Code =>
    frame.capture(() => valuesOf(frame, operandOf(frame, value), expr.type).map((part, i) => locals[i].set(part)));
  frame.emit(when(condition(frame, expr.condition), branch(expr.then), branch(expr.otherwise)));
  return fromLocals(expr.type, locals);
}

export function isElementwise(expr: Expr): boolean {
  if (expr.type.kind !== 'array') return false;
  if (expr.kind !== 'builtin') return expr.kind === 'unary' || expr.kind === 'binary' || expr.kind === 'relation';
  return !isArrayBuiltin(expr.name) && expr.name !== 'smooth' && expr.name !== 'homotopy';
}

/** Nested operations share one loop. */
function elementwise(frame: Frame, expr: Expr): Operand {
  const arrays = new Map<Component, ArrayOperand>();
  const forOneElement = (node: Expr): Expr => {
    const type = elementOf(node.type);
    if (isElementwise(node)) return { ...mapChildren(node, forOneElement), type };
    if (node.kind === 'number') return node;
    const local = { name: '', type };
    const operand = operandOf(frame, node);
    if (operand.kind === 'array') arrays.set(local, operand);
    else frame.bindings.set(local, operand);
    return localReference(local);
  };
  const body = forOneElement(expr);
  const [first, ...others] = arrays.values();
  for (const other of others) other.sizes.forEach((size, i) => frame.requireEqual(first.sizes[i], size));
  const result = newArray(frame, elementOf(expr.type), first.sizes);
  frame.repeat(productOf(result.sizes), (position) => {
    for (const [local, array] of arrays) frame.bindings.set(local, elementAt(array, position));
    store(frame, elementAt(result, position), passingOperand(frame, body));
  });
  return result;
}

/** Adds the scalars of nested constructors to `cells`. False where another array or record is met. */
function collectCells(expr: Expr, cells: Expr[]): boolean {
  if (expr.kind === 'array') return expr.elements.every((element) => collectCells(element, cells));
  if (expr.kind === 'record') return expr.fields.every((field) => collectCells(field, cells));
  return isScalar(expr.type) && cells.push(expr) > 0;
}

/** The address of the model's variables that `expr` lists, if they lie side by side. */
export function adjacentSlots(frame: Frame, expr: Expr): number | undefined {
  const cells: Expr[] = [];
  if (!collectCells(expr, cells) || cells[0]?.kind !== 'variable') return undefined;
  const { slotOf } = frame.module.program;
  const first = slotOf(cells[0].variable);
  const areAdjacent = cells.every((cell, i) => cell.kind === 'variable' && slotOf(cell.variable) === first + i);
  return areAdjacent ? first * CELL_BYTES : undefined;
}

const hasKnownSizes = (type: Type): boolean => type.kind !== 'array' || type.sizes.every((size) => size >= 0);

function constructed(frame: Frame, expr: ArrayConstructor): ArrayOperand {
  const { module } = frame;
  const { element, sizes } = expr.type as ArrayType;
  const cells: Expr[] = [];
  cellsOf(element);
  if (expr.elements.length === 0) {
    return { kind: 'array', element, address: 0, sizes: sizes.map((size) => Math.max(size, 0)) };
  }
  if (!hasKnownSizes(expr.type) || !collectCells(expr, cells)) {
    const rows = expr.elements.map((row) => operandOf(frame, row));
    const result = newArray(frame, element, [rows.length, ...(rows[0].kind === 'array' ? rows[0].sizes : [])]);
    rows.forEach((row, i) => store(frame, rowAt(result, i), row));
    return result;
  }
  const address = cells.every((cell) => cell.kind === 'number' || cell.kind === 'string')
    ? module.constantCells(cells.map(({ value }) => (typeof value === 'string' ? module.stringHandle(value) : value)))
    : adjacentSlots(frame, expr);
  if (address !== undefined) return { kind: 'array', element, address, sizes };
  const result = newArray(frame, element, sizes);
  cells.forEach((cell, i) => frame.emit(f64.store(result.address, scalar(frame, cell), i * CELL_BYTES)));
  return result;
}

function comprehension(frame: Frame, { index, values, body, type }: Comprehension): ArrayOperand {
  const { count, at } = sequenceOf(frame, values);
  const { element } = type as ArrayType;
  const rowSizes = body.type.kind === 'array' ? body.type.sizes : [];
  if (hasKnownSizes(body.type)) {
    const result = newArray(frame, element, [count, ...rowSizes]);
    const pass = (i: Int): void => {
      frame.bindings.set(index, at(i));
      store(frame, rowAt(result, i), passingOperand(frame, body));
    };
    frame.repeat(count, (i) => frame.emit(frame.scoped(() => pass(i))));
    return result;
  }
  // The first row tells how much room all need.
  const address = frame.hold(i32.const(0), I32);
  const sizes = rowSizes.map((size) => frame.hold(i32.const(Math.max(size, 0)), I32));
  const result: ArrayOperand = { kind: 'array', element, address, sizes: [count, ...sizes] };
  frame.repeat(count, (i) => {
    frame.bindings.set(index, at(i));
    const row = arrayOf(frame, body);
    const makeRoom = frame.capture(() => {
      frame.emit(sizes.map((size, dimension) => size.set(i32.const(row.sizes[dimension]))));
      return address.set(frame.allocate([cellsOf(element), ...result.sizes]));
    });
    frame.emit(when(i32.eqz(i), makeRoom));
    store(frame, rowAt(result, i), row);
  });
  return result;
}
