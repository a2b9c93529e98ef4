// State machines as clocked equations (specification 17.3).
import { fail } from '../../../language/diagnostics';
import { defaultValue, literalOf } from '../../../language/evaluation/values';
import { DisjointSets } from '../../../language/flat/disjoint-sets';
import { mapEquation } from '../../../language/flat/equation-expressions';
import type { Origin, StateMachines, Transition } from '../../../language/flat/flat-model';
import { groupBy } from '../../../language/flat/group-by';
import { isWithin } from '../../../language/flat/merge-state-outputs';
import { stateFinder } from '../../../language/flat/state-machines';
import { binary, builtin, conditional, integer, reference, relation, TIME, unary } from '../../../language/typed/build';
import type { BuiltinCall, Expr, NumberLiteral } from '../../../language/typed/expression';
import { createMapper } from '../../../language/typed/traverse';
import { BOOLEAN, INTEGER, REAL } from '../../../language/typed/types';
import type { InstanceInfo, Variable } from '../../../language/typed/variable';
import { anyOf } from '../symbolic/simplify';
import { and, define, or, type ClockedEquation, type VariableList } from './clocked-equation';

interface Machine {
  /** The initial state comes first. */
  readonly states: readonly InstanceInfo[];
  /** The most urgent comes last. */
  readonly transitions: readonly Transition[];
  readonly origin: Origin;
  /** The state that the machine lies in. */
  readonly parent?: InstanceInfo;
  /** The number of the active state, from 1. */
  readonly active: Variable;
  /** Whether the active state became active at this tick. */
  readonly isEntered: Variable;
  readonly ticks: Variable;
  readonly enteredAt: Variable;
  /** For each state: whether its variables start anew at this tick. */
  readonly resets: readonly Variable[];
}

/** Where an expression stands. An immediate transition is tested before the tick's state is known. */
interface Place {
  readonly state?: InstanceInfo;
  readonly machine?: Machine;
  readonly isImmediate?: boolean;
}

const previous = (variable: Variable): Expr => builtin('previous', [reference(variable)], variable.type);
const equals = (left: Expr, value: number): Expr => relation('==', left, integer(value));
const FIRST_TICK = builtin('firstTick', [], BOOLEAN);

function checkPriorities(transitions: readonly Transition[]): void {
  for (const leaving of groupBy(transitions, ({ from }) => from).values()) {
    const tied = leaving.find(({ priority }, i) => priority === leaving[i - 1]?.priority);
    if (!tied) continue;
    const message = `Two transitions from '${tied.from.path}' have the priority ${tied.priority}: each needs its own.`;
    fail('state-machine', message, tied.origin.range);
  }
}

class MachineLowering {
  readonly equations: ClockedEquation[] = [];
  private readonly machines: Machine[] = [];
  private readonly machineOf = new Map<InstanceInfo, Machine>();
  private readonly stateOf: ReturnType<typeof stateFinder>;
  private readonly mappers = new Map<InstanceInfo | undefined, (expr: Expr) => Expr>();

  constructor(
    private readonly written: StateMachines,
    private readonly variables: VariableList,
  ) {
    this.stateOf = stateFinder(written);
    const { initialStates, transitions } = written;
    const ends = transitions.flatMap(({ from, to }) => [from, to]);
    const states = [...new Set([...initialStates.map(({ state }) => state), ...ends])];
    const sets = new DisjointSets(states.length);
    for (const { from, to } of transitions) sets.join(states.indexOf(from), states.indexOf(to));
    for (const members of groupBy(states, (_, i) => sets.find(i)).values()) this.addMachine(members);
    for (const machine of this.machines) this.run(machine);
  }

  add(item: ClockedEquation): void {
    const state = this.stateOf(item.equation.origin.instance);
    if (!this.mappers.has(state)) this.mappers.set(state, this.mapper({ state }));
    const equation = mapEquation(item.equation, this.mappers.get(state)!);
    this.equations.push({ ...item, equation, guard: state && this.isActive(state) });
  }

  private addMachine(states: InstanceInfo[]): void {
    const transitions = this.written.transitions
      .filter(({ from }) => states.includes(from))
      .sort((a, b) => b.priority - a.priority);
    const [initial, second] = this.written.initialStates.filter(({ state }) => states.includes(state));
    if (!initial)
      fail(
        'state-machine',
        `The state machine of '${states[0].path}' needs an initialState.`,
        transitions[0].origin.range,
      );
    if (second) {
      const message = `A state machine has one initial state, but here are '${initial.state.path}' and '${second.state.path}'.`;
      fail('state-machine', message, second.origin.range);
    }
    checkPriorities(transitions);
    const machine: Machine = {
      states,
      transitions,
      origin: initial.origin,
      parent: this.stateOf(states[0].parent),
      active: this.variables.create('activeState', INTEGER, integer(1)),
      isEntered: this.variables.create('entered', BOOLEAN),
      ticks: this.variables.create('ticksInState', INTEGER),
      enteredAt: this.variables.create('enteredAt', REAL),
      resets: states.map(() => this.variables.create('reset', BOOLEAN)),
    };
    this.machines.push(machine);
    for (const state of states) this.machineOf.set(state, machine);
  }

  private isActive(state: InstanceInfo): Expr {
    const { active, states, parent } = this.machineOf.get(state)!;
    return and(equals(reference(active), states.indexOf(state) + 1), parent && this.isActive(parent));
  }

  private isReset(state: InstanceInfo): Expr {
    const { resets, states } = this.machineOf.get(state)!;
    return reference(resets[states.indexOf(state)]);
  }

  private isEnteredFromAbove({ parent }: Machine): Expr {
    return parent ? reference(this.machineOf.get(parent)!.isEntered) : FIRST_TICK;
  }

  /** The equations of specification 17.3.4. They hold their values while the state around the machine is not active. */
  private run(machine: Machine): void {
    const { states, transitions, parent, active, origin } = machine;
    const guard = parent && this.isActive(parent);
    const set = (variable: Variable, value: Expr): void =>
      void this.equations.push({ equation: define(variable, value, origin), clock: active, guard });
    const reset = parent ? this.isReset(parent) : FIRST_TICK;
    const numberOf = (state: InstanceInfo): number => states.indexOf(state) + 1;
    const firstDue = (isImmediate: boolean, current: Expr): Expr =>
      transitions.reduce<Expr>((lessUrgent, transition, i) => {
        if (transition.immediate !== isImmediate) return lessUrgent;
        const isDue = and(equals(current, numberOf(transition.from)), this.condition(transition, machine));
        return conditional(isDue, integer(i + 1), lessUrgent);
      }, integer(0));
    const [delayed, fired] = ['delayed', 'fired'].map((role) => this.variables.create(role, INTEGER));
    const hasFired = (i: number): Expr => equals(reference(fired), i + 1);
    const due = builtin('max', [previous(delayed), firstDue(true, previous(active))], INTEGER);
    set(delayed, firstDue(false, reference(active)));
    set(fired, conditional(reset, integer(0), due));
    const next = transitions.reduce(
      (otherwise, { to }, i) => conditional(hasFired(i), integer(numberOf(to)), otherwise),
      previous(active),
    );
    set(active, conditional(reset, integer(1), next));
    set(machine.isEntered, or(this.isEnteredFromAbove(machine), unary('not', equals(reference(fired), 0))));
    set(machine.ticks, this.ticksInState(machine, reference(machine.isEntered)));
    set(machine.enteredAt, conditional(reference(machine.isEntered), TIME, previous(machine.enteredAt)));
    const firesReset = anyOf(transitions.flatMap((transition, i) => (transition.reset ? hasFired(i) : [])));
    machine.resets.forEach((isReset, i) => {
      const isPending = this.variables.create('pendingReset', BOOLEAN);
      const isCurrent = equals(reference(active), i + 1);
      set(isReset, and(isCurrent, anyOf([reset, firesReset, previous(isPending)])));
      set(isPending, and(unary('not', isCurrent), or(reset, previous(isPending))));
    });
  }

  private ticksInState({ ticks }: Machine, isEntered: Expr): Expr {
    return conditional(isEntered, integer(1), binary('+', previous(ticks), integer(1)));
  }

  private condition({ condition, from, immediate, synchronize }: Transition, machine: Machine): Expr {
    let result = this.mapper({ state: machine.parent, machine, isImmediate: immediate })(condition);
    for (const { states, transitions, active, parent } of synchronize ? this.machines : []) {
      if (parent !== from) continue;
      const current = immediate ? previous(active) : reference(active);
      const isFinal = (state: InstanceInfo): boolean => transitions.every((transition) => transition.from !== state);
      result = and(result, anyOf(states.flatMap((state, i) => (isFinal(state) ? equals(current, i + 1) : []))));
    }
    return result;
  }

  private mapper(place: Place): (expr: Expr) => Expr {
    return createMapper((node) => (node.kind === 'builtin' ? this.operator(node, place) : undefined));
  }

  private operator(call: BuiltinCall, place: Place): Expr | undefined {
    const [operand] = call.args;
    if (call.name === 'activeState') {
      const state = this.written.states[(operand as NumberLiteral).value];
      if (this.machineOf.has(state)) return this.isActive(state);
      fail('state-machine', `'${state.path}' is no state: no transition or initialState names it.`, call.range);
    }
    if (call.name === 'previous' && operand.kind === 'variable') {
      const home = this.stateOf(operand.variable.owner);
      if (!home || !isWithin(place.state, home)) return undefined;
      const start = operand.variable.attributes.start ?? literalOf(defaultValue(call.type), call.type);
      return conditional(this.isReset(home), start, call);
    }
    if (call.name !== 'ticksInState' && call.name !== 'timeInState') return undefined;
    const machine = place.machine ?? (place.state && this.machineOf.get(place.state)) ?? this.onlyTopMachine(call);
    const isEntered = place.isImmediate ? this.isEnteredFromAbove(machine) : reference(machine.isEntered);
    if (call.name === 'ticksInState') return this.ticksInState(machine, isEntered);
    return binary('-', TIME, conditional(isEntered, TIME, previous(machine.enteredAt)));
  }

  private onlyTopMachine({ name, range }: BuiltinCall): Machine {
    const [machine, other] = this.machines.filter(({ parent }) => !parent);
    return other ? fail('state-machine', `${name}() must stand in a state or in a transition.`, range) : machine;
  }
}

/** Guards the equations of each state, and adds those that choose the active states. */
export function lowerStateMachines(
  machines: StateMachines,
  equations: readonly ClockedEquation[],
  variables: VariableList,
): ClockedEquation[] {
  const lowering = new MachineLowering(machines, variables);
  for (const equation of equations) lowering.add(equation);
  return lowering.equations;
}
