// The sizes and the condition of a component (specification 10.1 and 4.4.5).
import { fail, type SourceRange } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { isParameterExpression } from '../evaluation/variability';
import type { Expr } from '../typed/expression';
import { sizesOf, UNKNOWN_SIZE, type ElementType } from '../typed/types';
import { valueOfLayer } from './bindings';
import type { ComponentNode } from './component-node';
import { addChildLayers, valueLayer, type Layer } from './layers';
import type { DeclaredComponent } from './members';
import { Typer } from './typer';
import { expanded, failUndecided, knownValue } from './values';

export interface Extent {
  readonly size: number;
  /** Boolean or an enumeration, where that indexes the dimension. */
  readonly indexType?: ElementType;
  /** In a function: the size as written, where it is known only when the function runs. */
  readonly written?: Expr;
}

function failNotFixed(what: string, expr: Expr, range: SourceRange): never {
  const reason = isParameterExpression(expr)
    ? 'its value is not known before the simulation starts'
    : 'it varies. Use only parameters and constants';
  return fail('variability', `${what} must be fixed when the model is translated, but ${reason}.`, range);
}

export function sizeOfDimension(component: ComponentNode, dimension: number): Extent {
  const { subscript, frame } = component.dimensions[dimension];
  const inFunction = component.owner.tree.mode === 'function';
  if (subscript.kind === 'colon') return { size: inFunction ? UNKNOWN_SIZE : sizeFromBinding(component, dimension) };
  const typer = new Typer(frame);
  const indexType = typer.indexTypeNamed(subscript);
  if (indexType) return { size: indexType.kind === 'enumeration' ? indexType.literals.length : 2, indexType };
  const written = typer.type(subscript);
  if (written.type.kind !== 'Integer') {
    fail('type-mismatch', `A size must be an Integer, but this is ${describeType(written.type)}.`, subscript.range);
  }
  const size = knownValue(written, component.environment) as number | undefined;
  if (size === undefined) {
    return inFunction
      ? { size: UNKNOWN_SIZE, written }
      : failNotFixed(`The size of '${component.name}'`, written, subscript.range);
  }
  if (size < 0) fail('out-of-bounds', `'${component.name}' cannot have the negative size ${size}.`, subscript.range);
  return { size };
}

function sizeFromBinding(component: ComponentNode, dimension: number): number {
  const { name, rank, layers, declaration, environment } = component;
  const starts: Layer[] = [];
  addChildLayers(layers, 'start', false, starts);
  const layer = valueLayer(layers) ?? valueLayer(starts.filter(({ tree }) => !tree.isEach));
  if (!layer)
    failUndecided(`The size of '${component.path}' comes from its value, but it has none.`, declaration.nameRange);
  const { range } = layer.tree.value!;
  const value = valueOfLayer(layer, rank);
  if (sizesOf(value.type).length !== rank) {
    const dimensions = rank === 1 ? 'one dimension' : `${rank} dimensions`;
    fail('type-mismatch', `'${name}' has ${dimensions}, but its value is ${describeType(value.type)}.`, range);
  }
  let size = sizesOf(value.type)[dimension];
  if (size === UNKNOWN_SIZE) size = sizesOf(expanded(value, environment).type)[dimension];
  return size === UNKNOWN_SIZE ? failNotFixed(`The size of '${name}'`, value, range) : size;
}

export function conditionHolds(component: ComponentNode, { element, frame }: DeclaredComponent): boolean {
  const written = element.condition!;
  const condition = new Typer(frame).condition(written, `'${component.name}'`);
  const value = knownValue(condition, component.environment);
  return (value ?? failNotFixed(`The condition of '${component.name}'`, condition, written.range)) === 1;
}
