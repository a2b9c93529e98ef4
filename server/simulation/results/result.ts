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
