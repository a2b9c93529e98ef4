import { printExpr } from '../../../language/evaluation/print';
import { reference, unary } from '../../../language/typed/build';
import type { Statement } from '../../../language/typed/statement';
import { BOOLEAN, isNumber } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { SortedSystem } from '../sorted-system';
import { compileProgram } from '../wasm/compile-program';
import type { CompiledModel, CompiledStateSet, ControlSlots, Tunable } from './compiled-model';
import { boundsOf } from './bounds';
import { finiteRunsOf, placesOf, resultVariables, slotKindsOf, traceOf } from './describe-variables';
import { BlockLowering, unknownsOf } from './lower-blocks';
import { type Group, schedule, splitAtHomotopy, statementsOf, withoutRecomputed } from './schedule';
import { stateJacobianPattern } from './sparsity';
import { assign, HOST_FUNCTIONS, onlyIf } from './statements';
import { Storage } from './storage';
import { readsOf, type Task, taskOf, type Timing } from './task';
import type { Control } from './watches';

export function compileModel(system: SortedSystem): CompiledModel {
  const storage = new Storage(system.variables);
  const states = system.states.map((state) => state.variable);
  const stateSlots = storage.place(states);
  const { derivatives, copies } = placeDerivatives(system, storage);
  // Declaration order keeps the elements of an array, and the like parts of an array of components, evenly spaced.
  for (const variable of system.variables) storage.slotOf(variable);

  const control = createControl(storage);
  const lowering = new BlockLowering(storage, control);
  const { variation, operators } = lowering;
  for (const variable of [...states, ...system.inputs]) variation.markVarying(variable);
  const running = [...lowering.lowerRunning(system.blocks), ...copies];
  const parameters = lowering.lowerInitial(system.parameters);
  const initial = [...lowering.lowerInitial(system.initialization), ...lowering.lowerFirstRecordings()];

  const stateSets = compileStateSets(system, storage, lowering);
  const segments = schedule(running, derivatives, stateSets.reads, storage.variables.length);
  const neededAtStart = new Set([...states, ...stateSets.reads, ...operators.pre.keys(), ...loopUnknownsOf(system)]);
  const isRecomputed = (variable: Variable): boolean => variation.isVarying(variable) && !neededAtStart.has(variable);
  const initialization = withoutRecomputed(initial, isRecomputed, storage.variables.length);

  const early = new Set(parameters.flatMap((task) => task.writes));
  const { tunables, parameterCode } = compileParameters(system, parameters, storage);
  const startCode = compileStartValues(system, early, storage);
  const stateNominals = storage.slotsOf(states.map((state) => storage.attribute(state.attributes.nominal, 1)));
  const places = placesOf(system);
  const bounds = boundsOf(system.flat.variables, places, storage);
  const variables = resultVariables(system, places, storage);
  const derivativeSlots = { start: stateSlots.start + states.length, count: states.length };

  const cold = (body: readonly Statement[]): number[] => (body.length > 0 ? [lowering.addRoutine(body, true)] : []);
  const hot = (body: readonly Statement[]): number[] => (body.length > 0 ? [lowering.addRoutine(body, false)] : []);
  const event = segments.flatMap((segment) => hot(statementsOf(segment.tasks)));
  const routinesOf = (...groups: Group[]): number[] =>
    event.filter((_, position) => groups.includes(segments[position].group));
  const timed = (tasks: readonly Task[], ...timings: Timing[]): Task[] =>
    tasks.filter((task) => timings.includes(task.timing));
  const { before, walked, after } = splitAtHomotopy(
    timed(initialization, 'event', 'continuous', 'watched'),
    control.homotopy,
  );
  const passes = {
    parameters: cold(parameterCode),
    attributes: cold(storage.attributeStatements),
    startValues: cold(startCode),
    initialization: cold(statementsOf(before)),
    homotopy: cold(statementsOf(walked)),
    afterHomotopy: cold(statementsOf([...after, ...timed(initialization, 'check', 'event-check')])),
    samples: cold(operators.sampleStatements),
    derivatives: routinesOf('shared', 'derivatives'),
    watched: routinesOf('shared', 'watched'),
    outputs: routinesOf('derivatives', 'outputs'),
    checks: hot(statementsOf(timed(running, 'check'))),
    eventChecks: hot(statementsOf(timed(running, 'event-check'))),
    event,
    stateSets: hot(stateSets.statements),
  };

  const stateWatches = lowering.watches.filter((watch) => !watch.isTimed);
  const margins = storage.place(stateWatches.map((watch) => watch.gauge));
  const thresholds = storage.place(lowering.watches.filter((watch) => watch.isTimed).map((watch) => watch.gauge));
  const bySlot = storage.finish();
  const { slotOf } = storage;
  const initialSlots = new Float64Array(bySlot.length);
  for (const [variable, value] of storage.initialValues) initialSlots[slotOf(variable)] = value;
  const isDiscrete = ([variable]: [Variable, Variable]): boolean =>
    variable.type.kind === 'Real' ? !variation.isVarying(variable) : isNumber(variable.type);
  const discretePre = [...operators.pre].filter(isDiscrete);
  const derivativeTasks = segments.flatMap(({ group, tasks }) =>
    group === 'derivatives' || group === 'shared' ? tasks : [],
  );

  return {
    name: system.flat.name,
    range: system.flat.root.range,
    experiment: system.flat.experiment,
    variables,
    stateNames: states.map((state) => state.name),
    inputNames: system.inputs.map((input) => input.name),
    program: compileProgram({
      slotCount: bySlot.length,
      slotOf,
      timeSlot: slotOf(control.time),
      routines: lowering.routines,
      hostFunctions: HOST_FUNCTIONS,
    }),
    passes,
    initialSlots,
    slotNames: bySlot.map((variable) => variable.name),
    slotKinds: slotKindsOf(bySlot, early),
    control: slotsOfControl(control, storage),
    tunables,
    inputs: storage.slotsOf(system.inputs),
    states: stateSlots,
    derivatives: derivativeSlots,
    stateNominals,
    pattern: stateJacobianPattern(states, derivatives, derivativeTasks, bySlot.length),
    stateSets: stateSets.sets,
    loops: lowering.loops,
    margins,
    relations: stateWatches.map(({ source, origin }) => ({ text: printExpr(source), origin })),
    thresholds,
    samples: operators.samples,
    pre: storage.slotsOf([...discretePre, ...[...operators.pre].filter((pair) => !isDiscrete(pair))].flat()),
    discretePreCount: discretePre.length,
    assertions: lowering.statements.assertions.map(({ reads, ...place }) => ({ ...place, reads: reads.map(slotOf) })),
    reinits: operators.reinits,
    delays: operators.delays,
    transports: operators.transports,
    usesTerminal: lowering.expressions.usesTerminal,
    bounds,
    finiteRuns: finiteRunsOf(bySlot, derivativeSlots),
    traces: {
      initialization: traceOf([...parameters, ...initialization], storage),
      running: traceOf(running, storage),
    },
  };
}

function createControl(storage: Storage): Control {
  const flag = (): Variable => storage.create('', BOOLEAN);
  return {
    time: storage.create(),
    initial: flag(),
    terminal: flag(),
    updatesRelations: flag(),
    hysteresis: storage.create(),
    looksAhead: flag(),
    homotopy: storage.create(),
    failedAssertion: storage.create(),
  };
}

function slotsOfControl(control: Control, storage: Storage): ControlSlots {
  const entries = Object.entries(control).map(([name, variable]) => [name, storage.slotOf(variable)]);
  return Object.fromEntries(entries) as ControlSlots;
}

/** The derivatives follow the states in memory. One that already has a place, as a state does, is copied there. */
function placeDerivatives(system: SortedSystem, storage: Storage): { derivatives: Variable[]; copies: Task[] } {
  const copies: Task[] = [];
  const derivatives = system.states.map(({ derivative }) => {
    const placed = storage.isPlaced(derivative) ? storage.create() : derivative;
    if (placed !== derivative) copies.push(taskOf([assign(placed, reference(derivative))], [placed], 'continuous'));
    storage.place([placed]);
    return placed;
  });
  return { derivatives, copies };
}

/** Their values from the initialization are the first guesses of the run. */
function loopUnknownsOf(system: SortedSystem): Variable[] {
  return system.blocks.filter((block) => block.kind === 'loop').flatMap(unknownsOf);
}

function compileStateSets(
  system: SortedSystem,
  storage: Storage,
  lowering: BlockLowering,
): { sets: CompiledStateSet[]; statements: Statement[]; reads: Variable[] } {
  const statements: Statement[] = [];
  const site = { origin: { kind: 'generated', range: system.flat.root.range, instance: system.flat.root } } as const;
  const sets = system.stateSets.map(({ candidates, states, selectors, jacobian }) => {
    const entries = jacobian.flat().map((slope) => {
      const entry = storage.create();
      statements.push(assign(entry, lowering.expressions.lower(slope, { ...site, isInitial: false })));
      return entry;
    });
    return {
      candidates: storage.slotsOf(candidates),
      states: storage.slotsOf(states),
      selectors: storage.slotsOf(selectors),
      jacobian: storage.place(entries),
    };
  });
  return { sets, statements, reads: [...readsOf(statements), ...system.stateSets.flatMap((set) => set.candidates)] };
}

/** A literal binding is data. A computed one is code, which setting the parameter switches off. */
function compileParameters(
  system: SortedSystem,
  tasks: readonly Task[],
  storage: Storage,
): { tunables: Map<string, Tunable>; parameterCode: Statement[] } {
  const isTunable = new Set(system.tunable);
  const tunables = new Map<string, Tunable>();
  const parameterCode = tasks.flatMap(({ statements, writes: [target] }) => {
    const [first] = statements;
    if (statements.length === 1 && first.kind === 'assign' && first.value.kind === 'number' && target) {
      storage.initialValues.set(target, first.value.value);
      if (isTunable.has(target)) tunables.set(target.name, { slot: storage.slotOf(target) });
      return [];
    }
    if (!isTunable.has(target)) return statements;
    const isSet = storage.create('', BOOLEAN);
    tunables.set(target.name, { slot: storage.slotOf(target), isSet: storage.slotOf(isSet) });
    return [onlyIf(unary('not', reference(isSet)), statements)];
  });
  return { tunables, parameterCode };
}

function compileStartValues(system: SortedSystem, early: ReadonlySet<Variable>, storage: Storage): Statement[] {
  const code: Statement[] = [];
  for (const variable of system.variables) {
    const { start } = variable.attributes;
    if (storage.initialValues.has(variable)) continue;
    if (start?.kind === 'number') storage.initialValues.set(variable, start.value);
    else if (start && !early.has(variable)) code.push(assign(variable, start));
    else if (variable.type.kind === 'enumeration') storage.initialValues.set(variable, 1);
  }
  return code;
}
