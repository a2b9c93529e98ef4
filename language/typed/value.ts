import type { TypedFunction } from './function';

/** Elements in row-major order. */
export interface ArrayValue {
  readonly kind: 'array';
  readonly sizes: readonly number[];
  readonly data: Value[];
}

export interface RecordValue {
  readonly kind: 'record';
  readonly fields: Value[];
}

export interface ClosureValue {
  readonly kind: 'closure';
  readonly callee: TypedFunction;
  readonly bound: readonly (Value | undefined)[];
}

/** What an external object's constructor returned. Only external functions look inside. */
export interface ObjectValue {
  readonly kind: 'object';
  readonly state: unknown;
}

/** Booleans are 0 and 1, and enumerations count from 1. */
export type Value = number | string | ArrayValue | RecordValue | ClosureValue | ObjectValue;

export interface ExternalFunction {
  /** It writes, deletes, prints or runs something, so checking must not call it. */
  readonly hasSideEffects: boolean;
  /**
   * Takes the arguments of the `external` clause, arrays in row-major order for Fortran too. It returns the C result,
   * and gives outputs by replacing entries of `args` or filling their `data`. It reports a fault as a `DiagnosticError`.
   */
  call(args: Value[]): Value | undefined;
}

/** The C and Fortran functions that we provide ourselves, by their external names. */
export interface Externals {
  find(name: string): ExternalFunction | undefined;
}
