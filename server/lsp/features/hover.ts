import { MarkupKind, type Hover } from 'vscode-languageserver';
import type { ComponentNode } from '../../../language/instance/component-node';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt, attributesOfComponent } from '../../../language/instance/navigation';
import { printExpression, printName, printSubscripts } from '../../../language/syntax/print';
import type { Hint } from '../checker/messages';
import {
  defaultOf,
  descriptionOf,
  documentationOf,
  inputsOf,
  outputsOf,
  parameterText,
  shortened,
  textAt,
} from '../names/describe';
import { occurrenceAt } from '../names/occurrences';
import { classOf, type Target } from '../names/targets';
import { valueText, withinDeadline } from '../names/values';
import { ATTRIBUTES, BUILTINS } from '../names/vocabulary';
import type { Source } from '../source';
import { codeBlock, documentationAsMarkdown, escapeMarkdown } from './markdown';

const DOCUMENTATION_LENGTH = 1500;

type Paragraphs = (string | undefined | false)[];

export function hoverAt(source: Source, offset: number, hints: readonly Hint[]): Hover | undefined {
  const occurrence = occurrenceAt(source, offset);
  if (!occurrence) return undefined;
  const { target, range } = occurrence;
  const declared = target.kind === 'component' && !target.owner.component ? target.declaration.nameRange : undefined;
  const ownHints = hints.filter(({ declaration }) => declared?.file === source.file && declared.start === declaration);
  return {
    range: source.rangeAt(range),
    contents: { kind: MarkupKind.Markdown, value: describeTarget(target, ownHints) },
  };
}

export function describeTarget(target: Target, hints: readonly Hint[] = []): string {
  return paragraphsOf(target, hints).filter(Boolean).join('\n\n');
}

const plain = (text: string | undefined): string | undefined =>
  text && escapeMarkdown(shortened(text, 1000).replace(/\s+/g, ' '));

function paragraphsOf(target: Target, hints: readonly Hint[]): Paragraphs {
  switch (target.kind) {
    case 'class':
      return [codeBlock(classHeading(target)), plain(descriptionOf(target)), ...documentation(target)];
    case 'component':
      return aboutComponent(target, hints);
    case 'literal':
      return [codeBlock(`${target.type.qualifiedName}.${target.literal.name}`), plain(target.literal.description)];
    case 'iterator': {
      const { name, values } = target.index;
      return [codeBlock(shortened(`for ${name}${values ? ` in ${printExpression(values)}` : ''}`, 200))];
    }
    case 'attribute':
      return [codeBlock(target.name), plain(ATTRIBUTES.get(target.name))];
    case 'builtin': {
      const { parameters, description } = BUILTINS.get(target.name)!;
      return [codeBlock(parameters ? `${target.name}(${parameters.join(', ')})` : target.name), plain(description)];
    }
  }
}

function classHeading(scope: ClassScope): string {
  const { isPartial, isReplaceable, restriction, content } = scope.definition;
  const heading = [isReplaceable && 'replaceable', isPartial && 'partial', restriction, scope.qualifiedName]
    .filter(Boolean)
    .join(' ');
  if (content.kind === 'enumeration') {
    return shortened(`${heading} = enumeration(${content.literals?.map(({ name }) => name).join(', ') ?? ':'})`, 400);
  }
  if (scope.isFunction) {
    const inputs = inputsOf(scope).map((input) => `\n  input ${parameterText(input)};`);
    const outputs = outputsOf(scope).map((output) => `\n  output ${parameterText(output)};`);
    return heading + [...inputs, ...outputs].join('');
  }
  if (content.kind !== 'short') return heading;
  const list = content.arguments.map(({ range }) => textAt(scope.environment.libraries, range)).join(', ');
  const base = [content.causality, printName(content.base)].filter(Boolean).join(' ');
  return `${heading} = ${base}${printSubscripts(content.dimensions)}${list && `(${shortened(list, 300)})`}`;
}

function documentation(scope: ClassScope): Paragraphs {
  const info = documentationOf(scope.definition) ?? attempt(() => documentationOf(scope.long.definition));
  const markdown = info && documentationAsMarkdown(info, DOCUMENTATION_LENGTH);
  return markdown ? ['---', markdown] : [];
}

function aboutComponent(component: ComponentNode, hints: readonly Hint[]): Paragraphs {
  const { declaration, declarations, environment } = component;
  const { isInner, isOuter, declaredConnection, declaredVariability, declaredCausality } = component;
  const type = classOf(component);
  const prefixes = [isInner && 'inner', isOuter && 'outer', declaredConnection, declaredVariability, declaredCausality];
  const binding = defaultOf(component);
  const heading = [...prefixes, type?.qualifiedName ?? printName(declaration.type), component.name]
    .filter(Boolean)
    .join(' ');

  const hinted = (kind: Hint['kind']): string | undefined => hints.find((hint) => hint.kind === kind)?.text;
  const attributes = withinDeadline(environment, () => attributesOfComponent(component));
  const value = hinted('value') ?? withinDeadline(environment, () => valueText(component));
  const facts = [
    attributes?.unit &&
      `Unit: ${attributes.unit}${attributes.displayUnit ? `, shown in ${attributes.displayUnit}` : ''}`,
    hinted('unit') && `Inferred unit: ${hinted('unit')}`,
    value && `Value: ${value}`,
    `Declared in ${declarations[declarations.length - 1].frame.scope.qualifiedName}`,
  ];
  const isStructured = type !== undefined && attempt(() => component.primitive) === undefined;
  return [
    codeBlock(heading + printSubscripts(declaration.dimensions) + (binding ? ` = ${binding}` : '')),
    plain(descriptionOf(component) ?? (isStructured ? descriptionOf(type) : undefined)),
    facts.flatMap((fact) => (fact ? plain(fact)! : [])).join('  \n'),
    ...(isStructured ? documentation(type) : []),
  ];
}
