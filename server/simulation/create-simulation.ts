import { DiagnosticError, fail } from '../../language/diagnostics';
import type { CompiledModel } from '../compiler/model/compiled-model';
import { type ResultVariable, valueOf } from '../compiler/result-variable';
import { explainLoopFailure, isModelFault, withAssertionValues } from './failures';
import { computeParameters, solveInitialization } from './initialization';
import { LoopFailure } from './loops/loop-context';
import { ModelInstance } from './model-instance';
import type {
  InputSignal,
  RowListener,
  RunDiagnostic,
  RunHost,
  RunSettings,
  RunState,
  RunStatistics,
  RunStatus,
  Simulation,
} from './run';
import { RunJournal } from './run-journal';
import { restoreRunState, saveRunState } from './run-state';
import { NO_STATISTICS } from './stepper';
import { Trajectory } from './trajectory';

export function createSimulation(model: CompiledModel, host: RunHost): Simulation {
  return new ModelSimulation(model, host);
}

class ModelSimulation implements Simulation {
  readonly states: Float64Array;
  readonly derivatives: Float64Array;
  readonly nominals: Float64Array;
  private readonly instance: ModelInstance;
  private readonly overrides = new Map<string, number>();
  /** Those of the current run: the overrides, on top of those of the state that it started from. */
  private parameters = new Map<string, number>();
  private haveParametersChanged = false;
  private haveInputsChanged = false;
  private journal: RunJournal;
  private trajectory?: Trajectory;
  private hasFailed = false;
  private variablesByName?: Map<string, ResultVariable>;

  constructor(
    private readonly model: CompiledModel,
    private readonly host: RunHost,
  ) {
    this.instance = new ModelInstance(model, host.externals, (diagnostic) => this.journal.report(diagnostic));
    this.journal = this.createJournal();
    this.states = this.instance.states;
    this.derivatives = this.instance.derivatives;
    this.nominals = new Float64Array(this.states.length).fill(1);
  }

  get time(): number {
    return this.trajectory?.time ?? this.instance.time;
  }

  get diagnostics(): readonly RunDiagnostic[] {
    return this.journal.diagnostics;
  }

  setParameter(name: string, value: number | undefined): void {
    if (!this.model.tunables.has(name)) {
      fail('structural-parameter', `'${name}' is not a parameter that can be set without a new translation.`);
    }
    if (value === undefined) this.overrides.delete(name);
    else this.overrides.set(name, value);
    this.haveParametersChanged = true;
  }

  setInput(name: string, signal: number | InputSignal): void {
    this.instance.inputs.set(name, signal, this.time);
    this.haveInputsChanged = true;
  }

  initialize(settings: RunSettings, onRow?: RowListener, state?: RunState): RunStatus {
    const { instance } = this;
    this.journal = this.createJournal();
    this.trajectory = undefined;
    this.hasFailed = this.haveInputsChanged = false;
    return this.guard(() => {
      const time = state?.time ?? settings.startTime;
      instance.reset();
      instance.inputs.passBreakpoints(time);
      instance.setTime(time);
      this.applyParameters(state);
      if (state) restoreRunState(instance, state);
      else solveInitialization(instance, (message) => this.journal.log?.('info', message));
      this.trajectory = new Trajectory(instance, settings, this.nominals, this.journal, this.host, onRow);
      this.trajectory.begin(!!state);
      this.journal.log?.('info', `Initialized. Continuous states: ${this.states.length}.`);
    });
  }

  advanceTo(time: number): RunStatus {
    return this.guard(() => {
      if (this.hasFailed) return;
      if (this.haveInputsChanged) this.running().reevaluate(true);
      this.haveInputsChanged = false;
      this.running().advanceTo(time);
    });
  }

  value(name: string): number {
    this.variablesByName ??= new Map(this.model.variables.map((variable) => [variable.name, variable]));
    const variable = this.variablesByName.get(name);
    if (!variable) fail('unresolved-name', `${this.model.name} has no variable '${name}'.`);
    return valueOf(variable, this.instance.slots);
  }

  evaluateAt(states: ArrayLike<number>, settleEvents: boolean): boolean {
    try {
      if (this.haveParametersChanged) this.applyParameters();
      this.states.set(states);
      this.running().reevaluate(settleEvents);
      return true;
    } catch (thrown) {
      if (isModelFault(thrown)) return false;
      throw thrown;
    }
  }

  saveState(): RunState {
    return saveRunState(this.instance, this.parameters);
  }

  statistics(): RunStatistics {
    return this.trajectory?.statistics() ?? { ...NO_STATISTICS, timeEvents: 0, stateEvents: 0, limitingStates: [] };
  }

  private createJournal(): RunJournal {
    return new RunJournal(this.host, () => this.instance.time, this.model.range);
  }

  private running(): Trajectory {
    if (!this.trajectory) throw new Error('The simulation has not been initialized.');
    return this.trajectory;
  }

  private applyParameters(state?: RunState): void {
    const inherited = Object.entries(state?.parameters ?? {});
    for (const [name, value] of inherited) {
      if (this.model.tunables.has(name) || this.value(name) === value) continue;
      fail('snapshot-mismatch', `The snapshot was saved with ${name} = ${value}. Give the parameter that value too.`);
    }
    this.parameters = new Map([...inherited, ...this.overrides]);
    computeParameters(this.instance, this.parameters);
    this.haveParametersChanged = false;
  }

  /** Turns a fault of the model into the diagnostic that ends the run. */
  private guard(work: () => void): RunStatus {
    const { model, instance } = this;
    try {
      work();
    } catch (thrown) {
      if (!(thrown instanceof LoopFailure || thrown instanceof DiagnosticError)) throw thrown;
      const failure =
        thrown instanceof LoopFailure ? explainLoopFailure(model, instance.slots, thrown) : thrown.diagnostic;
      this.journal.report(
        withAssertionValues(model, instance.slots, failure),
        this.trajectory ? undefined : 'At initialization',
      );
      this.hasFailed = true;
    }
    return this.hasFailed ? 'failed' : this.running().status;
  }
}
