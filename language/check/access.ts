// Who may set which parameter (docs/checks.md). It guards against mistakes, and is no security.
import { warning, type Diagnostic } from '../diagnostics';
import type { ComponentNode } from '../instance/component-node';
import type { Component, Instance } from '../instance/instance-tree';
import { annotationValue, literalString, stringAnnotation, stringsAnnotation } from '../syntax/annotation-values';
import type { ClassDefinition } from '../syntax/tree';
import type { Variable } from '../typed/variable';

const TAGS = '__Acausal_tags';
const SCOPE = '__Acausal_scope';
const SCOPES = ['public', 'protected', 'private'];

/** Each role is a list of tags. */
export type Roles = readonly (readonly string[])[];

const tagsOf = ({ content }: ClassDefinition): string[] => stringsAnnotation(content.annotation, TAGS);

function lockOfComponent(component: Component, roles: Roles): string | undefined {
  const scope = stringAnnotation(component.declaration.annotation, SCOPE);
  if (scope !== 'private' && scope !== 'protected') return undefined;
  const declaring = tagsOf((component as ComponentNode).declarations[0].frame.definition);
  const tags = declaring.length > 0 ? declaring : tagsOf(component.owner.definition);
  const opens = (role: readonly string[]): boolean =>
    scope === 'protected'
      ? role.some((tag) => tags.includes(tag))
      : role.every((tag) => tags.includes(tag)) && tags.every((tag) => role.includes(tag));
  if (tags.length === 0 || roles.some(opens)) return undefined;
  return `it is ${scope}, and needs a role with ${scope === 'private' ? 'exactly' : 'one of'} the tags ${tags.join(', ')}`;
}

/** Why these roles may not set the parameter; undefined where they may. A scope on a component covers all inside it. */
export function lockOf(parameter: Variable, roles: Roles): string | undefined {
  const name = /('(?:\\.|[^'\\])*'|\w+)(?:\[[^\]]*\])?$/.exec(parameter.name)?.[1];
  let component = (parameter.owner as Instance | undefined)?.components.find((each) => each.name === name);
  for (; component; component = component.owner.component) {
    const lock = lockOfComponent(component, roles);
    if (lock) return lock;
  }
  return undefined;
}

/** A misspelled scope would leave its parameter open without a word. */
export function checkScopes({ content }: ClassDefinition): Diagnostic[] {
  return (content.kind === 'long' ? content.elements : []).flatMap((element) => {
    const value = element.kind === 'component' ? annotationValue(element.annotation, SCOPE) : undefined;
    if (!value || SCOPES.includes(literalString(value) ?? '')) return [];
    return [
      warning('annotation', `${SCOPE} must be "public", "protected" or "private". This one is ignored.`, value.range),
    ];
  });
}
