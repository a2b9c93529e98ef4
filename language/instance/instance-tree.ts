// The typed instance tree: what `instantiate` makes of a model, and what flattening and the balance check read.
// Names are resolved, for-equations are unrolled, if-equations on parameters are selected, disabled conditional
// components are gone with their connections, and expandable connectors have their final members.
import type { Diagnostic, SourceRange } from '../diagnostics';
import type * as syntax from '../syntax/tree';
import type { Call, Expr } from '../typed/expression';
import type { TypedFunction } from '../typed/function';
import type { Branch, Statement } from '../typed/statement';
import type { Type } from '../typed/types';
import type { Externals, Value } from '../typed/value';
import type { InstanceInfo, Variable } from '../typed/variable';

/** The model itself, or one element of a component of a class that is not a simple type. */
export interface Instance extends InstanceInfo {
  readonly kind: 'instance';
  readonly parent?: Instance;
  /** The component that this is an element of. Absent for the model itself. */
  readonly component?: Component;
  readonly definition: syntax.ClassDefinition;
  readonly restriction: syntax.Restriction;
  /** In declaration order, inherited ones included. */
  readonly components: readonly Component[];
  /** Inherited ones included. */
  readonly equations: readonly InstanceEquation[];
  readonly initialEquations: readonly InstanceEquation[];
  readonly algorithms: readonly InstanceAlgorithm[];
  readonly initialAlgorithms: readonly InstanceAlgorithm[];
}

/** One declared name in one instance. */
export interface Component {
  readonly name: string;
  readonly owner: Instance;
  /** After redeclaration. A member added to an expandable connector has that of the connector it was copied from. */
  readonly declaration: syntax.ComponentDeclaration;
  /** Of its class. A `connector` or `type` may be simple, as `RealInput` is. */
  readonly restriction: syntax.Restriction;
  /** The declaration's dimensions, then those of its type. */
  readonly sizes: readonly number[];
  /** Declared in a protected section of its owner. */
  readonly isProtected: boolean;
  /** These three include what the component's class and the components around it say. */
  readonly variability?: syntax.Variability;
  readonly causality?: syntax.Causality;
  readonly connection?: 'flow' | 'stream';
  /** The scalars of a component of a simple type, in row-major order. Empty for any other. */
  readonly variables: readonly Variable[];
  /** The elements of any other component, in row-major order. */
  readonly instances: readonly Instance[];
  /** Set for an `outer` component, which has no variables or instances of its own. */
  readonly inner?: Component;
  /** Of a simple component. That of a record is handed down to its fields. */
  readonly binding?: Binding;
  /** Of an overdetermined type or record (specification 9.4). */
  readonly equalityConstraint?: TypedFunction;
}

/** For a constant or parameter, each `Variable.binding` is set from this. For others it stands for equations. */
export interface Binding {
  /** Has the sizes of the component. */
  readonly value: Expr;
  readonly range: SourceRange;
  /** The instance whose class holds the text: the owner for a declaration equation, one further out for a modifier. */
  readonly writtenIn: Instance;
}

/** One element of a component. A `Variable` has no `kind`. */
export type Element = Instance | Variable;

export function isInstance(element: Element): element is Instance {
  return 'kind' in element;
}

export interface ConnectorEnd {
  readonly element: Element;
  readonly component: Component;
  /** Specification 9.1.2. */
  readonly isInside: boolean;
  readonly range: SourceRange;
}

/** `range` is the same object for every instance and loop pass of one source equation. */
export type InstanceEquation = { readonly range: SourceRange } & (
  | { readonly kind: 'equality'; readonly left: Expr; readonly right: Expr }
  /** `(a, , b) = f(x)` */
  | { readonly kind: 'outputs'; readonly targets: readonly (Expr | undefined)[]; readonly call: Call }
  /** `assert`, `terminate`, `reinit` of one scalar, or a call made for its effect. */
  | { readonly kind: 'action'; readonly statement: Statement }
  /** Its conditions vary, cannot be evaluated, or use `cardinality`, `isRoot` or `rooted`. It holds no `connect`. */
  | {
      readonly kind: 'if';
      readonly branches: readonly Branch<InstanceEquation>[];
      readonly otherwise: readonly InstanceEquation[];
    }
  | { readonly kind: 'when'; readonly branches: readonly Branch<InstanceEquation>[] }
  /** One pair of elements: a `connect` of arrays gives several. Whether their members match is not yet checked. */
  | { readonly kind: 'connect'; readonly left: ConnectorEnd; readonly right: ConnectorEnd }
  /** An overdetermined type that is an array is given by its first variable. */
  | { readonly kind: 'branch'; readonly from: Element; readonly to: Element }
  | { readonly kind: 'root'; readonly node: Element }
  | { readonly kind: 'potential-root'; readonly node: Element; readonly priority: number }
  | {
      readonly kind: 'transition';
      readonly from: Instance;
      readonly to: Instance;
      readonly condition: Expr;
      readonly immediate: boolean;
      readonly reset: boolean;
      readonly synchronize: boolean;
      readonly priority: number;
    }
  | { readonly kind: 'initial-state'; readonly state: Instance }
);

export interface InstanceAlgorithm {
  readonly statements: readonly Statement[];
  readonly range: SourceRange;
}

export interface InstanceModel {
  readonly root: Instance;
  /**
   * Every scalar in declaration order, with its attributes, and its binding if it is a constant or parameter.
   * Constants of packages are not here: their uses are literals. Uses of the model's own constants stay references.
   */
  readonly variables: readonly Variable[];
  /** The argument of `cardinality`, `isRoot`, `rooted` and `activeState` is an Integer literal: a position in this list. */
  readonly operands: readonly Element[];
  /** Evaluates a constant or parameter, and marks it and all it needs as structural. Throws `DiagnosticError`. */
  valueOf(variable: Variable): Value;
  /** The `record` node of an instance of a record or connector. */
  referenceTo(instance: Instance): Expr;
  typeOf(component: Component): Type;
}

export interface InstantiateOptions {
  readonly externals?: Externals;
  /** Outermost modifiers, by flat name (`body.m`, `z[1]`), with values resolved in the model's scope. */
  readonly overrides?: readonly { readonly name: string; readonly value: syntax.Expression }[];
  /** Further Real components of the root, each bound to a scalar expression. */
  readonly probes?: readonly { readonly name: string; readonly value: syntax.Expression }[];
  /** The class is checked rather than run: it may be partial, and parameters may lack values. */
  readonly checkOnly?: boolean;
  /**
   * With `checkOnly`: only the root's own text is typed. A component that is a model or block gets no equations, and of
   * its components only the public connectors and inputs, and those that something else needs.
   */
  readonly shallow?: boolean;
  readonly checkpoint?: () => void;
}

export interface InstantiateResult {
  /** Absent after an error, and where `undecided` is set. */
  readonly model?: InstanceModel;
  /** Under `checkOnly`: why there is no model although nothing need be wrong, such as a size without a value. */
  readonly undecided?: string;
  readonly diagnostics: readonly Diagnostic[];
}
