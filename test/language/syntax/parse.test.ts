import { describe, expect, test } from 'vitest';
import { annotationValue, numberAnnotation, stringAnnotation } from '../../../language/syntax/annotation-values';
import { parseExpression, parseFile } from '../../../language/syntax/parse';
import { printExpression } from '../../../language/syntax/print';
import { SAMPLES, TOUR, damagedTours } from './samples';

const model = (body) => `model M\n${body}\nend M;`;
const parse = (text) => parseFile('M.mo', text);
const contentOf = (text) => parse(text).classes[0].content;

test.each(SAMPLES)('%s parses without a fault', (_, text) => {
  expect(parse(text).diagnostics).toEqual([]);
});

test.each([
  ['-a^2*b + c', '((-((a^2)*b))+c)'],
  ['a - b - c', '((a-b)-c)'],
  ['not a < b and c or d', '(((not(a<b))andc)ord)'],
  ['2.*a .^ b', '(2*(a.^b))'],
])('%s is grouped as %s', (text, expected) => {
  const shown = ({ kind, operator, left, right, operand, value, parts }) =>
    kind === 'binary'
      ? `(${shown(left)}${operator}${shown(right)})`
      : kind === 'unary'
        ? `(${operator}${shown(operand)})`
        : (value ?? parts[0].name);
  expect(shown(parseExpression('', text).expression)).toBe(expected);
});

test('an annotation is read entry by entry, in both spellings', () => {
  const { annotation } = contentOf(
    model('annotation(Icon(graphics = {Line()}), experiment.StopTime = -2, Documentation(info = "a)" + "\\n"));'),
  );
  expect(numberAnnotation(annotation, 'experiment.StopTime')).toBe(-2);
  expect(stringAnnotation(annotation, 'Documentation.info')).toBe('a)\n');
  expect(annotationValue(annotation, 'experiment.StartTime')).toBeUndefined();
});

describe('one slip gives one message, and the rest of the class is kept', () => {
  test.each([
    ['Real x\nReal y;', 'x', "';' is missing after 'x'."],
    ['Real x = (1 + ;\nReal y;', '+', "An expression is missing after '+'."],
    ['Real x(start = 1;\nReal y;', '1', "')' is missing after '1'."],
    ['Real x = a[1;\nReal y;', '1', "']' is missing after '1'."],
    ['Real x = a.\nReal y;', '.', "A name is missing after '.'."],
    ['Real x = 2a;\nReal y;', '2', "'*' is missing after '2'."],
    ['Real x = 1,5;\nReal y;', ',', 'decimal point'],
    ['Real x = 2*-a;\nReal y;', '-a', 'put it in parentheses'],
    ['Real x = a^b^c;\nReal y;', '^', 'cannot be chained'],
    ['Real x = if a then 1;\nReal y;', '1', "needs an 'else' branch"],
    ['Boolean x = a != b;\nReal y;', '!=', "Modelica writes '<>'"],
    ["Real x 'speed';\nReal y;", "'speed'", 'double quotes'],
    ['Real x; # note it\nReal y;', '#', "A comment starts with '//'"],
    ['Real\u00a0x;\nReal y;', '\u00a0', 'invisible character U+00A0'],
    ['paramter Real x;\nReal y;', 'paramter', "Did you mean 'parameter'?"],
    ['Real x annotation(Placement(;\nReal y;', 'annotation', "lacks a closing ')'"],
    ['Real x annotation(a = = 1);\nReal y;', '=', 'Expected an expression'],
    ['Real x, y;\nder(x) = 1;\ny = 2;', 'der', "after the keyword 'equation'"],
    ['Real x;\nequation\nReal y;\nx = 1;', 'Real', "before the keyword 'equation'"],
    ['Real x, y;\nequation\nx := 1;', ':=', "written with '='"],
    ['Real x, y;\nalgorithm\nx += 1;', '+=', "no '+='"],
    ['Real x, y;\nequation\nif x > 1\nx = 1;\nend if;', '1', "'then' is missing"],
    ['Real x, y;\nequation\nif x = 1 then\nend if;', '=', "compares with '=='"],
    ['Real x, y;\nequation\nif a then else if b then x = 1; end if;', ';', "'elseif' does not"],
    ['Real x, y;\nequation\nfor i = 1:2 loop\nend for;', '=', "Did you mean 'in'?"],
  ])('%j', (body, marked, message) => {
    const text = model(body);
    const { diagnostics, classes } = parse(text);
    expect(diagnostics.map(({ range }) => text.slice(range.start, range.end))).toEqual([marked]);
    expect(diagnostics[0].message).toContain(message);
    expect(classes[0].content.elements.map(({ name }) => name)).toEqual(['x', 'y']);
  });
});

test.each([
  ['model M\n  Real x;', 'model M\n  Real x;\nend M;'],
  ['model M end N;', 'model M end M;'],
  ['Model M end M;', 'model M end M;'],
  ['model M Real\u00a0x; end M;', 'model M Real x; end M;'],
  ['model M replaceable A a extends B; end M;', 'model M replaceable A a constrainedby B; end M;'],
  ['model M annotation(a = 1); Real x; annotation(b = 2); end M;', 'model M  Real x; annotation(a = 1, b = 2); end M;'],
])('the fix mends %j', (text, expected) => {
  const [{ fixes }, ...others] = parse(text).diagnostics;
  const edits = fixes[0].edits.toSorted((a, b) => b.range.start - a.range.start);
  expect(
    edits.reduce((mended, { range, text }) => mended.slice(0, range.start) + text + mended.slice(range.end), text),
  ).toBe(expected);
  expect(others).toEqual([]);
});

test('a fault in one class spoils no other', () => {
  const [a, b] = contentOf(
    'package P\nmodel A Real x = (((; equation if end A;\nmodel B Real y; end B;\nend P;',
  ).elements;
  expect(a.content.diagnostics.length).toBeGreaterThan(0);
  expect(b.content).toMatchObject({ diagnostics: [], elements: [{ name: 'y' }] });
});

test('a class whose header was mended keeps its nested classes', () => {
  const [pair] = contentOf('package P\noperator ] Pair\nfunction f end f;\nend Pair;\nend P;').elements;
  expect(pair.content.elements.map(({ name }) => name)).toEqual(['f']);
});

test('damaged and truncated texts give diagnostics that lie in the text', () => {
  const truncated = Array.from({ length: TOUR.length / 17 }, (_, at) => TOUR.slice(0, 17 * at));
  for (const text of [...damagedTours(), ...truncated]) {
    const outside = parse(text).diagnostics.filter(
      ({ range }) => !(0 <= range.start && range.start <= range.end && range.end <= text.length),
    );
    expect(outside, text).toEqual([]);
  }
});

describe('limits', () => {
  const nested = (open, close, middle = '1') => open.repeat(100_000) + middle + close.repeat(100_000);
  test.each([
    ['parentheses', model(`Real x = ${nested('(', ')')};`)],
    ['arrays', model(`Real x = ${nested('{', '}')};`)],
    ['subscripts', model(`Real x = ${nested('a[', ']')};`)],
    ['unclosed calls', model(`Real x = ${nested('f(', '')};`)],
    ['modifiers', model(`A ${nested('a(', ')', '')};`)],
    ['annotations', model(`annotation(${nested('a(', ')', '')});`)],
    ['if-equations', model(`equation ${nested('if a then ', 'end if; ', '')}`)],
    ['classes', nested('model M ', 'end M; ', '')],
    ['branches', model(`Real x = ${nested('if a then 1 else ', '')};`)],
  ])('100,000 nested %s', (_, text) => {
    expect(parse(text).diagnostics.map(({ code }) => code)).toContain('limit');
  });

  test('a sum of 20,000 terms keeps its signs', () => {
    const terms = Array.from({ length: 20_000 }, (_, at) => (at % 3 ? -at : at));
    const { expression } = parseExpression(
      '',
      terms
        .map((term) => (term < 0 ? term : `+${term}`))
        .join('')
        .slice(1),
    );
    const valueOf = ({ value, operator, left, right }) =>
      value ?? valueOf(left) + (operator === '-' ? -1 : 1) * valueOf(right);
    expect(valueOf(expression)).toBe(terms.reduce((sum, term) => sum + term));
    expect(printExpression(expression)).toContain('19999');
  });
});
