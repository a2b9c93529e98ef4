import { existsSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { listed } from '../../language/balance/wording';
import { largest, norm, plus } from '../numerics/optimization/arrays';
import { fitKriging } from '../numerics/statistics/kriging';
import type { CrossValidation, SurrogateResult, SweepResult } from '../protocol/study';
import { writeAtomically } from '../simulation/results/atomic-file';
import { readUserFile } from '../simulation/results/user-file';
import type { Plan, StudyContext } from './context';
import type { SurrogateStudy } from './format/study';
import { GENERATED_MARK, identifierFor, surrogateBlock } from './modelica-blocks';
import { statisticsOf } from './sweep/statistics';
import { readStoredSweep } from './sweep/stored-sweep';
import { planSweep } from './sweep/sweep-study';

/** The fit takes cubic time, and the block holds every sample. */
const MAX_SAMPLES = 2000;
const POOR_FIT = 0.1;

function planStoredSweep(context: StudyContext, study: SurrogateStudy, from: string): Plan<SweepResult> {
  const { root } = context;
  const idle = (['grid', 'random', 'samples', 'seed', 'sampling', 'at'] as const).find(
    (key) => study[key] !== undefined,
  );
  if (idle) root.at(idle).key.fail(`With 'from', the runs are already made, so '${idle}' has no use.`);
  return () => {
    const path = context.pathOf(from);
    context.requireInWorkspace(path, root.at('from'));
    const sweep = root.at('from').blame(() => readStoredSweep(path));
    const stray = study.outputs.findIndex((name) => !sweep.outputs.includes(name));
    if (stray >= 0)
      root.at('outputs', stray).fail(`The sweep in ${from} has only the outputs ${listed(sweep.outputs, 10)}.`);
    return { ...sweep, outputs: [...study.outputs] };
  };
}

function crossValidationOf(actual: number[], predicted: number[]): CrossValidation {
  const errors = plus(predicted, -1, actual);
  const rootMeanSquare = norm(errors) / Math.sqrt(errors.length);
  const spread = Math.max(statisticsOf(actual).standardDeviation ?? 0, 1e-9 * largest(actual));
  return { rootMeanSquare, relative: rootMeanSquare / spread || 0, largest: largest(errors), actual, predicted };
}

export function planSurrogate(context: StudyContext, study: SurrogateStudy): Plan<SurrogateResult> {
  const { root, options, project } = context;
  const sample =
    study.from === undefined
      ? planSweep(context, study, { sampling: 'latin-hypercube', maxRuns: MAX_SAMPLES })
      : planStoredSweep(context, study, study.from);
  const named = options.output && extname(options.output).toLowerCase() === '.mo' ? resolve(options.output) : undefined;
  const given = named ?? (study.block?.file && context.pathOf(study.block.file));
  const name = identifierFor(study.block?.name ?? (given ? basename(given, '.mo') : `${context.scope.name}Surrogate`));
  const file = given ?? context.pathOf(`${name}.mo`);
  const mayWrite = named === undefined && project.options.trusted !== false;
  if (mayWrite && extname(file).toLowerCase() !== '.mo')
    root.at('block', 'file').fail("The name of the block's file must end in .mo.");
  if (
    mayWrite &&
    existsSync(file) &&
    !Buffer.from(root.at('block').blame(() => readUserFile(file))).includes(GENERATED_MARK)
  ) {
    root.at('block', 'file').fail(`${file} exists, and no study wrote it. Give 'block' another 'name' or 'file'.`);
  }

  return async () => {
    const sweep = await sample();
    const runs = sweep.runs.filter(({ values }) => values);
    const ranges = sweep.parameters.map((parameter) => ({
      name: parameter,
      ...statisticsOf(runs.map(({ set }) => set[parameter])),
    }));
    const inputs = ranges.filter(({ min, max }) => min < max);
    if (inputs.length === 0 || runs.length < inputs.length + 2)
      root
        .at('kind')
        .fail(
          `A surrogate needs at least ${Math.max(1, inputs.length) + 2} good runs that differ, and there are ${runs.length}.`,
        );
    if (runs.length > MAX_SAMPLES)
      root.at('from').fail(`The sweep has ${runs.length} good runs, and the limit is ${MAX_SAMPLES}.`, 'limit');
    const points = runs.map(({ set }) => inputs.map(({ name, min, max }) => (set[name] - min) / (max - min)));
    const outputs = sweep.outputs.map((output, k) => {
      context.progress(`Fitting ${output}`, k, sweep.outputs.length);
      const actual = runs.map(({ values }) => values![output]);
      const kriging = fitKriging(points, actual, options.checkpoint);
      const validation = crossValidationOf(actual, kriging.leftOut);
      if (validation.relative > POOR_FIT) {
        const message = `The surrogate predicts '${output}' poorly: its error is ${Math.round(100 * validation.relative)}% of the spread. Take more samples, or narrower ranges.`;
        context.warn('inaccurate', message, root.at('outputs'));
      }
      return { name: output, kriging, validation, error: validation.rootMeanSquare };
    });
    const block = surrogateBlock(name, { ...sweep, inputs, points, outputs });
    if (mayWrite) root.at('block').blame(() => writeAtomically(file, block));
    else if (!named)
      context.warn(
        'not-allowed',
        'The block was not written, since the workspace is not trusted. It is in the result.',
      );
    return {
      ...context.heading('surrogate', []),
      units: sweep.units,
      name,
      block,
      file: mayWrite || named ? file : undefined,
      inputs: inputs.map((input) => input.name),
      outputs: sweep.outputs,
      samples: runs.length,
      crossValidation: Object.fromEntries(outputs.map((output) => [output.name, output.validation])),
    };
  };
}
