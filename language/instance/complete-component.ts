// Gives a component of a model its attributes and its binding.
import { error, warning } from '../diagnostics';
import { booleanAnnotation, numberAnnotation, stringAnnotation } from '../syntax/annotation-values';
import type { Annotation, ComponentDeclaration } from '../syntax/tree';
import type { Variable } from '../typed/variable';
import { attributesOf } from './attributes';
import { scalarBindingsOf } from './bindings';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { checkComponent } from './component-rules';
import { functionOf } from './functions';
import type { InstantiateOptions } from './instance-tree';
import { attempt } from './navigation';
import type { Reporter } from './reporter';
import { valueOfVariable } from './values';

const evaluateFlags = new WeakMap<ComponentDeclaration, boolean>();

/** `annotation(Evaluate = true)`, on the parameter or on a record around it (specification 18.3). */
function asksForEvaluation(component: ComponentNode | undefined): boolean {
  if (!component) return false;
  const { declaration, owner } = component;
  let flag = evaluateFlags.get(declaration);
  if (flag === undefined)
    evaluateFlags.set(declaration, (flag = booleanAnnotation(declaration.annotation, 'Evaluate') ?? false));
  return flag || (owner.holdsOnlyData && asksForEvaluation(owner.component));
}

const VALID_RANGE = '__Acausal_validRange';
const validRanges = new WeakMap<Annotation, Variable['validRange']>();

function validRangeIn(annotation: Annotation | undefined): Variable['validRange'] {
  if (!annotation) return undefined;
  if (!validRanges.has(annotation)) {
    const [min, max] = ['min', 'max'].map((name) => numberAnnotation(annotation, `${VALID_RANGE}.${name}`));
    const isStated = min !== undefined || max !== undefined;
    validRanges.set(
      annotation,
      isStated ? { min, max, comment: stringAnnotation(annotation, `${VALID_RANGE}.comment`) } : undefined,
    );
  }
  return validRanges.get(annotation);
}

/** From the declaration, or else from its type. */
function validRangeOf({ declaration, classScope }: ComponentNode): Variable['validRange'] {
  let range = validRangeIn(declaration.annotation);
  for (let scope: ClassScope | undefined = classScope; scope && !range; scope = scope.base) {
    range = validRangeIn(scope.definition.content.annotation);
  }
  return range;
}

function reportMissingValue(component: ComponentNode, reporter: Reporter): void {
  const { variables, path, declaration } = component;
  const open = variables.find(({ binding, attributes }) => !binding && attributes.fixed !== false);
  if (!open || open.type.kind === 'external-object') return;
  if (open.variability === 'constant') {
    if (!component.owner.holdsOnlyData)
      reporter.add(error('missing-value', `The constant '${path}' has no value.`, declaration.nameRange), component);
    return;
  }
  const taken = open.attributes.start ? 'Its start value is used.' : 'Zero is used.';
  reporter.add(
    warning('missing-value', `The parameter '${path}' has no value. ${taken}`, declaration.nameRange),
    component,
  );
}

export function completeComponent(component: ComponentNode, reporter: Reporter, options: InstantiateOptions): void {
  checkComponent(component, reporter, options);
  const { classScope, variables, isOnlyOuter } = component;
  if (isOnlyOuter) component.inner = component.target;
  const mayBeOverdetermined = component.owner.holdsOnlyData && classScope.long.node.frame.index.elements.length > 0;
  const constraint = mayBeOverdetermined ? classScope.long.node.member('equalityConstraint') : undefined;
  if (constraint?.kind === 'class') component.equalityConstraint = functionOf(constraint).typed;
  if (!component.primitive || isOnlyOuter) return;
  const attributes = attributesOf(component);
  for (let i = 0; i < variables.length; i++) variables[i].attributes = attributes[attributes.length > 1 ? i : 0];
  if (variables.length === 0) return;
  const validRange = validRangeOf(component);
  if (validRange) for (const variable of variables) variable.validRange = validRange;
  component.binding = component.typedBinding;
  const [{ variability }] = variables;
  if (variability !== 'constant' && variability !== 'parameter') return;
  const bindings = scalarBindingsOf(component);
  variables.forEach((variable, i) => (variable.binding = bindings[i]));
  if (!options.checkOnly) reportMissingValue(component, reporter);
  if (variability === 'parameter' && !options.shallow && asksForEvaluation(component)) {
    for (const variable of variables) attempt(() => valueOfVariable(variable));
  }
}
