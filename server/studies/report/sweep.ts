import type { Chart, Series, Table } from '../../protocol/chart';
import { counted, formatNumber } from '../../protocol/format-number';
import type { SurrogateResult, SweepResult, SweepRun } from '../../protocol/study';
import { labelOf, type Presentation, TIME_AXIS, unitOf } from './presentation';

/** More curves than this are drawn faint, as one family. */
const MAX_NAMED_CURVES = 10;
const MAX_CHARTED_OUTPUTS = 8;
const MAX_SCATTERED_PARAMETERS = 6;
const MAX_POINTS = 5000;
const MAX_LISTED_RUNS = 30;

const settingsOf = ({ set }: SweepRun, names: readonly string[]): string =>
  names.map((name) => `${name} = ${formatNumber(set[name], 4)}`).join(', ');
const asFamily = (series: Series[]): Series[] =>
  series.length > MAX_NAMED_CURVES ? series.map((each) => ({ ...each, isFaint: true, color: 0 })) : series;

function chartsOf({ parameters, units, isRandom, runs: all }: SweepResult, output: string): Chart[] {
  const runs = all.filter(({ values }) => values);
  const y = { label: labelOf(units, output) };
  const points = (some: readonly SweepRun[], parameter: string): Pick<Series, 'x' | 'y'> => ({
    x: some.map(({ set }) => set[parameter]),
    y: some.map(({ values }) => values![output]),
  });
  const curves = runs.flatMap((run) =>
    run.curves ? [{ name: settingsOf(run, parameters), x: run.curves.times, y: run.curves.values[output] }] : [],
  );
  const family = curves.some((curve) => new Set(curve.y).size > 1)
    ? [
        {
          title: curves.length < runs.length ? `${output} in ${curves.length} of the runs` : output,
          x: TIME_AXIS,
          y,
          series: asFamily(curves),
        },
      ]
    : [];
  const thinned = runs.filter((_, i) => i % Math.ceil(runs.length / MAX_POINTS) === 0);
  const against = parameters.slice(0, MAX_SCATTERED_PARAMETERS).map((parameter): Chart => {
    const others = parameters.filter((other) => other !== parameter);
    const lines = new Map<string, SweepRun[]>();
    for (const run of isRandom || runs.length > MAX_POINTS ? [] : runs) {
      const name = settingsOf(run, others) || output;
      lines.set(name, [...(lines.get(name) ?? []), run]);
    }
    const hasLines = lines.size > 0 && lines.size < runs.length;
    const series: Series[] = hasLines
      ? asFamily(
          Array.from(lines, ([name, line]) => ({
            name,
            ...points(
              line.sort((a, b) => a.set[parameter] - b.set[parameter]),
              parameter,
            ),
          })),
        )
      : [{ name: output, ...points(thinned, parameter), style: 'points' }];
    return { title: `${output} against ${parameter}`, x: { label: labelOf(units, parameter) }, y, series };
  });
  const histogram: Chart = {
    title: `Distribution of ${output}`,
    x: y,
    y: { label: 'runs' },
    series: [{ name: output, x: runs.map(({ values }) => values![output]), style: 'histogram' }],
  };
  return [...family, ...(isRandom ? [histogram] : []), ...against];
}

export function presentSweep(result: SweepResult): Presentation {
  const { parameters, outputs, units, runs, failed, shard, statistics } = result;
  const runTable = (title: string, some: readonly SweepRun[]): Table => ({
    title,
    header: [
      'run',
      ...[...parameters, ...outputs].map((name) => labelOf(units, name)),
      ...(failed > 0 ? ['error'] : []),
    ],
    rows: some.map(({ index, set, values, error = '' }) => [
      index,
      ...parameters.map((name) => set[name]),
      ...outputs.map((name) => values?.[name] ?? NaN),
      ...(failed > 0 ? [error] : []),
    ]),
  });
  const summary: Table = {
    title: 'Statistics',
    header: ['Output', 'Mean', 'Standard deviation', 'Min', '5%', 'Median', '95%', 'Max'],
    rows: Object.entries(statistics).map(([name, each]) => [
      labelOf(units, name),
      each.mean,
      each.standardDeviation ?? NaN,
      each.min,
      each.percentile5,
      each.median,
      each.percentile95,
      each.max,
    ]),
  };
  return {
    title: 'Sweep',
    subtitle: `${counted(runs.length, 'run')}${shard ? ` in shard ${shard.index}/${shard.count}` : ''}${failed > 0 ? `, of which ${failed} failed` : ''}`,
    charts: Object.keys(statistics)
      .slice(0, MAX_CHARTED_OUTPUTS)
      .flatMap((output) => chartsOf(result, output)),
    tables: [
      summary,
      runs.length <= MAX_LISTED_RUNS
        ? runTable('Runs', runs)
        : runTable(
            'Failed runs',
            runs.filter(({ values }) => !values),
          ),
    ],
    data: runTable('Runs', runs),
  };
}

export function presentSurrogate({ name, file, samples, units, crossValidation }: SurrogateResult): Presentation {
  const outputs = Object.entries(crossValidation);
  return {
    title: 'Surrogate',
    subtitle: `The block ${name}, from ${counted(samples, 'sample')}${file ? `, is in ${file}` : ''}`,
    charts: outputs.map(([output, { actual, predicted }]) => {
      const ends = [Math.min(...actual), Math.max(...actual)];
      return {
        title: `${output}, with each sample left out in turn`,
        x: { label: `simulated ${labelOf(units, output)}` },
        y: { label: `predicted ${labelOf(units, output)}` },
        series: [
          { name: 'samples', x: actual, y: predicted, style: 'points' },
          { name: 'exact', x: ends, y: ends, dash: 1 },
        ],
      };
    }),
    tables: [
      {
        title: 'Cross-validation error',
        header: ['Output', 'Root mean square', 'Largest', 'Unit', 'Share of the spread'],
        rows: outputs.map(([output, { rootMeanSquare, largest, relative }]) => [
          output,
          rootMeanSquare,
          largest,
          unitOf(units, output),
          relative,
        ]),
      },
    ],
  };
}
