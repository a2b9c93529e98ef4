import { fail } from '../../language/diagnostics';
import type { CompiledModel } from '../compiler/model/compiled-model';
import type { ResultVariable } from '../compiler/result-variable';
import { didYouMean } from './choose-model';

/** `*` and `?` are the only wildcards: brackets are subscripts. Linear in the name for each `*`. */
function matchesGlob(glob: string, name: string): boolean {
  let [inGlob, inName, star, resume] = [0, 0, -1, 0];
  while (inName < name.length) {
    if (glob[inGlob] === '*') [star, resume] = [inGlob++, inName];
    else if (glob[inGlob] === '?' || glob[inGlob] === name[inName]) [inGlob, inName] = [inGlob + 1, inName + 1];
    else if (star >= 0) [inGlob, inName] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(glob.slice(inGlob));
}

const withoutSpaces = (name: string): string => name.replace(/('(?:\\.|[^'\\])*')|\s+/g, '$1');

/**
 * Each pattern is an exact name, the name of an array or a component, or a glob. Without any, all public variables.
 * All but an exact name take protected variables only where they match no public one.
 */
export function selectVariables(model: CompiledModel, patterns: readonly string[]): ResultVariable[] {
  if (patterns.length === 0) return model.variables.filter(({ isProtected }) => !isProtected);
  const wanted = new Set(patterns.map(withoutSpaces));
  const byName = new Map(
    model.variables.filter(({ name }) => wanted.has(name)).map((variable) => [variable.name, variable]),
  );
  const selected = [...wanted].flatMap((pattern) => {
    const exact = byName.get(pattern);
    if (exact || pattern === 'time') return exact ?? [];
    const globs = /[*?]/.test(pattern) ? [pattern] : [`${pattern}.*`, `${pattern}[*`];
    const matches = model.variables.filter(({ name }) => globs.some((glob) => matchesGlob(glob, name)));
    if (matches.length === 0) {
      fail(
        'not-found',
        `${model.name} has no variable '${pattern}'.${didYouMean(
          pattern,
          model.variables.map(({ name }) => name),
        )}`,
      );
    }
    return matches.every(({ isProtected }) => isProtected) ? matches : matches.filter((each) => !each.isProtected);
  });
  return [...new Set(selected)];
}
