import type { SourceRange } from '../diagnostics';
import type { Expr } from './expression';
import type { ElementType } from './types';

export type Variability = 'constant' | 'parameter' | 'discrete' | 'continuous';
export type StateSelect = 'never' | 'avoid' | 'default' | 'prefer' | 'always';

/** The model itself or a structured component in it, as far as messages and later stages need to know it. */
export interface InstanceInfo {
  /** Such as `circuit.r[2]`; empty for the model itself. */
  readonly path: string;
  readonly className: string;
  /** The component's name in its declaration; for the model itself, the class's name. */
  readonly range: SourceRange;
  readonly parent?: InstanceInfo;
}

/** Scalar expressions of parameters, or values that had to be evaluated. */
export interface Attributes {
  readonly start?: Expr;
  /** How many components deep `start` was set. Among aliases the smallest wins (specification 8.6.2). */
  readonly startDepth?: number;
  /** Absent where not stated: the default is true for parameters and constants, and false otherwise. */
  readonly fixed?: boolean;
  readonly min?: Expr;
  readonly max?: Expr;
  readonly nominal?: Expr;
  readonly stateSelect?: StateSelect;
  readonly unit?: string;
  readonly unitRange?: SourceRange;
  readonly displayUnit?: string;
  readonly quantity?: string;
  /** From the type's `absoluteValue` annotation: false for a temperature difference. */
  readonly absoluteValue?: boolean;
}

/** One scalar of a model. Its identity is the object. The mutable fields are complete once the model is flat. */
export interface Variable {
  /** As Modelica writes it: `body.r[2]`, `m[2,1]`, `'a,b'`. */
  readonly name: string;
  readonly type: ElementType;
  /** Integers, Booleans, enumerations and strings are `discrete` at most. */
  variability: Variability;
  /** The position in the list of variables that currently holds it, so that passes can use arrays for maps. */
  index: number;
  attributes: Attributes;
  /** Of a constant or parameter. The binding of any other variable is among the equations. */
  binding?: Expr;
  /** A parameter whose value shaped the flat model (a size, a condition, `Evaluate = true`), or that such a one needs. */
  isStructural?: boolean;
  readonly isFinal?: boolean;
  /** Protected itself, or inside a protected component. */
  readonly isProtected?: boolean;
  readonly causality?: 'input' | 'output';
  /** An input or output of the model itself. Such an input without a binding is known, and is no unknown. */
  readonly isTopLevel?: boolean;
  readonly connection?: 'flow' | 'stream';
  readonly description?: string;
  /** From `__Acausal_validRange`: where the model can be trusted, which may be narrower than `min` and `max`. */
  readonly validRange?: { readonly min?: number; readonly max?: number; readonly comment?: string };
  /** The name in its declaration. Absent for variables that the compiler introduces. */
  readonly range?: SourceRange;
  /** The instance that declares it. */
  readonly owner?: InstanceInfo;
}
