// Checks the class texts that an instance is made of, and the modifiers on it.
import { error, warning } from '../diagnostics';
import { nestedClassesOf } from '../syntax/scanned-class';
import { checkAttributeName } from './attributes';
import { ClassNode, newTree } from './class-node';
import { faultsOfText } from './class-rules';
import type { Frame } from './frame';
import type { Layer } from './layers';
import { failProtected } from './lookup';
import { replacesInherited } from './members';
import type { ModifierTree } from './modifier-tree';
import { failMissingMember } from './name-errors';
import { attempt } from './navigation';
import { faultsOfOperators } from './operator-rules';
import { checkRedeclarations } from './redeclaration-rules';
import type { Reporter } from './reporter';

function checkModifier(tree: ModifierTree, layer: Layer, frame: Frame, reporter: Reporter): void {
  const { node, scope } = frame;
  if (tree.fault) reporter.add(tree.fault, node);
  const { primitive } = scope.shape;
  if (primitive) return checkAttributeName(tree, primitive);
  if (!frame.declares(tree.name)) failMissingMember(tree, node, [tree], frame);
  if (!reporter.isUsers(tree.range)) return;
  const member = node.member(tree.name)!;
  // Specification 4.1: an extends clause or a short class may modify what is protected, but a component may not.
  const isFromComponent = !frame.derived && frame.clauseLayers.includes(layer);
  if (member.isProtected && isFromComponent) failProtected(tree, scope.name);
  if (tree.element && tree.element.kind !== member.kind) {
    reporter.add(
      error(
        'redeclaration',
        `'${tree.name}' is a ${member.kind}, and cannot become a ${tree.element.kind}.`,
        tree.range,
      ),
      node,
    );
  }
  if (member.kind !== 'class') return;
  if (tree.value)
    reporter.add(warning('modifier', `'${tree.name}' is a class, so this value has no effect.`, tree.range), node);
  checkRedeclarations(member);
  if (member.layers.length > 0) checkModifiers(member.node.frame, reporter);
}

function checkModifiers(frame: Frame, reporter: Reporter): void {
  for (const layer of frame.layers) {
    if (layer.isHandedDown || layer.tree.children.size === 0 || !reporter.isFirstCheck(layer.tree, frame.scope))
      continue;
    for (const tree of layer.tree.children.values())
      reporter.guard(frame.node, () => checkModifier(tree, layer, frame, reporter));
  }
}

function checkRules(frame: Frame, reporter: Reporter): void {
  const { node, definition } = frame;
  if (!reporter.isFirstCheck(definition) || !reporter.isUsers(definition.range)) return;
  for (const fault of faultsOfText(frame)) reporter.add(fault, node);
  if (definition.restriction === 'operator record' && frame.long)
    for (const fault of faultsOfOperators(frame)) reporter.add(fault, node);
  for (const element of frame.index.named.values()) {
    if (element.kind !== 'class' || !(element.isReplaceable || replacesInherited(element))) continue;
    reporter.guard(node, () => checkRedeclarations(node.member(element.name)!));
  }
}

export function checkClassText(node: ClassNode, reporter: Reporter): void {
  for (const frame of node.frame.withBases()) {
    for (const fault of frame.faults ?? []) reporter.add(fault, node);
    for (const fault of frame.definition.content.diagnostics) reporter.add(fault, node);
    checkRules(frame, reporter);
    checkModifiers(frame, reporter);
  }
}

/** The classes inside a model to simulate must obey the rules too. Their names need not resolve unless they are used. */
export function checkLocalClasses({ frame }: ClassNode, reporter: Reporter): void {
  for (const { name } of nestedClassesOf(frame.definition)) {
    const scope = frame.node.member(name);
    if (scope?.kind !== 'class') continue;
    attempt(() => {
      const node = scope.unaliased === scope ? scope.node : new ClassNode(scope, newTree('package'));
      checkRules(node.frame, reporter);
      checkLocalClasses(node, reporter);
    });
  }
}
