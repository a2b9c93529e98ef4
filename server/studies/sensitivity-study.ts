// Sensitivities by differences of whole runs, extrapolated until they agree. That also holds across events.
import { listed } from '../../language/balance/wording';
import { largest, tabulate, transposed } from '../numerics/optimization/arrays';
import { refinedSlopeOf, type Slopes } from '../numerics/optimization/derivatives';
import type { SensitivityResult, Values } from '../protocol/study';
import type { Plan, StudyContext } from './context';
import type { SensitivityStudy } from './format/study';
import { observe } from './model/observe';
import { Attempts } from './model/plant';
import { curvesOf, noiseOf, plotTimes, scenarioOf, valuesOf } from './model/scenario';
import { Subject, writtenAt } from './model/subject';

const DEFAULT_ACCURACY = 1e-5;
const FIRST_STEP_SHARE = 0.01;
/** A sensitivity is worth a warning when its error is this many times what was aimed for. */
const WARNING_FACTOR = 100;
/** A scaled sensitivity below this share of its output counts as zero. */
const NEGLIGIBLE_SHARE = 1e-3;

export function planSensitivity(context: StudyContext, study: SensitivityStudy): Plan<SensitivityResult> {
  const { root } = context;
  const written = writtenAt(study.outputs, root.at('outputs'));
  const subject = new Subject(context, { expressions: written, varied: study.parameters });
  const knobs = writtenAt(study.parameters, root.at('parameters')).map((each) => subject.realKnob(each));
  const outputs = written.flatMap((each) => subject.readings(each));
  const scenario = scenarioOf(context, subject.flat.experiment, { at: study.at, isPrecise: true });
  const accuracy = study.accuracy ?? DEFAULT_ACCURACY;

  return () => {
    const plant = subject.start();
    const times = scenario.isSteady ? [0] : plotTimes(scenario.settings, 101);
    const variables = outputs.map(({ variable }) => variable);
    const run = (): number[] => observe(plant, scenario, variables, times).flat();
    const base = run();
    context.diagnostics.push(...plant.warnings);
    const count = outputs.length;
    const last = base.length - count;
    const sizeOfEach = (series: readonly number[]): number[] =>
      outputs.map((_, k) => largest(series.filter((_, i) => i % count === k)));
    const outputSizes = sizeOfEach(base);
    const sizes = knobs.map(({ value, nominal }) => Math.abs(value) || (nominal ?? 1));
    const noise = noiseOf(scenario, plant.model.stateNames.length > 0);
    /** For each output, its final error as a share of its sensitivity. */
    const relativeErrors = ({ slopes, errors }: Slopes, j: number): number[] =>
      sizeOfEach(slopes).map(
        (size, k) => errors[last + k] / Math.max(size, (NEGLIGIBLE_SHARE * outputSizes[k]) / sizes[j]) || 0,
      );

    const found = knobs.map(({ name, value, min, max, isInput }, j) => {
      context.progress(`Varying ${name}`, j, knobs.length);
      const attempts = new Attempts();
      const curve = (offset: number): number[] | undefined =>
        attempts.of(() => (plant.set(name, value + offset), run()));
      const firstStep = Math.max(FIRST_STEP_SHARE, Math.cbrt(noise)) * sizes[j];
      const room = { below: value - min, above: max - value };
      const slopes = refinedSlopeOf(
        curve,
        base,
        firstStep,
        room,
        (best) => largest(relativeErrors(best, j)) <= accuracy,
      );
      // A parameter that is bound to another one must follow it again.
      if (isInput) plant.set(name, value);
      else plant.simulation.setParameter(name, undefined);
      return slopes ?? attempts.fail(`The model fails as soon as '${name}' changes.`);
    });
    found.forEach((slopes, j) => {
      const rough = outputs.filter((_, k) => relativeErrors(slopes, j)[k] > WARNING_FACTOR * accuracy);
      if (rough.length === 0) return;
      const message = `The sensitivity of ${listed(rough.map(({ name }) => name))} to '${knobs[j].name}' is uncertain: see its error. The output may jump or have a kink here, or the tolerance may be too loose.`;
      context.warn('inaccurate', message, root.at('parameters', j));
    });

    const byOutput = <T>(of: (k: number) => T): Record<string, T> =>
      Object.fromEntries(outputs.map(({ name }, k) => [name, of(k)]));
    const table = (of: (slopes: Slopes, position: number, j: number) => number): Record<string, Values> =>
      byOutput((k) =>
        valuesOf(
          knobs,
          found.map((slopes, j) => of(slopes, last + k, j)),
        ),
      );
    const scaledRows = (k: number): number[][] =>
      transposed(found.map(({ slopes }, j) => tabulate(times.length, (row) => slopes[row * count + k] * sizes[j])));
    return {
      ...context.heading('sensitivity', [...knobs, ...outputs]),
      values: valuesOf([...knobs, ...outputs], [...knobs.map(({ value }) => value), ...base.slice(last)]),
      sensitivities: table(({ slopes }, position) => slopes[position]),
      errors: table(({ errors }, position) => errors[position]),
      scaled: table(({ slopes }, position, j) => slopes[position] * sizes[j]),
      curves: times.length > 1 ? byOutput((k) => curvesOf(knobs, times, scaledRows(k))) : undefined,
    };
  };
}
