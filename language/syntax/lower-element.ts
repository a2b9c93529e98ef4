// Lowers declarations, imports, extends clauses and modifications.
import { lowerAnnotation, lowerDescribed } from './annotation';
import type * as ast from './generated/ast';
import {
  leadingRange,
  lowerDescription,
  lowerIdentifier,
  lowerList,
  lowerName,
  NONE,
  rangeOf,
  replacement,
  reportError,
  reportModelica2,
} from './lower-basics';
import { lowerInlineClass } from './lower-class';
import { lowerConnect } from './lower-equation';
import { lowerExpression, lowerSubscripts } from './lower-expression';
import type { Source } from './tokens';
import type {
  Argument,
  ClassDefinition,
  ComponentDeclaration,
  ConstrainingClause,
  ElementPrefixes,
  ExtendsClause,
  ImportClause,
  Modification,
} from './tree';

export function lowerImport(source: Source, node: ast.ImportClause): ImportClause[] {
  const range = rangeOf(source, node);
  const parts = lowerList(source, node.path, lowerIdentifier);
  if (node.alias && (node.isWildcard || node.names.length > 0)) {
    reportError(source, "An import that gives a new name takes a single class or constant, not '*' or a list.", range);
  }
  const paths = node.names.length > 0 ? node.names.map((name) => [...parts, lowerIdentifier(source, name)]) : [parts];
  return paths.map((path) => {
    const last = path[path.length - 1];
    const alias = node.isWildcard ? undefined : node.alias ? lowerIdentifier(source, node.alias) : last;
    return {
      kind: 'import',
      path: { isGlobal: false, parts: path, range: { ...last.range, start: path[0].range.start } },
      alias,
      range,
    };
  });
}

export function lowerExtends(source: Source, node: ast.ExtendsClause, isProtected: boolean): ExtendsClause {
  const all = node.modification?.arguments ?? [];
  return {
    kind: 'extends',
    isProtected,
    base: lowerName(source, node.base),
    arguments: lowerArguments(source, {
      arguments: all.filter((argument) => argument.$type !== 'InheritanceModification'),
    }),
    breaks: all
      .filter((argument) => argument.$type === 'InheritanceModification')
      .map(({ target }) =>
        target.$type === 'Identifier' ? lowerIdentifier(source, target) : lowerConnect(source, target),
      ),
    annotation: lowerAnnotation(source, node.annotation),
    range: rangeOf(source, node),
  };
}

/** `given` holds the prefixes that stand outside the node: its section's, or those of a modification. */
export function lowerDeclared(
  source: Source,
  node: ast.DeclaredElement,
  given: Partial<ElementPrefixes>,
): (ClassDefinition | ComponentDeclaration)[] {
  const { definition, isInner, isOuter, isReplaceable } = node;
  const isProtected = given.isProtected ?? false;
  const isFinal = given.isFinal ?? node.isFinal;
  const isRedeclare = given.isRedeclare ?? node.isRedeclare;
  const constrainedBy = node.constraint && lowerConstraint(source, node.constraint);
  const clauseRange = rangeOf(source, node);
  if (definition.$type === 'ClassDefinition') {
    const prefixes = { isProtected, isFinal, isInner, isOuter, isRedeclare, isReplaceable };
    return [{ ...lowerInlineClass(source, definition), ...prefixes, constrainedBy, range: clauseRange }];
  }

  const type = lowerName(source, definition.typeName);
  const typeDimensions = lowerSubscripts(source, definition.subscripts);
  return definition.declarations.map((declaration) => {
    const { name, range: nameRange } = lowerIdentifier(source, declaration);
    const dimensions = lowerSubscripts(source, declaration.subscripts);
    return {
      kind: 'component',
      name,
      nameRange,
      clauseRange,
      isProtected,
      isFinal,
      isInner,
      isOuter,
      isRedeclare,
      isReplaceable,
      type,
      connection: definition.connection,
      variability: definition.variability,
      causality: definition.causality,
      dimensions: typeDimensions.length === 0 ? dimensions : [...dimensions, ...typeDimensions],
      modification: declaration.modification && lowerModification(source, declaration.modification),
      condition: declaration.condition && lowerExpression(source, declaration.condition),
      constrainedBy,
      description: lowerDescription(declaration.description),
      annotation: lowerAnnotation(source, declaration.annotation),
      range: rangeOf(source, declaration),
    };
  });
}

export function lowerConstraint(source: Source, node: ast.ConstrainingClause): ConstrainingClause {
  if (node.isModelica2) {
    const range = leadingRange(source, node, 'extends');
    const message = "'replaceable ... extends' is Modelica 2. Today's form is 'replaceable ... constrainedby'.";
    reportModelica2(source, message, range, replacement(range, 'constrainedby'));
  }
  const type = lowerName(source, node.typeName);
  return { type, arguments: lowerArguments(source, node.modification), ...lowerDescribed(source, node) };
}

function lowerModification(source: Source, node: ast.Modification): Modification {
  const { binding } = node;
  if (binding?.isAssignment) {
    const range = leadingRange(source, binding, ':=');
    reportModelica2(
      source,
      "':=' in a declaration is Modelica 2. Today's form is '='.",
      range,
      replacement(range, '='),
    );
  }
  return {
    arguments: lowerArguments(source, node.classModification),
    value: binding?.value && lowerExpression(source, binding.value),
    breaksValue: binding?.isBreak || undefined,
    range: rangeOf(source, node),
  };
}

export function lowerArguments(source: Source, node: { arguments: ast.Argument[] } | undefined): readonly Argument[] {
  if (!node) return NONE;
  return lowerList(source, node.arguments, lowerArgument).filter((argument) => argument !== undefined);
}

function lowerArgument(source: Source, node: ast.Argument): Argument | undefined {
  const range = rangeOf(source, node);
  if (node.$type === 'InheritanceModification') {
    reportError(source, "'break' removes an element only directly in the modification of an extends clause.", range);
    return undefined;
  }
  const { isEach, isFinal } = node;
  if (node.$type === 'ElementModification' && node.name) {
    const modification = node.modification && lowerModification(source, node.modification);
    const description = lowerDescription(node.description);
    return { kind: 'modify', isEach, isFinal, name: lowerName(source, node.name), modification, description, range };
  }
  const [element] = lowerDeclared(source, node.element!, { isFinal, isRedeclare: node.$type === 'Redeclaration' });
  if (element.kind === 'class' && element.content.kind === 'long') {
    reportError(
      source,
      "A class in a modification must have the short form, as in 'redeclare model A = B'.",
      element.nameRange,
    );
  } else if (element.kind === 'component' && element.condition) {
    reportError(
      source,
      'A redeclaration cannot have a condition: it keeps that of the original.',
      element.condition.range,
    );
  }
  return { kind: 'redeclare', isEach, element, range };
}
