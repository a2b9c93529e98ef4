// Gives expandable connectors the members that their connections name (specification 9.1.3).
import { fail } from '../diagnostics';
import type { ConnectEquation, Reference } from '../syntax/tree';
import { INTEGER } from '../typed/types';
import { ClassNode } from './class-node';
import { ComponentNode } from './component-node';
import { NO_LAYERS } from './layers';
import { hasOpenSize, selectElements, type SelectedElements } from './selection';
import type { Typer } from './typer';
import { denseOfValue } from '../evaluation/values';
import { elementOf } from '../typed/types';

interface Request {
  readonly template: ComponentNode;
  readonly sizes: number[];
}

function addMember(owner: ClassNode, name: string, template: ComponentNode, sizes: readonly number[]): ComponentNode {
  // A structured connector keeps its modifiers, which may decide its sizes.
  const layers = template.primitive || sizes.join() !== template.sizes.join() ? NO_LAYERS : template.layers;
  const member = new ComponentNode(owner, template.declarations, layers, { name, sizes });
  owner.add(member);
  markPresent(member);
  return member;
}

function markPresent(member: ComponentNode): boolean {
  const present = (member.owner.present ??= new Set());
  return !present.has(member) && Boolean(present.add(member));
}

/** Used in rounds: a connection may name a member of a member that another connection adds. */
export class Expansion {
  private readonly pairs = new Map<ClassNode, Set<ClassNode>>();
  private readonly requests = new Map<ClassNode, Map<string, Request>>();

  readonly connect = (equation: ConnectEquation, typer: Typer): void => {
    const left = selectElements(equation.left, typer, true);
    const right = selectElements(equation.right, typer, true);
    if (!left || !right) return;
    for (const { component } of [...left.elements, ...right.elements]) {
      for (let inner: ComponentNode | undefined = component; inner; inner = inner.owner.component) {
        if (inner.owner.isExpandable) markPresent(inner);
      }
    }
    this.request(left, equation.left, right, typer);
    this.request(right, equation.right, left, typer);
    left.elements.forEach(({ element }, i) => this.pair(element, right.elements[i]?.element));
  };

  private pair(a: unknown, b: unknown): void {
    if (!(a instanceof ClassNode && b instanceof ClassNode)) return;
    if (a.isExpandable && b.isExpandable) this.pairs.set(a, (this.pairs.get(a) ?? new Set()).add(b));
    else if (!a.isExpandable && !b.isExpandable) {
      for (const inner of a.declaredComponents) {
        const other = b.member(inner.name);
        if (other?.kind === 'component' && inner.isPresent && other.isPresent) this.pairElements(inner, other);
      }
    }
  }

  private pairElements(a: ComponentNode, b: ComponentNode): void {
    if (!a.primitive) a.instances.forEach((instance, i) => this.pair(instance, b.instances[i]));
  }

  private request(end: SelectedElements, { parts }: Reference, other: SelectedElements, typer: Typer): void {
    if (other.missing.length > 0 || other.path.length === 0) return;
    for (const { owner, at } of end.missing) {
      if (at + 1 < parts.length) continue;
      const { name, subscripts } = parts[at];
      const available = other.sizes.slice(end.sizes.length);
      const sizes = subscripts.map((written) => {
        if (written.kind === 'colon') return available.shift() ?? 0;
        const subscript = typer.type(written);
        const value = elementOf(subscript.type) === INTEGER ? typer.evaluate(subscript) : undefined;
        if (value === undefined)
          fail('variability', 'This subscript must be an Integer that is fixed at translation.', written.range);
        if (subscript.type.kind === 'array') available.shift();
        return Math.max(0, ...(denseOfValue(value).data as number[]));
      });
      sizes.push(...available);
      const members = this.requests.get(owner) ?? new Map<string, Request>();
      const declared = owner.member(name) as ComponentNode | undefined;
      const earlier = members.get(name)?.sizes ?? [];
      const template = declared ?? other.path[other.path.length - 1].target;
      members.set(name, { template, sizes: sizes.map((size, i) => Math.max(size, earlier[i] ?? 0)) });
      this.requests.set(owner, members);
    }
  }

  /** Adds what this round's connections asked for. True if another round may find more. */
  finishRound(): boolean {
    const hasAdded = this.requests.size > 0;
    this.agreeOnSizes();
    for (const [owner, members] of this.requests) {
      for (const [name, { template, sizes }] of members) addMember(owner, name, template, sizes);
    }
    this.requests.clear();
    let hasShared = false;
    while (this.everyPair((from, to) => this.share(from, to))) hasShared = true;
    return hasAdded || hasShared;
  }

  /** Visits each pair in both directions. True if any visit changed something. */
  private everyPair(visit: (from: ClassNode, to: ClassNode) => boolean): boolean {
    let hasChanged = false;
    for (const [a, others] of this.pairs) {
      for (const b of others) hasChanged = [visit(a, b), visit(b, a), hasChanged].includes(true);
    }
    return hasChanged;
  }

  /** Connected buses may each name other elements of one array. */
  private agreeOnSizes(): void {
    const spread = (from: ClassNode, to: ClassNode): boolean => {
      let hasGrown = false;
      for (const [name, { template, sizes }] of this.requests.get(from) ?? []) {
        const declared = to.member(name);
        if (declared && (declared.kind !== 'component' || !hasOpenSize(declared))) continue;
        const members = this.requests.get(to) ?? new Map<string, Request>();
        const own = members.get(name);
        if (own && (own.sizes.length !== sizes.length || own.sizes.every((size, i) => size >= sizes[i]))) continue;
        const larger = sizes.map((size, i) => Math.max(size, own?.sizes[i] ?? 0));
        this.requests.set(to, members.set(name, { template: own?.template ?? declared ?? template, sizes: larger }));
        hasGrown = true;
      }
      return hasGrown;
    };
    while (this.everyPair(spread));
  }

  private share(from: ClassNode, to: ClassNode): boolean {
    let hasChanged = false;
    for (const member of from.present ?? []) {
      const declared = to.member(member.name);
      if (declared?.kind === 'class' || (declared && to.present?.has(declared) && member.primitive)) continue;
      const isNew = !declared || hasOpenSize(declared);
      const other = isNew ? addMember(to, member.name, declared ?? member, member.sizes) : declared;
      const known = [...this.pairs.values()].reduce((count, { size }) => count + size, 0);
      this.pairElements(member, other);
      const hasNewPair = [...this.pairs.values()].reduce((count, { size }) => count + size, 0) > known;
      hasChanged = markPresent(other) || isNew || hasNewPair || hasChanged;
    }
    return hasChanged;
  }
}
