// Type compatibility of expressions (specification 6.7).
import type { Expr } from '../typed/expression';
import type { Local } from '../typed/function';
import { arrayOf, elementOf, INTEGER, REAL, sizesOf, UNKNOWN_SIZE } from '../typed/types';
import type { ArrayType, ElementType, RecordType, Type } from '../typed/types';

export function isNumeric(type: Type): boolean {
  const { kind } = elementOf(type);
  return kind === 'Real' || kind === 'Integer';
}

export function describeType(type: Type): string {
  if (type.kind === 'array') {
    return `${describeType(type.element)}[${type.sizes.map((size) => (size === UNKNOWN_SIZE ? ':' : size)).join(', ')}]`;
  }
  if (type.kind === 'void') return 'no value';
  return 'name' in type ? type.name : type.kind;
}

/** The same sizes and index types around another element type. */
export function withElement(type: Type, element: ElementType): Type {
  if (type.kind !== 'array') return element;
  return type.element === element ? type : { ...type, element };
}

/** The type of what is left after one scalar subscript. */
export function rowType(type: ArrayType): Type {
  if (type.sizes.length === 1) return type.element;
  return { kind: 'array', element: type.element, sizes: type.sizes.slice(1), indexTypes: type.indexTypes?.slice(1) };
}

export const sizeMatches = (a: number, b: number): boolean => a === b || a === UNKNOWN_SIZE || b === UNKNOWN_SIZE;

export function sizesMatch(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!sizeMatches(a[i], b[i])) return false;
  return true;
}

/** Of two matching lists of sizes, whatever either knows. */
export function mergeSizes(a: readonly number[], b: readonly number[]): readonly number[] {
  return a.includes(UNKNOWN_SIZE) ? a.map((size, i) => (size === UNKNOWN_SIZE ? b[i] : size)) : a;
}

function fieldNamed(type: RecordType, name: string, likelyAt: number): number {
  return type.fields[likelyAt]?.name === name ? likelyAt : type.fields.findIndex((field) => field.name === name);
}

function isElementAssignable(target: ElementType, source: ElementType): boolean {
  if (target === source) return true;
  switch (target.kind) {
    case 'Real':
      return source.kind === 'Real' || source.kind === 'Integer';
    case 'enumeration':
      return (
        source.kind === 'enumeration' &&
        (target.literals.length === 0 ||
          (target.literals.length === source.literals.length &&
            target.literals.every((name, i) => name === source.literals[i])))
      );
    case 'record':
      return (
        source.kind === 'record' &&
        target.fields.length === source.fields.length &&
        target.fields.every((field, i) => {
          const position = fieldNamed(source, field.name, i);
          return position >= 0 && isAssignable(field.type, source.fields[position].type);
        })
      );
    case 'external-object':
      return source.kind === 'external-object' && source.name === target.name;
    case 'function':
      return (
        source.kind === 'function' &&
        source.inputs.length >= target.inputs.length &&
        source.outputs.length >= target.outputs.length &&
        target.inputs.every((type, i) => isAssignable(source.inputs[i], type)) &&
        target.outputs.every((type, i) => isAssignable(type, source.outputs[i]))
      );
    default:
      return target.kind === source.kind;
  }
}

/** Whether a value of type `source` may stand where `target` is expected. An unknown size matches any. */
export function isAssignable(target: Type, source: Type): boolean {
  return sizesMatch(sizesOf(target), sizesOf(source)) && isElementAssignable(elementOf(target), elementOf(source));
}

export function commonElement(a: ElementType, b: ElementType): ElementType | undefined {
  if (isElementAssignable(a, b)) return a;
  return isElementAssignable(b, a) ? b : undefined;
}

/** The type that both convert to. */
export function commonType(a: Type, b: Type): Type | undefined {
  if (a === b) return a;
  const element = commonElement(elementOf(a), elementOf(b));
  if (!element || !sizesMatch(sizesOf(a), sizesOf(b))) return undefined;
  if (a.kind !== 'array') return element;
  const sizes = mergeSizes(a.sizes, sizesOf(b));
  return sizes === a.sizes && element === a.element ? a : { ...a, element, sizes };
}

/** Integer if all are, else Real. */
export function numericElement(operands: readonly Expr[]): ElementType {
  return operands.every((operand) => elementOf(operand.type).kind === 'Integer') ? INTEGER : REAL;
}

function needsReordering(target: ElementType, source: ElementType): boolean {
  if (target === source || target.kind !== 'record' || source.kind !== 'record') return false;
  return target.fields.some(({ name, type }, i) => {
    const other = source.fields[i];
    return other?.name !== name || needsReordering(elementOf(type), elementOf(other.type));
  });
}

/** An assignable expression with the fields of its records in the order of `target`. */
export function coerce(expr: Expr, target: Type): Expr {
  const element = elementOf(target);
  const source = expr.type;
  if (!needsReordering(element, elementOf(source))) return expr;
  if (source.kind === 'array') {
    const type = withElement(source, element);
    if (expr.kind === 'array') return { ...expr, type, elements: expr.elements.map((row) => coerce(row, element)) };
    const index: Local = { name: 'element', type: rowType(source) };
    const body = coerce({ kind: 'local', type: index.type, local: index }, element);
    return { kind: 'comprehension', type, index, values: expr, body, range: expr.range };
  }
  const record = source as RecordType;
  const fields = (element as RecordType).fields.map(({ name, type }, i) => {
    const field = fieldNamed(record, name, i);
    const value: Expr =
      expr.kind === 'record'
        ? expr.fields[field]
        : { kind: 'field', type: record.fields[field].type, base: expr, field };
    return coerce(value, type);
  });
  return { kind: 'record', type: element, fields, range: expr.range };
}

export const vectorOf = (element: Type, size: number): Type => arrayOf(element, [size]);
