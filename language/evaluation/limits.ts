import { fail, type SourceRange } from '../diagnostics';

/** Elements of one array that is computed or expanded. */
export const MAX_ARRAY_ELEMENTS = 10_000_000;
/** Operations of one evaluation at translation time, weighted so that the limit is reached in about two seconds. */
export const MAX_EVALUATION_STEPS = 50_000_000;
export const STEPS_OF_A_CALL = 30;
export const STEPS_OF_AN_ELEMENT = 4;
/** Multiplications in one matrix product that is written out as scalar equations. */
export const MAX_EXPANDED_PRODUCTS = 4_000_000;
/** Calls in progress in one evaluation. */
export const MAX_CALL_DEPTH = 400;
export const MAX_STRING_LENGTH = 50_000_000;

/** The number of elements of an array with these sizes, which must be one that we can hold. */
export function checkedCount(sizes: readonly number[], range?: SourceRange): number {
  let count = 1;
  for (const size of sizes) {
    if (size < 0) fail('out-of-bounds', `An array cannot have the negative size ${size}.`, range);
    count *= size;
  }
  if (count <= MAX_ARRAY_ELEMENTS && sizes.every((size) => size <= MAX_ARRAY_ELEMENTS)) return count;
  return fail(
    'limit',
    `An array of size [${sizes.join(', ')}] is over the limit of ${MAX_ARRAY_ELEMENTS} elements.`,
    range,
  );
}
