// The local unknowns and equations of one model (specification 4.7).
import { countEquations } from '../flat/counts';
import type { Equation, FlatModel } from '../flat/flat-model';
import { isUnknown } from '../flat/instances';
import type { Component, Instance, InstanceEquation } from '../instance/instance-tree';
import type { Expr } from '../typed/expression';
import { contains } from '../typed/traverse';
import type { Variable } from '../typed/variable';
import {
  holdsExpandable,
  isConnector,
  isFromOutside,
  isModelLike,
  isSharedOutput,
  isWithin,
  leavesOf,
} from './components';
import { modelAround, overdeterminedNodes, unknownsOf, type OverdeterminedNode } from './components';
import { buildSystem, forEachRow, type EquationSystem, type HiddenEquations } from './equation-system';
import { unrootedTrees } from './spanning-trees';

export interface Counts {
  readonly equations: number;
  readonly unknowns: number;
}

/** Scalars that belong to one of the model's own declarations. */
export interface Share {
  readonly component: Component;
  readonly variables: readonly Variable[];
}

export class LocalBalance {
  /** The model's own variables, and the inputs and flows of its components. */
  readonly unknowns: Share[] = [];
  /** The inputs and flows for which a user of the model gives an equation. */
  readonly supplied: Share[] = [];
  readonly equations: Equation[] = [];
  /** What the choice of roots among overdetermined connectors adds to the equations; it may be negative. */
  readonly rootEquations: number;
  readonly counts: Counts;
  /** Why the counts say nothing about this model by itself. */
  readonly undecided?: string;
  /** Some equations hold only for a certain number of connections from outside. */
  readonly dependsOnUse: boolean;
  readonly hasSubmodels: boolean;
  readonly hasOverdeterminedConnectors: boolean;
  /** Bindings for variables of components, which stand in for the components' own equations. */
  private readonly passedOn: Equation[] = [];
  private readonly trees: HiddenEquations[];
  private readonly excessOf = new Map<Instance, number>();

  /** `written` are the equations whose origin lies in the instance, outside its submodels. */
  constructor(
    readonly model: FlatModel,
    readonly instance: Instance,
    written: readonly Equation[],
  ) {
    const nodes: OverdeterminedNode[] = [];
    for (const component of instance.components) {
      if (!isModelLike(component)) this.addOwn(component, nodes);
      else this.addSubmodels(component, nodes);
    }
    this.sortOut(written);
    this.trees = unrootedTrees(instance, nodes, written);
    const sum = (numbers: Iterable<number>): number => [...numbers].reduce((a, b) => a + b, 0);
    const size = (shares: readonly Share[]): number => sum(shares.map(({ variables }) => variables.length));
    this.rootEquations = sum(this.trees.map(({ count }) => count)) - sum(this.excessOf.values());
    this.counts = {
      equations: countEquations(this.equations) + size(this.supplied) + this.rootEquations,
      unknowns: size(this.unknowns),
    };
    this.hasSubmodels = this.excessOf.size > 0;
    this.hasOverdeterminedConnectors = nodes.length > 0;
    this.dependsOnUse = this.supplied.length > 0 && instance.equations.some(asksCardinality);
    const isOpen = this.dependsOnUse && this.counts.equations !== this.counts.unknowns;
    this.undecided = isOpen ? 'its equations depend on how it is connected' : whyUndecided(model, instance);
  }

  /** Submodels and the surroundings are hidden equations on the variables that they share with this model. */
  system(areInputsKnown: boolean): EquationSystem | undefined {
    const own = this.unknowns.flatMap(({ variables }) => variables);
    const equations = [...this.equations, ...this.passedOn];
    const given = new Set(own);
    for (const equation of this.passedOn) given.add(targetOf(equation)!);
    const columns = new Set([...given, ...this.trees.flatMap(({ variables }) => variables)]);
    const note = (variable: Variable): unknown =>
      isUnknown(variable) && this.submodelOf(variable) && columns.add(variable);
    forEachRow(equations, note, () => undefined);

    const inside = new Map<Instance, { count: number; variables: Variable[] }>();
    for (const [submodel, excess] of this.excessOf) inside.set(submodel, { count: -excess, variables: [] });
    for (const variable of columns) {
      const block = inside.get(this.submodelOf(variable)!);
      block?.variables.push(variable);
      if (block && !given.has(variable)) block.count++;
    }
    return buildSystem(this.model, [...columns], equations, [
      ...this.surroundings(areInputsKnown),
      ...this.trees,
      ...inside.values(),
    ]);
  }

  /** Unless inputs are taken as known, a user may give one through an equation on an output, which inverts the model. */
  surroundings(areInputsKnown: boolean): HiddenEquations[] {
    const isOpen = ({ component }: Share, { connection }: Variable): boolean =>
      isConnector(component) && (connection === 'flow' || !areInputsKnown);
    const [open, known] = [true, false].map((wanted) =>
      this.supplied.flatMap((share) => share.variables.filter((each) => isOpen(share, each) === wanted)),
    );
    const connectors = this.instance.components.filter((each) => isConnector(each) && !each.isProtected);
    const variables = connectors.flatMap(unknownsOf).filter(({ causality }) => !areInputsKnown || !causality);
    return [{ count: open.length, variables }, ...known.map((variable) => ({ count: 1, variables: [variable] }))];
  }

  private addOwn(component: Component, nodes: OverdeterminedNode[]): void {
    const variables = unknownsOf(component);
    if (variables.length === 0) return;
    this.unknowns.push({ component, variables });
    if (isConnector(component)) nodes.push(...overdeterminedNodes(component));
    const isSupplied = ({ binding, causality, connection }: Component): boolean => {
      if (connection === 'flow' && isConnector(component)) return !component.isProtected;
      if (binding && !isWithin(binding.writtenIn, this.instance)) return true;
      if (binding && !(isConnector(component) && handsOn(binding.value))) return false;
      return (causality === 'input' && !component.isProtected) || isFromOutside(component);
    };
    const supplied = leavesOf(component).flatMap((leaf) => (isSupplied(leaf) ? leaf.variables.filter(isUnknown) : []));
    if (supplied.length > 0) this.supplied.push({ component, variables: supplied });
  }

  private addSubmodels(component: Component, nodes: OverdeterminedNode[]): void {
    const variables: Variable[] = [];
    for (const submodel of component.instances) {
      let excess = 0;
      for (const member of submodel.components) {
        if (member.isProtected || isModelLike(member)) continue;
        for (const { binding, causality, connection, variables: scalars } of leavesOf(member)) {
          const isOpen =
            !binding ||
            (isConnector(member) && (handsOn(binding.value) || modelAround(binding.writtenIn) === this.instance));
          const isFlow = connection === 'flow' && isConnector(member);
          if (isFlow || (causality === 'input' && isOpen))
            for (const each of scalars) if (isUnknown(each)) variables.push(each);
        }
        for (const node of isConnector(member) ? overdeterminedNodes(member) : []) {
          nodes.push(node);
          excess += node.excess;
        }
      }
      this.excessOf.set(submodel, excess);
    }
    if (variables.length > 0) this.unknowns.push({ component, variables });
  }

  private sortOut(written: readonly Equation[]): void {
    const [unknowns, supplied] = [this.unknowns, this.supplied].map(
      (shares) => new Set(shares.flatMap(({ variables }) => variables)),
    );
    for (const equation of written) {
      const { kind } = equation.origin;
      if (kind === 'binding' && !unknowns.has(targetOf(equation)!)) this.passedOn.push(equation);
      else if (kind !== 'unconnected-flow' || !supplied.has(targetOf(equation)!)) this.equations.push(equation);
    }
  }

  private submodelOf({ owner }: Variable): Instance | undefined {
    while (owner && owner.parent !== this.instance) owner = owner.parent;
    return this.excessOf.has(owner as Instance) ? (owner as Instance) : undefined;
  }
}

/** The variable that stands alone on the left. */
export function targetOf(equation: Equation): Variable | undefined {
  return equation.kind === 'equality' && equation.left.kind === 'variable' ? equation.left.variable : undefined;
}

/** `RealInput u = inner` gives the input's value to another variable, whereas `RealInput u = 0` is a default. */
function handsOn(value: Expr): boolean {
  return value.kind === 'array'
    ? value.elements.every(handsOn)
    : value.kind === 'variable' && isUnknown(value.variable);
}

export function asksCardinality(equation: InstanceEquation): boolean {
  if (equation.kind !== 'if') return false;
  const isCardinality = (expr: Expr): boolean => expr.kind === 'builtin' && expr.name === 'cardinality';
  const inner = [...equation.branches.flatMap(({ body }) => body), ...equation.otherwise];
  const asks = equation.branches.some(({ condition }) => contains(condition, isCardinality));
  return inner.some((each) => (asks && each.kind !== 'action') || asksCardinality(each));
}

function whyUndecided(model: FlatModel, { components, equations }: Instance): string | undefined {
  const members = components
    .filter(isModelLike)
    .flatMap(({ instances }) => instances.flatMap((each) => each.components));
  if ([...components, ...members].some(holdsExpandable))
    return 'an expandable connector gets its members from its connections';
  const hasStates = equations.some(({ kind }) => kind === 'initial-state' || kind === 'transition');
  if (model.stateMachines || hasStates || [...components, ...members].some(isSharedOutput)) {
    return 'the states of a state machine share their variables';
  }
  return undefined;
}

/** The local balance of any model instance of a flat model, each worked out when it is asked for. */
export function localBalances(model: FlatModel): (instance: Instance) => LocalBalance {
  const written = new Map<Instance, Equation[]>();
  for (const equation of model.equations) {
    const instance = modelAround(equation.origin.instance);
    if (!written.has(instance)) written.set(instance, []);
    written.get(instance)!.push(equation);
  }
  const balances = new Map<Instance, LocalBalance>();
  return (instance) => {
    if (!balances.has(instance)) balances.set(instance, new LocalBalance(model, instance, written.get(instance) ?? []));
    return balances.get(instance)!;
  };
}
