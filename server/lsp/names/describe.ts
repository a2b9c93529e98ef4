// Short texts about classes and components, shared by hovers, completion and documentation.
import { SymbolKind } from 'vscode-languageserver';
import type { SourceRange } from '../../../language/diagnostics';
import type { ComponentNode } from '../../../language/instance/component-node';
import type { ClassScope } from '../../../language/instance/environment';
import { valueLayer } from '../../../language/instance/layers';
import { attempt, insideOf, type Member } from '../../../language/instance/navigation';
import type { Libraries } from '../../../language/library/libraries';
import { stringAnnotation } from '../../../language/syntax/annotation-values';
import { printExpression, printName, printSubscripts } from '../../../language/syntax/print';
import type { ClassDefinition, ComponentDeclaration, Restriction } from '../../../language/syntax/tree';

const SYMBOL_KINDS = new Map<Restriction, SymbolKind>([
  ['package', SymbolKind.Package],
  ['function', SymbolKind.Function],
  ['operator function', SymbolKind.Function],
  ['operator', SymbolKind.Operator],
  ['record', SymbolKind.Struct],
  ['operator record', SymbolKind.Struct],
  ['connector', SymbolKind.Interface],
  ['expandable connector', SymbolKind.Interface],
  ['type', SymbolKind.TypeParameter],
]);

export const symbolKindOf = (restriction: Restriction): SymbolKind => SYMBOL_KINDS.get(restriction) ?? SymbolKind.Class;

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** On one line. */
export function textAt(libraries: Libraries, { file, start, end }: SourceRange, length = 200): string {
  return shortened(
    (libraries.textOf(file) ?? '').slice(start, Math.min(end, start + 20 * length)).replace(/\s+/g, ' '),
    length,
  );
}

/** Such as `parameter SI.Length[3]`. */
export function typeText({ connection, variability, causality, type, dimensions }: ComponentDeclaration): string {
  return [connection, variability, causality, printName(type) + printSubscripts(dimensions)].filter(Boolean).join(' ');
}

/** The binding that counts, which may come from a modifier. */
export function defaultOf(component: ComponentNode): string | undefined {
  const layer = valueLayer(component.layers);
  return layer && !layer.isHandedDown ? shortened(printExpression(layer.tree.value!), 200) : undefined;
}

/** A redeclaration or a short class without a description has that of the original. */
export function descriptionOf(member: Member): string | undefined {
  const own = member.declarations.map(
    ({ element }) => (element.kind === 'class' ? element.content : element).description,
  );
  const found = own.findLast(Boolean);
  if (found || member.kind === 'component') return found;
  const base = attempt(() => member.base);
  return base && descriptionOf(base);
}

/** `info` or `revisions`, as HTML or plain text. */
export function documentationOf({ content }: ClassDefinition, part = 'info'): string | undefined {
  return stringAnnotation(content.annotation, `Documentation.${part}`);
}

export function publicComponentsOf(member: Member): ComponentNode[] {
  return (attempt(() => insideOf(member)?.declaredComponents) ?? []).filter(({ isProtected }) => !isProtected);
}

/** The inputs of a function, or those of a record's constructor. */
export function inputsOf(scope: ClassScope): ComponentNode[] {
  const isInput = (component: ComponentNode): boolean =>
    scope.isFunction
      ? component.declaredCausality === 'input'
      : !(component.declaration.isFinal || component.declaredVariability === 'constant') || !defaultOf(component);
  return publicComponentsOf(scope).filter(isInput);
}

export function outputsOf(scope: ClassScope): ComponentNode[] {
  return publicComponentsOf(scope).filter(({ declaredCausality }) => declaredCausality === 'output');
}

/** Such as `Real x[:] = 1`. */
export function parameterText(component: ComponentNode): string {
  const { type, dimensions } = component.declaration;
  const value = defaultOf(component);
  return `${printName(type)} ${component.name}${printSubscripts(dimensions)}${value ? ` = ${shortened(value, 40)}` : ''}`;
}
