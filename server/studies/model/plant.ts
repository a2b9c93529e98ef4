import { DiagnosticError } from '../../../language/diagnostics';
import type { CompiledModel } from '../../compiler/model/compiled-model';
import { createSimulation } from '../../simulation/create-simulation';
import type { InputSignal, RunDiagnostic, RunHost, RunSettings, RunStatus, Simulation } from '../../simulation/run';

const FIXED_STEP_SOLVERS = ['euler', 'implicit-euler', 'rk4'];
/** No step of the integrator is longer than this share of a run, so fewer output points would change the result. */
const LEAST_OUTPUT_POINTS = 50;

/** A compiled model that a study runs again and again. A failed run throws its diagnostic. */
export class Plant {
  readonly simulation: Simulation;
  private slots?: Float64Array;

  constructor(
    readonly model: CompiledModel,
    readonly host: RunHost,
    inputs: Readonly<Record<string, number>>,
  ) {
    this.simulation = createSimulation(model, host);
    for (const [name, value] of Object.entries(inputs)) this.set(name, value);
  }

  /** Of the last run. */
  get warnings(): RunDiagnostic[] {
    return this.simulation.diagnostics.filter(({ severity }) => severity === 'warning');
  }

  set(name: string, value: number | InputSignal): void {
    if (typeof value === 'number' && this.model.tunables.has(name)) this.simulation.setParameter(name, value);
    else this.simulation.setInput(name, value);
  }

  read(variables: readonly string[]): number[] {
    return variables.map((variable) => this.simulation.value(variable));
  }

  /** After `initialize`. */
  slot(slot: number): number {
    return this.slots![slot];
  }

  initialize(settings: RunSettings): void {
    this.host.checkpoint?.(settings.startTime);
    this.check(this.simulation.initialize(this.withFewPoints(settings), (_, slots) => (this.slots = slots)));
  }

  advanceTo(time: number): void {
    this.check(this.simulation.advanceTo(time));
  }

  /** A row of values for each of the ascending times. Looking at a time does not change the integrator's steps. */
  run(settings: RunSettings, times: readonly number[], variables: readonly string[]): number[][] {
    this.initialize(settings);
    return times.map((time) => {
      this.advanceTo(time);
      return this.read(variables);
    });
  }

  /** Goes through the model's assertions and ranges at a point that no run has led to. */
  validate(settings: RunSettings): void {
    this.check(this.simulation.initialize(settings, undefined, this.simulation.saveState()));
  }

  private check(status: RunStatus): void {
    if (status !== 'failed') return;
    throw new DiagnosticError(this.simulation.diagnostics.findLast(({ severity }) => severity === 'error')!);
  }

  /** Nobody looks at the output points, but relations, delays and fixed steps depend on them. */
  private withFewPoints(settings: RunSettings): RunSettings {
    const { relations, delays, transports } = this.model;
    if (relations.length + delays.length + transports.length > 0 || FIXED_STEP_SOLVERS.includes(settings.solver))
      return settings;
    return {
      ...settings,
      interval: Math.max(settings.interval, (settings.stopTime - settings.startTime) / LEAST_OUTPUT_POINTS),
    };
  }
}

/** Turns the faults of a model at one point into `undefined`, for searches that can try another. */
export class Attempts {
  lastFault?: DiagnosticError;
  count = 0;

  of<T>(work: () => T): T | undefined {
    this.count++;
    try {
      return work();
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || thrown.diagnostic.code === 'unsupported') throw thrown;
      this.lastFault = thrown;
      return undefined;
    }
  }

  /** Ends the study with the last fault, at its place in the model. */
  fail(lead: string): never {
    const { diagnostic } = this.lastFault!;
    throw new DiagnosticError({ ...diagnostic, message: `${lead} ${diagnostic.message}` });
  }
}
