// Lowers the header and the content of a class.
import { lowerAnnotation, lowerAnnotations, lowerDescribed } from './annotation';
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
  spanOf,
  unescapeString,
} from './lower-basics';
import { lowerArguments, lowerDeclared, lowerExtends, lowerImport } from './lower-element';
import { lowerEquations, lowerStatements } from './lower-equation';
import { lowerCall, lowerReference, lowerSubscripts } from './lower-expression';
import { Scanner } from './scanner';
import { rangeIn, type Source } from './tokens';
import type {
  AlgorithmSection,
  ClassContent,
  ClassDefinition,
  Element,
  Equation,
  ExternalClause,
  LongClass,
  Restriction,
} from './tree';

export type ClassHeader = Pick<ClassDefinition, 'restriction' | 'isPartial' | 'isEncapsulated' | 'purity'>;

export function headerOf(words: readonly string[]): ClassHeader {
  const last = words.length - (words[words.length - 1] === 'extends' ? 2 : 1);
  const isQualified = words[last - 1] === 'operator' || words[last - 1] === 'expandable';
  return {
    restriction: (isQualified ? `${words[last - 1]} ${words[last]}` : words[last]) as Restriction,
    isPartial: words.includes('partial'),
    isEncapsulated: words.includes('encapsulated'),
    purity: words.includes('pure') ? 'pure' : words.includes('impure') ? 'impure' : undefined,
  };
}

/** A class that the outline does not know, such as one in a modification. Its faults count as the enclosing class's. */
export function lowerInlineClass(
  source: Source,
  node: ast.ClassDefinition,
): ClassHeader & Pick<ClassDefinition, 'kind' | 'name' | 'nameRange' | 'isClassExtends' | 'content'> {
  const { name, range: nameRange } = lowerIdentifier(source, node.name);
  const content = { ...lowerContent(source, node), diagnostics: NONE };
  return { kind: 'class', name, nameRange, ...headerOf(node.words), isClassExtends: node.isClassExtends, content };
}

export function lowerContent(source: Source, node: ast.ClassDefinition): ClassContent {
  const { specifier } = node;
  if (specifier.$type === 'LongClass') return lowerLongClass(source, node, specifier);
  const { description, annotation } = lowerDescribed(source, specifier);
  const common = { description, annotation, diagnostics: source.diagnostics };
  switch (specifier.$type) {
    case 'ShortClass':
      return {
        kind: 'short',
        causality: specifier.causality,
        base: lowerName(source, specifier.base),
        dimensions: lowerSubscripts(source, specifier.subscripts),
        arguments: lowerArguments(source, specifier.modification),
        ...common,
      };
    case 'EnumerationClass': {
      const literals = specifier.literals.map((literal) => ({
        ...lowerDescribed(source, literal),
        ...lowerIdentifier(source, literal),
      }));
      return { kind: 'enumeration', literals: specifier.isOpen ? undefined : literals, ...common };
    }
    case 'DerClass':
      return {
        kind: 'der',
        base: lowerName(source, specifier.base),
        inputs: lowerList(source, specifier.inputs, lowerIdentifier),
        ...common,
      };
  }
}

function lowerLongClass(source: Source, definition: ast.ClassDefinition, node: ast.LongClass): LongClass {
  const elements: Element[] = [];
  const equations: [Equation[], Equation[]] = [[], []];
  const algorithms: [AlgorithmSection[], AlgorithmSection[]] = [[], []];
  const annotations: ast.Annotation[] = [];

  function withoutAnnotations<T extends { $type: string }>(items: readonly (T | ast.Annotation)[]): T[] {
    return items.filter((item): item is T => item.$type !== 'Annotation' || !annotations.push(item as ast.Annotation));
  }
  function addElements(items: readonly ast.ElementOrAnnotation[], isProtected: boolean): void {
    for (const item of withoutAnnotations<ast.Element>(items)) {
      if (item.$type === 'ScannedClass') elements.push(source.scanned!.get(spanOf(item).$start)!);
      else if (item.$type === 'ExtendsClause') elements.push(lowerExtends(source, item, isProtected));
      else if (item.$type === 'ImportClause') for (const clause of lowerImport(source, item)) elements.push(clause);
      else for (const declared of lowerDeclared(source, item, { isProtected })) elements.push(declared);
    }
  }

  addElements(node.elements, false);
  for (const section of node.sections) {
    if (section.$type === 'ElementSection') addElements(section.elements, section.isProtected);
    else if (section.$type === 'EquationSection') {
      const target = equations[Number(section.isInitial)];
      for (const equation of lowerEquations(source, withoutAnnotations<ast.Equation>(section.equations)))
        target.push(equation);
    } else {
      const statements = lowerStatements(source, withoutAnnotations<ast.Statement>(section.statements));
      algorithms[Number(section.isInitial)].push({ statements, range: rangeOf(source, section) });
    }
  }
  withoutAnnotations(node.annotations);
  reportMisplacedAnnotations(source, annotations, node);

  const endName = node.endName.name === '' ? undefined : lowerIdentifier(source, node.endName);
  const { name } = lowerIdentifier(source, definition.name);
  // Specification 4.5: the name after `end` repeats the class's.
  if (endName && name !== '' && endName.name !== name) {
    reportError(
      source,
      `The class '${name}' must close with 'end ${name}', not 'end ${endName.name}'.`,
      endName.range,
      replacement(endName.range, name),
    );
  }
  return {
    kind: 'long',
    extendsArguments: lowerArguments(source, definition.modification),
    elements,
    equations: equations[0],
    initialEquations: equations[1],
    algorithms: algorithms[0],
    initialAlgorithms: algorithms[1],
    external: node.external && lowerExternal(source, node.external),
    endName,
    description: lowerDescription(node.description),
    annotation: lowerAnnotations(source, annotations),
    diagnostics: source.diagnostics,
  };
}

function reportMisplacedAnnotations(source: Source, annotations: readonly ast.Annotation[], node: ast.LongClass): void {
  const { text } = source;
  const afterSemicolon = (annotation: ast.Annotation): Scanner => {
    const scanner = new Scanner(text, spanOf(annotation).$end);
    if (scanner.peek() === ';') scanner.next();
    return scanner;
  };
  const last = annotations.at(-1);
  const inPlace = last && ['end', 'EOF'].includes(afterSemicolon(last).peek()) ? last : undefined;
  for (const annotation of annotations) {
    if (annotation === inPlace) continue;
    const { start, end } = rangeOf(source, annotation);
    const clause = text.slice(start, end);
    const at = inPlace
      ? text.indexOf('(', spanOf(inPlace).$start) + 1
      : text.lastIndexOf('end', spanOf(node.endName).$start - 1);
    const entries = clause.slice(clause.indexOf('(') + 1, -1).trim();
    const needsComma = entries !== '' && new Scanner(text, at).peek() !== ')';
    const indent = /[ \t]*$/.exec(text.slice(Math.max(0, at - 200), at))![0];
    const edits = [
      { range: rangeIn(source, start, afterSemicolon(annotation).end), text: '' },
      {
        range: rangeIn(source, at, at),
        text: inPlace ? entries + (needsComma ? ', ' : '') : `  ${clause};\n${indent}`,
      },
    ];
    const message =
      "A class annotation in the middle of a class is Modelica 2. Today it stands last, just before 'end'.";
    reportModelica2(source, message, leadingRange(source, annotation, 'annotation'), {
      title: 'Move the annotation to the end of the class',
      edits,
    });
  }
}

function lowerExternal(source: Source, node: ast.ExternalClause): ExternalClause {
  const callNode = node.second ?? node.first;
  let call: ExternalClause['call'];
  if (callNode) {
    const { callee, positional, named, indices, range } = lowerCall(source, callNode);
    if (!callNode.isCall || callee.parts.length > 1 || named.length > 0 || indices) {
      reportError(source, "An external call has the form 'y = name(a, b)', without dots or named arguments.", range);
    }
    const result = node.second && lowerReference(source, node.first!);
    call = { result, name: callee.parts[0].name, arguments: positional };
  }
  const language = node.language === undefined ? undefined : unescapeString(node.language);
  return { language, call, annotation: lowerAnnotation(source, node.annotation), range: rangeOf(source, node) };
}
