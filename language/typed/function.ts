import type { SourceRange } from '../diagnostics';
import type { Expr } from './expression';
import type { Statement } from './statement';
import type { Type } from './types';

/** A component of a function, or a loop index. Its identity is the object, not the name. */
export interface Local {
  readonly name: string;
  readonly type: Type;
  /** For an array with unknown sizes: each size in terms of other locals, or undefined for `:`, which starts empty. */
  readonly sizes?: readonly (Expr | undefined)[];
  /** The default of an input, or the initial value of another local (of a record: built from its fields' bindings). */
  readonly binding?: Expr;
  readonly unit?: string;
}

export interface ExternalCall {
  /** `C`, `FORTRAN 77`, or `host` for a callback that the compiler itself asks for. `builtin` becomes a plain body. */
  readonly language: string;
  readonly name: string;
  /** With the default call written out. Arguments that are outputs or protected locals are written back afterwards. */
  readonly args: readonly Expr[];
  readonly result?: Local;
}

/** A `derivative` annotation (specification 12.7.1). */
export interface DerivativeRule {
  readonly order: number;
  readonly callee: TypedFunction;
  /** Positions among the inputs. */
  readonly noDerivative: readonly number[];
  readonly zeroDerivative: readonly number[];
}

/** An `inverse` annotation: `value` gives the input, in terms of the other inputs and the output. */
export interface InverseRule {
  readonly input: number;
  readonly value: Expr;
}

/** One instance of a function class. Package constants are folded in: the body names no model variable. */
export interface TypedFunction {
  readonly name: string;
  readonly range?: SourceRange;
  readonly inputs: readonly Local[];
  readonly outputs: readonly Local[];
  /** Outputs and protected components, ordered so that each one's sizes and binding use only earlier ones and inputs. */
  locals: readonly Local[];
  /** Assigned after the object exists, since a function may call itself. */
  body: readonly Statement[];
  external?: ExternalCall;
  readonly isImpure: boolean;
  /** From `Inline`; `late` from `LateInline` and `InlineAfterIndexReduction`. Absent without an annotation. */
  readonly inline?: 'always' | 'late' | 'never';
  readonly generatesEvents?: boolean;
  readonly smoothOrder?: number;
  derivatives: readonly DerivativeRule[];
  inverses: readonly InverseRule[];
  /** Set for `function df = der(f, x, y)`, which has no body: the positions of the inputs to differentiate by. */
  readonly partialDerivativeOf?: { readonly callee: TypedFunction; readonly inputs: readonly number[] };
}
