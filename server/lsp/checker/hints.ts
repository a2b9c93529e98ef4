// Works out what the inlay hints show.
import { classesIn, isModel } from '../../../language/check/check-file';
import type { CheckContext } from '../../../language/check/check-types';
import { inferredUnits } from '../../../language/check/inferred-units';
import type { ComponentNode } from '../../../language/instance/component-node';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt } from '../../../language/instance/navigation';
import type { Expression, StoredDefinition } from '../../../language/syntax/tree';
import { valueText } from '../names/values';
import { rangeOf, scopeOf } from '../source';
import type { Hint } from './messages';

export function hintsIn(context: CheckContext, stored: StoredDefinition): Hint[] {
  const hints: Hint[] = [];
  for (const definition of classesIn(stored.classes)) {
    const { restriction, content } = definition;
    if (restriction.endsWith('function') || content.kind !== 'long') continue;
    context.checkpoint?.();
    context.environment.prepare(context, true);
    const scope = scopeOf(context, definition);
    if (!scope) continue;
    const elements = new Set(content.elements);
    const own =
      attempt(() => scope.node.declaredComponents.filter(({ declaration }) => elements.has(declaration))) ?? [];
    for (const component of own) hints.push(...valueHint(context, component));
    if (isModel(definition) && context.units !== 'off')
      for (const hint of unitHints(context, scope, own)) hints.push(hint);
  }
  return hints;
}

function unitHints(context: CheckContext, scope: ClassScope, own: readonly ComponentNode[]): Hint[] {
  const ranges = new Set(own.map(({ declaration }) => declaration.nameRange));
  return inferredUnits(context, scope)
    .filter(({ range, isOwn, isTentative, unit }) => isOwn && !isTentative && ranges.has(range) && unit !== '1')
    .map(({ range, unit }) => ({
      kind: 'unit',
      declaration: range.start,
      text: unit,
      position: rangeOf(context.libraries, range).end,
    }));
}

function valueHint({ libraries }: CheckContext, component: ComponentNode): Hint[] {
  const { modification, nameRange } = component.declaration;
  if (!modification?.value || isLiteral(modification.value)) return [];
  const text = valueText(component);
  if (text === undefined || text.length > 60) return [];
  return [{ kind: 'value', declaration: nameRange.start, text, position: rangeOf(libraries, modification.range).end }];
}

function isLiteral(expression: Expression): boolean {
  switch (expression.kind) {
    case 'unary':
      return isLiteral(expression.operand);
    case 'array':
      return expression.elements.every(isLiteral);
    case 'matrix':
      return expression.rows.flat().every(isLiteral);
    default:
      return expression.kind === 'number' || expression.kind === 'string' || expression.kind === 'boolean';
  }
}
