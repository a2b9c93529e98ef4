import { counted, listed } from '../../../language/balance/wording';
import { dot, norm, type Vector } from '../../numerics/optimization/arrays';
import { fitLeastSquares, type LeastSquaresFit } from '../../numerics/optimization/least-squares';
import { covarianceOf } from '../../numerics/statistics/covariance';
import { studentHalfWidth } from '../../numerics/statistics/distributions';
import { formatNumber } from '../../protocol/format-number';
import type { EstimationResult } from '../../protocol/study';
import type { Plan, StudyContext } from '../context';
import type { EstimationStudy } from '../format/study';
import { describePoint, type Free, freeParameters, unknownsOf } from '../model/free';
import { Attempts } from '../model/plant';
import { valuesOf } from '../model/scenario';
import { withoutSpaces } from '../model/subject';
import { Experiment } from './experiment';
import { readMeasuredData } from './measured-data';
import { estimateVariances, type Variances } from './variance-model';

const DEFAULT_ITERATIONS = 200;
const MAX_REWEIGHTINGS = 100;
const SETTLED_LIKELIHOOD = 1e-9;

type Uncertainty = Pick<
  EstimationResult,
  'standardErrors' | 'confidenceIntervals' | 'correlation' | 'degreesOfFreedom' | 'indistinguishable'
>;

/** From the linearized fit, with the variance that the residuals show. */
function uncertaintyOf(
  free: readonly Free[],
  { x, residuals, columns }: LeastSquaresFit,
  confidence: number,
  noise: number,
  dataSize: number,
): Uncertainty {
  const resolution = Math.max(1e-7, 10 * noise ** (2 / 3));
  const isFelt = (column: Vector, j: number): boolean =>
    norm(column) * Math.max(Math.abs(x[j]), free[j].scale) > 0.1 * resolution * dataSize;
  const { matrix, rank, undetermined } = covarianceOf(
    columns.map((column, j) => (isFelt(column, j) ? column : column.map(() => 0))),
    resolution,
  );
  const degreesOfFreedom = residuals.length - rank;
  const isKnown = (j: number): boolean => !undetermined.some((group) => group.includes(j));
  const errors = free.map((_, j) =>
    isKnown(j) && degreesOfFreedom > 0
      ? Math.sqrt((matrix[j][j] * dot(residuals, residuals)) / degreesOfFreedom)
      : null,
  );
  const width = studentHalfWidth(confidence, degreesOfFreedom);
  const byName = <T>(of: (error: number, j: number) => T): Record<string, T | null> =>
    Object.fromEntries(free.map(({ name }, j) => [name, errors[j] === null ? null : of(errors[j], j)]));
  return {
    standardErrors: byName((error) => error),
    confidenceIntervals: byName((error, j): [number, number] => [x[j] - width * error, x[j] + width * error]),
    correlation: matrix.map((row, i) =>
      row.map((value, j) => (isKnown(i) && isKnown(j) ? value / Math.sqrt(matrix[i][i] * matrix[j][j]) : null)),
    ),
    degreesOfFreedom,
    indistinguishable: undetermined.map((group) => group.map((j) => free[j].name)),
  };
}

function warnOfWeaknesses(
  context: StudyContext,
  { indistinguishable, atBounds, degreesOfFreedom }: EstimationResult,
): void {
  const entryOf = (name: string): ReturnType<typeof context.root.at> => context.root.at('free', name);
  for (const group of indistinguishable) {
    const message =
      group.length > 1
        ? `The data cannot tell ${listed(group, 10)} apart: other combinations of them fit as well. Fix one, or add an experiment that separates them.`
        : `'${group[0]}' has no effect on the fit here, so its value means nothing.`;
    context.warn('unidentifiable', message, entryOf(group[0]));
  }
  for (const name of atBounds)
    context.warn('at-bound', `'${name}' ended at a bound, which the standard errors do not allow for.`, entryOf(name));
  if (degreesOfFreedom <= 0)
    context.warn(
      'unidentifiable',
      'There are no more measurements than parameters, so there are no standard errors.',
      context.root.at('data'),
    );
}

export function planEstimation(context: StudyContext, study: EstimationStudy): Plan<EstimationResult> {
  const { root } = context;
  const { method = 'least-squares', confidence = 0.95, maxIterations = DEFAULT_ITERATIONS } = study;
  const names = Object.keys(study.free).map(withoutSpaces);
  if (names.length === 0) root.at('free').fail("'free' must name a parameter to estimate.");
  if (study.power !== undefined && method === 'least-squares')
    root.at('power').key.fail(`'power' needs "method": "maximum-likelihood".`);
  const experiments = study.data.map((given, i) => {
    const entry = root.at('data', i);
    const shared = Object.keys(given.set ?? {}).find((name) => names.includes(withoutSpaces(name)));
    if (shared) entry.at('set', shared).key.fail(`'${shared}' is free, so an experiment cannot set it.`);
    return new Experiment(context, readMeasuredData(context, given, entry, names), given, entry);
  });
  const [free] = experiments.map(({ data }) => freeParameters(context, data.subject, study.free));
  const observations = experiments.flatMap((experiment) => experiment.observations);

  return () => {
    const noise = Math.max(...experiments.map((experiment) => experiment.noise));
    const attempts = new Attempts();
    const errorsAt = (x: Vector): number[] => {
      for (const { plant } of experiments) free.forEach(({ name }, j) => plant.set(name, x[j]));
      return experiments.flatMap((experiment) => experiment.predict()).map((value, i) => observations[i].value - value);
    };
    const sizeWith = (weights: Vector): number =>
      norm(observations.map(({ value }, i) => value * Math.sqrt(weights[i])));
    let iterations = 0;
    const fitWith = (weights: Vector, start: Vector): LeastSquaresFit => {
      const fit = fitLeastSquares({
        ...unknownsOf(free),
        start,
        residuals: (x) => attempts.of(() => errorsAt(x).map((error, i) => error * Math.sqrt(weights[i]))),
        dataSize: sizeWith(weights),
        noise,
        maxIterations,
        onIteration: (squares) =>
          context.progress(`Iteration ${++iterations}: sum of squares ${formatNumber(squares)}`),
      });
      if (fit.outcome === 'solved') return fit;
      const where = describePoint(free, fit.x);
      if (fit.outcome === 'cannot-evaluate')
        attempts.fail(`The model fails ${fit.residuals.length > 0 ? 'right beside' : 'at'} ${where}.`);
      const reason =
        fit.outcome === 'stalled'
          ? 'no step improves it, although its slope says that one should. The model may jump or have a kink there, or the tolerance may be too loose'
          : `it has not settled after ${counted(maxIterations, 'iteration')}. Try other start values, bounds, or a larger 'maxIterations'`;
      return root.at('kind').fail(`The fit does not converge. At ${where}, ${reason}.`, 'no-convergence');
    };

    let weights: Vector = observations.map(({ weight }) => weight);
    let fit = fitWith(weights, unknownsOf(free).start);
    let variances: Variances | undefined;
    // Parameters and variances are improved in turn, and each turn raises the likelihood.
    for (let round = 0; method === 'maximum-likelihood'; round++) {
      const next = estimateVariances(observations, errorsAt(fit.x), study.power);
      if (variances && next.logLikelihood - variances.logLikelihood <= SETTLED_LIKELIHOOD * observations.length) break;
      if (round >= MAX_REWEIGHTINGS)
        root.at('method').fail("The variances do not settle. Give a fixed 'power'.", 'no-convergence');
      [variances, weights] = [next, next.weights];
      fit = fitWith(weights, fit.x);
    }
    errorsAt(fit.x);
    const residuals = [...fit.residuals];
    const result: EstimationResult = {
      ...context.heading('estimate', [
        ...free,
        ...experiments.flatMap(({ data }) => [...data.settings, ...data.measured]),
      ]),
      method,
      parameters: free.map(({ name }) => name),
      values: valuesOf(free, fit.x),
      confidence,
      ...uncertaintyOf(free, fit, confidence, noise, sizeWith(weights)),
      objective: dot(fit.residuals, fit.residuals),
      measurements: observations.length,
      iterations,
      atBounds: free
        .filter(({ min, max, scale }, j) => Math.min(fit.x[j] - min, max - fit.x[j]) <= 1e-12 * scale)
        .map(({ name }) => name),
      variances: variances?.byVariable,
      logLikelihood: variances?.logLikelihood,
      fits: experiments.flatMap((experiment) => experiment.fits(residuals.splice(0, experiment.observations.length))),
    };
    context.diagnostics.push(...experiments.flatMap(({ plant }) => plant.warnings));
    warnOfWeaknesses(context, result);
    return result;
  };
}
