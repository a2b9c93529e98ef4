import type { Diagnostic } from '../../../language/diagnostics';
import type { FlatModel, Origin } from '../../../language/flat/flat-model';
import { numberOf, reference, string } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';
import { REAL, type ElementType } from '../../../language/typed/types';
import type { Attributes, Variability, Variable } from '../../../language/typed/variable';
import type { Assignment, SortOptions } from '../sorted-system';
import { CallResolver } from '../symbolic/resolve-calls';
import { createRewrite } from '../symbolic/rewrite';
import { AliasTable } from './alias-table';
import { equality, type Equality } from './equation';

const NO_ATTRIBUTES: Attributes = {};

export const isParameter = (variable: Variable): boolean =>
  variable.variability === 'parameter' || variable.variability === 'constant';

export function startOf({ attributes, type }: Variable): Expr {
  if (attributes.start) return attributes.start;
  if (type.kind === 'String') return string('');
  return type.kind === 'enumeration' ? (attributes.min ?? numberOf(1, type)) : numberOf(0, type);
}

export function forEachVariable(expr: Expr, visit: (variable: Variable) => void): void {
  if (expr.kind === 'variable') return visit(expr.variable);
  if (expr.kind === 'binary') {
    forEachVariable(expr.left, visit);
    return forEachVariable(expr.right, visit);
  }
  if (expr.kind !== 'number') forEachVariableBelow(expr, visit);
}

/** Apart, so that the commoner nodes do not pay for the closure. */
function forEachVariableBelow(expr: Expr, visit: (variable: Variable) => void): void {
  forEachChild(expr, (child) => forEachVariable(child, visit));
}

/** The variables of one translation, and what the passes have found out about them. */
export class Workspace {
  /** Each at its `index`. Passes add to it, and mark as removed what they no longer need. */
  readonly variables: Variable[] = [];
  readonly diagnostics: Diagnostic[] = [];
  readonly aliases = new AliasTable();
  readonly calls: CallResolver;
  /** Also inlines the functions that must stay calls while equations are differentiated. */
  readonly lateCalls: CallResolver;
  /** For equations that belong to no statement. */
  readonly origin: Origin;
  readonly inputs = new Set<Variable>();
  /** Given by a when-clause, and so constant between events. */
  readonly assignedInWhen = new Set<Variable>();
  /** Named by `pre`, `reinit` or an assignment, so that no other variable or value can stand for them. */
  readonly pinned = new Set<Variable>();
  readonly reinitialized = new Map<Variable, Origin>();
  /** For the variable of each when-condition: whether its branch is active in the initialization. */
  readonly initialGuards = new Map<Variable, Expr>();
  /** Bindings of the parameters that are known before the initialization, in order. */
  readonly bindings: Assignment[] = [];
  /** Parameters with `fixed = false` and those that depend on them, and the bindings among them. */
  readonly solvedParameters = new Set<Variable>();
  readonly solvedBindings: Equality[] = [];

  /** These three are by the variable's index. */
  private readonly removed: boolean[] = [];
  private readonly derivatives: (Variable | undefined)[] = [];
  private readonly integrals: (Variable | undefined)[] = [];
  private readonly defaults = new Map<Variable, Expr>();
  private readonly withDefaults = createRewrite({
    replace: (node) => (node.kind === 'variable' ? this.defaults.get(node.variable) : undefined),
    finishCall: (call) => this.calls.resolve(call),
    isSimplified: true,
  });

  constructor(
    readonly flat: FlatModel,
    readonly options: SortOptions,
  ) {
    this.calls = new CallResolver(options.externals, options.checkpoint);
    this.lateCalls = new CallResolver(options.externals, options.checkpoint, true);
    this.origin = { kind: 'generated', range: flat.root.range, instance: flat.root };
  }

  /** Written out, since spreading is several times slower, and gives objects of several shapes. */
  copy(declared: Variable): Variable {
    return this.add({
      name: declared.name,
      type: declared.type,
      variability: declared.variability,
      index: this.variables.length,
      attributes: declared.attributes,
      binding: declared.binding,
      isStructural: declared.isStructural,
      isFinal: declared.isFinal,
      isProtected: declared.isProtected,
      causality: declared.causality,
      isTopLevel: declared.isTopLevel,
      connection: declared.connection,
      description: declared.description,
      validRange: declared.validRange,
      range: declared.range,
      owner: declared.owner,
    } satisfies Record<keyof Variable, unknown>);
  }

  /** A name that starts with `$` cannot be a model's. */
  create(name: string, type: ElementType = REAL, variability: Variability = 'continuous'): Variable {
    return this.copy({ name, type, variability, index: 0, attributes: NO_ATTRIBUTES });
  }

  createNumbered(prefix: string, type?: ElementType, variability?: Variability): Variable {
    return this.create(`$${prefix}${this.variables.length}`, type, variability);
  }

  private add(variable: Variable): Variable {
    this.variables.push(variable);
    this.aliases.addVariable();
    this.removed.push(false);
    this.derivatives.push(undefined);
    this.integrals.push(undefined);
    return variable;
  }

  setRemoved(variable: Variable, isRemoved = true): void {
    this.removed[variable.index] = isRemoved;
  }

  isRemoved(variable: Variable): boolean {
    return this.removed[variable.index];
  }

  /** The variables that change with time and that equations have to give. */
  unknowns(): Variable[] {
    return this.variables.filter((v) => !this.removed[v.index] && !isParameter(v) && !this.inputs.has(v));
  }

  isContinuous(variable: Variable): boolean {
    if (variable.variability === 'discrete' && (this.assignedInWhen.has(variable) || this.inputs.has(variable)))
      return false;
    return variable.type.kind === 'Real' && !isParameter(variable);
  }

  /** Makes the variable `der(x)` at the first call. */
  derivativeOf(variable: Variable): Variable {
    let derivative = this.derivatives[variable.index];
    if (!derivative) {
      derivative = this.create(`der(${variable.name})`);
      this.derivatives[variable.index] = derivative;
      this.integrals[derivative.index] = variable;
    }
    return derivative;
  }

  /** Whether `der(x)` is a variable of the system, or an alias of one. */
  hasDerivative(variable: Variable): boolean {
    const derivative = this.derivatives[variable.index];
    return !!derivative && (!this.isRemoved(derivative) || !!this.aliases.replacementOf(derivative));
  }

  integralOf(variable: Variable): Variable | undefined {
    return this.integrals[variable.index];
  }

  /** `x` for `x`, `der(x)` and `der(der(x))`. */
  baseOf(variable: Variable): Variable {
    for (let lower = this.integrals[variable.index]; lower; lower = this.integrals[lower.index]) variable = lower;
    return variable;
  }

  originOf(variable: Variable): Origin {
    const { range, owner } = this.baseOf(variable);
    return range ? { kind: 'binding', range, instance: owner ?? this.flat.root } : this.origin;
  }

  /** The parameters that `value` names must be bound already. */
  bind(parameter: Variable, value: Expr, origin: Origin): void {
    let isSolved = false;
    if (this.solvedParameters.size > 0)
      forEachVariable(value, (used) => (isSolved ||= this.solvedParameters.has(used)));
    if (isSolved) {
      this.solvedParameters.add(parameter);
      this.solvedBindings.push(equality(reference(parameter), value, origin));
      return;
    }
    this.bindings.push({ kind: 'assignment', target: parameter, value, origin });
    const known = parameter.type.kind === 'external-object' ? value : this.withDefaults(value);
    if (known.kind === 'number' || known.kind === 'string') this.defaults.set(parameter, known);
  }

  /** The value of an expression of parameters while none is set anew. Undefined for any other expression. */
  defaultOf(expr: Expr): number | undefined {
    if (expr.kind === 'number') return expr.value;
    if (this.defaults.size === 0 || !this.hasDefaults(expr)) return undefined;
    const value = this.withDefaults(expr);
    return value.kind === 'number' ? value.value : undefined;
  }

  private hasDefaults(expr: Expr): boolean {
    if (expr.kind === 'variable') return this.defaults.has(expr.variable);
    let hasAll = expr.kind !== 'time';
    forEachChild(expr, (child) => (hasAll &&= this.hasDefaults(child)));
    return hasAll;
  }
}
