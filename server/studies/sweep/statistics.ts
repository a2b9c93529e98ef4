import { sum } from '../../numerics/optimization/arrays';
import type { SampleStatistics, SweepResult, SweepRun } from '../../protocol/study';

export function statisticsOf(values: readonly number[]): SampleStatistics {
  const sorted = Float64Array.from(values).sort();
  const count = sorted.length;
  const mean = sum(values) / count;
  const percentile = (share: number): number => {
    const position = share * (count - 1);
    const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
    return below + (position % 1) * (above - below);
  };
  return {
    count,
    mean,
    standardDeviation: count > 1 ? Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (count - 1)) : null,
    min: sorted[0],
    percentile5: percentile(0.05),
    median: percentile(0.5),
    percentile95: percentile(0.95),
    max: sorted[count - 1],
  };
}

/** The runs are put in order first, so that not even rounding depends on who did which. */
export function summaryOf(
  unordered: Iterable<SweepRun>,
  outputs: readonly string[],
): Pick<SweepResult, 'failed' | 'statistics' | 'runs'> {
  const runs = [...unordered].sort((a, b) => a.index - b.index);
  const good = runs.flatMap(({ values }) => (values ? [values] : []));
  const statistics = (good.length > 0 ? outputs : []).map((name) => [
    name,
    statisticsOf(good.map((values) => values[name])),
  ]);
  return { failed: runs.length - good.length, statistics: Object.fromEntries(statistics), runs };
}
