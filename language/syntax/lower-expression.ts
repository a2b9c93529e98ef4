import { error } from '../diagnostics';
import type * as ast from './generated/ast';
import { MAX_IF_BRANCHES } from './limits';
import {
  leadingRange,
  lowerIdentifier,
  lowerList,
  lowerName,
  NONE,
  rangeOf,
  reportError,
  spanOf,
  unescapeString,
} from './lower-basics';
import { OperationGrouping } from './lower-operation';
import { rangeIn, type Source } from './tokens';
import type { Call, Expression, ForIndex, NamedArgument, Reference, ReferencePart, Subscript } from './tree';

export function lowerExpression(source: Source, node: ast.Expression | ast.PartialApplication): Expression {
  if (node.$type === 'Operation') {
    if (node.items.length === 1) return lowerPrimary(source, node.items[0] as ast.Primary);
    return new OperationGrouping(source, node.items, lowerPrimary).run();
  }
  if (node.$type === 'IfExpression') return lowerIf(source, node);
  const named = lowerList(source, node.arguments, lowerNamedArgument);
  return { kind: 'partial-application', callee: lowerName(source, node.callee), named, range: rangeOf(source, node) };
}

function lowerIf(source: Source, node: ast.IfExpression): Expression {
  const whole = rangeOf(source, node);
  if (node.conditions.length > MAX_IF_BRANCHES) {
    const message = `This if-expression has more than ${MAX_IF_BRANCHES} branches. Use an array or a table instead.`;
    source.diagnostics.push(error('limit', message, leadingRange(source, node, 'if')));
    return { kind: 'missing', range: whole };
  }
  let otherwise = lowerExpression(source, node.otherwise);
  for (let index = node.conditions.length - 1; index >= 0; index--) {
    const condition = lowerExpression(source, node.conditions[index]);
    const range = index === 0 ? whole : rangeIn(source, spanOf(node.conditions[index]).$start, whole.end);
    otherwise = { kind: 'if', condition, then: lowerExpression(source, node.results[index]), otherwise, range };
  }
  return otherwise;
}

export function lowerPrimary(source: Source, node: ast.Primary): Expression {
  switch (node.$type) {
    case 'ReferenceOrCall':
      return node.isCall ? lowerCall(source, node) : referenceOf(source, node);
    case 'Literal':
      return lowerLiteral(source, node);
    case 'Parenthesized':
      return lowerParenthesized(source, node);
    case 'Matrix': {
      const rows = node.rows.map((row) => lowerList(source, row.elements, lowerExpression));
      return { kind: 'matrix', rows, range: rangeOf(source, node) };
    }
    case 'ArrayConstructor': {
      const range = rangeOf(source, node);
      const elements = lowerList(source, node.elements, lowerExpression);
      if (elements.length === 0)
        reportError(source, "'{}' is not allowed: write an empty array as 'fill(0, 0)'.", range);
      if (node.indices.length === 0) return { kind: 'array', elements, range };
      return { kind: 'comprehension', body: elements[0], indices: lowerIndices(source, node.indices), range };
    }
  }
}

function lowerLiteral(source: Source, node: ast.Literal): Expression {
  const range = rangeOf(source, node);
  if (node.number !== undefined) {
    const value = Number(node.number);
    if (value === Infinity) reportError(source, 'This number is too large: a Real reaches about 1.8e308.', range);
    return { kind: 'number', value, isInteger: Number.isSafeInteger(value) && !/[.eE]/.test(node.number), range };
  }
  if (node.text !== undefined) return { kind: 'string', value: unescapeString(node.text), range };
  if (node.truth !== undefined) return { kind: 'boolean', value: node.truth === 'true', range };
  return { kind: node.isEnd ? 'end' : 'missing', range };
}

function lowerParenthesized(source: Source, node: ast.Parenthesized): Expression {
  const range = rangeOf(source, node);
  const first = node.first && lowerExpression(source, node.first);
  const base: Expression =
    first && node.rest.length === 0
      ? first
      : {
          kind: 'tuple',
          elements: [first, ...node.rest.map(({ value }) => value && lowerExpression(source, value))],
          range,
        };
  if (node.subscripts.length === 0) return base;
  return { kind: 'subscripted', base, subscripts: lowerSubscripts(source, node.subscripts), range };
}

/** Where the grammar takes a call too, but the language only a reference. */
export function lowerReference(source: Source, node: ast.ReferenceOrCall): Reference {
  if (node.isCall) reportError(source, 'Expected the name of a component but found a call.', rangeOf(source, node));
  return referenceOf(source, node);
}

function referenceOf(source: Source, node: ast.ReferenceOrCall): Reference {
  if (node.keyword) {
    const range = leadingRange(source, node, node.keyword);
    return { kind: 'reference', isGlobal: false, parts: [{ name: node.keyword, subscripts: NONE, range }], range };
  }
  const range = rangeIn(source, spanOf(node).$start, spanOf(node.parts[node.parts.length - 1]).$end);
  return { kind: 'reference', isGlobal: node.isGlobal, parts: lowerList(source, node.parts, lowerPart), range };
}

function lowerPart(source: Source, node: ast.ReferencePart): ReferencePart {
  const { name, range } = lowerIdentifier(source, node);
  return { name, subscripts: lowerSubscripts(source, node.subscripts), range };
}

export function lowerCall(source: Source, node: ast.ReferenceOrCall): Call {
  const positional: Expression[] = [];
  const named: NamedArgument[] = [];
  for (const argument of node.arguments) {
    if (argument.$type === 'NamedArgument') named.push(lowerNamedArgument(source, argument));
    else if (named.length === 0) positional.push(lowerExpression(source, argument));
    else reportError(source, 'An argument without a name cannot follow a named argument.', rangeOf(source, argument));
  }
  const range = rangeOf(source, node);
  let indices = node.indices.length > 0 ? lowerIndices(source, node.indices) : undefined;
  if (indices && positional.length === 0) {
    reportError(source, "The expression before 'for' cannot be a named argument.", range);
    indices = undefined;
  }
  return { kind: 'call', callee: referenceOf(source, node), positional, named, indices, range };
}

function lowerNamedArgument(source: Source, node: ast.NamedArgument): NamedArgument {
  return { ...lowerIdentifier(source, node), value: lowerExpression(source, node.value) };
}

export function lowerIndices(source: Source, nodes: readonly ast.ForIndex[]): ForIndex[] {
  return nodes.map((node) => ({
    ...lowerIdentifier(source, node),
    values: node.values && lowerExpression(source, node.values),
  }));
}

export function lowerSubscripts(source: Source, nodes: readonly (ast.Colon | ast.Expression)[]): readonly Subscript[] {
  return lowerList(source, nodes, lowerSubscript);
}

function lowerSubscript(source: Source, node: ast.Colon | ast.Expression): Subscript {
  return node.$type === 'Colon' ? { kind: 'colon', range: rangeOf(source, node) } : lowerExpression(source, node);
}
