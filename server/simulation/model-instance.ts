import type { Diagnostic } from '../../language/diagnostics';
import type { CompiledLoop, CompiledModel, ControlSlots, SlotRange } from '../compiler/model/compiled-model';
import { instantiateProgram } from '../compiler/wasm/instantiate';
import type { ProgramInstance } from '../compiler/wasm/program';
import type { RunExternals } from './external/create-externals';
import { singularLoopWarning, withAssertionValues } from './failures';
import { DelayHistory, TransportHistory } from './histories';
import { Inputs } from './inputs';
import { ContinuousLoop } from './loops/continuous-loop';
import type { LoopContext } from './loops/loop-context';
import { SwitchingLoop } from './loops/switching-loop';

/** A compiled model with its memory, and the callbacks that its code needs. It knows nothing of steps or events. */
export class ModelInstance implements LoopContext {
  readonly program: ProgramInstance;
  readonly slots: Float64Array;
  readonly routines: readonly (() => void)[];
  readonly control: ControlSlots;
  readonly states: Float64Array;
  readonly derivatives: Float64Array;
  readonly inputs: Inputs;
  readonly delays: readonly DelayHistory[];
  readonly transports: readonly TransportHistory[];
  effort: 'quick' | 'thorough' = 'thorough';
  /** The message of a `terminate` that has been reached. */
  termination: string | undefined;
  /** How many more passes the loops may still ask of the current event. */
  sparePasses = 0;
  private readonly loops: readonly ContinuousLoop[];
  private readonly nonlinearLoops: readonly ContinuousLoop[];
  private readonly switching: readonly (SwitchingLoop | undefined)[];

  constructor(
    readonly model: CompiledModel,
    readonly externals: RunExternals,
    private readonly warn: (diagnostic: Diagnostic) => void,
  ) {
    this.program = instantiateProgram(model.program, {
      hostFunctions: [
        (loop) => this.solveLoop(loop),
        (delay, delayTime) => this.delayedValue(delay, delayTime),
        (transport, coordinate) => this.transports[transport].valueAt(coordinate),
      ],
      externals,
      // The integrator tries points that the solution never reaches.
      warn: (diagnostic) => this.effort === 'thorough' && warn(withAssertionValues(model, this.slots, diagnostic)),
      terminate: (message) => (this.termination ??= message),
    });
    this.slots = this.program.slots;
    this.routines = this.program.routines;
    this.control = model.control;
    this.states = this.view(model.states);
    this.derivatives = this.view(model.derivatives);
    this.inputs = new Inputs(model, this.slots);
    this.delays = model.delays.map((delay) => new DelayHistory(delay, this.slots));
    this.transports = model.transports.map((transport) => new TransportHistory(transport, this.slots));
    this.loops = model.loops.map((loop) => new ContinuousLoop(loop, this));
    this.nonlinearLoops = this.loops.filter(({ loop }) => !loop.isLinear && !loop.isInitial);
    this.switching = this.loops.map(
      (solver) => solver.loop.switching && new SwitchingLoop(solver, solver.loop.switching, this),
    );
  }

  view({ start, count }: SlotRange): Float64Array {
    return this.slots.subarray(start, start + count);
  }

  get time(): number {
    return this.slots[this.control.time];
  }

  setTime(time: number): void {
    this.slots[this.control.time] = time;
    this.inputs.apply(time);
  }

  run(pass: readonly number[]): void {
    for (let i = 0; i < pass.length; i++) this.routines[pass[i]]();
  }

  reset(): void {
    this.slots.set(this.model.initialSlots);
    this.termination = undefined;
    this.effort = 'thorough';
    this.resetLoops();
    for (const history of [...this.delays, ...this.transports]) history.restore([]);
  }

  resetLoops(): void {
    for (const loop of this.loops) loop.reset();
  }

  /** The values in memory are on the solution: loops may fall back to them. */
  acceptLoops(): void {
    for (let i = 0; i < this.nonlinearLoops.length; i++) this.nonlinearLoops[i].keepAsAnchor();
  }

  /** Forgets where trial points have led the loops, which may be another branch of their solutions. */
  returnLoopsToAnchors(): void {
    for (let i = 0; i < this.nonlinearLoops.length; i++) this.nonlinearLoops[i].returnToAnchor();
  }

  forgetLoopJacobians(): void {
    for (const loop of this.loops) loop.forgetJacobian();
  }

  recordHistories(): void {
    for (const delay of this.delays) delay.record(this.time);
    for (const transport of this.transports) transport.record();
  }

  /** Makes each `pre` equal to its variable, from the given pair on. */
  copyToPre(firstPair = 0): void {
    const { slots } = this;
    const { pre } = this.model;
    for (let i = 2 * firstPair; i < pre.length; i += 2) slots[pre[i + 1]] = slots[pre[i]];
  }

  requestPass(): boolean {
    if (this.sparePasses === 0) return false;
    this.sparePasses--;
    return true;
  }

  reportSingular(loop: CompiledLoop): void {
    this.warn(singularLoopWarning(this.model, loop));
  }

  private solveLoop(index: number): void {
    const switching = this.switching[index];
    if (switching && this.slots[this.control.updatesRelations] === 1) switching.settle();
    else if (!this.loops[index].solve()) throw this.loops[index].failure();
  }

  private delayedValue(index: number, delayTime: number): number {
    const isInEvent = this.slots[this.control.updatesRelations] === 1;
    return this.delays[index].delayedValue(this.time, delayTime, isInEvent);
  }
}
