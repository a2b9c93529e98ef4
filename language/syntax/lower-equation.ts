// Lowers equations and statements.
import type { AstNode } from 'langium';
import type { SourceRange } from '../diagnostics';
import { lowerDescribed } from './annotation';
import type * as ast from './generated/ast';
import { lowerList, rangeOf, replacement, reportError, spanOf } from './lower-basics';
import { lowerExpression, lowerIndices, lowerPrimary, lowerReference } from './lower-expression';
import { Scanner } from './scanner';
import { rangeIn, type Source } from './tokens';
import type { Branch, ConnectEquation, Equation, Statement } from './tree';

/** Leaves out those that a reported fault has made meaningless. */
export function lowerEquations(source: Source, nodes: readonly ast.Equation[]): Equation[] {
  return lowerList(source, nodes, lowerEquation).filter((equation) => equation !== undefined);
}

export function lowerStatements(source: Source, nodes: readonly ast.Statement[]): Statement[] {
  return lowerList(source, nodes, lowerStatement).filter((statement) => statement !== undefined);
}

export function lowerConnect(source: Source, node: ast.ConnectEquation): ConnectEquation {
  const left = lowerReference(source, node.left);
  return { kind: 'connect', left, right: lowerReference(source, node.right), ...lowerDescribed(source, node) };
}

function lowerEquation(source: Source, node: ast.Equation): Equation | undefined {
  if (node.$type === 'ConnectEquation') return lowerConnect(source, node);
  const common = lowerDescribed(source, node);
  switch (node.$type) {
    case 'IfEquation': {
      const otherwise = node.hasElse ? lowerEquations(source, node.otherwise) : undefined;
      return { kind: 'if', branches: lowerBranches(source, node.branches, lowerEquations), otherwise, ...common };
    }
    case 'WhenEquation':
      return { kind: 'when', branches: lowerBranches(source, node.branches, lowerEquations), ...common };
    case 'ForEquation':
      return {
        kind: 'for',
        indices: lowerIndices(source, node.indices),
        body: lowerEquations(source, node.body),
        ...common,
      };
    case 'SimpleEquation': {
      const left = lowerExpression(source, node.left);
      if (node.isAssignment) {
        const range = symbolAfter(source, node.left);
        reportError(
          source,
          "An equation is written with '='; ':=' belongs in an algorithm section.",
          range,
          replacement(range, '='),
        );
      }
      if (node.right) return { kind: 'equality', left, right: lowerExpression(source, node.right), ...common };
      if (left.kind === 'call') return { kind: 'call', call: left, ...common };
      const hint = left.kind === 'binary' && left.operator === '==' ? ", not '=='" : '';
      reportIncomplete(source, `An equation needs two sides with '=' between them${hint}.`, node);
      return undefined;
    }
  }
}

function lowerStatement(source: Source, node: ast.Statement): Statement | undefined {
  const common = lowerDescribed(source, node);
  switch (node.$type) {
    case 'IfStatement': {
      const otherwise = node.hasElse ? lowerStatements(source, node.otherwise) : undefined;
      return { kind: 'if', branches: lowerBranches(source, node.branches, lowerStatements), otherwise, ...common };
    }
    case 'WhenStatement':
      return { kind: 'when', branches: lowerBranches(source, node.branches, lowerStatements), ...common };
    case 'ForStatement':
      return {
        kind: 'for',
        indices: lowerIndices(source, node.indices),
        body: lowerStatements(source, node.body),
        ...common,
      };
    case 'WhileStatement':
      return {
        kind: 'while',
        condition: lowerExpression(source, node.condition),
        body: lowerStatements(source, node.body),
        ...common,
      };
    case 'JumpStatement':
      return { kind: node.keyword, ...common };
    case 'SimpleStatement': {
      let target = lowerPrimary(source, node.target);
      if (!node.value) {
        if (target.kind === 'call') return { kind: 'call', call: target, ...common };
        reportIncomplete(source, "A statement needs ':=' and a value, or must be a function call.", node);
        return undefined;
      }
      if (node.isEquality) {
        const range = symbolAfter(source, node.target);
        reportError(
          source,
          "An algorithm assigns with ':='; '=' belongs in an equation section.",
          range,
          replacement(range, ':='),
        );
      }
      const value = lowerExpression(source, node.value);
      if (node.target.$type === 'Parenthesized' && target.kind === 'reference' && value.kind === 'call') {
        target = { kind: 'tuple', elements: [target], range: rangeOf(source, node.target) };
      }
      if (target.kind === 'reference' || target.kind === 'tuple') return { kind: 'assign', target, value, ...common };
      reportError(
        source,
        "The left side of ':=' must be a variable, or a list of variables in parentheses.",
        target.range,
      );
      return undefined;
    }
  }
}

function lowerBranches<A, B>(
  source: Source,
  nodes: readonly { condition: ast.Expression; body: A[] }[],
  lowerBody: (source: Source, body: A[]) => B[],
): Branch<B>[] {
  return nodes.map(({ condition, body }) => ({
    condition: lowerExpression(source, condition),
    body: lowerBody(source, body),
  }));
}

function symbolAfter(source: Source, node: AstNode): SourceRange {
  const scanner = new Scanner(source.text, spanOf(node).$end);
  scanner.next();
  return rangeIn(source, scanner.start, scanner.end);
}

/** Says nothing where recovery has made this remnant of a sentence, and has reported that already. */
function reportIncomplete(source: Source, message: string, node: AstNode): void {
  const range = rangeOf(source, node);
  const following = symbolAfter(source, node);
  if (source.text[following.start] === ';') reportError(source, message, range);
}
