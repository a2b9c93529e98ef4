// Typing of the built-in array functions (specification 10.3).
import { fail } from '../diagnostics';
import { integer } from '../typed/build';
import type { Expr } from '../typed/expression';
import { arrayOf, elementOf, INTEGER, REAL, sizesOf, UNKNOWN_SIZE, type Type } from '../typed/types';
import type { BuiltinRule, WrittenCall } from './builtin-call';
import { describeType, numericElement, sizeMatches, sizesMatch, vectorOf } from './compatibility';
import { promote, typeConcatenation } from './type-arrays';
import { knownNumber, mismatch } from './typing-context';

function sizeArgument(call: WrittenCall, arg: Expr, smallest = 0): number {
  const size = knownNumber(call.scalar(arg, INTEGER), call.context);
  if (size !== undefined && size < smallest) {
    mismatch(`${call.name} needs a size of at least ${smallest}, but got ${size}.`, call.context, arg);
  }
  return size ?? UNKNOWN_SIZE;
}

function fixedInteger(call: WrittenCall, arg: Expr, role: string): number {
  const value = knownNumber(call.scalar(arg, INTEGER), call.context);
  return value ?? fail('variability', `The ${role} of ${call.name} must be known before the run.`, call.context.range);
}

function filled(call: WrittenCall, value: Expr, sizes: readonly Expr[]): Expr {
  return call.result(
    'fill',
    [value, ...sizes],
    arrayOf(
      value.type,
      sizes.map((size) => sizeArgument(call, size)),
    ),
  );
}

function vectorLength(call: WrittenCall, arg: Expr, length = UNKNOWN_SIZE): number {
  const sizes = sizesOf(call.numeric(arg).type);
  if (!sizesMatch(sizes, [length]))
    call.reject(arg, length === UNKNOWN_SIZE ? 'a vector' : `a vector of ${length} elements`);
  return sizes[0];
}

function typeSize(call: WrittenCall): Expr {
  const [array, dimension] = call.match(['A', 'i'], 1);
  const sizes = sizesOf(array.type);
  const { range } = call.context;
  if (!dimension) {
    const type = vectorOf(INTEGER, sizes.length);
    if (sizes.includes(UNKNOWN_SIZE)) return call.result('size', [array], type);
    return { kind: 'array', type, elements: sizes.map((size) => integer(size)), range };
  }
  if (sizes.length === 0) call.reject(array, 'an array');
  const position = knownNumber(call.scalar(dimension, INTEGER), call.context);
  if (position !== undefined) {
    const size =
      sizes[position - 1] ??
      mismatch(`${describeType(array.type)} has no dimension ${position}.`, call.context, dimension);
    if (size !== UNKNOWN_SIZE) return { ...integer(size), range };
  }
  return call.result('size', [array, dimension], INTEGER);
}

function reduction(name: 'sum' | 'product'): BuiltinRule {
  return (call) => {
    const [array] = call.match(['A']);
    if (call.numeric(array).type.kind !== 'array') call.reject(array, 'an array');
    return call.result(name, [array], elementOf(array.type));
  };
}

const reshaped = (array: Expr, sizes: readonly number[]): Type => arrayOf(elementOf(array.type), sizes);

export const ARRAY_RULES: Record<string, BuiltinRule> = {
  size: typeSize,
  ndims: (call) => integer(sizesOf(call.match(['A'])[0].type).length),
  zeros: (call) => filled(call, integer(0), call.atLeast(1)),
  ones: (call) => filled(call, integer(1), call.atLeast(1)),
  fill: (call) => filled(call, call.atLeast(2)[0], call.positional.slice(1)),
  sum: reduction('sum'),
  product: reduction('product'),
  identity(call) {
    const args = call.match(['n']);
    const size = sizeArgument(call, args[0]);
    return call.result('identity', args, arrayOf(INTEGER, [size, size]));
  },
  diagonal(call) {
    const [vector] = call.match(['v']);
    const size = vectorLength(call, vector);
    return call.result('diagonal', [vector], reshaped(vector, [size, size]));
  },
  linspace(call) {
    const [from, to, count] = call.match(['x1', 'x2', 'n']);
    const args = [call.scalar(from, REAL), call.scalar(to, REAL), count];
    return call.result('linspace', args, vectorOf(REAL, sizeArgument(call, count, 2)));
  },
  cat(call) {
    const [dimension, ...parts] = call.atLeast(2);
    return typeConcatenation(fixedInteger(call, dimension, 'dimension'), parts, call.context);
  },
  promote(call) {
    const [array, count] = call.match(['A', 'n']);
    const rank = fixedInteger(call, count, 'number of dimensions');
    if (rank < sizesOf(array.type).length) call.reject(array, `at most ${rank} dimensions`);
    return promote(array, rank);
  },
  scalar(call) {
    const [array] = call.match(['A']);
    if (!sizesOf(array.type).every((size) => sizeMatches(size, 1))) call.reject(array, 'an array of one element');
    return array.type.kind === 'array' ? call.result('scalar', [array], array.type.element) : array;
  },
  vector(call) {
    const [array] = call.match(['A']);
    const sizes = sizesOf(array.type);
    if (sizes.filter((size) => size > 1).length > 1) call.reject(array, 'an array with at most one size above 1');
    const length = sizes.includes(UNKNOWN_SIZE) ? UNKNOWN_SIZE : sizes.reduce((count, size) => count * size, 1);
    return call.result('vector', [array], reshaped(array, [length]));
  },
  matrix(call) {
    const [array] = call.match(['A']);
    const sizes = sizesOf(array.type);
    if (sizes.length <= 2) return promote(array, 2);
    if (!sizes.slice(2).every((size) => sizeMatches(size, 1)))
      call.reject(array, 'sizes of 1 after the second dimension');
    return call.result('matrix', [array], reshaped(array, sizes.slice(0, 2)));
  },
  transpose(call) {
    const [array] = call.match(['A']);
    const [rows, columns, ...rest] = sizesOf(array.type);
    if (columns === undefined) call.reject(array, 'a matrix');
    return call.result('transpose', [array], reshaped(array, [columns, rows, ...rest]));
  },
  symmetric(call) {
    const [matrix] = call.match(['A']);
    const sizes = sizesOf(call.numeric(matrix).type);
    if (sizes.length !== 2 || !sizeMatches(sizes[0], sizes[1])) call.reject(matrix, 'a square matrix');
    return call.result('symmetric', [matrix], matrix.type);
  },
  cross(call) {
    const args = call.match(['x', 'y']);
    for (const arg of args) vectorLength(call, arg, 3);
    return call.result('cross', args, vectorOf(numericElement(args), 3));
  },
  skew(call) {
    const [vector] = call.match(['x']);
    vectorLength(call, vector, 3);
    return call.result('skew', [vector], reshaped(vector, [3, 3]));
  },
  outerProduct(call) {
    const args = call.match(['x', 'y']);
    return call.result(
      'outerProduct',
      args,
      arrayOf(
        numericElement(args),
        args.map((arg) => vectorLength(call, arg)),
      ),
    );
  },
};
