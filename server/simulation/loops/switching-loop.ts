import { HYSTERESIS, type LoopSwitching } from '../../compiler/model/compiled-model';
import { gather, scatter } from '../slots';
import type { ContinuousLoop } from './continuous-loop';
import type { LoopContext } from './loop-context';

const WIDE_HYSTERESIS = 1e-8;
const WIDEST_HYSTERESIS = 1e-6;
/** Changing all wrong relations at once is quickest, but it can cycle. */
const JOINT_ROUNDS = 10;
const MAX_COMBINATIONS = 4096;

/** Finds values of a loop's relations and discrete variables that agree with its continuous solution. */
export class SwitchingLoop {
  private readonly before: Float64Array;
  private readonly held: Float64Array;
  private readonly atEntry: Float64Array;
  private readonly guess: Float64Array;
  private everSolved = false;

  constructor(
    private readonly continuous: ContinuousLoop,
    private readonly switching: LoopSwitching,
    private readonly context: LoopContext,
  ) {
    this.before = new Float64Array(switching.values.length);
    this.held = new Float64Array(switching.relations.length);
    this.atEntry = new Float64Array(switching.relations.length);
    this.guess = new Float64Array(continuous.loop.unknowns.length);
  }

  /** Throws a `LoopFailure` where there are no such values. */
  settle(): void {
    const { slots, control, routines } = this.context;
    const hysteresis = slots[control.hysteresis];
    // No relation has a value yet, so the start values decide.
    if (slots[control.initial] === 1 && this.continuous.evaluate()) routines[this.switching.relationsRoutine]();
    gather(slots, this.switching.relations, this.atEntry);
    gather(slots, this.continuous.loop.unknowns, this.guess);
    this.everSolved = false;
    try {
      if (this.iterate(JOINT_ROUNDS, false)) return;
      if (!this.everSolved && this.context.effort === 'quick') throw this.continuous.failure();
      if (this.iterateWithin(HYSTERESIS) || this.search()) return;
      if (this.iterateWithin(WIDE_HYSTERESIS) || this.leaveToNextPass() || this.iterateWithin(WIDEST_HYSTERESIS))
        return;
      throw this.continuous.failure(this.everSolved ? 'no-consistent-switches' : undefined);
    } finally {
      slots[control.hysteresis] = hysteresis;
    }
  }

  private iterateWithin(hysteresis: number): boolean {
    this.context.slots[this.context.control.hysteresis] = hysteresis;
    return this.iterate(JOINT_ROUNDS + 4 * this.held.length, true);
  }

  /**
   * Friction that breaks away agrees with its solution only once `pre` shows that it has started. So the switches that
   * the old solution contradicts are changed, and the event's next pass has to confirm them.
   */
  private leaveToNextPass(): boolean {
    const { context, continuous } = this;
    if (!this.everSolved || !context.requestPass()) return false;
    context.slots[context.control.hysteresis] = HYSTERESIS;
    this.returnToEntry();
    this.iterate(1, false);
    continuous.forgetJacobian();
    return continuous.solve();
  }

  private returnToEntry(): void {
    scatter(this.context.slots, this.switching.relations, this.atEntry);
    scatter(this.context.slots, this.continuous.loop.unknowns, this.guess);
  }

  private iterate(rounds: number, oneAtATime: boolean): boolean {
    const { slots, routines } = this.context;
    const { relations, values, relationsRoutine, discreteRoutine } = this.switching;
    for (let round = 0; round < rounds; round++) {
      routines[discreteRoutine]();
      this.continuous.forgetJacobian();
      const isSolved = this.continuous.solve();
      this.everSolved ||= isSolved;
      gather(slots, values, this.before);
      gather(slots, relations, this.held);
      // Even a failed search shows which way the solution lies.
      routines[relationsRoutine]();
      routines[discreteRoutine]();
      if (!isSolved) scatter(slots, this.continuous.loop.unknowns, this.guess);
      if (this.hasSettled()) return isSolved;
      if (oneAtATime) this.keepFirstChange();
    }
    return false;
  }

  private hasSettled(): boolean {
    const { slots } = this.context;
    const { values } = this.switching;
    for (let i = 0; i < values.length; i++) if (!Object.is(slots[values[i]] + 0, this.before[i] + 0)) return false;
    return true;
  }

  /** Murty's least-index rule, which ends for the complementarity problems that ideal diodes give. */
  private keepFirstChange(): void {
    const { slots } = this.context;
    const { relations } = this.switching;
    const first = relations.findIndex((slot, position) => slots[slot] !== this.held[position]);
    for (let position = first + 1; position < relations.length; position++) {
      slots[relations[position]] = this.held[position];
    }
  }

  /** Tries combinations of the relations, those nearest to the last known one first. */
  private search(): boolean {
    const { slots } = this.context;
    const { relations } = this.switching;
    // Each try of a nonlinear loop may itself be a long search.
    let budget = this.continuous.loop.isLinear ? MAX_COMBINATIONS : MAX_COMBINATIONS / 128;
    for (const flipped of subsetsBySize(relations.length)) {
      if (budget-- === 0) break;
      this.returnToEntry();
      for (const position of flipped) slots[relations[position]] = 1 - this.atEntry[position];
      if (this.iterate(2, false)) return true;
    }
    return false;
  }
}

function* subsetsBySize(count: number): Generator<readonly number[]> {
  const queue: number[][] = [[]];
  for (const subset of queue) {
    for (let next = (subset.at(-1) ?? -1) + 1; next < count; next++) {
      queue.push([...subset, next]);
      yield queue.at(-1)!;
    }
  }
}
