import type { Diagnostic, SourceRange } from '../diagnostics';
import type * as syntax from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { Branch, Statement } from '../typed/statement';
import type { Externals } from '../typed/value';
import type { InstanceInfo, Variable } from '../typed/variable';

/** Where an equation comes from. Every stage hands it on, so that a solver failure can point at a line. */
export interface Origin {
  readonly kind: 'written' | 'binding' | 'connection' | 'unconnected-flow' | 'generated';
  /** The source statement. The scalars, loop passes and instances of one statement share this object. */
  readonly range: SourceRange;
  /** The instance whose class holds the statement. */
  readonly instance: InstanceInfo;
}

/**
 * Both sides are scalars. Arrays and records occur only below them: as arguments and results of calls, and under a
 * subscript that varies. The branches of an if-equation with a varying condition are merged into if-expressions,
 * as `v = if ...` where every branch gives the same variable. Inside a `when` on a Boolean, `left` is a variable.
 */
export interface Equality {
  readonly kind: 'equality';
  readonly left: Expr;
  readonly right: Expr;
  readonly origin: Origin;
}

/** `assert`, `terminate`, `reinit` or a call made for its effect, perhaps inside `if` statements. It counts as no equation. */
export interface Action {
  readonly kind: 'action';
  readonly statement: Statement;
  readonly origin: Origin;
}

/** A condition is a Boolean, an `array` of Booleans, or a Clock. Every branch gives the same variables. */
export interface WhenEquation {
  readonly kind: 'when';
  readonly branches: readonly Branch<Equality | Action>[];
  readonly origin: Origin;
}

/** An algorithm section. It counts as one equation for each output. Its expressions may work on whole arrays. */
export interface Algorithm {
  readonly kind: 'algorithm';
  readonly statements: readonly Statement[];
  readonly outputs: readonly Variable[];
  readonly origin: Origin;
}

export type Equation = Equality | Action | WhenEquation | Algorithm;

/** `transition(from, to, ...)` (specification 17.1). */
export interface Transition {
  readonly from: InstanceInfo;
  readonly to: InstanceInfo;
  readonly condition: Expr;
  readonly immediate: boolean;
  readonly reset: boolean;
  readonly synchronize: boolean;
  readonly priority: number;
  readonly origin: Origin;
}

export interface StateMachines {
  /** The argument of `activeState` is an Integer literal: a position in this list. */
  readonly states: readonly InstanceInfo[];
  readonly initialStates: readonly { readonly state: InstanceInfo; readonly origin: Origin }[];
  readonly transitions: readonly Transition[];
}

export interface Experiment {
  readonly startTime?: number;
  readonly stopTime?: number;
  readonly interval?: number;
  readonly tolerance?: number;
}

export interface FlatModel {
  readonly name: string;
  readonly definition: syntax.ClassDefinition;
  readonly root: InstanceInfo;
  /** Constants and parameters too, in declaration order. Uses of constants and structural parameters are folded. */
  readonly variables: readonly Variable[];
  readonly equations: readonly Equation[];
  readonly initialEquations: readonly Equation[];
  /** Top-level inputs without a binding: they are known, and no equation gives them. */
  readonly inputs: readonly Variable[];
  readonly stateMachines?: StateMachines;
  /** Scalars before any simplification. */
  readonly counts: { readonly equations: number; readonly unknowns: number };
  readonly experiment: Experiment;
}

export interface FlattenOptions {
  readonly externals?: Externals;
  /** Outermost modifiers, by flat name (`body.m`, `z[1]`), with values resolved in the model's scope. */
  readonly overrides?: readonly { readonly name: string; readonly value: syntax.Expression }[];
  /** Further Real variables, each bound to a scalar expression that is resolved in the model's scope. */
  readonly probes?: readonly { readonly name: string; readonly value: syntax.Expression }[];
  /** The class is checked rather than run: it may be partial, and parameters may lack values. */
  readonly checkOnly?: boolean;
  /** As in `InstantiateOptions`. */
  readonly shallow?: boolean;
  /** Sees the model while its expressions still name their constants and keep their ranges, and may rewrite it. */
  readonly beforeFolding?: (model: FlatModel) => FlatModel;
  /** Called often in long loops; it may throw `Cancelled`. */
  readonly checkpoint?: () => void;
}

export interface FlattenResult {
  /** Absent after an error that leaves no trustworthy model. An unbalanced model is still given. */
  readonly model?: FlatModel;
  /** Under `checkOnly`: why there is no model although nothing is wrong, such as a size without a value. */
  readonly undecided?: string;
  readonly diagnostics: readonly Diagnostic[];
}
