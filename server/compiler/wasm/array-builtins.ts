// The array functions of specification 10.3. The rare ones are left to the evaluator.
import { emptyExtremum } from '../../../language/evaluation/scalar-operations';
import type { ArrayBuiltin, BuiltinCall, Expr } from '../../../language/typed/expression';
import { elementOf, INTEGER, REAL, sizesOf } from '../../../language/typed/types';
import { type Code, I32, when } from '../../numerics/wasm/code';
import { f64, i32 } from '../../numerics/wasm/instructions';
import { arrayOf, evaluateInHost, operandOf } from './compile-operand';
import { scalar } from './compile-scalar';
import { asFloat, type Frame, type Int, plus, productOf, times } from './frame';
import { type ArrayOperand, copyCells, elementAt, inLocal, newArray, numberAt, type Operand } from './operands';
import { scalarOperand, store, viewOf } from './operands';
import { checkedPosition } from './subscripts';

export function arrayBuiltin(frame: Frame, name: ArrayBuiltin, expr: BuiltinCall): Operand {
  const { args } = expr;
  const array = (position: number): ArrayOperand => asArray(frame, args[position]);
  switch (name) {
    case 'size':
      return size(frame, args[0], args[1]);
    case 'fill':
      return fill(frame, args[0], args.slice(1));
    case 'identity':
      return diagonal(frame, sizeArgument(frame, args[0]), () => f64.const(1));
    case 'diagonal': {
      const vector = array(0);
      return diagonal(frame, vector.sizes[0], (i) => numberAt(vector, i));
    }
    case 'cat':
      if (args[0].kind !== 'number') break;
      return concatenate(
        frame,
        args[0].value - 1,
        args.slice(1).map((arg) => arrayOf(frame, arg)),
      );
    case 'promote':
    case 'matrix':
    case 'scalar':
    case 'vector':
      return reshape(frame, array(0), name === 'vector' ? undefined : sizesOf(expr.type).length);
    case 'transpose':
      return transpose(frame, array(0));
    case 'cross':
      return cross(frame, array(0), array(1));
    case 'skew':
      return skew(frame, array(0));
    case 'outerProduct': {
      const [a, b] = [array(0), array(1)];
      return matrixOf(frame, a.sizes[0], b.sizes[0], (row, column) => f64.mul(numberAt(a, row), numberAt(b, column)));
    }
    case 'matrixProduct':
      return matrixProduct(frame, array(0), array(1));
    case 'sum':
      return reduce(frame, array(0), 0, f64.add);
    case 'product':
      return reduce(frame, array(0), 1, f64.mul);
    case 'minElement':
    case 'maxElement':
      if (expr.type.kind === 'String') break;
      return extremum(frame, name === 'minElement' ? 'min' : 'max', array(0), expr);
  }
  return evaluateInHost(frame, expr);
}

/** A scalar becomes an array of no dimensions. */
function asArray(frame: Frame, expr: Expr): ArrayOperand {
  const operand = operandOf(frame, expr);
  if (operand.kind === 'array') return operand;
  const result = newArray(frame, elementOf(expr.type), []);
  store(frame, elementAt(result, 0), operand);
  return result;
}

function sizeArgument(frame: Frame, expr: Expr): Int {
  if (expr.kind === 'number' && expr.value >= 0 && expr.value < 2 ** 31) return expr.value;
  const value = frame.hold(scalar(frame, expr));
  frame.emit(when(f64.lt(value, 0), frame.fault('array-size', [value])));
  return frame.hold(i32.fromF64(value), I32);
}

function vectorOf(frame: Frame, values: readonly Code[]): ArrayOperand {
  const result = newArray(frame, REAL, [values.length]);
  values.forEach((value, i) => store(frame, elementAt(result, i), scalarOperand(value)));
  return result;
}

function matrixOf(frame: Frame, rows: Int, columns: Int, element: (row: Int, column: Int) => Code): ArrayOperand {
  const result = newArray(frame, REAL, [rows, columns]);
  frame.repeat(rows, (row) =>
    frame.repeat(columns, (column) =>
      store(frame, elementAt(result, plus(times(row, columns), column)), scalarOperand(element(row, column))),
    ),
  );
  return result;
}

function size(frame: Frame, array: Expr, dimension: Expr | undefined): Operand {
  const known = dimension?.kind === 'number' ? sizesOf(array.type)[dimension.value - 1] : -1;
  if (known >= 0) return scalarOperand(f64.const(known));
  const sizes = array.type.kind === 'array' ? arrayOf(frame, array).sizes.map(asFloat) : [];
  if (dimension?.kind === 'number' && sizes[dimension.value - 1]) return scalarOperand(sizes[dimension.value - 1]);
  const all = vectorOf(frame, sizes);
  return dimension ? elementAt(all, checkedPosition(frame, scalar(frame, dimension), sizes.length)) : all;
}

function fill(frame: Frame, expr: Expr, sizeArguments: readonly Expr[]): Operand {
  const value = operandOf(frame, expr);
  const sizes = sizeArguments.map((arg) => sizeArgument(frame, arg));
  const inner = value.kind === 'array' ? value.sizes : [];
  const result = newArray(frame, elementOf(expr.type), [...sizes, ...inner]);
  const partAt = (i: Int): Operand =>
    value.kind === 'array' ? viewOf(result, times(i, productOf(inner)), inner) : elementAt(result, i);
  if (expr.kind === 'number' && expr.value === 0) copyCells(frame, result);
  else frame.repeat(productOf(sizes), (i) => store(frame, partAt(i), value));
  return result;
}

function diagonal(frame: Frame, order: Int, entry: (i: Int) => Code): Operand {
  const result = newArray(frame, INTEGER, [order, order]);
  copyCells(frame, result);
  frame.repeat(order, (i) => store(frame, elementAt(result, times(i, plus(order, 1))), scalarOperand(entry(i))));
  return result;
}

function concatenate(frame: Frame, dimension: number, parts: readonly ArrayOperand[]): Operand {
  const [first] = parts;
  for (const part of parts)
    part.sizes.forEach((size, i) => i === dimension || frame.requireEqual(first.sizes[i], size));
  const total = parts.map((part) => part.sizes[dimension]).reduce(plus);
  const result = newArray(frame, first.element, first.sizes.with(dimension, total));
  const runOf = (array: ArrayOperand): Int => productOf(array.sizes.slice(dimension));
  frame.repeat(productOf(first.sizes.slice(0, dimension)), (outer) => {
    let position = times(outer, runOf(result));
    for (const part of parts) {
      const run = runOf(part);
      store(frame, viewOf(result, position, [run]), viewOf(part, times(outer, run), [run]));
      position = frame.holdInt(plus(position, run));
    }
  });
  return result;
}

/** Without a number of dimensions, it gives a vector. */
function reshape(frame: Frame, array: ArrayOperand, dimensions: number | undefined): Operand {
  if (dimensions === undefined) return viewOf(array, 0, [frame.holdInt(productOf(array.sizes))]);
  for (const dropped of array.sizes.slice(dimensions)) frame.requireEqual(1, dropped);
  const sizes = Array.from({ length: dimensions }, (_, i) => array.sizes[i] ?? 1);
  return dimensions === 0 ? elementAt(array, 0) : viewOf(array, 0, sizes);
}

function transpose(frame: Frame, array: ArrayOperand): Operand {
  const [rows, columns, ...rest] = array.sizes;
  const result = newArray(frame, array.element, [columns, rows, ...rest]);
  const run = productOf(rest);
  frame.repeat(rows, (row) =>
    frame.repeat(columns, (column) => {
      const to = viewOf(result, times(plus(times(column, rows), row), run), rest);
      store(frame, to, viewOf(array, times(plus(times(row, columns), column), run), rest));
    }),
  );
  return result;
}

function threeOf(frame: Frame, vector: ArrayOperand): Code[] {
  frame.requireEqual(3, vector.sizes[0]);
  return [0, 1, 2].map((i) => numberAt(vector, i));
}

function cross(frame: Frame, left: ArrayOperand, right: ArrayOperand): Operand {
  const [a, b] = [threeOf(frame, left), threeOf(frame, right)];
  const term = (i: number, j: number): Code => f64.mul(a[i % 3], b[j % 3]);
  return vectorOf(
    frame,
    [0, 1, 2].map((i) => f64.sub(term(i + 1, i + 2), term(i + 2, i + 1))),
  );
}

function skew(frame: Frame, vector: ArrayOperand): Operand {
  const [x, y, z] = threeOf(frame, vector);
  const zero = f64.const(0);
  const minus = (value: Code): Code => f64.sub(0, value);
  return viewOf(vectorOf(frame, [zero, minus(z), y, z, zero, minus(x), minus(y), x, zero]), 0, [3, 3]);
}

const MAX_UNROLLED_TERMS = 4;

function fold(frame: Frame, count: Int, first: Code, step: (total: Code, i: Int) => Code): Code {
  if (typeof count === 'number' && count <= MAX_UNROLLED_TERMS) {
    return Array.from({ length: count }).reduce((total: Code, _, i) => step(total, i), first);
  }
  const total = frame.hold(first);
  frame.repeat(count, (i) => frame.emit(total.set(step(total, i))));
  return total;
}

function matrixProduct(frame: Frame, a: ArrayOperand, b: ArrayOperand): Operand {
  const [inner, columns = 1] = b.sizes;
  frame.requireEqual(a.sizes.at(-1)!, inner);
  const entry = (row: Int, column: Int): Code =>
    fold(frame, inner, f64.const(0), (total, k) =>
      f64.add(total, f64.mul(numberAt(a, plus(times(row, inner), k)), numberAt(b, plus(times(k, columns), column)))),
    );
  const sizes = [...a.sizes.slice(0, -1), ...b.sizes.slice(1)];
  if (sizes.length === 0) return inLocal(frame.hold(entry(0, 0)));
  return viewOf(matrixOf(frame, a.sizes.length === 2 ? a.sizes[0] : 1, columns, entry), 0, sizes);
}

function reduce(frame: Frame, array: ArrayOperand, first: number, combine: (a: Code, b: Code) => Code): Operand {
  const step = (total: Code, i: Int): Code => combine(total, numberAt(array, i));
  return inLocal(frame.hold(fold(frame, productOf(array.sizes), f64.const(first), step)));
}

function extremum(frame: Frame, name: 'min' | 'max', array: ArrayOperand, expr: BuiltinCall): Operand {
  const result = reduce(frame, array, name === 'min' ? Infinity : -Infinity, f64[name]);
  const ofNothing = frame.capture(() => store(frame, result, scalarOperand(f64.const(emptyExtremum(name, expr)))));
  frame.emit(when(i32.eqz(productOf(array.sizes)), ofNothing));
  return result;
}
