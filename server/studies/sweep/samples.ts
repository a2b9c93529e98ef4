// Which values each run of a sweep gets. That depends on the run's index alone.
import { evenlySpaced } from '../../numerics/optimization/arrays';
import { normalQuantile } from '../../numerics/statistics/distributions';
import { permutation, uniformStream } from '../../numerics/statistics/random';
import type { StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { DistributionName, GridAxis, Quantity, Sampled } from '../format/study';
import type { Knob, Subject } from '../model/subject';

const MAX_RUNS = 1_000_000;

/** Where the runs for a surrogate differ from those of a plain sweep. */
export interface SamplingDefaults {
  readonly sampling?: Sampled['sampling'];
  readonly maxRuns?: number;
}

interface Distribution {
  readonly name: DistributionName;
  readonly numbers: readonly number[];
}

export interface Samples {
  /** Those of the grid, then the random ones. */
  readonly knobs: readonly Knob[];
  readonly axes: readonly (readonly number[])[];
  readonly distributions: readonly Distribution[];
  /** At each point of the grid. */
  readonly draws: number;
  readonly seed: number;
  readonly isLatin: boolean;
  readonly total: number;
}

const QUANTILES: Record<DistributionName, (p: number, ...numbers: number[]) => number> = {
  uniform: (p, min, max) => min + p * (max - min),
  normal: (p, mean, deviation) => mean + deviation * normalQuantile(p),
  logUniform: (p, min, max) => min * (max / min) ** p,
  logNormal: (p, median, deviation) => median * Math.exp(deviation * normalQuantile(p)),
  triangular: (p, min, mode, max) =>
    p * (max - min) < mode - min
      ? min + Math.sqrt(p * (max - min) * (mode - min))
      : max - Math.sqrt((1 - p) * (max - min) * (max - mode)),
};

function axisOf(context: StudyContext, knob: Knob, given: GridAxis, entry: Entry): number[] {
  if (!('count' in given)) return given.map((value, i) => context.number(value, knob, entry.at(i)));
  const [from, to] = [
    context.number(given.from, knob, entry.at('from')),
    context.number(given.to, knob, entry.at('to')),
  ];
  const isLog = given.spacing === 'log';
  if (isLog && !(from * to > 0))
    entry.fail("With log spacing, 'from' and 'to' must have the same sign, and not be zero.");
  const values = isLog
    ? evenlySpaced(0, 1, given.count).map((share) => from * (to / from) ** share)
    : evenlySpaced(from, to, given.count);
  // 0.3 rather than 0.30000000000000004.
  return values.map((value) => Number(value.toPrecision(15)));
}

function distributionOf(
  context: StudyContext,
  knob: Knob,
  name: DistributionName,
  given: readonly Quantity[],
  entry: Entry,
): Distribution {
  const numbers = given.map((value, i) => {
    if (i === 1 && name === 'normal') return context.difference(value, knob, entry.at(i));
    return context.number(value, i === 1 && name === 'logNormal' ? { name: knob.name } : knob, entry.at(i));
  });
  if (name.startsWith('log') && !(numbers[0] > 0)) entry.at(0).fail(`A ${name} distribution has only positive values.`);
  if (name === 'normal' || name === 'logNormal') {
    if (numbers[1] < 0) entry.at(1).fail('A standard deviation cannot be negative.');
  } else if (numbers.some((value, i) => value < numbers[i - 1]))
    entry.fail(`The values of a ${name} distribution must be in rising order.`);
  return { name, numbers };
}

export function samplesOf(
  context: StudyContext,
  subject: Subject,
  study: Sampled,
  defaults: SamplingDefaults = {},
): Samples {
  const { root } = context;
  if (!study.grid && !study.random) root.fail("This study needs 'grid' or 'random'.");
  if (study.random && !study.samples) root.at('random').fail("'random' needs 'samples', the number of runs.");
  const idle = (['samples', 'sampling'] as const).find((key) => study[key] !== undefined && !study.random);
  if (idle) root.at(idle).key.fail(`'${idle}' needs 'random'.`);
  const knobs: Knob[] = [];
  const add = (text: string, entry: Entry): Knob => {
    const knob = subject.knob({ text, entry: entry.key });
    if (knobs.some(({ name }) => name === knob.name)) entry.key.fail(`'${knob.name}' is varied twice.`);
    knobs.push(knob);
    return knob;
  };
  const axes = Object.entries(study.grid ?? {}).map(([text, given]) => {
    const entry = root.at('grid', text);
    const knob = add(text, entry);
    const values = axisOf(context, knob, given, entry);
    const fraction = knob.isReal ? undefined : values.find((value) => !Number.isInteger(value));
    return fraction === undefined ? values : entry.fail(`'${knob.name}' is not a Real, so it cannot be ${fraction}.`);
  });
  const distributions = Object.entries(study.random ?? {}).map(([text, given]) => {
    const entry = root.at('random', text);
    const knob = add(text, entry);
    if (!knob.isReal) entry.fail(`'${knob.name}' is not a Real. Put it in 'grid'.`);
    const [[name, numbers]] = Object.entries(given);
    return distributionOf(context, knob, name as DistributionName, numbers, entry.at(name));
  });
  const { samples: draws = 1, seed = 1, sampling = defaults.sampling } = study;
  const total = axes.reduce((count, axis) => count * axis.length, draws);
  const { maxRuns = MAX_RUNS } = defaults;
  if (total > maxRuns)
    root.at(study.grid ? 'grid' : 'samples').fail(`The study has ${total} runs, and the limit is ${maxRuns}.`, 'limit');
  return { knobs, axes, distributions, draws, seed, isLatin: sampling === 'latin-hypercube', total };
}

/** Every point of the grid gets the same random draws, so that differences between the points are not chance. */
export function samplerOf({ axes, distributions, draws, seed, isLatin }: Samples): (index: number) => number[] {
  const randoms = distributions.map(({ name, numbers }, k) => {
    const uniform = uniformStream(seed, 2 * k);
    const strata = isLatin ? permutation(draws, uniformStream(seed, 2 * k + 1)) : undefined;
    return (draw: number) =>
      QUANTILES[name](strata ? (strata[draw] + uniform(draw)) / draws : uniform(draw), ...numbers);
  });
  return (index) => {
    const point: number[] = [];
    for (
      let k = axes.length - 1, rest = Math.floor(index / draws);
      k >= 0;
      rest = Math.floor(rest / axes[k--].length)
    ) {
      point[k] = axes[k][rest % axes[k].length];
    }
    return [...point, ...randoms.map((random) => random(index % draws))];
  };
}
