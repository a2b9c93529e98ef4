// What result files are written from and read into.
import type { ResultVariable } from '../../compiler/result-variable';

/** What a writer needs to know of a variable. Its value is `factor * slots[slot] + offset`. */
export type StoredVariable = Pick<ResultVariable, 'name' | 'slot' | 'factor' | 'offset'> &
  Partial<Pick<ResultVariable, 'variability' | 'unit' | 'displayUnit' | 'absoluteValue' | 'description'>> &
  Partial<Pick<ResultVariable, 'isState' | 'causality'>>;

/** One variable over time. A missing value is NaN. */
export interface Series extends Omit<StoredVariable, 'slot' | 'factor' | 'offset'> {
  readonly values: Float64Array;
}

/** A result or a measurement in memory. Times are seconds, and never decrease. */
export interface ResultTable {
  readonly name: string;
  readonly times: Float64Array;
  readonly series: readonly Series[];
}

/** Turns rows into the bytes of one format. */
export interface RowEncoder {
  addRow(time: number, slots: Float64Array): void;
  finish(): void;
}

export const isConstant = ({ variability }: Pick<StoredVariable, 'variability'>): boolean =>
  variability === 'parameter' || variability === 'constant';

/** Equal and opposite variables share an entry of `distinct`. Their positions count from 1, with the sign. */
export function withoutAliases(variables: readonly StoredVariable[]): {
  distinct: StoredVariable[];
  signedPositions: Int32Array;
} {
  const distinct: StoredVariable[] = [];
  const positions = new Map<string, number>();
  const signedPositions = Int32Array.from(variables, (variable) => {
    const { slot, factor, offset } = variable;
    const sign = Math.sign(factor) || 1;
    const key = `${slot} ${sign * factor} ${sign * offset}`;
    if (!positions.has(key)) positions.set(key, sign * distinct.push(variable));
    return sign * positions.get(key)!;
  });
  return { distinct, signedPositions };
}
