import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatText } from '../../../language/syntax/format';
import { lexemesOf } from '../../../language/syntax/scanner';
import { SAMPLES, TOUR, damagedTours } from './samples';

const tokensOf = (text) =>
  lexemesOf(text, 0, text.length, { comments: true, insideAnnotations: true }).map(({ start, end }) =>
    text.slice(start, end),
  );

function expectSafe(text) {
  const formatted = formatText(text);
  expect(tokensOf(formatted).join('\0')).toBe(tokensOf(text).join('\0'));
  expect(formatText(formatted)).toBe(formatted);
}

test.each([
  [
    'sentences and sections',
    'model M "A" Real x(start=-1),y;equation if x>0 then y=- x*2;else y=f( a ,b[1 : 2] );end if;end M;',
    'model M "A"\n  Real x(start = -1), y;\nequation\n  if x > 0 then\n    y = -x*2;\n  else\n    y = f(a, b[1:2]);\n  end if;\nend M;\n',
  ],
  [
    'comments and empty lines',
    '// Top\nmodel M\n\n\n\nReal x;   // Beside\n      /* Own\n line */\n// Last\nend M;',
    '// Top\nmodel M\n\n  Real x;   // Beside\n  /* Own\n line */\n  // Last\nend M;\n',
  ],
  [
    'continued lines',
    'model M\nA a(\nb(\nc=1),\nd=2\n)\n"A";\nend M;',
    'model M\n  A a(\n    b(\n      c = 1),\n    d = 2\n  )\n    "A";\nend M;\n',
  ],
  [
    'a table',
    'model M\nReal t[:,:]=[1,  2;\n10, 20];\nend M;',
    'model M\n  Real t[:, :] = [1,  2;\n                  10, 20];\nend M;\n',
  ],
  [
    'an annotation, as its tool wrote it',
    'model M annotation (Icon(extent={{0,0}})); end M;',
    'model M\n  annotation (Icon(extent={{0,0}}));\nend M;\n',
  ],
  ['Windows line ends', 'model M\r\nReal x;end M;', 'model M\r\n  Real x;\r\nend M;\r\n'],
  ['nothing, where a string is open', 'model M   Real x "a;', 'model M   Real x "a;'],
])('formats %s', (_, text, expected) => {
  expect(formatText(text)).toBe(expected);
});

test('the tour is formatted already', () => {
  expect(formatText(TOUR)).toBe(TOUR);
});

test('samples and damaged texts keep their tokens, and one pass is enough', () => {
  for (const text of [...SAMPLES.map(([, sample]) => sample), ...damagedTours()]) expectSafe(text);
});

test('so does any row of tokens', () => {
  const token = fc.constantFrom(
    ...'model M end if then else equation annotation import 1 2. .5 e a . .* * / - ^ : = < > ( ) [ ] ; , "s" /*c*/'.split(
      ' ',
    ),
    '// c\n',
  );
  const text = fc
    .array(fc.tuple(token, fc.constantFrom(' ', '\n', '  \n\n\n', '\t')), { maxLength: 30, size: 'max' })
    .map((row) => row.flat().join(''));
  fc.assert(fc.property(text, expectSafe), { seed: 1, numRuns: 3000 });
});
