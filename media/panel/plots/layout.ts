// Which curves are in which plot.
import type { CurveLayout, PlotLayout } from '../../../server/protocol/results';
import { state, update } from '../state';

const EMPTY: PlotLayout = { kind: 'time', curves: [] };

export function plots(): readonly PlotLayout[] {
  const list = state.plots ?? state.session.model?.defaultPlots ?? [];
  return list.length > 0 ? list : [EMPTY];
}

export const activePlot = (): number => Math.min(state.activePlot, plots().length - 1);

export const plottedNames = (): string[] => [
  ...new Set(plots().flatMap(({ curves }) => curves.map(({ name }) => name))),
];

export function changePlot(position: number, changes: Partial<PlotLayout>): void {
  update({ plots: plots().with(position, { ...plots()[position], ...changes }) });
}

export function addPlot(plot = EMPTY): void {
  update({ plots: [...plots(), plot], activePlot: plots().length });
}

export function removePlot(position: number): void {
  update({
    plots: plots().toSpliced(position, 1),
    activePlot: Math.max(0, activePlot() - Number(position <= activePlot())),
  });
}

export function toggleCurve(name: string, position = activePlot()): void {
  const { curves } = plots()[position];
  const others = curves.filter((curve) => curve.name !== name);
  changePlot(position, { curves: others.length < curves.length ? others : [...curves, { name }] });
}

export function changeCurve(position: number, name: string, changes: Partial<CurveLayout>): void {
  changePlot(position, {
    curves: plots()[position].curves.map((curve) => (curve.name === name ? { ...curve, ...changes } : curve)),
  });
}

/** The unit that the user has chosen for this variable in some plot. */
export const chosenUnit = (name: string): string | undefined =>
  plots()
    .flatMap(({ curves }) => curves)
    .find((curve) => curve.name === name && curve.unit)?.unit;

/** One switch for all, so the choices for single curves go. */
export function forgetChosenUnits(): void {
  const without = (plot: PlotLayout): PlotLayout => ({
    ...plot,
    curves: plot.curves.map(({ unit, ...curve }) => curve),
  });
  if (plots().some(({ curves }) => curves.some(({ unit }) => unit))) update({ plots: plots().map(without) });
}
