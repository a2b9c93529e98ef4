// A merged modifier is a list of layers, outermost first (specification 7.2.3). The first layer with a value wins.
import { fail } from '../diagnostics';
import { printExpression } from '../syntax/print';
import type { Frame } from './frame';
import type { ModifierTree } from './modifier-tree';

export interface IndexStep {
  /** From 0. */
  readonly index: number;
  readonly size: number;
}

/** The way from a written value to the part that one element gets: array positions and names of record fields. */
export type Step = IndexStep | string;

export interface Layer {
  readonly tree: ModifierTree;
  /** Where its text stands, and so where its names are looked up. */
  readonly frame: Frame;
  readonly steps: readonly Step[];
  /** Only the value counts: it is a part of the binding of a record around the element. */
  readonly isHandedDown: boolean;
}

export const NO_LAYERS: readonly Layer[] = [];
export const NO_STEPS: readonly IndexStep[] = [];

export function layerOf(tree: ModifierTree, frame: Frame, steps: readonly Step[] = NO_STEPS): Layer {
  return { tree, frame, steps, isHandedDown: false };
}

export function layersOf(tree: ModifierTree | undefined, frame: Frame, steps?: readonly Step[]): readonly Layer[] {
  return tree ? [layerOf(tree, frame, steps)] : NO_LAYERS;
}

/** The layers that one element of an array gets. */
export function withSteps(layers: readonly Layer[], steps: readonly IndexStep[]): readonly Layer[] {
  if (steps.length === 0) return layers;
  return layers.map(({ tree, frame, steps: before, isHandedDown }) => ({
    tree,
    frame,
    steps: before.length === 0 ? steps : [...before, ...steps],
    isHandedDown,
  }));
}

/** Adds what the layers say about the element `name`. */
export function addChildLayers(layers: readonly Layer[], name: string, handsDown: boolean, into: Layer[]): void {
  for (const { tree, frame, steps, isHandedDown } of layers) {
    if (handsDown && tree.value) into.push({ tree, frame, steps: [...steps, name], isHandedDown: true });
    const child = isHandedDown ? undefined : tree.children.get(name);
    if (child) into.push(layerOf(child, frame, child.isEach ? NO_STEPS : steps));
  }
}

export function valueLayer(layers: readonly Layer[]): Layer | undefined {
  for (const layer of layers) {
    if (layer.tree.value) return layer;
    if (layer.tree.breaksValue) break;
  }
  return undefined;
}

function changesNothing(outer: ModifierTree, final: ModifierTree): boolean {
  if (outer === final) return true;
  if (outer.element || outer.children.size > 0 || outer.breaksValue) return false;
  if (!outer.value) return true;
  return (
    outer.value.kind === 'string' &&
    final.value !== undefined &&
    printExpression(outer.value) === printExpression(final.value)
  );
}

/** Specification 7.2.6. */
export function checkFinal(layers: readonly Layer[], name: string): void {
  for (let i = 1; i < layers.length; i++) {
    const { tree, isHandedDown } = layers[i];
    if (!tree.isFinal || isHandedDown) continue;
    const outer = layers.slice(0, i).find((layer) => !layer.isHandedDown && !changesNothing(layer.tree, tree));
    if (!outer) continue;
    const related = [{ message: 'made final here', range: tree.range }];
    fail('modifier', `'${name}' is final, so it cannot be modified.`, outer.tree.range, { related });
  }
}
