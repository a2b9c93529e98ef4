import type { Expr } from '../../../language/typed/expression';
import { contains } from '../../../language/typed/traverse';
import { adjacentSlots, isElementwise, operandOf, passingOperand } from './compile-operand';
import type { Frame } from './frame';
import { type ArrayOperand, type Operand, type RecordOperand, rowAt, snapshot, store } from './operands';
import { isScalar, NotCompilable } from './shapes';
import { writeSelection } from './subscripts';

export function rootOf(target: Expr): Expr {
  while (target.kind === 'index' || target.kind === 'field') target = target.base;
  return target;
}

export function compileAssignment(frame: Frame, target: Expr, value: Expr): void {
  const operand = passingOperand(frame, value);
  assignTo(frame, target, mayOverlap(target, value) ? snapshot(frame, operand) : operand);
}

/** Whether writing one part of the target could change a part of the value that is still to be read. */
function mayOverlap(target: Expr, value: Expr): boolean {
  if (isScalar(value.type) || value.kind === 'call' || isElementwise(value)) return false;
  const root = rootOf(target);
  return root.kind !== 'local' || contains(value, (node) => node.kind === 'local' && node.local === root.local);
}

export function assignTo(frame: Frame, target: Expr, value: Operand): void {
  switch (target.kind) {
    case 'variable':
    case 'local':
      return store(frame, operandOf(frame, target), value);
    case 'field':
      return update(frame, target.base, (record) =>
        store(frame, (record as RecordOperand).fields[target.field], value),
      );
    case 'index':
      return update(frame, target.base, (array) => writeSelection(frame, array as ArrayOperand, target, value));
    case 'record':
      return target.fields.forEach((field, i) => assignTo(frame, field, (value as RecordOperand).fields[i]));
    case 'array':
      if (isInPlace(frame, target)) return store(frame, operandOf(frame, target), value);
      frame.requireEqual(target.elements.length, (value as ArrayOperand).sizes[0]);
      return target.elements.forEach((element, i) => assignTo(frame, element, rowAt(value as ArrayOperand, i)));
    case 'comprehension':
      // A field of each record of an array.
      return update(frame, target.values, (held) => {
        const records = held as ArrayOperand;
        frame.requireEqual(records.sizes[0], (value as ArrayOperand).sizes[0]);
        frame.repeat(records.sizes[0], (i) => {
          frame.bindings.set(target.index, rowAt(records, i));
          assignTo(frame, target.body, rowAt(value as ArrayOperand, i));
        });
      });
    default:
      throw new NotCompilable();
  }
}

/** Changes a part of what `target` holds. What is only to be had as a copy is written back whole. */
function update(frame: Frame, target: Expr, change: (held: Operand) => void): void {
  const held = operandOf(frame, target);
  change(held);
  if (!isInPlace(frame, target)) assignTo(frame, target, held);
}

function isInPlace(frame: Frame, target: Expr): boolean {
  switch (target.kind) {
    case 'field':
      return isInPlace(frame, target.base);
    case 'index':
      return target.subscripts.every((each) => each && isScalar(each.type)) && isInPlace(frame, target.base);
    case 'array':
      return adjacentSlots(frame, target) !== undefined;
    default:
      return target.kind === 'local';
  }
}
