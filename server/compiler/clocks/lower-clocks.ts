import { fail } from '../../../language/diagnostics';
import type { FlatModel } from '../../../language/flat/flat-model';
import { usesClocks } from '../../../language/flat/uses-clocks';

export function lowerClocks(flat: FlatModel): FlatModel {
  return usesClocks(flat) ? fail('unsupported', 'Clocks and state machines are not supported.', flat.root.range) : flat;
}
