import { fail } from '../../language/diagnostics';
import type { CompiledModel } from '../compiler/model/compiled-model';
import type { InputSignal } from './run';

interface Source {
  readonly slot: number;
  readonly signal: InputSignal;
  piece: number;
}

/** Feeds the model's top-level inputs. */
export class Inputs {
  private sources: Source[] = [];

  constructor(
    private readonly model: CompiledModel,
    private readonly slots: Float64Array,
  ) {}

  set(name: string, signal: number | InputSignal, time: number): void {
    const position = this.model.inputNames.indexOf(name);
    if (position < 0) fail('unresolved-name', `'${name}' is not an input of ${this.model.name}.`);
    const slot = this.model.inputs[position];
    const source = typeof signal === 'number' ? { valueAt: (): number => signal, breakpoints: [] } : signal;
    this.sources = [...this.sources.filter((other) => other.slot !== slot), { slot, signal: source, piece: 0 }];
    this.passBreakpoints(time);
  }

  apply(time: number): void {
    for (let i = 0; i < this.sources.length; i++) {
      const { slot, signal, piece } = this.sources[i];
      this.slots[slot] = signal.valueAt(time, piece);
    }
  }

  /** Moves every signal to the piece that starts at or before `time`. */
  passBreakpoints(time: number): void {
    for (const source of this.sources) {
      const { breakpoints } = source.signal;
      if (breakpoints[source.piece - 1] > time) source.piece = 0;
      while (breakpoints[source.piece] <= time) source.piece++;
    }
  }

  nextBreakpoint(): number {
    let next = Infinity;
    for (const { signal, piece } of this.sources) next = Math.min(next, signal.breakpoints[piece] ?? Infinity);
    return next;
  }
}
