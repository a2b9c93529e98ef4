import type { SourceRange } from '../../language/diagnostics';
import type { ElementType } from '../../language/typed/types';
import type { Variability } from '../../language/typed/variable';

/** A numeric variable that a result can hold. Its value is `factor * slots[slot] + offset`. */
export interface ResultVariable {
  readonly name: string;
  readonly slot: number;
  readonly factor: number;
  readonly offset: number;
  readonly type: ElementType;
  readonly variability: Variability;
  readonly isProtected: boolean;
  readonly isState: boolean;
  /** A parameter that can be set without a new translation. */
  readonly isTunable: boolean;
  readonly isFinal: boolean;
  /** Set for the model's own inputs and outputs. */
  readonly causality?: 'input' | 'output';
  readonly unit?: string;
  readonly displayUnit?: string;
  readonly absoluteValue?: boolean;
  readonly description?: string;
  readonly range?: SourceRange;
}

export function valueOf(variable: ResultVariable, slots: Float64Array): number {
  return variable.factor * slots[variable.slot] + variable.offset;
}
