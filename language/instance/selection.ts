// The elements of components that a name with subscripts selects.
import { fail } from '../diagnostics';
import { describeType, isAssignable } from '../evaluation/compatibility';
import type { Identifier, Reference, ReferencePart } from '../syntax/tree';
import { numberOf } from '../typed/build';
import type { Expr } from '../typed/expression';
import { elementOf, INTEGER, sizesOf } from '../typed/types';
import type { ArrayValue } from '../typed/value';
import type { ClassNode } from './class-node';
import type { ComponentNode } from './component-node';
import type { Element } from './instance-tree';
import { failProtected } from './lookup';
import type { Member } from './members';
import { failMissingMember, failUnknownName } from './name-errors';
import { headOf } from './type-references';
import type { Typer } from './typer';

export interface Selection {
  /** In row-major order. Absent where a subscript is known only in the run. */
  readonly offsets?: readonly number[];
  readonly sizes: readonly number[];
  readonly subscripts: readonly (Expr | undefined)[];
}

const WHOLE_SCALAR: Selection = { offsets: [0], sizes: [], subscripts: [] };

export function memberOfInstance(node: ClassNode, part: Identifier, whole: readonly Identifier[]): Member {
  const member = node.member(part.name) ?? failMissingMember(part, node, whole);
  return member.isProtected ? failProtected(part, node.scope.name) : member;
}

function lastIndex(component: ComponentNode, dimension: number): Expr {
  const { size, indexType = INTEGER } = component.extent(dimension);
  return numberOf(indexType.kind === 'Boolean' ? 1 : size, indexType);
}

/** The positions, from 0, that one subscript selects. */
function positionsOf(
  subscript: Expr,
  component: ComponentNode,
  dimension: number,
  part: ReferencePart,
  typer: Typer,
): number[] | undefined {
  const { size, indexType = INTEGER } = component.extent(dimension);
  const { range } = part.subscripts[dimension];
  const [length, further] = sizesOf(subscript.type);
  if (further !== undefined || (length !== 0 && !isAssignable(indexType, elementOf(subscript.type)))) {
    const expected = describeType(indexType);
    fail(
      'type-mismatch',
      `This subscript must be ${expected} or a vector of ${expected}, but is ${describeType(subscript.type)}.`,
      range,
    );
  }
  const value = typer.evaluate(subscript);
  if (value === undefined) return undefined;
  const first = indexType.kind === 'Boolean' ? 0 : 1;
  const positions = (typeof value === 'number' ? [value] : (value as ArrayValue).data.slice()) as number[];
  let outside: number | undefined;
  for (let i = 0; i < positions.length; i++) {
    positions[i] -= first;
    if (positions[i] < 0 || positions[i] >= size) outside ??= positions[i];
  }
  if (outside === undefined) return positions;
  if (typer.inAlgorithm) return undefined;
  const where = component.rank > 1 ? ` in dimension ${dimension + 1}` : '';
  const message = `The subscript ${outside + first} is out of bounds: '${component.name}' has size ${size}${where}.`;
  return fail('out-of-bounds', message, range);
}

export function select(component: ComponentNode, part: ReferencePart, typer: Typer): Selection {
  const { rank } = component;
  if (part.subscripts.length > rank) {
    const has = rank === 0 ? 'is no array' : `has only ${rank} dimension${rank === 1 ? '' : 's'}`;
    fail('type-mismatch', `'${component.name}' ${has}, so it cannot take this subscript.`, part.subscripts[rank].range);
  }
  if (rank === 0) return WHOLE_SCALAR;
  const subscripts = typer.subscripts(part.subscripts, (dimension) => lastIndex(component, dimension));
  if (rank === 1 && subscripts[0]?.type.kind === 'Integer') {
    return { offsets: positionsOf(subscripts[0], component, 0, part, typer), sizes: WHOLE_SCALAR.sizes, subscripts };
  }
  const sizes: number[] = [];
  let offsets: number[] | undefined = [0];
  for (let dimension = 0; dimension < rank; dimension++) {
    const size = component.sizes[dimension];
    const subscript = subscripts[dimension];
    const positions = subscript ? positionsOf(subscript, component, dimension, part, typer) : [...Array(size).keys()];
    if (!positions || !offsets) offsets = undefined;
    else if (subscript && subscript.type.kind !== 'array')
      offsets = offsets.map((offset) => offset * size + positions[0]);
    else {
      sizes.push(positions.length);
      offsets = offsets.flatMap((offset) => positions.map((position) => offset * size + position));
    }
  }
  return { offsets, sizes, subscripts };
}

export interface Selected {
  readonly element: Element;
  readonly component: ComponentNode;
}

/** What a name selects where it stands for components rather than for their values, as in `connect`. */
export interface SelectedElements {
  readonly elements: Selected[];
  readonly sizes: number[];
  /** The components that the parts of the name lead through, as written. In an array, those of the first element. */
  readonly path: ComponentNode[];
  /** Where the name leads to members of expandable connectors that are not there yet. */
  readonly missing: { readonly owner: ClassNode; readonly at: number }[];
}

export const hasOpenSize = (component: ComponentNode): boolean =>
  !component.derivation && component.dimensions.some(({ subscript }) => subscript.kind === 'colon');

/** Undefined where the name leads through a conditional component that is switched off. */
export function selectElements(reference: Reference, typer: Typer, mayBeMissing = false): SelectedElements | undefined {
  const { parts } = reference;
  const head = headOf(reference, typer) ?? failUnknownName(parts[0], typer.frame, parts);
  if (head.member.kind !== 'component' || head.member.owner !== typer.frame.node) {
    fail('connection', `'${head.member.name}' is not a component of this class.`, reference.range);
  }
  const found: SelectedElements = { elements: [], sizes: [], path: [], missing: [] };
  const visit = (named: ComponentNode, at: number): boolean => {
    if (!named.isPresent || !named.target.isPresent) return false;
    const component = named.target;
    const { offsets, sizes } = select(component, parts[at], typer);
    if (!offsets) fail('variability', 'This subscript must be fixed when the model is translated.', parts[at].range);
    if (found.path.length === at) {
      found.path.push(named);
      found.sizes.push(...sizes);
    }
    const next = parts[at + 1];
    if (next && component.primitive)
      fail('unresolved-name', `'${component.name}' has no element '${next.name}'.`, next.range);
    return offsets.every((offset) => {
      if (!next)
        return found.elements.push({ element: component.variables[offset] ?? component.instances[offset], component });
      const owner = component.instances[offset];
      const declared = mayBeMissing && owner.isExpandable ? owner.member(next.name) : null;
      if (declared === undefined || (declared?.kind === 'component' && hasOpenSize(declared))) {
        return found.missing.push({ owner, at: at + 1 });
      }
      const member = memberOfInstance(owner, next, parts);
      return member.kind === 'component'
        ? visit(member, at + 1)
        : fail('connection', `'${member.name}' is a class.`, next.range);
    });
  };
  return visit(head.member, 0) ? found : undefined;
}
