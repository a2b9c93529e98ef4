// Modifications grouped by the element that they modify, so that `a.b = 1, a(c = 2)` is one tree.
import { error, type Diagnostic, type SourceRange } from '../diagnostics';
import type { Argument, ClassDefinition, ComponentDeclaration, Expression, Modification } from '../syntax/tree';

export type NamedElement = ClassDefinition | ComponentDeclaration;

export interface ModifierTree {
  readonly name: string;
  /** Of the name. */
  readonly range: SourceRange;
  isFinal: boolean;
  isEach: boolean;
  value?: Expression;
  /** `= break`, which takes an inherited value away. */
  breaksValue?: boolean;
  /** The new declaration, where this is a redeclaration. */
  element?: NamedElement;
  readonly children: Map<string, ModifierTree>;
  /** Set where the element is modified twice (specification 7.2.4). */
  fault?: Diagnostic;
}

const trees = new WeakMap<object, ModifierTree>();

function newTree(name: string, range: SourceRange, isEach: boolean): ModifierTree {
  return { name, range, isFinal: false, isEach, children: new Map() };
}

function childOf(parent: ModifierTree, name: string, range: SourceRange, isEach: boolean): ModifierTree {
  let child = parent.children.get(name);
  if (!child) parent.children.set(name, (child = newTree(name, range, isEach)));
  child.isEach &&= isEach;
  return child;
}

function markTwice(tree: ModifierTree, range: SourceRange): void {
  const related = [{ message: 'the first modification', range: tree.range }];
  tree.fault ??= error('modifier', `'${tree.name}' is modified twice here.`, range, { related });
}

function addModification(tree: ModifierTree, modification: Modification | undefined, range: SourceRange): void {
  if (!modification) return;
  if (modification.value || modification.breaksValue) {
    if (tree.value || tree.breaksValue) markTwice(tree, range);
    tree.value = modification.value;
    tree.breaksValue = modification.breaksValue;
  }
  addArguments(tree, modification.arguments);
}

function addArguments(tree: ModifierTree, list: readonly Argument[]): void {
  for (const argument of list) {
    if (argument.kind === 'redeclare') {
      const { element } = argument;
      const child = childOf(tree, element.name, element.nameRange, argument.isEach);
      if (child.element) markTwice(child, element.nameRange);
      child.element = element;
      continue;
    }
    let child = tree;
    argument.name.parts.forEach(
      (part, i) => (child = childOf(child, part.name, part.range, argument.isEach && i === 0)),
    );
    child.isFinal ||= argument.isFinal;
    addModification(child, argument.modification, argument.name.range);
  }
}

/** For the arguments of an extends clause or a constraining clause. Undefined where there are none. */
export function treeOfArguments(list: readonly Argument[]): ModifierTree | undefined {
  if (list.length === 0) return undefined;
  let tree = trees.get(list);
  if (!tree) {
    trees.set(list, (tree = newTree('', list[0].range, false)));
    addArguments(tree, list);
  }
  return tree;
}

/** What a declaration says about itself. Undefined where that is nothing. */
export function treeOfElement(element: NamedElement): ModifierTree | undefined {
  if (element.kind === 'class') {
    const { content } = element;
    return content.kind === 'short' ? treeOfArguments(content.arguments) : undefined;
  }
  if (!element.modification && !element.isFinal) return undefined;
  let tree = trees.get(element);
  if (!tree) {
    trees.set(element, (tree = newTree(element.name, element.nameRange, false)));
    tree.isFinal = element.isFinal;
    addModification(tree, element.modification, element.nameRange);
  }
  return tree;
}
