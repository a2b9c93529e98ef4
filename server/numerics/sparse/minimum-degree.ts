// A fill-reducing ordering: approximate minimum degree on a quotient graph (Amestoy, Davis and Duff, 1996).
// An eliminated node becomes an "element", which stands for the clique of its neighbours.
import type { SparsityPattern } from '../ode';

/** Nodes by degree, in doubly linked lists. */
class DegreeQueue {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  readonly degrees: Int32Array;
  private least = 0;

  constructor(size: number) {
    this.heads = new Int32Array(size + 1).fill(-1);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
    this.degrees = new Int32Array(size);
  }

  add(node: number, degree: number): void {
    const head = this.heads[degree];
    this.degrees[node] = degree;
    this.next[node] = head;
    this.previous[node] = -1;
    if (head >= 0) this.previous[head] = node;
    this.heads[degree] = node;
    if (degree < this.least) this.least = degree;
  }

  remove(node: number): void {
    const next = this.next[node];
    const previous = this.previous[node];
    if (next >= 0) this.previous[next] = previous;
    if (previous >= 0) this.next[previous] = next;
    else this.heads[this.degrees[node]] = next;
  }

  takeLeast(): number {
    while (this.heads[this.least] < 0) this.least++;
    const node = this.heads[this.least];
    this.remove(node);
    return node;
  }
}

class QuotientGraph {
  readonly order: number[] = [];
  /** Each node's elements, then its neighbours, from `starts[node]` on. The list never grows. */
  private readonly lists: Int32Array;
  private readonly starts: Int32Array;
  private readonly elementCounts: Int32Array;
  private readonly lengths: Int32Array;
  /** The nodes of each element; undefined once a later element covers it. */
  private readonly members: (number[] | undefined)[];
  /** How many nodes a node stands for, or an element holds. Zero for a node that is merged or eliminated. */
  private readonly weights: Int32Array;
  private readonly elementWeights: Int32Array;
  private readonly nextMerged: Int32Array;
  private readonly lastMerged: Int32Array;
  /** For an element, its weight outside the newest element. */
  private readonly outside: Int32Array;
  private readonly seenFor: Int32Array;
  private readonly hashes: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly queue: DegreeQueue;

  constructor(
    private readonly graph: SparsityPattern,
    private readonly isHub: (node: number) => boolean,
  ) {
    const { size, columnStarts } = graph;
    const zeros = (): Int32Array => new Int32Array(size);
    this.lists = graph.rows.slice();
    this.starts = columnStarts;
    this.members = new Array(size).fill(undefined);
    this.queue = new DegreeQueue(size);
    [this.elementCounts, this.lengths, this.weights, this.elementWeights] = [zeros(), zeros(), zeros(), zeros()];
    [this.outside, this.hashes, this.marks, this.lastMerged] = [zeros(), zeros(), zeros(), zeros()];
    [this.seenFor, this.nextMerged] = [zeros().fill(-1), zeros().fill(-1)];
  }

  eliminateAll(): number[] {
    const { size } = this.graph;
    const hubs: number[] = [];
    for (let node = size - 1; node >= 0; node--) {
      this.lengths[node] = this.starts[node + 1] - this.starts[node];
      this.lastMerged[node] = node;
      if (this.isHub(node)) hubs.push(node);
      else {
        this.weights[node] = 1;
        this.queue.add(node, this.lengths[node]);
      }
    }
    while (this.order.length + hubs.length < size) this.eliminate(this.queue.takeLeast());
    return this.order.concat(hubs);
  }

  private eliminate(pivot: number): void {
    const { weights, queue } = this;
    for (let node = pivot; node >= 0; node = this.nextMerged[node]) this.order.push(node);
    weights[pivot] = 0;
    const clique = this.formElement(pivot);
    for (const node of clique) queue.remove(node);
    for (const node of clique) this.measureOverlaps(node, pivot);
    for (const node of clique) this.prune(node, pivot);
    if (clique.length > 1) this.mergeTwins(clique);
    const remaining = this.graph.size - this.order.length;
    for (const node of clique) {
      if (weights[node] === 0) continue;
      queue.add(node, Math.min(remaining, queue.degrees[node] + this.elementWeights[pivot]) - weights[node]);
    }
  }

  private formElement(pivot: number): number[] {
    const { lists, members } = this;
    const clique: number[] = [];
    const start = this.starts[pivot];
    for (let i = 0; i < this.lengths[pivot]; i++) {
      const item = lists[start + i];
      if (i >= this.elementCounts[pivot]) this.join(item, pivot, clique);
      else if (members[item]) {
        for (const node of members[item]) this.join(node, pivot, clique);
        members[item] = undefined;
      }
    }
    return (members[pivot] = clique);
  }

  private join(node: number, pivot: number, clique: number[]): void {
    if (this.weights[node] === 0 || this.seenFor[node] === pivot) return;
    this.seenFor[node] = pivot;
    this.elementWeights[pivot] += this.weights[node];
    clique.push(node);
  }

  private measureOverlaps(node: number, pivot: number): void {
    const { lists, outside, seenFor } = this;
    for (let i = this.starts[node], end = i + this.elementCounts[node]; i < end; i++) {
      const element = lists[i];
      if (seenFor[element] !== pivot) outside[element] = this.elementWeights[element];
      seenFor[element] = pivot;
      outside[element] -= this.weights[node];
    }
  }

  /** Drops what the new element covers, adds that element, and leaves the node's degree outside it in the queue. */
  private prune(node: number, pivot: number): void {
    const { lists, outside, weights, members } = this;
    const start = this.starts[node];
    const neighbourStart = start + this.elementCounts[node];
    let end = start;
    let degree = 0;
    let hash = 0;
    for (let i = start; i < neighbourStart; i++) {
      const element = lists[i];
      if (outside[element] === 0) members[element] = undefined;
      if (!members[element]) continue;
      degree += outside[element];
      hash = (hash + (lists[end++] = element)) | 0;
    }
    const elementEnd = end;
    for (let i = neighbourStart; i < start + this.lengths[node]; i++) {
      const other = lists[i];
      if (weights[other] === 0 || this.seenFor[other] === pivot) continue;
      degree += weights[other];
      hash = (hash + (lists[end++] = other)) | 0;
    }
    lists[end] = lists[elementEnd];
    lists[elementEnd] = pivot;
    this.elementCounts[node] = elementEnd + 1 - start;
    this.lengths[node] = end + 1 - start;
    this.hashes[node] = hash;
    this.queue.degrees[node] = Math.min(this.queue.degrees[node], degree);
  }

  /** Nodes with the same neighbours are eliminated together. */
  private mergeTwins(clique: number[]): void {
    const { hashes, weights } = this;
    clique.sort((a, b) => hashes[a] - hashes[b]);
    for (let i = 0; i < clique.length; i++) {
      const node = clique[i];
      for (let j = i + 1; weights[node] > 0 && j < clique.length && hashes[clique[j]] === hashes[node]; j++) {
        const twin = clique[j];
        if (weights[twin] === 0 || !this.haveSameLists(node, twin)) continue;
        weights[node] += weights[twin];
        weights[twin] = 0;
        this.nextMerged[this.lastMerged[node]] = twin;
        this.lastMerged[node] = this.lastMerged[twin];
      }
    }
  }

  private haveSameLists(a: number, b: number): boolean {
    const { lists, starts, lengths, marks } = this;
    if (lengths[a] !== lengths[b]) return false;
    const mark = ++this.mark;
    for (let i = 0; i < lengths[a]; i++) marks[lists[starts[a] + i]] = mark;
    for (let i = 0; i < lengths[b]; i++) if (marks[lists[starts[b] + i]] !== mark) return false;
    return true;
  }
}

/** The order in which to eliminate the nodes of a symmetric graph. */
export function minimumDegreeOrder(graph: SparsityPattern): Int32Array {
  // A node that touches very many others comes last anyway, and would make each step slow.
  const hubDegree = 16 + 10 * Math.sqrt(graph.size);
  const isHub = (node: number): boolean => graph.columnStarts[node + 1] - graph.columnStarts[node] > hubDegree;
  return Int32Array.from(new QuotientGraph(graph, isHub).eliminateAll());
}
