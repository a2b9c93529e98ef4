// Modelica.Utilities.Strings. Positions count from 1.
import type { ExternalFunction } from '../../../language/typed/value';
import { type ExternalLibrary, pure } from './definition';

const Compare = { less: 1, equal: 2, greater: 3 } as const;
const LARGEST_INTEGER = 2 ** 31 - 1;

function skipWhiteSpace(text: string, start: number): number {
  let index = Math.max(start, 1);
  while (index <= text.length && ' \t\n\v\f\r'.includes(text[index - 1])) index++;
  return index;
}

/** The token that a sticky pattern finds after white space, and the position after it. */
function scan(pattern: RegExp, text: string, start: number): { token: string; next: number } | undefined {
  pattern.lastIndex = skipWhiteSpace(text, start) - 1;
  const match = pattern.exec(text);
  return match ? { token: match[1] ?? match[0], next: pattern.lastIndex + 1 } : undefined;
}

function numberScanner(pattern: RegExp, largest: number): ExternalFunction {
  return pure((args: [string, number, number, number, number]) => {
    const [text, start, isUnsigned] = args;
    const found = scan(pattern, text, start);
    const isValid = found && !(isUnsigned && /^[+-]/.test(found.token)) && Math.abs(Number(found.token)) <= largest;
    [args[3], args[4]] = isValid ? [found.next, Number(found.token)] : [start, 0];
  });
}

function textScanner(pattern: RegExp): ExternalFunction {
  return pure((args: [string, number, number, string]) => {
    const found = scan(pattern, args[0], args[1]);
    [args[2], args[3]] = found ? [found.next, found.token] : [args[1], ''];
  });
}

/** Arash Partow's AP hash of the UTF-8 bytes. Noise blocks take their seeds from it, so it is the same in every tool. */
function hash(text: string): number {
  return new TextEncoder().encode(text).reduce((sum, byte, position) => {
    const mixed = position % 2 === 0 ? (sum << 7) ^ Math.imul(byte, sum >>> 3) : ~((sum << 11) + (byte ^ (sum >>> 5)));
    return sum ^ mixed;
  }, 0xaaaaaaaa | 0);
}

export const STRING_FUNCTIONS: ExternalLibrary = {
  ModelicaStrings_length: pure(([text]: [string]) => text.length),
  ModelicaStrings_substring: pure(([text, start, end]: [string, number, number]) => {
    const first = Math.max(start, 1);
    return text.slice(first - 1, end < 0 ? first : end);
  }),
  ModelicaStrings_compare: pure(([first, second, isCaseSensitive]: [string, string, number]) => {
    const [a, b] = isCaseSensitive ? [first, second] : [first.toLowerCase(), second.toLowerCase()];
    return a < b ? Compare.less : a === b ? Compare.equal : Compare.greater;
  }),
  ModelicaStrings_hashString: pure(([text]: [string]) => hash(text)),
  ModelicaStrings_skipWhiteSpace: pure(([text, start]: [string, number]) => skipWhiteSpace(text, start)),
  ModelicaStrings_scanInteger: numberScanner(/[+-]?\d+(?![\d.]|[eE][+-]?\d)/y, LARGEST_INTEGER),
  ModelicaStrings_scanReal: numberScanner(/[+-]?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?/y, Number.MAX_VALUE),
  ModelicaStrings_scanString: textScanner(/"((?:[^"\\]|\\.)*)"/sy),
  ModelicaStrings_scanIdentifier: textScanner(/[A-Za-z][A-Za-z0-9_]*/y),
};
