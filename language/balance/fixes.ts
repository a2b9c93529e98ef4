// Edits that restore the balance.
import type { Fix, SourceRange } from '../diagnostics';
import type { Equality } from '../flat/flat-model';
import type { Component, Instance } from '../instance/instance-tree';
import { targetOf } from './local-balance';
import { contains } from './suspects';

/** With its semicolon, and with its line where nothing but a comment shares it. */
export function removeStatement(text: string, { file, start, end }: SourceRange): Fix[] {
  const after = /^\s*;([ \t]*(?:\/\/.*)?(?:\r\n?|\n|$))?/.exec(text.slice(end));
  if (!after) return [];
  let lineStart = start;
  while (text[lineStart - 1] === ' ' || text[lineStart - 1] === '\t') lineStart--;
  const isAlone = after[1] !== undefined && (lineStart === 0 || /[\r\n]/.test(text[lineStart - 1]));
  const range = {
    file,
    start: isAlone ? lineStart : start,
    end: end + after[0].length - (isAlone ? 0 : (after[1]?.length ?? 0)),
  };
  return [{ title: 'Remove this equation', edits: [{ range, text: '' }] }];
}

/** Only for a binding in the variable's own declaration. */
export function removeBinding(text: string, equation: Equality): Fix[] {
  const variable = targetOf(equation)!;
  const { declaration } = (variable.owner as Instance).components.find(({ variables }) =>
    variables.includes(variable),
  )!;
  const { modification, name } = declaration;
  if (!modification?.value || !contains(declaration.range, equation.origin.range)) return [];
  const { file, end } = modification.range;
  const sign = text.lastIndexOf('=', modification.value.range.start);
  const start = text.slice(0, sign).trimEnd().length;
  return [{ title: `Remove the binding of '${name}'`, edits: [{ range: { file, start, end }, text: '' }] }];
}

/** Makes a variable a parameter or an input. One of several names in a clause gets a clause of its own. */
export function addPrefix(text: string, { declaration, owner, isProtected, variables }: Component): Fix[] {
  const { clauseRange, range, type, name, variability, causality, connection } = declaration;
  if (variability || causality || connection) return [];
  const { file } = range;
  const shared = owner.components.map((each) => each.declaration).filter((each) => each.clauseRange === clauseRange);
  const position = shared.indexOf(declaration);
  const [before, after] = [shared[position - 1], shared[position + 1]];
  const keywords = text.slice(clauseRange.start, type.range.start);
  const typeText = text.slice(type.range.start, shared[0].range.start);
  const edit = (start: number, end: number, inserted: string): Fix['edits'][number] => ({
    range: { file, start, end },
    text: inserted,
  });

  const withPrefix = (prefix: string): Fix['edits'] => [
    before
      ? edit(before.range.end, range.start, `; ${keywords}${prefix} ${typeText}`)
      : edit(type.range.start, type.range.start, `${prefix} `),
    ...(after ? [edit(range.end, after.range.start, `; ${keywords}${typeText}`)] : []),
  ];
  const canBeParameter = variables[0].type.kind !== 'Clock';
  return [
    ...(canBeParameter ? [{ title: `Make '${name}' a parameter`, edits: withPrefix('parameter') }] : []),
    ...(isProtected ? [] : [{ title: `Make '${name}' an input`, edits: withPrefix('input') }]),
  ];
}
