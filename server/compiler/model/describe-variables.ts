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
  const results: ResultVariable[] = [];
  /** A derivative takes its place in the source, and its protection, from `base`. */
  const add = (declared: Variable, place: Alias, base = declared, unit = declared.attributes.unit): void => {
    const { variable, target, factor, offset } = place;
    results.push({
      name: declared.name,
      slot: target ? storage.slotOf(target) : zero,
      factor: target ? factor : 1,
      offset,
      type: declared.type,
      variability: declared.variability,
      isProtected: !!base.isProtected,
      isState: variable === target && states.has(variable),
      isTunable: variable === target && tunable.has(variable),
      isFinal: !!declared.isFinal,
      causality: declared.isTopLevel ? declared.causality : undefined,
      unit,
      displayUnit: declared.attributes.displayUnit,
      absoluteValue: declared.attributes.absoluteValue,
      description: declared.description,
      range: declared.range ?? base.range,
    });
  };
  for (const declared of system.flat.variables) {
    const place = places.get(declared.name);
    if (place && isNumber(declared.type)) add(declared, place);
  }
  places.forEach((place, name) => {
    if (!name.startsWith('der(') || name.includes('($')) return;
    const inner = name.slice('der('.length, -1);
    const baseName = inner.startsWith('der(') ? name.replace(/^(der\()+|\)+$/g, '') : inner;
    const base = places.get(baseName)?.variable;
    const baseUnit = baseName === inner ? base?.attributes.unit : undefined;
    add(place.variable, place, base, place.variable.attributes.unit ?? (baseUnit ? perSecond(baseUnit) : undefined));
  });
  return results;
}

function perSecond(unit: string): string {
  if (!unit.includes('/')) return `${unit}/s`;
  const [, numerator, power] = /^(.*)\/s(\d*)$/.exec(unit) ?? [];
  if (numerator) return `${numerator}/s${Number(power || 1) + 1}`;
  return unit.replace(/\/\(?([^()]*)\)?$/, '/($1.s)');
}

export function slotKindsOf(bySlot: readonly Variable[], early: ReadonlySet<Variable>): Uint8Array {
  const kinds = bySlot.map((variable) => {
    if (early.has(variable)) return SlotKind.parameter;
    if (variable.type.kind === 'String' && variable.name) return SlotKind.string;
    if (!variable.name || !isNumber(variable.type)) return SlotKind.scratch;
    return isParameter(variable) ? SlotKind.solvedParameter : SlotKind.variable;
  });
  return new Uint8Array(kinds);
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
