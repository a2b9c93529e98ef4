// Compiles modelica.langium to recursive-descent functions. Langium's own parser interprets the grammar, and must
// analyse it first at every start, which alone takes most of the time allowed for simulating a small model.
import { readFileSync, writeFileSync } from 'node:fs';
import { AstUtils, EmptyFileSystem, GrammarAST } from 'langium';
import { createLangiumGrammarServices } from 'langium/grammar';

/** The rules that can contain themselves. Counting them bounds the depth of the stack. */
const NESTING_RULES = ['Expression', 'ClassModification', 'Equation', 'Statement', 'PartialApplication', 'LongClass'];
const LOOKAHEAD = 2;

const { LangiumParser } = createLangiumGrammarServices(EmptyFileSystem).grammar.parser;
const grammar = LangiumParser.parse(readFileSync('language/syntax/modelica.langium', 'utf8')).value;
const rules = new Map(grammar.rules.filter(GrammarAST.isParserRule).map((rule) => [rule.name, rule]));

const quote = JSON.stringify;
const calledRule = (element) => (GrammarAST.isRuleCall(element) ? rules.get(element.rule.$refText) : undefined);
const tokenKind = (element) => (GrammarAST.isKeyword(element) ? element.value : element.rule.$refText);
const repeats = ({ cardinality }) => cardinality === '*' || cardinality === '+';
const isOptional = ({ cardinality }) => cardinality === '*' || cardinality === '?';
const distinct = (paths) => [...new Map(paths.map((path) => [path.join(' '), path])).values()];

// ---- Lookahead. A path is a list of token kinds, shorter than `length` where the elements can end sooner.

function pathsOfSequence(elements, length) {
  let paths = [[]];
  for (const element of elements) {
    paths = distinct(paths.flatMap((path) => continued(path, length, (rest) => pathsOf(element, rest))));
  }
  return paths;
}

function continued(path, length, tails) {
  return path.length === length ? [path] : tails(length - path.length).map((tail) => [...path, ...tail]);
}

function pathsOf(element, length) {
  let paths = pathsOfOnePass(element, length);
  if (repeats(element)) {
    paths = paths.flatMap((path) => [path, ...continued(path, length, (rest) => pathsOfOnePass(element, rest))]);
  }
  return isOptional(element) ? [[], ...paths] : paths;
}

const knownPaths = Array.from({ length: LOOKAHEAD + 1 }, () => new Map());

function pathsOfOnePass(element, length) {
  if (!knownPaths[length].has(element)) knownPaths[length].set(element, distinct(findPaths(element, length)));
  return knownPaths[length].get(element);
}

function findPaths(element, length) {
  if (GrammarAST.isAction(element)) return [[]];
  if (GrammarAST.isAssignment(element)) return pathsOf(element.terminal, length);
  if (GrammarAST.isGroup(element)) return pathsOfSequence(element.elements, length);
  if (GrammarAST.isAlternatives(element)) return element.elements.flatMap((choice) => pathsOf(choice, length));
  const rule = calledRule(element);
  return rule ? pathsOf(rule.definition, length) : [[tokenKind(element)]];
}

/** Tests for one of `paths`. The second token is read only where one of `rivals` starts with the same. */
function condition(paths, rivals) {
  const tests = [...new Set(paths.map(([first]) => first))].map((first) => {
    if (first === undefined) throw new Error('An alternative or a repeated group of the grammar can be empty.');
    const seconds = paths.filter((path) => path[0] === first).map((path) => path[1]);
    const test = `input.kind === ${quote(first)}`;
    if (seconds.includes(undefined) || !rivals.some((rival) => rival[0] === first)) return test;
    return `${test} && (${seconds.map((second) => `input.following === ${quote(second)}`).join(' || ')})`;
  });
  return tests.join(' || ');
}

// ---- Nodes

function contentsOf(rule) {
  return [...AstUtils.streamAst(rule.definition)].flatMap((element) =>
    calledRule(element)?.fragment ? contentsOf(calledRule(element)) : [element],
  );
}

/** The grammar uses actions only at the start of an alternative, to name its type. */
function typeOf(rule) {
  return (contentsOf(rule).find(GrammarAST.isAction) ?? rule).inferredType?.name ?? rule.name;
}

/** Every node of a type has all of its fields from the start, and so one shape. */
function newNode(type) {
  const initial = { '=': 'undefined', '?=': 'false', '+=': 'NONE' };
  const fields = [...rules.values()]
    .filter((rule) => typeOf(rule) === type)
    .flatMap((rule) => contentsOf(rule).filter(GrammarAST.isAssignment))
    .map(({ feature, operator }) => `${feature}: ${initial[operator]}`);
  return `node = { $type: ${quote(type)}, $start: input.start, $end: 0, ${[...new Set(fields)].join(', ')} };`;
}

// ---- Code. `after` holds the elements that follow within the rule; `store` says where a result goes.

function emit(element, rule, after, store) {
  const body = emitOnePass(element, rule, after, store);
  if (!element.cardinality) return body;
  const test = condition(pathsOfOnePass(element, LOOKAHEAD), pathsOfSequence(after, LOOKAHEAD));
  if (element.cardinality === '+') return `do {\n${body}\n} while (${test});`;
  return `${element.cardinality === '*' ? 'while' : 'if'} (${test}) {\n${body}\n}`;
}

function emitOnePass(element, rule, after, store) {
  const { elements } = element;
  if (GrammarAST.isAction(element)) return newNode(typeOf(rule));
  if (GrammarAST.isAssignment(element)) return emit(element.terminal, rule, after, assigning(element));
  if (GrammarAST.isGroup(element)) {
    return elements.map((item, at) => emit(item, rule, [...elements.slice(at + 1), ...after], store)).join('\n');
  }
  if (GrammarAST.isAlternatives(element)) {
    const paths = elements.map((choice) => pathsOf(choice, LOOKAHEAD));
    const branches = elements.map(
      (choice, at) =>
        `if (${condition(paths[at], paths.slice(at + 1).flat())}) {\n${emit(choice, rule, after, store)}\n}`,
    );
    return [...branches, `input.fail(${quote(rule.name)});`].join(' else ');
  }
  const called = calledRule(element);
  if (called?.fragment) return emit(called.definition, rule, after, store);
  if (called) return store ? store(`${called.name}(input)`) : `node = ${called.name}(input);`;
  const take = `input.take(${quote(tokenKind(element))}, ${quote(rule.name)})`;
  return store ? store(take) : `${take};`;
}

function assigning({ feature, operator }) {
  if (operator === '=') return (value) => `node.${feature} = ${value};`;
  if (operator === '?=') return (value) => `${value};\nnode.${feature} = true;`;
  return (value) => `node.${feature} = append(node.${feature}, ${value});`;
}

function emitRule(rule) {
  const contents = contentsOf(rule);
  const makesNode = contents.some(GrammarAST.isAssignment) && !contents.some(GrammarAST.isAction);
  const nests = NESTING_RULES.includes(rule.name);
  const lines = [
    `export function ${rule.name}(input) {`,
    nests && `input.enter(${quote(rule.name)});`,
    makesNode ? `let ${newNode(typeOf(rule))}` : 'let node;',
    emit(rule.definition, rule, []),
    'node.$end = input.previousEnd;',
    nests && 'input.leave();',
    'return node;\n}',
  ];
  return lines.filter(Boolean).join('\n');
}

const header = `// Generated from modelica.langium by .scripts/generate-parser.mjs. Do not edit.
// @ts-nocheck
const NONE = [];
const append = (list, item) => (list === NONE ? [item] : (list.push(item), list));`;
const functions = [...rules.values()].filter((rule) => !rule.fragment).map(emitRule);
writeFileSync('language/syntax/generated/rules.ts', `${[header, ...functions].join('\n\n')}\n`);
