// What the run time and the result files know about variables, once these have slots.
import { isNumber } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { ResultVariable } from '../result-variable';
import type { Alias, SortedSystem } from '../sorted-system';
import { SlotKind, type SlotRange, type Trace } from './compiled-model';
import type { Storage } from './storage';
import type { Task } from './task';

export const isParameter = (variable: Variable): boolean =>
  variable.variability === 'parameter' || variable.variability === 'constant';

/** Where the value of each variable is found, by name. One that has storage is its own alias. */
export type Places = ReadonlyMap<string, Alias>;

export function placesOf(system: SortedSystem): Places {
  const places = new Map<string, Alias>();
  for (const variable of system.variables)
    places.set(variable.name, { variable, target: variable, factor: 1, offset: 0 });
  for (const alias of system.aliases) places.set(alias.variable.name, alias);
  return places;
}

/** The flat model's variables in its order, then their derivatives. */
export function resultVariables(system: SortedSystem, places: Places, storage: Storage): ResultVariable[] {
  const zero = storage.slotOf(storage.constant(0));
  const states = new Set(system.states.map((state) => state.variable));
  const tunable = new Set(system.tunable);
  const described = new Set<Alias>();

  const describe = (declared: Variable): ResultVariable[] => {
    const place = places.get(declared.name);
    if (!place || described.has(place) || !isNumber(declared.type)) return [];
    const { variable, target, factor, offset } = place;
    described.add(place);
    const { unit, displayUnit, absoluteValue } = declared.attributes;
    return [
      {
        name: declared.name,
        slot: target ? storage.slotOf(target) : zero,
        factor: target ? factor : 1,
        offset,
        type: declared.type,
        variability: declared.variability,
        isProtected: !!declared.isProtected,
        isState: states.has(variable),
        isTunable: tunable.has(variable),
        isFinal: !!declared.isFinal,
        causality: declared.isTopLevel ? declared.causality : undefined,
        unit,
        displayUnit,
        absoluteValue,
        description: declared.description,
        range: declared.range,
      },
    ];
  };
  const declared = system.flat.variables.flatMap(describe);
  const byName = new Map(declared.map((variable) => [variable.name, variable]));
  const derivatives = [...places.values()]
    .filter(({ variable }) => /^(der\()+[^$]/.test(variable.name))
    .flatMap(({ variable }) => describe(variable))
    .map((derivative) => withFactsOf(derivative, byName.get(derivative.name.replace(/^(der\()+|\)+$/g, ''))));
  return [...declared, ...derivatives];
}

function withFactsOf(derivative: ResultVariable, base: ResultVariable | undefined): ResultVariable {
  if (!base) return derivative;
  const isFirst = derivative.name === `der(${base.name})`;
  const unit = derivative.unit ?? (isFirst && base.unit ? perSecond(base.unit) : undefined);
  return { ...derivative, isProtected: base.isProtected, range: derivative.range ?? base.range, unit };
}

function perSecond(unit: string): string {
  if (!unit.includes('/')) return `${unit}/s`;
  const [, numerator, power] = /^(.*)\/s(\d*)$/.exec(unit) ?? [];
  if (numerator) return `${numerator}/s${Number(power || 1) + 1}`;
  return unit.replace(/\/\(?([^()]*)\)?$/, '/($1.s)');
}

export function slotKindsOf(bySlot: readonly Variable[], early: ReadonlySet<Variable>): Uint8Array {
  return Uint8Array.from(bySlot, (variable) => {
    if (early.has(variable)) return SlotKind.parameter;
    if (variable.type.kind === 'String' && variable.name) return SlotKind.string;
    if (!variable.name || !isNumber(variable.type)) return SlotKind.scratch;
    return isParameter(variable) ? SlotKind.solvedParameter : SlotKind.variable;
  });
}

/** The runs of slots that hold the model's own time-varying numbers, and the derivatives of its states. */
export function finiteRunsOf(bySlot: readonly Variable[], derivatives: SlotRange): Int32Array {
  const edges: number[] = [];
  bySlot.forEach((variable, slot) => {
    const isDerivative = slot >= derivatives.start && slot < derivatives.start + derivatives.count;
    const isChecked = isDerivative || (!!variable.range && variable.type.kind === 'Real' && !isParameter(variable));
    if (isChecked !== (edges.length % 2 === 1)) edges.push(slot);
  });
  if (edges.length % 2 === 1) edges.push(bySlot.length);
  return Int32Array.from(edges);
}

export function traceOf(tasks: readonly Task[], storage: Storage): Trace {
  const pack = (listOf: (task: Task) => readonly Variable[]): [Int32Array, Int32Array] => {
    const starts = new Int32Array(tasks.length + 1);
    tasks.forEach((task, position) => (starts[position + 1] = starts[position] + listOf(task).length));
    const slots = new Int32Array(starts[tasks.length]);
    let next = 0;
    for (const task of tasks) for (const variable of listOf(task)) slots[next++] = storage.slotOf(variable);
    return [starts, slots];
  };
  const [writeStarts, writes] = pack((task) => task.writes);
  const [readStarts, reads] = pack((task) => task.reads);
  return { origins: tasks.map((task) => task.origin), writeStarts, writes, readStarts, reads };
}
