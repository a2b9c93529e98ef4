// What the first run shows: the `figures` annotation (specification 18.2.2), else outputs, else states.
import { groupBy } from '../../../language/flat/group-by';
import { annotationValue, literalString } from '../../../language/syntax/annotation-values';
import { printExpression } from '../../../language/syntax/print';
import type { ClassDefinition, Expression } from '../../../language/syntax/tree';
import type { CurveLayout, PlotLayout } from '../../protocol/results';
import { findVariable, isParameter, type Catalog, type CatalogVariable } from '../catalog';

const MAX_PLOTS = 3;
const MAX_CURVES = 6;

const field = (record: Expression | undefined, name: string): Expression | undefined =>
  record?.kind === 'call' ? record.named.find((argument) => argument.name === name)?.value : undefined;

const elementsOf = (list: Expression | undefined): readonly Expression[] =>
  list?.kind === 'array' ? list.elements : [];

/** `der(x, 2)` is stored as `der(der(x))`. */
function resultName(reference: Expression | undefined): string {
  if (!reference) return 'time';
  if (reference.kind !== 'call') return printExpression(reference).replace(/, /g, ',');
  const [variable, order] = reference.positional;
  const count = order?.kind === 'number' ? Math.min(order.value, 9) : 1;
  return `${'der('.repeat(count)}${resultName(variable)}${')'.repeat(count)}`;
}

function isLog(axis: Expression | undefined): boolean {
  const scale = field(axis, 'scale');
  return scale?.kind === 'call' && printExpression(scale.callee) === 'Log';
}

/** Curves over different x variables cannot share one of our plots. */
function plotsOf(plot: Expression, figure: Expression, catalog: Catalog): PlotLayout[] {
  const [xAxis, yAxis] = [field(plot, 'x'), field(plot, 'y')];
  const curves = elementsOf(field(plot, 'curves')).filter((curve) =>
    findVariable(catalog, resultName(field(curve, 'y'))),
  );
  return [...groupBy(curves, (curve) => resultName(field(curve, 'x')))].map(([x, group]) => {
    const layouts = group.map((curve): CurveLayout => ({
      name: resultName(field(curve, 'y')),
      legend: literalString(field(curve, 'legend')),
      unit: literalString(field(yAxis, 'unit')),
    }));
    const isFirst = plot === elementsOf(field(figure, 'plots'))[0];
    return {
      kind: x === 'time' ? 'time' : 'xy',
      title: literalString(field(plot, 'title') ?? (isFirst ? field(figure, 'title') : undefined)),
      curves: x === 'time' ? layouts : [{ name: x, unit: literalString(field(xAxis, 'unit')) }, ...layouts],
      isLogX: isLog(xAxis),
      isLogY: isLog(yAxis),
    };
  });
}

function figurePlots(definition: ClassDefinition, catalog: Catalog): PlotLayout[] {
  const figures = elementsOf(annotationValue(definition.content.annotation, 'Documentation.figures'));
  const preferred = figures.filter((figure) => {
    const flag = field(figure, 'preferred');
    return flag?.kind === 'boolean' && flag.value;
  });
  return (preferred.length > 0 ? preferred : figures.slice(0, 1)).flatMap((figure) =>
    elementsOf(field(figure, 'plots')).flatMap((plot) => plotsOf(plot, figure, catalog)),
  );
}

/** One plot for each unit, so that no curve is flattened by another's scale. */
function plotsByUnit(variables: readonly CatalogVariable[]): PlotLayout[] {
  return [...groupBy(variables, ({ unit }) => unit ?? '').values()]
    .slice(0, MAX_PLOTS)
    .map((group) => ({ kind: 'time', curves: group.slice(0, MAX_CURVES).map(({ name }) => ({ name })) }));
}

export function defaultPlots(definition: ClassDefinition, catalog: Catalog): PlotLayout[] {
  const figures = figurePlots(definition, catalog);
  if (figures.length > 0) return figures;
  const varying = catalog.variables.filter((variable) => !isParameter(variable) && !variable.isProtected);
  const candidates = [
    varying.filter(({ causality }) => causality === 'output'),
    varying.filter(({ isState }) => isState),
  ];
  return plotsByUnit(candidates.find((list) => list.length > 0) ?? varying);
}
