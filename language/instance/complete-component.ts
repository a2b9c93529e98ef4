// Gives a component of a model its attributes and its binding.
import { error, warning } from '../diagnostics';
import { booleanAnnotation } from '../syntax/annotation-values';
import type { ComponentDeclaration } from '../syntax/tree';
import { attributesOf } from './attributes';
import { scalarBindingsOf } from './bindings';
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
  const constraint = component.owner.holdsOnlyData ? classScope.long.node.member('equalityConstraint') : undefined;
  if (constraint?.kind === 'class') component.equalityConstraint = functionOf(constraint).typed;
  if (!component.primitive || isOnlyOuter) return;
  const attributes = attributesOf(component);
  variables.forEach((variable, i) => (variable.attributes = attributes[i] ?? attributes[0]));
  if (variables.length === 0) return;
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
