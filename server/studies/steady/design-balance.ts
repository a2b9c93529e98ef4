// Explains free parameters and requirements that do not pair up.
import { counted, listed } from '../../../language/balance/wording';
import { type Diagnostic, error } from '../../../language/diagnostics';
import { dulmageMendelsohn } from '../../../language/graph/dulmage-mendelsohn';
import { graphOf } from '../../../language/graph/graph';
import { tabulate } from '../../numerics/optimization/arrays';
import { irregular } from '../../numerics/vectors';
import type { Entry } from '../format/entry';
import type { SteadyState } from './steady-state';

/** What each equation depends on. The first guess alone would mislead: many slopes are zero at a guess of zero. */
function dependencies(steady: SteadyState): Set<number>[] | undefined {
  const { quality, start, free, stateCount } = steady;
  const { columnStarts, rows } = quality.system.pattern;
  const found = tabulate(stateCount + steady.equations.length, () => new Set<number>());
  let isMeasured = false;
  for (const share of [0, 0.03, -0.03]) {
    const shift = (i: number): number => share * irregular(i) * quality.system.scaleOf(start, i);
    const point = start.map((value, i) =>
      Math.min(
        free[i - stateCount]?.max ?? Infinity,
        Math.max(free[i - stateCount]?.min ?? -Infinity, value + shift(i)),
      ),
    );
    if (
      !steady.settleAt(point) ||
      Number.isNaN(quality.measure(point)) ||
      !quality.system.evaluate(point, quality.residuals)
    )
      continue;
    isMeasured = true;
    for (let column = 0; column < stateCount + free.length; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        if (quality.jacobian[entry] !== 0) found[rows[entry]]?.add(column);
      }
    }
  }
  return isMeasured ? found : undefined;
}

export function countFault(freeCount: number, equationCount: number, entry: Entry): Diagnostic[] {
  if (freeCount === equationCount) return [];
  const [gap, counts] = [
    Math.abs(freeCount - equationCount),
    `${counted(freeCount, 'free parameter')} and ${counted(equationCount, 'requirement')}`,
  ];
  const [parameters, equations] = [counted(gap, 'parameter'), counted(gap, 'equation')];
  const advice =
    freeCount > equationCount
      ? `Add ${equations} to 'require', or take ${parameters} out of 'free'.`
      : `Add ${parameters} to 'free', or take ${equations} out of 'require'.`;
  return [error('unbalanced', `The study has ${counts}, and needs equally many. ${advice}`, entry.range)];
}

export function structuralFaults(steady: SteadyState): Diagnostic[] {
  const { free, equations, stateCount } = steady;
  const rows = dependencies(steady);
  if (!rows) return [];
  const { overdetermined, underdetermined } = dulmageMendelsohn(graphOf(rows, stateCount + free.length));
  const among = <T>(positions: readonly number[], items: readonly T[]): T[] =>
    positions.flatMap((position) => items[position - stateCount] ?? []);
  const texts = (positions: readonly number[]): string => listed(among(positions, equations).map(({ text }) => text));
  const names = (positions: readonly number[]): string => listed(among(positions, free).map(({ name }) => name));
  const faults: Diagnostic[] = [];
  const surplus = among(overdetermined.rows, equations).at(-1);
  if (surplus) {
    const levers = names(overdetermined.columns);
    const message = levers
      ? `The requirements ${texts(overdetermined.rows)} cannot all be met: of the free parameters, they depend only on ${levers}.`
      : `No free parameter has any effect on ${texts(overdetermined.rows)}.`;
    faults.push(error('overdetermined', message, surplus.entry.range));
  }
  const loose = among(underdetermined.columns, free).at(-1);
  if (loose) {
    const holds = texts(underdetermined.rows);
    const message = holds
      ? `The free parameters ${names(underdetermined.columns)} are not determined: of the requirements, only ${holds} can hold them.`
      : `No requirement determines ${names(underdetermined.columns)}.`;
    faults.push(error('underdetermined', message, loose.entry.range));
  }
  return faults;
}
