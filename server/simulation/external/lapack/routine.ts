import { fail } from '../../../../language/diagnostics';
import type { ExternalFunction, Value } from '../../../../language/typed/value';
import { type Numbers, pure } from '../definition';

/** A routine's arguments, by their names in LAPACK's manual. */
export interface Arguments {
  number(name: string): number;
  option(name: string): string;
  array(name: string): Numbers;
  set(name: string, value: Value): void;
}

/** `signature` lists the argument names. Where one of them is `info`, it gets the result of `body`, or 0. */
export function routine(signature: string, body: (args: Arguments) => number | void): ExternalFunction {
  const names = signature.split(' ');
  return pure((values: Value[]) => {
    if (values.length !== names.length) {
      fail(
        'external-function',
        `This LAPACK routine takes ${names.length} arguments (${names.join(', ')}), not ${values.length}.`,
      );
    }
    const get = <T extends Value>(name: string): T => values[names.indexOf(name)] as T;
    const set = (name: string, value: Value): void => void (values[names.indexOf(name)] = value);
    const result = body({ number: get, option: get, array: get, set });
    if (!names.includes('info')) return result;
    set('info', result ?? 0);
  });
}
