// Compiles and runs Modelica text, as the command line would.
import { memoryFileSystem } from '../../language/library/memory-file-system';
import { valueOf } from '../../server/compiler/result-variable';
import { buildModel, startSimulation, type BuildRequest } from '../../server/project/build';
import { Project, type ProjectOptions } from '../../server/project/project';
import type { RunSettings } from '../../server/simulation/run';
import { resolveSettings } from '../../server/simulation/settings';

const FILE = '/models/Test.mo';

export type RunOptions = Partial<RunSettings> & BuildRequest & { project?: ProjectOptions };

/** `text` is the inside of a model, or a whole file whose last class is the model. */
export function compileText(text: string, options: RunOptions = {}) {
  const isWhole = /end \w+;\s*$/.test(text) && !/end (when|if|for|while);\s*$/.test(text);
  const source = isWhole ? text : `model Test\n${text}\nend Test;`;
  const project = new Project({ fileSystem: memoryFileSystem({ [FILE]: source }), units: 'off', ...options.project });
  const scope = project.findModel({ file: FILE, model: /end (\w+);\s*$/.exec(source)![1] });
  const { model, system, diagnostics } = buildModel(project, scope, options);
  if (!model) throw new Error(diagnostics.map(({ code, message }) => `${code}: ${message}`).join('\n'));
  return { source, model, system: system!, diagnostics, simulation: startSimulation(project, model) };
}

/** Runs to the stop time. A run that fails gives its diagnostics and the rows so far. */
export function tryText(text: string, options: RunOptions = {}) {
  const compiled = compileText(text, options);
  const { model, simulation, source } = compiled;
  const settings = resolveSettings(model.experiment, options);
  const times: number[] = [];
  const rows: Float64Array[] = [];
  simulation.initialize(settings, (time, slots) => void (times.push(time), rows.push(slots.slice())));
  const status = simulation.advanceTo(settings.stopTime);
  const column = (name: string) => {
    const variable = model.variables.find((each) => each.name === name);
    if (!variable) throw new Error(`There is no variable ${name}.`);
    return rows.map((row) => valueOf(variable, row));
  };
  return {
    ...compiled,
    status,
    times,
    column,
    /** In the last row at or before `time`. */
    at: (name: string, time = Infinity) => column(name)[times.findLastIndex((each) => each <= time + 1e-12)],
    /** The run's diagnostics, each with the source text that it points at. */
    reports: simulation.diagnostics.map((each) => ({
      ...each,
      text: source.slice(each.range?.start, each.range?.end),
    })),
  };
}

/** Like `tryText`, but a failed run throws. */
export function runText(text: string, options: RunOptions = {}) {
  const run = tryText(text, options);
  if (run.status === 'failed')
    throw new Error(run.reports.map(({ code, message }) => `${code}: ${message}`).join('\n'));
  return run;
}
