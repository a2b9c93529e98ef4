// The virtual graph of overdetermined connector variables, cut into spanning trees (specification 9.4).
import { error, fail, type Diagnostic, type SourceRange } from '../diagnostics';
import type { Element } from '../instance/instance-tree';
import { nameOf } from './instances';

/** A `connect` of two overdetermined variables or records. */
export interface OptionalEdge {
  readonly from: Element;
  readonly to: Element;
  readonly range: SourceRange;
}

interface GraphNode {
  readonly element: Element;
  readonly range: SourceRange;
  readonly branches: { readonly other: GraphNode; readonly isOutgoing: boolean; readonly range: SourceRange }[];
  readonly connects: { readonly other: GraphNode; readonly edge: OptionalEdge }[];
  /** The distance from the root, once the node is in a tree. */
  depth?: number;
}

export class ConnectionGraph {
  private readonly nodes = new Map<Element, GraphNode>();
  private readonly roots: { node: GraphNode; range: SourceRange }[] = [];
  private readonly potentialRoots: { node: GraphNode; priority: number }[] = [];
  private readonly treeEdges = new Set<OptionalEdge>();

  private nodeOf(element: Element, range: SourceRange): GraphNode {
    let node = this.nodes.get(element);
    if (!node) this.nodes.set(element, (node = { element, range, branches: [], connects: [] }));
    return node;
  }

  addConnect(edge: OptionalEdge): void {
    const from = this.nodeOf(edge.from, edge.range);
    const to = this.nodeOf(edge.to, edge.range);
    from.connects.push({ other: to, edge });
    to.connects.push({ other: from, edge });
  }

  addBranch(fromElement: Element, toElement: Element, range: SourceRange): void {
    const from = this.nodeOf(fromElement, range);
    const to = this.nodeOf(toElement, range);
    from.branches.push({ other: to, isOutgoing: true, range });
    to.branches.push({ other: from, isOutgoing: false, range });
  }

  addRoot(element: Element, range: SourceRange): void {
    this.roots.push({ node: this.nodeOf(element, range), range });
  }

  addPotentialRoot(element: Element, priority: number, range: SourceRange): void {
    this.potentialRoots.push({ node: this.nodeOf(element, range), priority });
  }

  /** Chooses roots and edges. A model that is only checked may get its roots from the model that uses it. */
  cut(needsRoots: boolean): Diagnostic[] {
    const problems: Diagnostic[] = [];
    const reached: GraphNode[] = [];
    for (const { node, range } of this.roots) {
      if (node.depth === undefined) this.enter(node, 0, reached, problems);
      else if (node.depth > 0) {
        const message = `'${nameOf(node.element)}' is a root, but Connections.branch ties it to another root.`;
        problems.push(error('connection', message, range));
      }
    }
    this.grow(reached, problems);
    for (const { node } of this.potentialRoots.toSorted((a, b) => a.priority - b.priority)) this.plant(node, problems);
    for (const node of this.nodes.values()) {
      if (node.depth !== undefined) continue;
      if (needsRoots && node.connects.length > 0) {
        const message = `'${nameOf(node.element)}' is connected to no root: nothing that it is connected to calls Connections.root or Connections.potentialRoot.`;
        problems.push(error('connection', message, node.connects[0].edge.range));
      }
      if (node.connects.length > 0) this.plant(node, problems);
    }
    for (const node of this.nodes.values()) this.plant(node, problems);
    return problems;
  }

  private plant(root: GraphNode, problems: Diagnostic[]): void {
    if (root.depth !== undefined) return;
    const reached: GraphNode[] = [];
    this.enter(root, 0, reached, problems);
    this.grow(reached, problems);
  }

  /** Breadth first, which cuts a loop far from the root and so keeps both of its chains short. */
  private grow(reached: GraphNode[], problems: Diagnostic[]): void {
    for (const node of reached) {
      for (const { other, edge } of node.connects) {
        if (other.depth !== undefined) continue;
        this.treeEdges.add(edge);
        this.enter(other, node.depth! + 1, reached, problems);
      }
    }
  }

  /** Adds a node to a tree with all that branches tie to it, since those cannot be cut. */
  private enter(first: GraphNode, depth: number, reached: GraphNode[], problems: Diagnostic[]): void {
    first.depth = depth;
    const pending: { node: GraphNode; parent?: GraphNode }[] = [{ node: first }];
    for (const { node, parent } of pending) {
      reached.push(node);
      for (const { other, range } of node.branches) {
        if (other.depth === undefined) {
          other.depth = node.depth! + 1;
          pending.push({ node: other, parent: node });
        } else if (other !== parent) {
          problems.push(
            error('connection', `Connections.branch forms a loop through '${nameOf(other.element)}'.`, range),
          );
        }
      }
    }
  }

  isInTree(edge: OptionalEdge): boolean {
    return this.treeEdges.has(edge);
  }

  isRoot(element: Element): boolean {
    return this.nodes.get(element)?.depth === 0;
  }

  isRooted(element: Element, range?: SourceRange): boolean {
    const node = this.nodes.get(element);
    const branch = node?.branches.find(({ isOutgoing }) => isOutgoing) ?? node?.branches[0];
    if (!branch) fail('connection', `rooted(${nameOf(element)}) needs a Connections.branch from that variable.`, range);
    return node!.depth! < branch.other.depth!;
  }
}
