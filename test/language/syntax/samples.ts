import { readdirSync, readFileSync } from 'node:fs';
import { lexemesOf } from '../../../language/syntax/scanner';

export const TOUR = readFileSync('test/language/syntax/Tour.mo', 'utf8');

/** The tour of the grammar and the examples, as `[name, text]`. */
export const SAMPLES = [
  ['Tour.mo', TOUR],
  ...readdirSync('examples', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.mo'))
    .map((name) => [name, readFileSync(`examples/${name}`, 'utf8')]),
];

/** The tour without one of its tokens, for every fifth token. */
export function damagedTours() {
  return lexemesOf(TOUR, 0, TOUR.length)
    .filter((_, at) => at % 5 === 0)
    .map(({ start, end }) => `${TOUR.slice(0, start)} ${TOUR.slice(end)}`);
}
