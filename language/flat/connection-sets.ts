import type { Variable } from '../typed/variable';
import { DisjointSets } from './disjoint-sets';
import type { Origin } from './flat-model';

/** A variable as a member of a connection set: seen as part of an inside or of an outside connector. */
export interface Terminal {
  readonly variable: Variable;
  readonly isInside: boolean;
}

export interface ConnectionSet {
  readonly terminals: Terminal[];
  /** Of the first `connect` that formed it. */
  readonly origin: Origin;
}

export const keyOf = ({ variable, isInside }: Terminal): number => variable.index * 2 + (isInside ? 0 : 1);

/** The connection sets of specification 9.2. */
export class ConnectionSets {
  private readonly sets: DisjointSets;
  private readonly remembered: { terminal: Terminal; origin: Origin }[] = [];

  constructor(variableCount: number) {
    this.sets = new DisjointSets(variableCount * 2);
  }

  /** The same number for all terminals of one set. */
  identify(terminal: Terminal): number {
    return this.sets.find(keyOf(terminal));
  }

  isAlone(terminal: Terminal): boolean {
    return this.sets.isAlone(keyOf(terminal));
  }

  /** False if they were in one set already. */
  join(a: Terminal, b: Terminal, origin: Origin): boolean {
    if (a.variable.connection) {
      if (keyOf(a) === keyOf(b)) return false;
      for (const terminal of [a, b]) if (this.isAlone(terminal)) this.remembered.push({ terminal, origin });
    }
    return this.sets.join(keyOf(a), keyOf(b));
  }

  /** The sets of flow and of stream variables that have several members, by `identify`. */
  collect(): Map<number, ConnectionSet> {
    const found = new Map<number, ConnectionSet>();
    for (const { terminal, origin } of this.remembered) {
      const identity = this.identify(terminal);
      const set = found.get(identity);
      if (set) set.terminals.push(terminal);
      else found.set(identity, { terminals: [terminal], origin });
    }
    return found;
  }
}
