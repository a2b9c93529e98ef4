// Types of resolved expressions. All of it is plain data, so that it can be sent to a worker.

export interface EnumerationType {
  readonly kind: 'enumeration';
  readonly name: string;
  readonly literals: readonly string[];
}

export interface RecordType {
  readonly kind: 'record';
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
}

/** The size of a dimension that is known only when a function runs. */
export const UNKNOWN_SIZE = -1;

export interface ArrayType {
  readonly kind: 'array';
  readonly element: ElementType;
  readonly sizes: readonly number[];
  /** For each dimension, the Boolean or enumeration type that indexes it. Absent where all are Integer. */
  readonly indexTypes?: readonly (ElementType | undefined)[];
}

export type ElementType =
  | { readonly kind: 'Real' | 'Integer' | 'Boolean' | 'String' | 'Clock' }
  | EnumerationType
  | RecordType
  | { readonly kind: 'external-object'; readonly name: string }
  | { readonly kind: 'function'; readonly inputs: readonly Type[]; readonly outputs: readonly Type[] }
  /** The result of a call with no output. */
  | { readonly kind: 'void' };

export type Type = ElementType | ArrayType;

export const REAL: ElementType = { kind: 'Real' };
export const INTEGER: ElementType = { kind: 'Integer' };
export const BOOLEAN: ElementType = { kind: 'Boolean' };
export const STRING: ElementType = { kind: 'String' };
export const CLOCK: ElementType = { kind: 'Clock' };
export const VOID: ElementType = { kind: 'void' };

const NO_SIZES: readonly number[] = [];

export function elementOf(type: Type): ElementType {
  return type.kind === 'array' ? type.element : type;
}

export function sizesOf(type: Type): readonly number[] {
  return type.kind === 'array' ? type.sizes : NO_SIZES;
}

/** `type` with further dimensions in front. */
export function arrayOf(type: Type, sizes: readonly number[]): Type {
  if (sizes.length === 0) return type;
  if (type.kind !== 'array') return { kind: 'array', element: type, sizes };
  const indexTypes = type.indexTypes && [...sizes.map(() => undefined), ...type.indexTypes];
  return { kind: 'array', element: type.element, sizes: [...sizes, ...type.sizes], indexTypes };
}

/** Whether a value of this type is one number: Booleans are 0 and 1, and enumerations count from 1. */
export function isNumber(type: Type): boolean {
  return type.kind === 'Real' || type.kind === 'Integer' || type.kind === 'Boolean' || type.kind === 'enumeration';
}
