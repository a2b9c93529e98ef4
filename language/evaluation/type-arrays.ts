// Typing of array constructors, ranges and subscripts (specification 10.4 and 10.5).
import { binary, builtin, integer, localReference, numberOf } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Local } from '../typed/function';
import { arrayOf, elementOf, INTEGER, isNumber, sizesOf, UNKNOWN_SIZE } from '../typed/types';
import type { ArrayType, ElementType, RecordType, Type } from '../typed/types';
import { rangeLength } from './array-algebra';
import { coerce, commonElement, commonType, describeType, isAssignable, isNumeric } from './compatibility';
import { numericElement, rowType, sizeMatches, vectorOf, withElement } from './compatibility';
import { knownNumber, mismatch, type TypingContext } from './typing-context';

export interface Iterator {
  readonly index: Local;
  readonly values: Expr;
}

export function typeRange(start: Expr, step: Expr | undefined, stop: Expr, context: TypingContext): Expr {
  const parts = step ? [start, step, stop] : [start, stop];
  const wrong = parts.find((part) => !isNumber(part.type));
  if (wrong) mismatch(`A range needs scalar numbers, but got ${describeType(wrong.type)}.`, context, wrong);
  const element = parts.every((part) => isNumeric(part.type))
    ? numericElement(parts)
    : commonElement(elementOf(start.type), elementOf(stop.type));
  if (!element) mismatch(`A range cannot run from ${describeType(start.type)} to ${describeType(stop.type)}.`, context);
  if (step && !(isNumeric(element) && isNumeric(step.type))) {
    mismatch('Only a range of Integer or Real values can have a step, which must be a number too.', context, step);
  }
  const first = knownNumber(start, context);
  const increment = step ? knownNumber(step, context) : 1;
  if (increment === 0) mismatch('The step of a range cannot be zero.', context, step);
  const last = first === undefined || increment === undefined ? undefined : knownNumber(stop, context);
  const size = last === undefined ? UNKNOWN_SIZE : rangeLength(first!, increment!, last);
  return { kind: 'range', type: vectorOf(element, size), start, step, stop, range: context.range };
}

/** All values of Boolean or of an enumeration. */
export function rangeOfType(type: ElementType): Expr {
  const [first, last] = type.kind === 'enumeration' ? [1, type.literals.length] : [0, 1];
  return {
    kind: 'range',
    type: vectorOf(type, last - first + 1),
    start: numberOf(first, type),
    stop: numberOf(last, type),
  };
}

export function typeArray(elements: readonly Expr[], context: TypingContext): Expr {
  if (elements.length === 0) mismatch('An array needs at least one element; fill(0, 0) gives an empty one.', context);
  let type = elements[0].type;
  for (const element of elements) {
    const common = commonType(type, element.type);
    if (!common || common.kind === 'void') {
      const types = `${describeType(type)} and ${describeType(element.type)}`;
      mismatch(`The elements of an array must have one type and size, but here are ${types}.`, context, element);
    }
    type = common;
  }
  if (elementOf(type).kind === 'record') elements = elements.map((element) => coerce(element, type));
  return { kind: 'array', type: vectorOf(type, elements.length), elements, range: context.range };
}

/** `cat(dimension, ...)`, with the dimension counted from 1. */
export function typeConcatenation(dimension: number, parts: readonly Expr[], context: TypingContext): Expr {
  let element = elementOf(parts[0].type);
  const sizes = [...sizesOf(parts[0].type)];
  if (dimension < 1 || dimension > sizes.length) {
    mismatch(`${describeType(parts[0].type)} has no dimension ${dimension} to concatenate along.`, context);
  }
  const along = dimension - 1;
  for (const part of parts.slice(1)) {
    const other = sizesOf(part.type);
    const common = commonElement(element, elementOf(part.type));
    if (
      !common ||
      other.length !== sizes.length ||
      other.some((size, i) => i !== along && !sizeMatches(size, sizes[i]))
    ) {
      const types = `${describeType(arrayOf(element, sizes))} and ${describeType(part.type)}`;
      mismatch(`${types} cannot be concatenated along dimension ${dimension}.`, context);
    }
    element = common;
    other.forEach((size, i) => {
      if (i !== along) sizes[i] = Math.max(sizes[i], size);
      else sizes[i] = size === UNKNOWN_SIZE || sizes[i] === UNKNOWN_SIZE ? UNKNOWN_SIZE : sizes[i] + size;
    });
  }
  if (parts.length === 1) return parts[0];
  const args = [integer(dimension), ...parts.map((part) => coerce(part, element))];
  return { kind: 'builtin', type: arrayOf(element, sizes), name: 'cat', args, range: context.range };
}

/** `expr` with dimensions of size 1 added at the end. */
export function promote(expr: Expr, rank: number): Expr {
  const sizes = [...sizesOf(expr.type)];
  if (sizes.length >= rank) return expr;
  while (sizes.length < rank) sizes.push(1);
  return builtin('promote', [expr, integer(rank)], arrayOf(elementOf(expr.type), sizes));
}

/** `[a, b; c, d]` (specification 10.4.2.1). */
export function typeMatrix(rows: readonly (readonly Expr[])[], context: TypingContext): Expr {
  let rank = 0;
  for (const row of rows) for (const entry of row) rank = Math.max(rank, sizesOf(entry.type).length);
  if (rank === 0) {
    const uneven = rows.find((row) => row.length !== rows[0].length);
    if (uneven) {
      mismatch(
        `The rows of a matrix must be equally long, but have ${rows[0].length} and ${uneven.length} entries.`,
        context,
        uneven[0],
      );
    }
    return typeArray(
      rows.map((row) => typeArray(row, context)),
      context,
    );
  }
  const joined = rows.map((row) =>
    typeConcatenation(
      2,
      row.map((entry) => promote(entry, Math.max(rank, 2))),
      context,
    ),
  );
  return typeConcatenation(1, joined, context);
}

/** The last iterator gives the first dimension (specification 10.4.1.2). */
export function typeComprehension(iterators: readonly Iterator[], body: Expr, context: TypingContext): Expr {
  for (const { index, values } of iterators) {
    if (values.type.kind !== 'array') {
      mismatch(`'${index.name}' must run over a vector, but got ${describeType(values.type)}.`, context, values);
    }
    body = {
      kind: 'comprehension',
      type: vectorOf(body.type, values.type.sizes[0]),
      index,
      values,
      body,
      range: context.range,
    };
  }
  return body;
}

/** `sum(e for i in ...)` and its like (specification 10.3.4.1). */
export function typeReduction(
  name: 'sum' | 'product' | 'min' | 'max',
  iterators: readonly Iterator[],
  body: Expr,
  context: TypingContext,
): Expr {
  const { type } = body;
  const isOrdered = name === 'min' || name === 'max';
  if (isOrdered ? !isNumber(type) : !isNumeric(type) || (name === 'product' && type.kind === 'array')) {
    mismatch(`${name}(... for ...) cannot be applied to ${describeType(type)}.`, context, body);
  }
  if (type.kind === 'array') return sumOfArrays(iterators, body, type, context);
  for (const iterator of iterators) {
    const args = [typeComprehension([iterator], body, context)];
    body = { kind: 'builtin', type, name: isOrdered ? `${name}Element` : name, args, range: context.range };
  }
  return body;
}

/** An array of sums, one for each element. */
function sumOfArrays(iterators: readonly Iterator[], body: Expr, type: ArrayType, context: TypingContext): Expr {
  const index: Local = { name: 'element', type: INTEGER };
  const size =
    type.sizes[0] === UNKNOWN_SIZE
      ? typeReduction('max', iterators, builtin('size', [body, integer(1)], INTEGER), context)
      : integer(type.sizes[0]);
  const row: Expr = { kind: 'index', type: rowType(type), base: body, subscripts: [localReference(index)] };
  const values = typeRange(integer(1), undefined, size, context);
  return typeComprehension([{ index, values }], typeReduction('sum', iterators, row, context), context);
}

function typeSubscript(subscript: Expr, indexType: ElementType, context: TypingContext): Expr {
  const { type } = subscript;
  const isEmptyVector = type.kind === 'array' && type.sizes[0] === 0;
  if (sizesOf(type).length > 1 || !(isAssignable(indexType, elementOf(type)) || isEmptyVector)) {
    const expected = describeType(indexType);
    mismatch(
      `This subscript must be ${expected} or a vector of ${expected}, but is ${describeType(type)}.`,
      context,
      subscript,
    );
  }
  if (indexType.kind !== 'Boolean') return subscript;
  if (subscript.kind === 'number') return integer(subscript.value + 1);
  const numbers = withElement(type, INTEGER);
  return binary('+', builtin('convert', [subscript], numbers), integer(1), numbers);
}

export function typeIndex(base: Expr, written: readonly (Expr | undefined)[], context: TypingContext): Expr {
  if (written.length === 0) return base;
  const { type } = base;
  if (type.kind !== 'array' || written.length > type.sizes.length) {
    const count = written.length === 1 ? 'a subscript' : `${written.length} subscripts`;
    mismatch(`A value of type ${describeType(type)} cannot take ${count}.`, context);
  }
  const subscripts = written.map(
    (subscript, i) => subscript && typeSubscript(subscript, type.indexTypes?.[i] ?? INTEGER, context),
  );
  const sizes: number[] = [];
  const indexTypes: (ElementType | undefined)[] = [];
  type.sizes.forEach((size, i) => {
    const subscriptType = subscripts[i]?.type;
    if (subscriptType && subscriptType.kind !== 'array') return;
    sizes.push(subscriptType ? subscriptType.sizes[0] : size);
    indexTypes.push(subscriptType ? undefined : type.indexTypes?.[i]);
  });
  while (base.kind === 'array' && subscripts[0]?.kind === 'number' && base.elements[subscripts[0].value - 1]) {
    base = base.elements[subscripts[0].value - 1];
    subscripts.shift();
  }
  const { range } = context;
  const result: Type = indexTypes.some(Boolean) ? { ...type, sizes, indexTypes } : arrayOf(type.element, sizes);
  if (subscripts.some(Boolean)) return { kind: 'index', type: result, base, subscripts, range };
  return { ...base, type: elementOf(base.type).kind === 'Integer' ? result : base.type, range };
}

/** `end` in the subscript of a dimension, counted from 0. */
export function lastIndexOf(base: Expr, dimension: number, context: TypingContext): Expr {
  const { type } = base;
  if (type.kind !== 'array' || dimension >= type.sizes.length) {
    mismatch(`A value of type ${describeType(type)} has no dimension ${dimension + 1} for 'end'.`, context);
  }
  const size = type.sizes[dimension];
  if (size === UNKNOWN_SIZE) return builtin('size', [base, integer(dimension + 1)], INTEGER);
  const indexType = type.indexTypes?.[dimension] ?? INTEGER;
  return numberOf(indexType.kind === 'Boolean' ? 1 : size, indexType);
}

/** A field of a record, or of each record of an array (specification 10.6.9). */
export function typeField(base: Expr, field: number, context: TypingContext): Expr {
  const { range } = context;
  if (base.kind === 'record') return base.fields[field];
  const fieldType = (elementOf(base.type) as RecordType).fields[field].type;
  if (base.type.kind !== 'array') return { kind: 'field', type: fieldType, base, field, range };
  const type = arrayOf(fieldType, base.type.sizes);
  if (base.kind === 'array') {
    return { kind: 'array', type, elements: base.elements.map((element) => typeField(element, field, context)), range };
  }
  const index: Local = { name: 'element', type: rowType(base.type) };
  return {
    kind: 'comprehension',
    type,
    index,
    values: base,
    body: typeField(localReference(index), field, context),
    range,
  };
}
