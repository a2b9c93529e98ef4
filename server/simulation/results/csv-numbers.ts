// Numbers as spreadsheets and loggers of any country write them.

export type DecimalMark = '.' | ',';

const MISSING = /^(|-|nan|na|n\/a|#n\/a|#nv|null)$/i;
const WORDS = new Map([
  ['true', 1],
  ['false', 0],
  ['inf', Infinity],
  ['-inf', -Infinity],
  ['infinity', Infinity],
  ['-infinity', -Infinity],
]);
const PATTERNS = {
  '.': { plain: /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i, grouped: /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/ },
  ',': { plain: /^[+-]?(\d+(,\d*)?|,\d+)(e[+-]?\d+)?$/i, grouped: /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ },
};
/** Thousands set off by spaces or apostrophes. */
const SPACED = /^[+-]?[1-9]\d{0,2}([\u00a0\u202f\u2009'’]\d{3})+([.,]\d*)?$/;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** NaN for a missing value, and undefined for any other text. */
export function numberIn(cell: string, mark: DecimalMark): number | undefined {
  const { plain, grouped } = PATTERNS[mark];
  if (plain.test(cell)) return Number(mark === ',' ? cell.replace(',', '.') : cell);
  if (grouped.test(cell))
    return Number(mark === ',' ? cell.replaceAll('.', '').replace(',', '.') : cell.replaceAll(',', ''));
  if (SPACED.test(cell)) return numberIn(cell.replace(/[\s'’]/g, ''), mark);
  if (cell.startsWith('\u2212')) return numberIn(`-${cell.slice(1)}`, mark);
  return isMissing(cell) ? NaN : WORDS.get(cell.toLowerCase());
}

export function isNumeric(cell: string): boolean {
  return !isMissing(cell) && (numberIn(cell, '.') ?? numberIn(cell, ',')) !== undefined;
}

/**
 * The first cell that can be read only one way decides. `1,234` cannot: if the file has nothing clearer, that cell
 * comes back as `doubtful`. Semicolons between cells mean that the comma is taken as the decimal mark.
 */
export function decimalMarkOf(
  rows: readonly (readonly string[])[],
  delimiter: string,
): { mark: DecimalMark; doubtful?: string } {
  let doubtful: string | undefined;
  for (const cell of cellsOf(rows)) {
    if (!/[.,]/.test(cell)) continue;
    const [withPoint, withComma] = [numberIn(cell, '.'), numberIn(cell, ',')];
    if ((withPoint === undefined) !== (withComma === undefined)) return { mark: withPoint === undefined ? ',' : '.' };
    if (withPoint !== undefined && cell.includes(',')) doubtful ??= cell;
  }
  if (doubtful === undefined) return { mark: '.' };
  return delimiter === ';' ? { mark: ',' } : { mark: ',', doubtful };
}

function* cellsOf(rows: readonly (readonly string[])[]): Generator<string> {
  for (const row of rows) yield* row;
}
