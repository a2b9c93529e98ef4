// Pieces of the messages about a system of equations.
import type { RelatedInformation } from '../../../language/diagnostics';
import { printExpr } from '../../../language/evaluation/print';
import type { Origin } from '../../../language/flat/flat-model';

export const MAX_NAMES = 6;
const MAX_RELATED = 12;

/** `a, b and c`, shortened where the list is long. */
export function listWords(words: readonly string[], limit = MAX_NAMES): string {
  const shown = words.length > limit ? [...words.slice(0, limit - 1), `${words.length - limit + 1} more`] : words;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function listNames(names: readonly string[]): string {
  return listWords([...new Set(names)].map((name) => `'${name}'`));
}

export const inInstance = ({ instance }: Origin): string => (instance.path ? ` in '${instance.path}'` : '');

/** One entry for each statement. */
export function relatedOrigins(origins: readonly Origin[], describe: (origin: Origin) => string): RelatedInformation[] {
  const byRange = new Map(origins.map((origin) => [origin.range, origin]));
  return [...byRange.values()]
    .slice(0, MAX_RELATED)
    .map((origin) => ({ message: describe(origin), range: origin.range }));
}

const MAX_EXPRESSION_LENGTH = 60;

export function shortText(expr: Parameters<typeof printExpr>[0]): string {
  const text = expr.kind === 'number' && expr.type.kind === 'Real' ? String(expr.value) : printExpr(expr);
  return text.length > MAX_EXPRESSION_LENGTH ? `${text.slice(0, MAX_EXPRESSION_LENGTH)}…` : text;
}
