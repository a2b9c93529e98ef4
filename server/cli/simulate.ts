import { resolve } from 'node:path';
import { counted } from '../../language/balance/wording';
import { DiagnosticError, fail } from '../../language/diagnostics';
import { enteredValue } from '../../language/units/quantity';
import { standardUnits } from '../../language/units/unit-table';
import type { CompiledModel } from '../compiler/model/compiled-model';
import type { ResultVariable } from '../compiler/result-variable';
import type { SolverName } from '../numerics/ode';
import { buildModel, startSimulation } from '../project/build';
import type { Project } from '../project/project';
import { selectVariables } from '../project/select-variables';
import { readSnapshot, writeSnapshot } from '../simulation/results/snapshot';
import { encoderFor, ResultWriter } from '../simulation/results/write-result';
import type { LogEntry, LogLevel, RunSettings, RunStatus, Simulation } from '../simulation/run';
import { resolveSettings } from '../simulation/settings';
import { withoutInlining } from './engine';
import type { ModelOptions } from './check';
import { driveInputs } from './inputs';
import { interruptibly } from './interrupt';
import { printable } from './print-diagnostics';
import type { Session } from './session';

export interface SimulateOptions extends ModelOptions {
  readonly output?: string;
  readonly var?: readonly string[];
  readonly startTime?: string;
  readonly stopTime?: string;
  readonly interval?: string;
  readonly tolerance?: string;
  readonly solver?: SolverName;
  readonly input?: string;
  readonly fromSnapshot?: string;
  readonly saveSnapshot?: string;
  readonly snapshotTime?: string;
  readonly log?: LogLevel;
}

const LOG_LEVELS: readonly LogLevel[] = ['debug', 'info', 'warning', 'error'];
const MAX_PRINTED_VALUES = 20;

function asUsage<T>(work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof DiagnosticError) || thrown.diagnostic.code === 'limit') throw thrown;
    return fail('usage', thrown.message);
  }
}

function numberOption(name: string, text: string | undefined, unit = 's'): number | undefined {
  return text === undefined ? undefined : asUsage(() => enteredValue(text, { name, unit }, standardUnits()));
}

function givenSettings(options: SimulateOptions): Partial<RunSettings> {
  return {
    startTime: numberOption('--start-time', options.startTime),
    stopTime: numberOption('--stop-time', options.stopTime),
    interval: numberOption('--interval', options.interval),
    tolerance: numberOption('--tolerance', options.tolerance, '1'),
    solver: options.solver,
  };
}

/** The command line is at fault where the model's own settings would do. */
function settingsFor(model: CompiledModel, given: Partial<RunSettings>): RunSettings {
  try {
    return resolveSettings(model.experiment, given);
  } catch (thrown) {
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    try {
      resolveSettings(model.experiment);
    } catch {
      throw new DiagnosticError({ ...thrown.diagnostic, range: model.range });
    }
    return asUsage(() => resolveSettings(model.experiment, given));
  }
}

function logger(session: Session, least: LogLevel): (entry: LogEntry) => void {
  return ({ level, time, component, message }) => {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(least)) return;
    session.terminal.error(printable(`[${level}] ${time} s${component && ` ${component}`}: ${message}\n`));
  };
}

function finalValueLines(simulation: Simulation, variables: readonly ResultVariable[], areChosen: boolean): string[] {
  const rank = ({ causality, isState, variability }: ResultVariable): number =>
    causality === 'output' ? 0 : isState ? 1 : variability === 'parameter' || variability === 'constant' ? 3 : 2;
  const shown = areChosen
    ? variables
    : variables
        .filter((each) => rank(each) < 3)
        .sort((a, b) => rank(a) - rank(b))
        .slice(0, MAX_PRINTED_VALUES);
  const width = shown.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  return [
    ...shown.map(({ name, unit }) => {
      const value = Number(simulation.value(name).toPrecision(9));
      return `  ${name.padEnd(width)} = ${value}${unit && unit !== '1' ? ` ${unit}` : ''}`;
    }),
    `Add --output FILE.csv, .mat or .html to store ${counted(variables.length, 'variable')} over time.`,
  ];
}

function run(session: Session, project: Project, model: CompiledModel, options: SimulateOptions): void {
  const { output, saveSnapshot } = options;
  const settings = settingsFor(model, givenSettings(options));
  const variables = selectVariables(model, options.var ?? []);
  const state = options.fromSnapshot === undefined ? undefined : readSnapshot(options.fromSnapshot, model.name).state;
  const firstTime = state?.time ?? settings.startTime;
  const snapshotTime = numberOption('--snapshot-time', options.snapshotTime) ?? settings.stopTime;
  if (firstTime > settings.stopTime) {
    fail('usage', `The snapshot is of time ${firstTime}, after the stop time ${settings.stopTime}. Give --stop-time.`);
  }
  if (snapshotTime < firstTime || snapshotTime > settings.stopTime) {
    fail('usage', `--snapshot-time must lie between ${firstTime} and ${settings.stopTime}.`);
  }

  const simulation = startSimulation(project, model, {
    log: options.log && logger(session, options.log),
    checkpoint:
      session.terminal.isInteractive && !options.log
        ? (time) => session.showProgress(`Simulated ${time.toPrecision(4)} of ${settings.stopTime} s`)
        : undefined,
  });
  if (options.input !== undefined)
    session.add(driveInputs(simulation, model, options.input, project.unitsFor(model.range.file)));
  const writer = output === undefined ? undefined : new ResultWriter(output, variables, model.name);
  let rows = 0;
  const onRow = (time: number, slots: Float64Array): void => {
    rows++;
    writer?.addRow(time, slots);
  };
  try {
    const { status, saved } = interruptibly(() => {
      let status: RunStatus = simulation.initialize(settings, onRow, state);
      if (status === 'ready') status = simulation.advanceTo(snapshotTime);
      const saved = saveSnapshot !== undefined && status !== 'failed' ? simulation.saveState() : undefined;
      return { status: status === 'ready' ? simulation.advanceTo(settings.stopTime) : status, saved };
    });
    // A failed write ends the run, but is no fault of the model. `commit` throws it again.
    session.add(simulation.diagnostics.filter(({ code }) => code !== 'write-failed'));
    // The rows of a failed run help to find the fault, but must not replace an earlier result.
    const written = status !== 'failed' ? output : rows > 0 ? output?.replace(/\.\w+$/, '.partial$&') : undefined;
    if (written !== undefined) writer!.commit(status === 'failed' ? written : undefined);
    if (saved) writeSnapshot(saveSnapshot!, { model: model.name, state: saved });

    const { time } = simulation;
    const hasValues = status !== 'failed' && output === undefined;
    const values = hasValues
      ? Object.fromEntries(variables.map(({ name }) => [name, simulation.value(name)]))
      : undefined;
    const statistics = simulation.statistics();
    session.report.result = { status, time, rows, output: written && resolve(written), values, statistics };
    const events = counted(statistics.timeEvents + statistics.stateEvents, 'event');
    if (status !== 'failed') {
      session.lines.push(
        `Simulated ${model.name} to ${time} s, in ${counted(statistics.steps, 'step')} with ${events}.`,
      );
    }
    if (written)
      session.lines.push(`Wrote ${counted(rows, 'row')} of ${counted(variables.length, 'variable')} to ${written}.`);
    if (saved) session.lines.push(`Saved the state at ${saved.time} s to ${saveSnapshot}.`);
    if (hasValues) session.lines.push(finalValueLines(simulation, variables, !!options.var).join('\n'));
  } finally {
    writer?.discard();
    session.lap('simulate');
  }
}

export function simulate(session: Session, file: string | undefined, options: SimulateOptions): void {
  // Wrong usage is said at once, and not after a long translation.
  givenSettings(options);
  if (options.output !== undefined) encoderFor(options.output);
  if (options.snapshotTime !== undefined && options.saveSnapshot === undefined) {
    fail('usage', '--snapshot-time needs --save-snapshot.');
  }
  const project = session.openProject(options);
  const scope = project.findModel({ file, model: options.model });
  session.describeModel(scope.qualifiedName, undefined);
  const { flat, model, diagnostics } = withoutInlining(() => buildModel(project, scope, { set: options.set }));
  session.describeModel(scope.qualifiedName, flat?.counts);
  session.add(diagnostics);
  session.lap('translate');
  if (model) run(session, project, model, options);
}
