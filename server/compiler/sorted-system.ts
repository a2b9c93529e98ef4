// A model as assignments and loops in the order of computation: what the symbolic passes give to code generation.
//
// Expressions here hold no `der` (a derivative is a variable of its own, named `der(x)`), no `when`, `edge`, `change`,
// `smooth`, and no clock or connection operator. `pre` holds a plain variable. What remains for the run time: relations
// and built-ins with `triggersEvents`, `pre`, `initial`, `terminal`, `sample`, `homotopy`, `delay`, `spatialDistribution`.
// A `when` becomes `if c and not pre(c)`, on a Boolean variable `c` of its own, with nothing in its body triggering events.
import type { FlatModel, Origin } from '../../language/flat/flat-model';
import type { Expr } from '../../language/typed/expression';
import type { Statement } from '../../language/typed/statement';
import type { Externals } from '../../language/typed/value';
import type { Variable } from '../../language/typed/variable';

export interface Assignment {
  readonly kind: 'assignment';
  readonly target: Variable;
  readonly value: Expr;
  readonly origin: Origin;
}

/** An algorithm, a call with several results, or an action. The statements set their outputs' initial values themselves. */
export interface Procedure {
  readonly kind: 'procedure';
  readonly outputs: readonly Variable[];
  readonly statements: readonly Statement[];
  readonly origin: Origin;
}

export interface Residual {
  readonly value: Expr;
  readonly origin: Origin;
}

/** Equations that are solved together, after tearing. */
export interface Loop {
  readonly kind: 'loop';
  /** The Real iteration variables. */
  readonly unknowns: readonly Variable[];
  /**
   * The rest of the loop's variables, in order, computed from the unknowns. A discrete variable may be read before the
   * step that assigns it: the run time repeats the loop until discrete values and relations settle.
   */
  readonly steps: readonly (Assignment | Procedure)[];
  /** As many as there are unknowns. */
  readonly residuals: readonly Residual[];
  /** Whether the residuals are affine in the unknowns, while discrete values and event relations are held. */
  readonly isLinear: boolean;
}

export type Block = Assignment | Procedure | Loop;

export interface State {
  readonly variable: Variable;
  /** Computed by the blocks; it may be another state. */
  readonly derivative: Variable;
}

/**
 * A choice of states that is made while the model runs. The blocks hold the equations
 * `states[i] = candidates[selectors[i]]` and their derivatives. The run time pivots on `jacobian`, sets the selectors
 * to the columns left over, and restarts the states from their candidates.
 */
export interface StateSet {
  /** Most wanted as a state first. */
  readonly candidates: readonly Variable[];
  /** Generated, and also among the system's states. */
  readonly states: readonly Variable[];
  /** Integers from 1, which no block assigns. The initialization blocks do not depend on them. */
  readonly selectors: readonly Variable[];
  /** The constraints' derivatives by the candidates: `candidates.length - states.length` rows. */
  readonly jacobian: readonly (readonly Expr[])[];
}

/** A variable that was removed: `factor * target + offset`, or just `offset` without a target. `not b` is `-1 * b + 1`. */
export interface Alias {
  readonly variable: Variable;
  readonly target?: Variable;
  readonly factor: number;
  readonly offset: number;
}

export interface SortedSystem {
  readonly flat: FlatModel;
  /**
   * Everything that needs storage, each at its `index`. Attributes are merged over aliases, and name only variables of
   * this list. Every numeric variable of the flat model is either here or among the aliases.
   */
  readonly variables: readonly Variable[];
  /** Includes the numeric constants and folded parameters, without a target. */
  readonly aliases: readonly Alias[];
  /** Parameters that may be set between runs. Each is the target of one assignment in `parameters`. */
  readonly tunable: readonly Variable[];
  /** Top-level inputs without a binding. No block assigns them. */
  readonly inputs: readonly Variable[];
  /** Run once: bindings of parameters, external objects, and variables that depend on nothing else. */
  readonly parameters: readonly Block[];
  /**
   * Run after `parameters`, with every other variable and its `pre` at its start value. It gives every state (for a
   * state set, every candidate), every `fixed = false` parameter, and every variable under `pre`. Where it solves for
   * `pre(v)`, that is the variable `initialPre` gives. The run time then copies each variable to its `pre`.
   */
  readonly initialization: readonly Block[];
  /** Stand-ins for `pre(v)` among the initialization's unknowns. */
  readonly initialPre: ReadonlyMap<Variable, Variable>;
  /** Gives every time-varying variable from time, states, inputs and `pre` values. Actions come last. */
  readonly blocks: readonly Block[];
  readonly states: readonly State[];
  readonly stateSets: readonly StateSet[];
}

export interface SortOptions {
  /** The parameters to keep settable. All others are folded to numbers, which gives smaller and faster code. */
  readonly tunable: 'all' | ReadonlySet<string>;
  /** Lets calls of external functions with constant arguments be folded. */
  readonly externals?: Externals;
  readonly checkpoint?: () => void;
}
