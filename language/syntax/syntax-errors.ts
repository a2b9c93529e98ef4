// Words a parse failure for a modeller.
import { error, type Diagnostic, type Fix } from '../diagnostics';
import type { ParseFailure } from './grammar-parser';
import { replacement } from './lower-basics';
import { BLOCKS, type Repair } from './repairs';
import { KEYWORDS } from './scanner';
import { rangeIn, type Source, type Token } from './tokens';

const EXPECTED_IN_RULE = new Map([
  ...['Expression', 'Primary', 'Operation', 'Binding', 'CallArgument', 'NamedArgument', 'ReferencePart'].map(
    (rule) => [rule, 'an expression'] as const,
  ),
  ['Argument', 'the name of an element to modify'],
  ['ElementModification', 'the name of an element to modify'],
  ['DeclaredElement', 'a declaration'],
  ['Redeclaration', 'a declaration'],
  ['ClassDefinition', 'the name and contents of a class'],
  ['StoredDefinition', "a class, such as 'model Name ... end Name;',"],
]);

/** Operators of other languages, as they appear at the failing token or one character before it. */
const FOREIGN_OPERATORS = new Map([
  ['!=', '<>'],
  ['~=', '<>'],
  ['&&', 'and'],
  ['||', 'or'],
  ['**', '^'],
  ['=<', '<='],
  ['=>', '>='],
  ['!', 'not '],
]);

const CHARACTER_HINTS: readonly [RegExp, string][] = [
  [/\p{L}/u, ' A name has only the letters a to z, digits and underscores.'],
  [/[#%]/, " A comment starts with '//'."],
  [/[“”„]/, ' A string needs straight quotation marks.'],
  [/[−–]/, " A minus sign is written '-'."],
];

const INSERTABLE = new Set(['*', ';', ',', ')', ']', '}', 'then', 'loop', 'end', 'if', 'for', 'when', 'while']);

export function describeFailure(
  source: Source,
  tokens: readonly Token[],
  failure: ParseFailure,
  repair: Repair | undefined,
  textEnd: number,
): Diagnostic {
  const token: Token | undefined = tokens[failure.index];
  const previous: Token | undefined = tokens[failure.index - 1];
  return (
    (repair && guessedCause(source, tokens, repair)) ??
    (token && (foreignOperator(source, token) ?? wrongToken(source, token, previous, failure))) ??
    (repair && missingTokens(source, tokens, repair)) ??
    error(
      'syntax',
      token ? unexpected(source, token, failure) : `The text ends where ${expectation(failure) ?? 'more'} is expected.`,
      token ? shortRange(source, token) : previous ? shortRange(source, previous) : rangeIn(source, textEnd, textEnd),
    )
  );
}

const WRONG_SECTION = new Map([
  ['equation', "An equation must stand after the keyword 'equation'."],
  ['algorithm', "A statement must stand after the keyword 'algorithm'."],
  ['public', "A declaration must stand before the keyword 'equation' or 'algorithm'."],
]);

function guessedCause(
  source: Source,
  tokens: readonly Token[],
  { from, insert: [word], cause }: Repair,
): Diagnostic | undefined {
  if (!cause && word !== 'in') return undefined;
  const range = shortRange(source, tokens[from]);
  if (cause === 'section') return error('syntax', WRONG_SECTION.get(word)!, range);
  return error('syntax', `Did not expect ${quoted(source, tokens[from])} here. Did you mean '${word}'?`, range, {
    fixes: [replacement(range, word)],
  });
}

function foreignOperator(source: Source, { startOffset }: Token): Diagnostic | undefined {
  const start = [startOffset, startOffset - 1].find((at) => /^[-+*/]=$/.test(source.text.slice(at, at + 2)));
  if (start !== undefined) {
    const sign = source.text[start];
    return error(
      'syntax',
      `Modelica has no '${sign}='. Write 'x := x ${sign} y' in an algorithm.`,
      rangeIn(source, start, start + 2),
    );
  }
  for (const [foreign, own] of FOREIGN_OPERATORS) {
    const start = [startOffset, startOffset - foreign.length + 1].find((at) => source.text.startsWith(foreign, at));
    if (start === undefined) continue;
    const range = rangeIn(source, start, start + foreign.length);
    const fixes = [{ title: `Change to '${own.trim()}'`, edits: [{ range, text: own }] }];
    return error('syntax', `Modelica writes '${own.trim()}' for '${foreign}'.`, range, { fixes });
  }
  return undefined;
}

function wrongToken(
  source: Source,
  token: Token,
  previous: Token | undefined,
  failure: ParseFailure,
): Diagnostic | undefined {
  const kind = token.kind;
  const range = shortRange(source, token);
  if (kind === 'INVALID') {
    const code = token.image.codePointAt(0)!;
    const number = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
    const shown = /[\p{C}\p{Z}]/u.test(token.image) ? `invisible character ${number}` : `character '${token.image}'`;
    const hint = CHARACTER_HINTS.find(([pattern]) => pattern.test(token.image))?.[1] ?? '';
    const plain = /[\p{Z}\p{Cf}]/u.test(token.image) ? ' ' : /[−–]/.test(token.image) ? '-' : undefined;
    const fixes = plain === undefined ? undefined : [replacement(range, plain)];
    return error('syntax', `The ${shown} is allowed only in strings and comments.${hint}`, range, { fixes });
  }
  const staysOnLine = previous && !/[\r\n]/.test(source.text.slice(previous.endOffset, token.startOffset));
  if (failure.expected === 'IDENT' && KEYWORDS.has(kind) && staysOnLine && previous.kind !== 'end') {
    return error('syntax', `'${kind}' is a keyword, and cannot be used as a name.`, range);
  }
  if (kind === 'IDENT' && token.image.startsWith("'") && failure.expected === ';') {
    return error('syntax', 'A description is written in double quotes.', range);
  }
  const comma = kind === ',' ? token : kind === 'NUMBER' ? previous : undefined;
  if (comma && /^\d,\d$/.test(source.text.slice(comma.startOffset - 1, comma.endOffset + 1))) {
    const place = shortRange(source, comma);
    return error('syntax', "A number is written with a decimal point, not ','.", place, {
      fixes: [replacement(place, '.')],
    });
  }
  if (kind === 'while' && failure.expected === 'end') {
    return error('syntax', 'A while-loop can stand only in an algorithm section.', range);
  }
  if (kind === 'else' && failure.rule.startsWith('When')) {
    return error('syntax', "'when' has no 'else' branch. A further condition starts with 'elsewhen'.", range);
  }
  if (kind === '=' && failure.expected === 'then') {
    const fixes = [{ title: "Change to '=='", edits: [{ range, text: '==' }] }];
    return error('syntax', "A condition compares with '==', not '='.", range, { fixes });
  }
  if (kind === 'if' && failure.rule === 'Primary') {
    return error('syntax', 'An if-expression needs parentheses where it follows an operator.', range);
  }
  if (failure.expected === 'else') {
    return error('syntax', "An if-expression needs an 'else' branch.", previous ? shortRange(source, previous) : range);
  }
  return undefined;
}

function missingTokens(source: Source, tokens: readonly Token[], { from, to, insert }: Repair): Diagnostic | undefined {
  const previous = tokens[from - 1];
  if (from !== to || !previous) return undefined;
  const range =
    previous.kind === 'SCANNED_CLASS' || previous.kind === 'ANNOTATION'
      ? rangeIn(source, previous.endOffset - 1, previous.endOffset)
      : shortRange(source, previous);
  if (insert[0] === 'MISSING')
    return error('syntax', `An expression is missing after ${quoted(source, previous)}.`, range);
  if (insert[0] === 'IDENT') return error('syntax', `A name is missing after ${quoted(source, previous)}.`, range);
  const append = (text: string): Fix[] => [
    {
      title: `Insert '${text.trim()}'`,
      edits: [{ range: rangeIn(source, previous.endOffset, previous.endOffset), text }],
    },
  ];
  if (insert.at(-2) === 'end' && insert.at(-1) === 'IDENT') {
    const name = tokens.find(({ kind }) => kind === 'IDENT')!;
    const clause = `end ${name.image};`;
    const fixes = append(`${insert.slice(0, -2).join('')}\n${clause}`);
    return error('syntax', `'${name.image}' is not closed: '${clause}' is missing.`, shortRange(source, name), {
      fixes,
    });
  }
  if (insert[0] === 'end' && BLOCKS.includes(insert[1])) {
    const hasElseIf =
      insert[1] === 'if' && tokens.some(({ kind }, at) => at < from && kind === 'else' && tokens[at + 1].kind === 'if');
    const hint = hasElseIf ? " 'else if' opens a second 'if'; 'elseif' does not." : '';
    return error('syntax', `'end ${insert[1]};' is missing here.${hint}`, range, {
      fixes: append(` end ${insert[1]};`),
    });
  }
  if (insert.includes('IDENT'))
    return error('syntax', `The line is unfinished after ${quoted(source, previous)}.`, range);
  if (!insert.every((kind) => INSERTABLE.has(kind))) return undefined;
  const text = insert.join(' ').replace(/ (?=\W)/g, '');
  const fixes = append(/^\w/.test(text) ? ` ${text}` : text);
  return error('syntax', `'${text}' is missing after ${quoted(source, previous)}.`, range, { fixes });
}

function expectation({ expected, rule }: ParseFailure): string | undefined {
  if (expected === 'IDENT') return 'a name';
  if (expected === 'STRING') return 'a string';
  if (expected === ']' || expected === '}') return `',' or '${expected}'`;
  return expected ? `'${expected}'` : EXPECTED_IN_RULE.get(rule);
}

function unexpected(source: Source, token: Token, failure: ParseFailure): string {
  const found = quoted(source, token);
  // Lists end at the first token that starts no item, so the grammar's 'end' is seldom what the author meant.
  const expected = failure.expected === 'end' ? undefined : expectation(failure);
  return expected ? `Expected ${expected} but found ${found}.` : `Did not expect ${found} here.`;
}

function quoted(source: Source, token: Token): string {
  const kind = token.kind;
  if (kind === 'STRING') return 'a string';
  if (kind === 'ANNOTATION') return 'an annotation';
  if (kind === 'SCANNED_CLASS') return 'a class definition';
  return `'${source.text.slice(token.startOffset, token.endOffset) || token.image}'`;
}

/** The token's first line. */
function shortRange(source: Source, { startOffset, endOffset }: Token): ReturnType<typeof rangeIn> {
  const lineEnd = source.text.slice(startOffset, endOffset).search(/[\r\n]/);
  return rangeIn(source, startOffset, lineEnd < 0 ? endOffset : startOffset + lineEnd);
}
