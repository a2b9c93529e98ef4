// Reads plain values from annotations. A name may be dotted: 'experiment.StopTime'.
import type { Annotation, Argument, ElementModification, Expression, Modification } from './tree';

/** The modification at a dotted path, whether written `a(b = 1)` or `a.b = 1`. */
export function annotationEntry(annotation: Annotation | undefined, name: string): Modification | undefined {
  const path = name.split('.');
  return annotation && entryAt(annotation.find(path[0]), path)?.modification;
}

function entryAt(list: readonly Argument[], path: readonly string[]): ElementModification | undefined {
  for (const argument of list) {
    if (argument.kind !== 'modify' || !argument.name.parts.every((part, index) => part.name === path[index])) continue;
    const rest = path.slice(argument.name.parts.length);
    const found = rest.length === 0 ? argument : entryAt(argument.modification?.arguments ?? [], rest);
    if (found) return found;
  }
  return undefined;
}

export function annotationValue(annotation: Annotation | undefined, name: string): Expression | undefined {
  return annotationEntry(annotation, name)?.value;
}

export function booleanAnnotation(annotation: Annotation | undefined, name: string): boolean | undefined {
  const value = annotationValue(annotation, name);
  return value?.kind === 'boolean' ? value.value : undefined;
}

export function numberAnnotation(annotation: Annotation | undefined, name: string): number | undefined {
  return literalNumber(annotationValue(annotation, name));
}

export function stringAnnotation(annotation: Annotation | undefined, name: string): string | undefined {
  return literalString(annotationValue(annotation, name));
}

/** One string, or an array of strings, as in `Library = {"a", "b"}`. */
export function stringsAnnotation(annotation: Annotation | undefined, name: string): string[] {
  const value = annotationValue(annotation, name);
  return (value?.kind === 'array' ? value.elements : [value]).map(literalString).filter((text) => text !== undefined);
}

/** A number, with or without a sign. */
export function literalNumber(expression: Expression | undefined): number | undefined {
  if (expression?.kind === 'number') return expression.value;
  if (expression?.kind !== 'unary' || expression.operand.kind !== 'number') return undefined;
  return expression.operator.endsWith('-') ? -expression.operand.value : expression.operand.value;
}

/** A string, or strings joined by `+`. */
export function literalString(expression: Expression | undefined): string | undefined {
  if (expression?.kind === 'string') return expression.value;
  if (expression?.kind !== 'binary' || expression.operator !== '+') return undefined;
  const [left, right] = [literalString(expression.left), literalString(expression.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}
