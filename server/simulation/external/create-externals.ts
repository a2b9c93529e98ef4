import type { Externals } from '../../../language/typed/value';
import { C_MATH_FUNCTIONS } from './c-math';
import type { ExternalLibrary } from './definition';
import { FFT_FUNCTIONS } from './fft';
import { FileAccess } from './file-access';
import { fileFunctions, matrixFileFunctions, streamFunctions } from './files';
import { EIGENVALUE_ROUTINES } from './lapack/eigenvalue-routines';
import { LINEAR_ROUTINES } from './lapack/linear-routines';
import { ORTHOGONAL_ROUTINES } from './lapack/orthogonal-routines';
import { PENCIL_ROUTINES } from './lapack/pencil-routines';
import type { ExternalPolicy } from './policy';
import { randomFunctions } from './random';
import { STRING_FUNCTIONS } from './strings';
import { systemFunctions } from './system';
import { tableFunctions } from './tables/table-functions';

export type { ExternalPolicy } from './policy';

export interface RunExternals extends Externals {
  /** What impure functions remember between calls. It is part of a run's saved state. */
  readonly memory?: number[];
}

/** The C and Fortran functions that the Modelica Standard Library calls. Runs that overlap in time need one each. */
export function createExternals(policy: ExternalPolicy): RunExternals {
  const files = new FileAccess(policy);
  const memory: number[] = [];
  const library: ExternalLibrary = {
    ...C_MATH_FUNCTIONS,
    ...STRING_FUNCTIONS,
    ...FFT_FUNCTIONS,
    ...LINEAR_ROUTINES,
    ...ORTHOGONAL_ROUTINES,
    ...EIGENVALUE_ROUTINES,
    ...PENCIL_ROUTINES,
    ...randomFunctions(memory),
    ...tableFunctions(files),
    ...streamFunctions(files, policy),
    ...fileFunctions(files),
    ...matrixFileFunctions(files),
    ...systemFunctions(files, policy),
  };
  return { memory, find: (name) => (Object.hasOwn(library, name) ? library[name] : undefined) };
}
