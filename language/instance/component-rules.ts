// The rules on the prefixes and the class of a component (specification 4.4.2, 5.4, 9.3 and 15.1).
import { fail } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import type { ComponentNode } from './component-node';
import type { InstantiateOptions } from './instance-tree';
import { checkFinal, valueLayer } from './layers';
import { operatorFunctions } from './overloading';
import { checkRedeclarations } from './redeclaration-rules';
import type { Reporter } from './reporter';
import { elementMismatch } from './subtype';

const refuse = (component: ComponentNode, message: string, code = 'restriction'): never =>
  fail(code, message, component.declaration.nameRange);

function checkClass(component: ComponentNode, { checkOnly, shallow }: InstantiateOptions): void {
  const { classScope, restriction, name, owner, declaration } = component;
  if (classScope.isFunction || restriction === 'package' || restriction === 'operator') {
    fail(
      'restriction',
      `'${classScope.name}' is a ${restriction}, so it cannot be the type of a component.`,
      declaration.type.range,
    );
  }
  if (owner.holdsOnlyData && (restriction === 'model' || restriction === 'block')) {
    refuse(component, `A ${owner.restriction} cannot hold '${name}', which is a ${restriction}.`);
  }
  if (!classScope.isPartial || component.isOnlyOuter || component.sizes.includes(0)) return;
  const message = `'${name}' is of the partial class '${classScope.long.name}'. It needs a complete one.`;
  const isOpen =
    declaration.isReplaceable ||
    classScope.definition.isReplaceable ||
    declaration.isOuter ||
    declaration.type.parts.length > 1;
  if (!checkOnly || !(isOpen || owner.root.scope.isPartial || owner.parent)) refuse(component, message);
  if (!shallow && !component.primitive && !classScope.isRecord && !component.isConnector)
    refuse(component, message, 'missing-value');
}

function checkPrefixes(component: ComponentNode): void {
  const { name, restriction, primitive, declaredConnection, declaredVariability, connection, owner } = component;
  const causality = component.declaredCausality ?? component.classScope.shape.causality;
  const prefix = declaredConnection ?? declaredVariability ?? causality;
  if (prefix && (restriction === 'model' || restriction === 'block')) {
    refuse(component, `'${name}' is a ${restriction}, so it cannot be declared '${prefix}'.`);
  }
  if (
    component.isConnector &&
    !owner.holdsOnlyData &&
    (declaredVariability === 'constant' || declaredVariability === 'parameter')
  ) {
    if (!primitive) refuse(component, `'${name}' is a connector, so it cannot be a ${declaredVariability}.`);
  }
  if (connection && primitive && primitive.kind !== 'Real') {
    refuse(component, `'${name}' is ${describeType(primitive)}, but a ${connection} variable must be Real.`);
  }
  const outer = owner.holdsOnlyData ? owner.component : undefined;
  const conflict = (declaredConnection && (outer?.connection ?? outer?.causality)) || (causality && outer?.causality);
  // Of two conflicts with one `input` or `output`, the one with its own kind is the plainer.
  const isSecond =
    conflict && !causality && !outer?.connection && owner.declaredComponents.some(({ prefixes }) => prefixes.causality);
  if (conflict && outer && !isSecond)
    refuse(
      outer,
      `'${outer.name}' cannot be '${conflict}', since its '${name}' is '${declaredConnection ?? causality}'.`,
    );
}

function checkConnectorVariable(component: ComponentNode): void {
  const { name, owner, declaredConnection, classScope } = component;
  if (declaredConnection === 'stream') {
    const flows = owner.declaredComponents.filter((other) => other.declaredConnection === 'flow');
    if (flows.length !== 1 || flows[0].rank > 0) {
      refuse(
        component,
        `A connector with the stream variable '${name}' needs exactly one scalar flow variable.`,
        'connection',
      );
    }
  }
  if (declaredConnection === 'flow' && classScope.long.restriction === 'operator record') {
    const missing = ['+', '-', '0'].find((operator) => operatorFunctions(classScope, operator).length === 0);
    if (missing)
      refuse(component, `Flows are summed, so '${classScope.name}' needs the operator '${missing}'.`, 'connection');
  }
  if (owner.isExpandable && !component.derivation && !component.variability && valueLayer(component.layers)) {
    refuse(
      component,
      `'${name}' is in an expandable connector, so only a connection can give its value.`,
      'connection',
    );
  }
}

/** Specification 4.7. */
function checkDirection(component: ComponentNode): void {
  const { causality, variability, primitive, declaredConnection } = component;
  if (!primitive || causality || !declaredConnection || variability) return;
  let connector = component;
  while (connector.owner.holdsOnlyData && connector.owner.component) connector = connector.owner.component;
  if (connector.owner.restriction !== 'block' || connector.isProtected || connector === component) return;
  refuse(
    connector,
    `The connectors of a block hold only inputs and outputs, but '${connector.name}' has the ${declaredConnection} variable '${component.name}'.`,
  );
}

function checkOuter(outer: ComponentNode): void {
  const { name, target: inner } = outer;
  const modifier = outer.isInner ? undefined : outer.layers.find(({ tree }) => tree.value || tree.children.size > 0);
  if (modifier)
    fail('inner-outer', `'${name}' is outer, so only its inner declaration can be modified.`, modifier.tree.range);
  if (inner === outer || inner.derivation) return;
  const hasSizes =
    inner.rank === outer.rank &&
    outer.dimensions.every(({ subscript }, i) => subscript.kind === 'colon' || outer.extent(i).size === inner.sizes[i]);
  const reason = hasSizes ? elementMismatch(inner.classScope, outer.classScope) : 'it has other sizes';
  if (!reason) return;
  const related = [{ message: 'the inner declaration', range: inner.declaration.nameRange }];
  fail(
    'inner-outer',
    `The inner '${name}' does not fit this outer declaration: ${reason}.`,
    outer.declaration.nameRange,
    { related },
  );
}

export function checkComponent(component: ComponentNode, reporter: Reporter, options: InstantiateOptions): void {
  const { declaration, layers, owner } = component;
  checkFinal(layers, component.name);
  checkClass(component, options);
  if (component.isOuter) checkOuter(component);
  const value =
    owner.tree.mode === 'model' && !component.primitive && !component.classScope.isRecord
      ? valueLayer(layers)
      : undefined;
  if (value && (component.restriction === 'model' || component.restriction === 'block')) {
    fail(
      'type-mismatch',
      `'${component.name}' is a ${component.restriction}, so it cannot be given a value.`,
      value.tree.value!.range,
    );
  }
  if (component.derivation || !reporter.isUsers(declaration.range)) return;
  if (!reporter.isFirstCheck(declaration, owner.component?.declaration)) return;
  checkPrefixes(component);
  checkConnectorVariable(component);
  checkDirection(component);
  checkRedeclarations(component);
}
