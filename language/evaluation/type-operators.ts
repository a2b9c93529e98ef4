// Typing of operators on built-in types (specification 3.4 to 3.6 and 10.6).
import type { BinaryOperator, RelationalOperator, UnaryOperator } from '../syntax/tree';
import type { Binary, Expr } from '../typed/expression';
import { arrayOf, BOOLEAN, elementOf, isNumber, REAL, sizesOf, STRING, UNKNOWN_SIZE } from '../typed/types';
import type { ElementType, Type } from '../typed/types';
import { coerce, commonElement, commonType, describeType, isNumeric, mergeSizes } from './compatibility';
import { numericElement, sizeMatches, sizesMatch, withElement } from './compatibility';
import { knownNumber, mismatch, type TypingContext } from './typing-context';

export function typeUnary(operator: UnaryOperator, operand: Expr, context: TypingContext): Expr {
  const { type } = operand;
  const { range } = context;
  if (operator === 'not') {
    if (elementOf(type).kind !== 'Boolean') mismatch(`'not' needs a Boolean, but got ${describeType(type)}.`, context);
    return { kind: 'unary', type, operator, operand, range };
  }
  if (!isNumeric(type)) mismatch(`'${operator}' needs a number, but got ${describeType(type)}.`, context);
  if (operator === '+' || operator === '.+') return operand;
  if (operand.kind === 'number') return { kind: 'number', type, value: 0 - operand.value, range };
  return { kind: 'unary', type, operator: '-', operand, range };
}

function reject(operator: string, left: Expr, right: Expr, context: TypingContext, hint = ''): never {
  const operands = `${describeType(left.type)} and ${describeType(right.type)}`;
  return mismatch(`'${operator}' cannot be applied to ${operands}${hint && `: ${hint}`}.`, context);
}

/** The shape of an element-wise result, or undefined if the sizes disagree. */
function broadcast(left: Type, right: Type, element: ElementType): Type | undefined {
  if (left.kind !== 'array') return withElement(right, element);
  if (right.kind !== 'array') return withElement(left, element);
  return sizesMatch(left.sizes, right.sizes)
    ? { ...left, element, sizes: mergeSizes(left.sizes, right.sizes) }
    : undefined;
}

function typeRelation(operator: RelationalOperator, left: Expr, right: Expr, context: TypingContext): Expr {
  if (left.type.kind === 'array' || right.type.kind === 'array') {
    reject(operator, left, right, context, 'only scalars can be compared');
  }
  const common = commonElement(left.type, right.type);
  if (!common || !(isNumber(common) || common.kind === 'String')) reject(operator, left, right, context);
  const { triggersEvents, range } = context;
  return { kind: 'relation', type: BOOLEAN, operator, left, right, triggersEvents, range };
}

function typeMatrixProduct(left: Expr, right: Expr, context: TypingContext): Expr {
  const a = sizesOf(left.type);
  const b = sizesOf(right.type);
  if (a.length > 2 || b.length > 2) reject('*', left, right, context, 'only vectors and matrices have a product');
  if (!sizeMatches(a[a.length - 1], b[0])) reject('*', left, right, context, 'the inner sizes differ');
  const type = arrayOf(numericElement([left, right]), [...a.slice(0, -1), ...b.slice(1)]);
  return { kind: 'builtin', type, name: 'matrixProduct', args: [left, right], range: context.range };
}

function typeMatrixPower(left: Expr, right: Expr, context: TypingContext): Expr {
  const sizes = sizesOf(left.type);
  const isSquare = sizes.length === 2 && sizeMatches(sizes[0], sizes[1]);
  if (!isSquare || right.type.kind !== 'Integer' || (right.kind === 'number' && right.value < 0)) {
    reject(
      '^',
      left,
      right,
      context,
      "only a square matrix has a power, a non-negative Integer one; '.^' works by element",
    );
  }
  return { kind: 'builtin', type: left.type, name: 'matrixPower', args: [left, right], range: context.range };
}

function resultElement(operator: Binary['operator'], left: Expr, right: Expr): ElementType | undefined {
  const a = elementOf(left.type).kind;
  const b = elementOf(right.type).kind;
  if (operator === 'and' || operator === 'or') return a === 'Boolean' && b === 'Boolean' ? BOOLEAN : undefined;
  if (operator === '+' && a === 'String' && b === 'String') return STRING;
  if (!isNumeric(left.type) || !isNumeric(right.type)) return undefined;
  return operator === '/' || operator === '^' || a === 'Real' || b === 'Real' ? REAL : elementOf(left.type);
}

export function typeBinary(written: BinaryOperator, left: Expr, right: Expr, context: TypingContext): Expr {
  if (written[0] === '<' || written[0] === '>' || written === '==') {
    return typeRelation(written as RelationalOperator, left, right, context);
  }
  const operator = (written[0] === '.' ? written[1] : written) as Binary['operator'];
  const element = resultElement(operator, left, right) ?? reject(written, left, right, context);
  const isLeftArray = left.type.kind === 'array';
  const isRightArray = right.type.kind === 'array';
  if (written === '*' && isLeftArray && isRightArray) return typeMatrixProduct(left, right, context);
  if (written === '^' && (isLeftArray || isRightArray)) return typeMatrixPower(left, right, context);
  if (written === '/' && isRightArray) reject(written, left, right, context, "use './' to divide by element");
  if (isLeftArray !== isRightArray && ['+', '-', 'and', 'or'].includes(written)) {
    reject(
      written,
      left,
      right,
      context,
      element === BOOLEAN ? '' : `use '.${written}' to apply a scalar to every element`,
    );
  }
  const type = broadcast(left.type, right.type, element) ?? reject(written, left, right, context, 'the sizes differ');
  return { kind: 'binary', type, operator, left, right, range: context.range };
}

export function typeConditional(condition: Expr, then: Expr, otherwise: Expr, context: TypingContext): Expr {
  if (condition.type.kind !== 'Boolean') {
    mismatch(
      `The condition of 'if' must be a scalar Boolean, but is ${describeType(condition.type)}.`,
      context,
      condition,
    );
  }
  const a = sizesOf(then.type);
  const b = sizesOf(otherwise.type);
  const sameSizes = a.length === b.length && a.every((size, i) => size === b[i]);
  let type = sameSizes ? commonType(then.type, otherwise.type) : undefined;
  if (!type) {
    // Sizes may differ, also inside records, where the condition is known before the run (specification 3.6.5).
    const element = commonElement(elementOf(then.type), elementOf(otherwise.type));
    const mayDifferInSize =
      element ?? (elementOf(then.type).kind === 'record' && elementOf(otherwise.type).kind === 'record');
    const chosen = mayDifferInSize ? knownNumber(condition, context) : undefined;
    if (chosen !== undefined) {
      const branch = chosen ? then : otherwise;
      return element?.kind === 'Real' ? { ...branch, type: withElement(branch.type, element) } : branch;
    }
    if (!element || a.length !== b.length) {
      const types = `${describeType(then.type)} and ${describeType(otherwise.type)}`;
      mismatch(`The branches of this if-expression have different types, ${types}.`, context);
    }
    type = arrayOf(
      element,
      a.map((size, i) => (size === b[i] ? size : UNKNOWN_SIZE)),
    );
  }
  return {
    kind: 'if',
    type,
    condition,
    then: coerce(then, type),
    otherwise: coerce(otherwise, type),
    range: context.range,
  };
}
