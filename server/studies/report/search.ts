// Estimations and optimizations.
import type { Chart, Series } from '../../protocol/chart';
import { counted, formatNumber } from '../../protocol/format-number';
import type { EstimationResult, Fit, OptimizationResult } from '../../protocol/study';
import { labelOf, matrixTable, type Presentation, seriesOf, TIME_AXIS, unitOf, valueTable } from './presentation';

/** The experiments that measure one variable against the same thing share a chart. */
function fitCharts({ fits, units }: EstimationResult): Chart[] {
  const keyOf = ({ variable, abscissa }: Fit): string => `${variable}\n${abscissa}`;
  return [...new Set(fits.map(keyOf))].flatMap((key) => {
    const own = fits.filter((fit) => keyOf(fit) === key);
    const [{ variable, abscissa }] = own;
    const x = abscissa === 'time' ? TIME_AXIS : { label: labelOf(units, abscissa) };
    const lineOf = (fit: Fit): Pick<Series, 'x' | 'y'> => {
      const order = [...fit.x.keys()].sort((a, b) => fit.x[a] - fit.x[b]);
      return fit.curve ?? { x: order.map((i) => fit.x[i]), y: order.map((i) => fit.fitted[i]) };
    };
    const series = own.flatMap((fit, color): Series[] => [
      { name: fit.experiment, x: fit.x, y: fit.measured, style: 'points', color },
      { name: own.length > 1 ? `fit to ${fit.experiment}` : 'fit', ...lineOf(fit), color },
    ]);
    const residuals = own.map((fit): Series => ({ name: fit.experiment, x: fit.x, y: fit.residuals, style: 'points' }));
    return [
      { title: `Fit of ${variable}`, x, y: { label: labelOf(units, variable) }, series },
      { title: `Residuals of ${variable}`, x, y: { label: 'weighted residual' }, series: residuals },
    ];
  });
}

export function presentEstimation(result: EstimationResult): Presentation {
  const {
    parameters,
    values,
    standardErrors,
    confidenceIntervals,
    units,
    objective,
    measurements,
    variances = {},
  } = result;
  const level = `${formatNumber(100 * result.confidence)}%`;
  return {
    title: 'Estimation',
    subtitle: `Weighted sum of squares ${formatNumber(objective)}, from ${counted(measurements, 'measurement')}`,
    charts: fitCharts(result),
    tables: [
      {
        title: 'Estimates',
        header: ['Parameter', 'Value', 'Unit', 'Standard error', `${level} from`, `${level} to`],
        rows: parameters.map((name) => [
          name,
          values[name],
          unitOf(units, name),
          standardErrors[name] ?? NaN,
          ...(confidenceIntervals[name] ?? [NaN, NaN]),
        ]),
      },
      matrixTable('Correlation', parameters, parameters, parameters.length > 1 ? result.correlation : []),
      {
        title: 'Variances',
        header: ['Variable', 'Factor', 'Power'],
        rows: Object.entries(variances).map(([name, { factor, power }]) => [name, factor, power]),
      },
    ],
  };
}

function optimizationCharts({ controls, controlTimes, curves, history, units }: OptimizationResult): Chart[] {
  const ofControls = Object.entries(controls).map(([name, values]): Chart => {
    const x = controlTimes[name];
    const series: Series =
      values.length < x.length ? { name, x, y: [...values, values.at(-1)!], style: 'steps' } : { name, x, y: values };
    return { title: `Control ${name}`, x: TIME_AXIS, y: { label: labelOf(units, name) }, series: [series] };
  });
  const all = curves ? seriesOf(curves) : [];
  const ofCurves = [...new Set(all.map(({ name }) => unitOf(units, name)))].map((unit) => ({
    title: 'The optimal run',
    x: TIME_AXIS,
    y: { label: unit },
    series: all.filter(({ name }) => unitOf(units, name) === unit),
  }));
  const progress = { name: 'objective', x: [...history.keys()], y: history.map(({ objective }) => objective) };
  return [
    ...ofControls,
    ...ofCurves,
    { title: 'Progress', x: { label: 'iteration' }, y: { label: 'objective' }, series: [progress] },
  ];
}

export function presentOptimization(result: OptimizationResult): Presentation {
  const { objective, values, finalTime, controls, controlTimes, constraints, units, evaluations } = result;
  const found = valueTable(
    'Values',
    { ...values, ...(finalTime !== undefined && { finalTime }) },
    { ...units, finalTime: 's' },
  );
  const nodes = Object.entries(controls).flatMap(([name, each]) =>
    each.map((value, i) => [name, value, unitOf(units, name), controlTimes[name][i]]),
  );
  const header = ['Name', 'Value', 'Unit', 'Time [s]'];
  return {
    title: 'Optimization',
    subtitle: `Objective ${formatNumber(objective, 8)}, after ${counted(evaluations, 'evaluation')}`,
    charts: optimizationCharts(result),
    tables: [
      found,
      { title: 'Controls', header, rows: nodes },
      {
        title: 'Constraints',
        header: ['Constraint', 'Kind', 'State', 'Left less right', 'Multiplier'],
        rows: constraints.map(({ constraint, kind, isActive, value, multiplier }) => [
          constraint,
          kind,
          isActive ? 'active' : 'inactive',
          value,
          multiplier,
        ]),
      },
    ],
    data: { header, rows: [['objective', objective, '', ''], ...found.rows.map((row) => [...row, '']), ...nodes] },
  };
}
