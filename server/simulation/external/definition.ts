import type { ArrayValue, ExternalFunction, ObjectValue, Value } from '../../../language/typed/value';

/** External functions by their C or Fortran names. */
export type ExternalLibrary = Readonly<Record<string, ExternalFunction>>;

/** `Args` states the types of the `external` clause, which the type checker cannot know. */
type Body<Args> = (args: Args) => Value | undefined | void;

export function pure<Args extends Value[]>(body: Body<Args>): ExternalFunction {
  return { hasSideEffects: false, call: body as ExternalFunction['call'] };
}

/** A function that changes something, or whose result differs from run to run: it is called only while a model runs. */
export function impure<Args extends Value[]>(body: Body<Args>): ExternalFunction {
  return { hasSideEffects: true, call: body as ExternalFunction['call'] };
}

export interface Numbers extends ArrayValue {
  readonly data: number[];
}

export interface Holding<State> extends ObjectValue {
  readonly state: State;
}

/** Fills an output array from its start, as far as both reach. */
export function fill(target: ArrayValue, values: ArrayLike<number | string>): void {
  const count = Math.min(target.data.length, values.length);
  for (let i = 0; i < count; i++) target.data[i] = values[i];
}
