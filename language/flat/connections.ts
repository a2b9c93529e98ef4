// From connect-equations to the equations that they stand for (specification 9.2 to 9.4).
import { fail, warning } from '../diagnostics';
import { leavesOf, picksOf, sumOf } from '../evaluation/expand';
import { nest } from '../evaluation/values';
import { isInstance } from '../instance/instance-tree';
import type {
  Component,
  ConnectorEnd,
  Element,
  Instance,
  InstanceEquation,
  InstanceModel,
} from '../instance/instance-tree';
import { integer, numberOf, reference, relation, string, unary, ZERO } from '../typed/build';
import type { BuiltinCall, Expr } from '../typed/expression';
import type { TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { BOOLEAN, elementOf, sizesOf } from '../typed/types';
import type { Variable } from '../typed/variable';
import { ConnectionGraph, type OptionalEdge } from './connection-graph';
import { ConnectionSets, keyOf, type ConnectionSet, type Terminal } from './connection-sets';
import type { Equation, Origin } from './flat-model';
import { isInExpandable, isUnknown, outermostConnector } from './instances';
import { matchMembers, type Member } from './match-connectors';
import type { Problems } from './problems';
import { Streams } from './streams';

type Connect = Extract<InstanceEquation, { kind: 'connect' }>;

interface OverdeterminedEdge extends OptionalEdge {
  readonly constraint: TypedFunction;
  readonly left: Expr;
  readonly right: Expr;
  readonly origin: Origin;
}

export interface ConnectionOptions {
  readonly needsRoots: boolean;
  /** The value of a parameter expression, which then counts as structural. */
  knownValue(expr: Expr | undefined): number | undefined;
  /** Whether the variable belongs to a state, whose outputs may be connected to each other (specification 17.3.6). */
  isInState(variable: Variable): boolean;
}

export class Connections {
  readonly equations: Equation[] = [];
  private readonly sets: ConnectionSets;
  private readonly graph = new ConnectionGraph();
  private readonly overdetermined: OverdeterminedEdge[] = [];
  private readonly cardinalities: Map<Element, number>;
  /** The one signal source of a set of causal variables, by the set's identity. */
  private readonly sources = new Map<number, Variable>();
  private readonly streams: Streams;
  private collected = new Map<number, ConnectionSet>();

  constructor(
    private readonly model: InstanceModel,
    private readonly problems: Problems,
    private readonly options: ConnectionOptions,
  ) {
    this.sets = new ConnectionSets(model.variables.length);
    this.cardinalities = new Map(model.operands.map((operand) => [operand, 0]));
    this.streams = new Streams((terminal) => this.collected.get(this.sets.identify(terminal)), options.knownValue);
  }

  add(equation: InstanceEquation, instance: Instance): void {
    const { range } = equation;
    if (equation.kind === 'connect') this.connect(equation, { kind: 'connection', range, instance });
    else if (equation.kind === 'branch') this.graph.addBranch(equation.from, equation.to, range);
    else if (equation.kind === 'root') this.graph.addRoot(equation.node, range);
    else if (equation.kind === 'potential-root') this.graph.addPotentialRoot(equation.node, equation.priority, range);
  }

  /** Call once, after every `add`. */
  finish(instances: readonly Instance[]): void {
    for (const problem of this.graph.cut(this.options.needsRoots)) this.problems.add(problem);
    for (const edge of this.overdetermined) this.constrain(edge);
    this.collected = this.sets.collect();
    for (const set of this.collected.values()) {
      try {
        if (set.terminals[0].variable.connection === 'flow') this.balance(set);
        else for (const equation of this.streams.equationsOf(set)) this.equations.push(equation);
      } catch (problem) {
        this.problems.caught(problem, set.origin.range);
      }
    }
    for (const { components } of instances) {
      for (const component of components) if (component.connection === 'flow') this.closeUnconnected(component);
    }
  }

  /** The meaning of an operator that depends on the connections; undefined for any other. */
  resolve(call: BuiltinCall, triggersEvents = call.triggersEvents ?? true): Expr | undefined {
    const [argument] = call.args;
    const operand = (): Element => this.model.operands[(argument as Expr & { value: number }).value];
    switch (call.name) {
      case 'cardinality':
        return integer(this.cardinalities.get(operand())!);
      case 'isRoot':
        return numberOf(Number(this.graph.isRoot(operand())), BOOLEAN);
      case 'rooted':
        return numberOf(Number(this.graph.isRooted(operand(), call.range)), BOOLEAN);
      case 'inStream':
        return mapStreams(argument, (variable) => this.streams.inStream(variable));
      case 'actualStream':
        return mapStreams(argument, (variable) => this.streams.actualStream(variable, triggersEvents));
      default:
        return undefined;
    }
  }

  private connect({ left, right }: Connect, origin: Origin): void {
    matchMembers(left, right, {
      enter: (a, b) => {
        if (this.cardinalities.size > 0) for (const { element } of [a, b]) this.count(element);
        if (!a.component.equalityConstraint) return true;
        this.addOverdetermined(a, left, b, right, origin);
        return false;
      },
      pair: (a, b) => this.joinVariables(a, left.isInside, b, right.isInside, origin),
    });
  }

  private count(element: Element): void {
    const count = this.cardinalities.get(element);
    if (count !== undefined) this.cardinalities.set(element, count + 1);
  }

  private joinVariables(
    a: Member<Variable>,
    isLeftInside: boolean,
    b: Member<Variable>,
    isRightInside: boolean,
    origin: Origin,
  ): void {
    if (!isUnknown(a.element)) return this.requireEqual(a.element, b.element, origin);
    const left = { variable: a.element, isInside: isLeftInside };
    const right = { variable: b.element, isInside: isRightInside };
    const isCausal = a.component.causality ?? b.component.causality;
    const sources = isCausal ? [this.sourceOf(left, a.component), this.sourceOf(right, b.component)] : undefined;
    if (!this.sets.join(left, right, origin)) return;
    if (sources) this.recordSource(left, sources[0], sources[1]);
    else this.compareQuantities(a.element, b.element, origin);
    if (a.element.connection) return;
    this.equations.push({ kind: 'equality', left: reference(a.element), right: reference(b.element), origin });
  }

  private sourceOf(terminal: Terminal, component: Component): Variable | undefined {
    if (!this.sets.isAlone(terminal)) return this.sources.get(this.sets.identify(terminal));
    const isSource = terminal.isInside
      ? component.causality === 'output'
      : component.causality === 'input' && !outermostConnector(component).isProtected;
    return isSource && !isInExpandable(component) ? terminal.variable : undefined;
  }

  private recordSource(member: Terminal, first: Variable | undefined, second: Variable | undefined): void {
    const source = first ?? second;
    if (source) this.sources.set(this.sets.identify(member), source);
    if (!first || !second || (this.options.isInState(first) && this.options.isInState(second))) return;
    fail(
      'connection',
      `This connects two signal sources, '${first.name}' and '${second.name}'. A signal can have only one.`,
    );
  }

  private compareQuantities(a: Variable, b: Variable, { range }: Origin): void {
    const first = a.attributes.quantity;
    const second = b.attributes.quantity;
    if (!first || !second || first === second) return;
    const message = `'${a.name}' is of the quantity "${first}", but is connected to '${b.name}' of the quantity "${second}".`;
    this.problems.add(warning('connection', message, range));
  }

  private requireEqual(a: Variable, b: Variable, origin: Origin): void {
    if (a.type.kind === 'external-object') return;
    const statement: Statement = {
      kind: 'assert',
      condition: relation('==', reference(a), reference(b)),
      message: string(`The connected ${a.variability}s '${a.name}' and '${b.name}' must have the same value.`),
      level: 'error',
      range: origin.range,
    };
    this.equations.push({ kind: 'action', statement, origin });
  }

  /** The whole value that a member begins, if it begins one: an overdetermined type may be an array. */
  private valueAt({ element, component }: Member): Expr | undefined {
    if (isInstance(element)) return this.model.referenceTo(element);
    const type = component.equalityConstraint!.inputs[0].type;
    const sizes = component.sizes.slice(component.sizes.length - sizesOf(type).length);
    const count = sizes.reduce((product, size) => product * size, 1);
    const position = component.variables.indexOf(element);
    if (position % count !== 0) return undefined;
    return nest({ sizes, data: component.variables.slice(position, position + count).map(reference) }, elementOf(type));
  }

  private addOverdetermined(a: Member, leftEnd: ConnectorEnd, b: Member, rightEnd: ConnectorEnd, origin: Origin): void {
    if (!b.component.equalityConstraint)
      fail('connection', `'${a.component.name}' is overdetermined in only one of the connectors.`);
    const left = this.valueAt(a);
    const right = this.valueAt(b);
    if (!left || !right) return;
    const [first, second] = [left, right].map((value) => leavesOf(value).find((leaf) => leaf.kind === 'variable'));
    if (!first || !second) return;
    const terminals = [
      { variable: first.variable, isInside: leftEnd.isInside },
      { variable: second.variable, isInside: rightEnd.isInside },
    ];
    // A connect inside one connection set closes no loop: the flows of the set are summed only once.
    if (keyOf(terminals[0]) === keyOf(terminals[1]) || !this.sets.join(terminals[0], terminals[1], origin)) return;
    const constraint = a.component.equalityConstraint!;
    const edge = { from: a.element, to: b.element, range: origin.range, constraint, left, right, origin };
    this.overdetermined.push(edge);
    this.graph.addConnect(edge);
  }

  private constrain(edge: OverdeterminedEdge): void {
    const { constraint: callee, origin } = edge;
    if (this.graph.isInTree(edge)) {
      const others = leavesOf(edge.right);
      leavesOf(edge.left).forEach((left, i) => {
        if (left.kind === 'variable' && isUnknown(left.variable))
          this.equations.push({ kind: 'equality', left, right: others[i], origin });
      });
      return;
    }
    const residue = picksOf({
      kind: 'call',
      type: callee.outputs[0].type,
      callee,
      args: [edge.left, edge.right],
      output: 0,
    });
    for (const right of leavesOf(residue)) this.equations.push({ kind: 'equality', left: ZERO, right, origin });
  }

  private balance({ terminals, origin }: ConnectionSet): void {
    const terms = terminals.map(({ variable, isInside }) =>
      isInside ? reference(variable) : unary('-', reference(variable)),
    );
    this.equations.push({ kind: 'equality', left: sumOf(terms), right: ZERO, origin });
  }

  private closeUnconnected(component: Component): void {
    let origin: Origin | undefined;
    for (const variable of component.variables) {
      const isOpenInside = this.sets.isAlone({ variable, isInside: true });
      const isOpenOutside = this.sets.isAlone({ variable, isInside: false });
      if (!isUnknown(variable) || !(isOpenInside || (isOpenOutside && isInExpandable(component)))) continue;
      origin ??= unconnectedOrigin(outermostConnector(component));
      this.equations.push({ kind: 'equality', left: reference(variable), right: ZERO, origin });
    }
  }
}

/** The equation belongs to the instance that could have connected the connector. */
function unconnectedOrigin({ owner, isProtected, declaration }: Component): Origin {
  if (owner.parent && !isProtected) return { kind: 'unconnected-flow', range: owner.range, instance: owner.parent };
  return { kind: 'unconnected-flow', range: declaration.nameRange, instance: owner };
}

/** Replaces each stream variable in a reference to one or to an array of them. */
function mapStreams(argument: Expr, replace: (variable: Variable) => Expr): Expr {
  if (argument.kind === 'variable' && argument.variable.connection === 'stream') return replace(argument.variable);
  if (argument.kind === 'array')
    return { ...argument, elements: argument.elements.map((element) => mapStreams(element, replace)) };
  if (argument.kind === 'record')
    return { ...argument, fields: argument.fields.map((field) => mapStreams(field, replace)) };
  if (argument.kind === 'index') return { ...argument, base: mapStreams(argument.base, replace) };
  return fail('connection', 'inStream and actualStream need a stream variable as their argument.', argument.range);
}
