// The generated rules must read modelica.langium as Langium's own parser does.
import { createDefaultCoreModule, createDefaultSharedCoreModule, EmptyFileSystem, inject } from 'langium';
import { expect, test } from 'vitest';
import { ModelicaGeneratedModule, ModelicaGeneratedSharedModule } from '../../../language/syntax/generated/module';
import { parseTokens } from '../../../language/syntax/grammar-parser';
import { tokenize } from '../../../language/syntax/tokens';
import { SAMPLES, damagedTours } from './samples';

const tokensOf = (text) => tokenize({ file: '', text, diagnostics: [] }, 0, text.length, []);

function scannerAsLexer(services) {
  const definition = Object.fromEntries(
    services.parser.TokenBuilder.buildTokens(services.Grammar).map((type) => [type.name, type]),
  );
  const place = { startLine: 1, endLine: 1, startColumn: 1, endColumn: 1 };
  const typed = (token) => ({
    ...token,
    ...place,
    tokenType: definition[token.kind],
    tokenTypeIdx: definition[token.kind].tokenTypeIdx,
  });
  return { definition, tokenize: (text) => ({ tokens: tokensOf(text).map(typed), hidden: [], errors: [] }) };
}

const shared = inject(createDefaultSharedCoreModule(EmptyFileSystem), ModelicaGeneratedSharedModule);
const { LangiumParser } = inject(createDefaultCoreModule({ shared }), ModelicaGeneratedModule, {
  parser: {
    Lexer: scannerAsLexer,
    ParserConfig: () => ({ maxLookahead: 2, recoveryEnabled: false }),
    ValueConverter: () => ({ convert: (image) => image }),
  },
}).parser;

const plain = (node) =>
  JSON.parse(JSON.stringify(node, (key, value) => (key[0] === '$' && key !== '$type' ? undefined : value)));

test.each(SAMPLES)('%s gives the same tree', (_, text) => {
  const { value, parserErrors } = LangiumParser.parse(text);
  expect(parserErrors).toEqual([]);
  expect(plain(parseTokens('StoredDefinition', tokensOf(text)).node)).toEqual(plain(value));
});

test('both accept and reject the same damaged texts', () => {
  const texts = damagedTours();
  const accepted = texts.map((text) => !parseTokens('StoredDefinition', tokensOf(text)).failure);
  expect(accepted).toEqual(texts.map((text) => LangiumParser.parse(text).parserErrors.length === 0));
  expect(new Set(accepted).size).toBe(2);
});
