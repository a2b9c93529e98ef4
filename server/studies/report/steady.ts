import type { Chart } from '../../protocol/chart';
import { counted } from '../../protocol/format-number';
import type { SteadyResult } from '../../protocol/study';
import { labelOf, type Presentation, unitOf, valueTable } from './presentation';

const MAX_BARS = 30;
const MAX_PATH_CHARTS = 6;

function pathCharts({ path = [], units }: SteadyResult): Chart[] {
  const curveOf = (name: string): number[] => path.map(({ values }) => values[name]);
  const [walked, ...others] = Object.keys(path[0]?.values ?? {});
  return others
    .filter((name) => new Set(curveOf(name)).size > 1)
    .slice(0, MAX_PATH_CHARTS)
    .map((name) => {
      const points = { x: curveOf(walked), y: curveOf(name), color: 0 };
      return {
        title: `${name} along the continuation`,
        x: { label: labelOf(units, walked) },
        y: { label: labelOf(units, name) },
        series: [
          { name, ...points },
          { name: 'solved points', ...points, style: 'points' },
        ],
      };
    });
}

export function presentSteady(result: SteadyResult): Presentation {
  const { unknowns, residuals, units, values } = result;
  const free = unknowns.filter(({ role }) => role === 'free');
  const ordered = [...free, ...unknowns.filter(({ role }) => role === 'state')];
  const shown = ordered.slice(0, MAX_BARS);
  const byUnit = [...new Set(shown.map(({ name }) => unitOf(units, name)))].map((unit): Chart => {
    const own = shown.filter(({ name }) => unitOf(units, name) === unit);
    const x = own.map(({ name }) => name);
    return {
      title: 'Unknowns',
      x: {},
      y: { label: unit },
      series: [
        { name: 'solution', x, y: own.map(({ value }) => value), style: 'bars' },
        { name: 'first guess', x, y: own.map(({ start }) => start), style: 'bars' },
      ],
    };
  });
  const data = valueTable('Values', values, units);
  return {
    title: free.length > 0 ? 'Design' : 'Steady state',
    subtitle: `Solved for ${counted(unknowns.length - free.length, 'state')} and ${counted(free.length, 'free parameter')}`,
    charts: result.path ? pathCharts(result) : byUnit,
    tables: [
      {
        title: 'Unknowns',
        header: ['Name', 'Value', 'Unit', 'First guess', 'Role'],
        rows: ordered.map(({ name, value, start, role }) => [name, value, unitOf(units, name), start, role]),
      },
      {
        title: 'Residuals',
        header: ['Equation', 'Residual', 'Reference', 'Scaled'],
        rows: residuals.map(({ equation, value, reference, scaled }) => [equation, value, reference, scaled]),
      },
      data,
    ],
    data,
  };
}
