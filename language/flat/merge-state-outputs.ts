// Several states may define one variable, since only one of them is active (specification 17.3.5 and 17.3.6).
import type { Instance } from '../instance/instance-tree';
import { builtin, conditional, integer, reference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { createMapper } from '../typed/traverse';
import { BOOLEAN } from '../typed/types';
import type { InstanceInfo, Variable } from '../typed/variable';
import { countEquations } from './counts';
import { DisjointSets } from './disjoint-sets';
import { mapEquation } from './equation-expressions';
import type { Equality, Equation, FlatModel, Origin } from './flat-model';
import { groupBy } from './group-by';
import { isUnknown } from './instances';
import { stateFinder } from './state-machines';

interface Definition {
  readonly state: InstanceInfo;
  readonly value: Variable;
}

export function isWithin(instance: InstanceInfo | undefined, ancestor: InstanceInfo): boolean {
  while (instance && instance !== ancestor) instance = instance.parent;
  return instance === ancestor;
}

/** Whether the instance declares the variable as `outer input` or `outer output`. */
function outerCausality(variable: Variable, { instance }: Origin): Variable['causality'] {
  return (instance as Instance).components.find(({ inner }) => inner?.variables.includes(variable))?.causality;
}

function targetsOf(equation: Equation): readonly Variable[] {
  if (equation.kind === 'algorithm') return equation.outputs;
  if (equation.kind === 'when') return equation.branches[0].body.flatMap(targetsOf);
  if (equation.kind !== 'equality') return [];
  const { left, right, origin } = equation;
  if (left.kind === 'variable') return outerCausality(left.variable, origin) === 'input' ? [] : [left.variable];
  return right.kind === 'variable' && outerCausality(right.variable, origin) === 'output' ? [right.variable] : [];
}

class Merger {
  readonly variables: Variable[];
  readonly states: InstanceInfo[];
  readonly merged: Equality[] = [];
  private readonly stateOf: ReturnType<typeof stateFinder>;

  constructor(model: FlatModel) {
    this.variables = [...model.variables];
    this.states = [...model.stateMachines!.states];
    this.stateOf = stateFinder(model.stateMachines);
  }

  /** Gives each state a variable of its own for each `outer output` that it defines. */
  outerOutputs(equations: readonly Equation[]): Equation[] {
    const definitions = new Map<Variable, (Definition & { origin: Origin })[]>();
    for (const equation of equations) {
      const { origin } = equation;
      const state = this.stateOf(origin.instance);
      if (!state) continue;
      for (const shared of targetsOf(equation)) {
        if (!isUnknown(shared) || isWithin(shared.owner, state)) continue;
        if (!definitions.has(shared)) definitions.set(shared, []);
        const list = definitions.get(shared)!;
        if (list.every((entry) => entry.state !== state))
          list.push({ state, value: this.copyOf(shared, state), origin });
      }
    }
    for (const [shared, list] of definitions) this.merge(shared, list, { ...list[0].origin, instance: shared.owner! });
    const mappers = new Map<InstanceInfo, (expr: Expr) => Expr>();
    const mapperOf = (state: InstanceInfo): ((expr: Expr) => Expr) =>
      createMapper((node) => {
        if (node.kind === 'builtin' && node.name === 'previous') return node;
        const own = node.kind === 'variable' && definitions.get(node.variable)?.find((entry) => entry.state === state);
        return own ? reference(own.value) : undefined;
      });
    return equations.map((equation) => {
      const state = this.stateOf(equation.origin.instance);
      if (state && !mappers.has(state)) mappers.set(state, mapperOf(state));
      return state ? mapEquation(equation, mappers.get(state)!) : equation;
    });
  }

  /** Replaces the equations of each connection set that holds outputs of several states. */
  connectedOutputs(equations: readonly Equation[]): Equation[] {
    const links = new Map<InstanceInfo, { equation: Equality; ends: Variable[] }[]>();
    for (const equation of equations) {
      if (equation.kind !== 'equality' || equation.origin.kind !== 'connection') continue;
      const { left, right, origin } = equation;
      if (left.kind !== 'variable' || right.kind !== 'variable') continue;
      if (!links.has(origin.instance)) links.set(origin.instance, []);
      links.get(origin.instance)!.push({ equation, ends: [left.variable, right.variable] });
    }
    const replaced = new Set<Equation>();
    for (const [instance, written] of links) {
      const sets = new DisjointSets(this.variables.length);
      for (const { ends } of written) sets.join(ends[0].index, ends[1].index);
      for (const set of groupBy(written, ({ ends }) => sets.find(ends[0].index)).values()) {
        const members = [...new Set(set.flatMap(({ ends }) => ends))];
        const isSource = ({ causality, owner }: Variable): boolean =>
          causality === 'output' && this.stateOf(owner) !== this.stateOf(instance);
        const sources = members.filter(isSource).map((value) => ({ state: this.stateOf(value.owner)!, value }));
        if (sources.length < 2) continue;
        for (const { equation } of set) replaced.add(equation);
        const { origin } = set[0].equation;
        const [first, ...others] = members.filter((member) => !isSource(member));
        if (first) this.merge(first, sources, origin);
        for (const other of others)
          this.merged.push({ kind: 'equality', left: reference(other), right: reference(first), origin });
      }
    }
    return equations.filter((equation) => !replaced.has(equation));
  }

  private copyOf(shared: Variable, state: InstanceInfo): Variable {
    const copy: Variable = {
      ...shared,
      name: `$${state.path}.${shared.name}`,
      index: this.variables.length,
      owner: state,
      isProtected: true,
      isTopLevel: false,
    };
    this.variables.push(copy);
    return copy;
  }

  private merge(target: Variable, definitions: readonly Definition[], origin: Origin): void {
    const right = definitions.reduceRight(
      (otherwise, { state, value }) =>
        conditional(
          builtin('activeState', [integer(this.states.push(state) - 1)], BOOLEAN),
          reference(value),
          otherwise,
        ),
      builtin('previous', [reference(target)], target.type),
    );
    this.merged.push({ kind: 'equality', left: reference(target), right, origin });
  }
}

export function mergeStateOutputs(model: FlatModel): FlatModel {
  if (!model.stateMachines) return model;
  const merger = new Merger(model);
  const equations = [...merger.connectedOutputs(merger.outerOutputs(model.equations)), ...merger.merged];
  // The states' own copies are no unknowns of the model as written.
  const copyCount = merger.variables.length - model.variables.length;
  return {
    ...model,
    variables: merger.variables,
    equations,
    stateMachines: { ...model.stateMachines, states: merger.states },
    counts: { ...model.counts, equations: countEquations(equations) - copyCount },
  };
}
