// The indices of for-loops, array constructors and reductions (specification 8.3.2, 10.3.4 and 10.4.1).
import { fail, type SourceRange } from '../diagnostics';
import { describeType, rowType } from '../evaluation/compatibility';
import { literalOf } from '../evaluation/evaluate';
import { combineAll } from '../evaluation/expand';
import {
  lastIndexOf,
  rangeOfType,
  typeArray,
  typeComprehension,
  typeRange,
  typeReduction,
  type Iterator,
} from '../evaluation/type-arrays';
import { typeBuiltin } from '../evaluation/type-builtins';
import { nest, rowOf } from '../evaluation/values';
import type { Expression, ForIndex, Reference } from '../syntax/tree';
import { integer, localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { arrayOf, elementOf, REAL, sizesOf, type ArrayType } from '../typed/types';
import type { ArrayValue } from '../typed/value';
import { MAX_LOOP_PASSES } from './limits';
import { attempt } from './navigation';
import { sumOfRecords } from './overloading';
import { componentNamed } from './type-special-calls';
import type { Typer } from './typer';

export type ReductionName = 'sum' | 'product' | 'min' | 'max';

/** Visits every reference in a piece of syntax. Annotations are left out. */
function forEachReference(node: unknown, visit: (reference: Reference) => void): void {
  if (typeof node !== 'object' || node === null) return;
  if ((node as Expression).kind === 'reference') visit(node as Reference);
  for (const [key, child] of Object.entries(node))
    if (key !== 'range' && key !== 'annotation') forEachReference(child, visit);
}

function rangeOfDimension(array: Reference, dimension: number, typer: Typer): Expr {
  const context = typer.context(array.range);
  const component = componentNamed(array, typer);
  if (component && dimension < component.rank) {
    const { size, indexType } = component.extent(dimension);
    return indexType ? rangeOfType(indexType) : typeRange(integer(1), undefined, integer(size), context);
  }
  const value = typer.type(array);
  const indexType = value.type.kind === 'array' ? value.type.indexTypes?.[dimension] : undefined;
  return indexType
    ? rangeOfType(indexType)
    : typeRange(integer(1), undefined, lastIndexOf(value, dimension, context), context);
}

/** Specification 11.2.2.1. */
function implicitRange({ name, range }: ForIndex, body: unknown, typer: Typer): Expr {
  const ranges: Expr[] = [];
  forEachReference(body, (reference) =>
    reference.parts.forEach((part, at) =>
      part.subscripts.forEach((subscript, dimension) => {
        if (subscript.kind !== 'reference' || subscript.parts.length > 1) return;
        if (subscript.parts[0].name !== name || subscript.parts[0].subscripts.length > 0) return;
        const first = { kind: 'number', value: 1, isInteger: true, range } as const;
        const before = reference.parts
          .slice(0, at)
          .map((each) => ({ ...each, subscripts: each.subscripts.map(() => first) }));
        ranges.push(
          rangeOfDimension({ ...reference, parts: [...before, { ...part, subscripts: [] }] }, dimension, typer),
        );
      }),
    ),
  );
  if (ranges.length === 0)
    fail('restriction', `'${name}' has no range, and is not used as a subscript that could give it one.`, range);
  const lengths = new Set(ranges.map(({ type }) => sizesOf(type)[0]).filter((length) => length >= 0));
  if (lengths.size > 1) {
    fail(
      'type-mismatch',
      `'${name}' has no range, and subscripts dimensions of different sizes, ${[...lengths].join(' and ')}.`,
      range,
    );
  }
  return ranges[0];
}

/** `body` is the syntax in which the index is used. */
export function iteratorOf(index: ForIndex, body: unknown, typer: Typer): Iterator {
  const indexType = index.values && typer.indexTypeNamed(index.values);
  const values = indexType
    ? rangeOfType(indexType)
    : index.values
      ? typer.type(index.values)
      : implicitRange(index, body, typer);
  if (sizesOf(values.type).length !== 1) {
    const message = `'${index.name}' must run over a vector, but this is ${describeType(values.type)}.`;
    fail('type-mismatch', message, index.values?.range ?? index.range);
  }
  return { index: { name: index.name, type: rowType(values.type as ArrayType) }, values };
}

/** The values of a loop that is unrolled. Undefined where they are known only in the run. */
export function passesOf({ index, values }: Iterator, typer: Typer, range: SourceRange): Expr[] | undefined {
  const { tree } = typer.frame.node;
  const length = Math.max(sizesOf(values.type)[0], 0);
  if (tree.loopPasses + length > MAX_LOOP_PASSES) {
    fail('limit', `With this loop the model is over the limit of ${MAX_LOOP_PASSES} loop passes.`, range);
  }
  const array = typer.evaluate(values) as ArrayValue | undefined;
  if (!array) return undefined;
  tree.loopPasses += length;
  typer.environment.evaluation.checkpoint?.();
  return array.data.map((_, i) => literalOf(rowOf(array, i), index.type));
}

/** Types `body` with the indices as locals. */
function withLocals<T>(
  indices: readonly ForIndex[],
  body: Expression,
  typer: Typer,
  finish: (iterators: Iterator[], body: Expr) => T,
): T {
  const iterators = indices.map((index) => iteratorOf(index, body, typer));
  const typeBody = (i: number): Expr =>
    i < iterators.length
      ? typer.withIterator(indices[i].name, localReference(iterators[i].index), () => typeBody(i + 1))
      : typer.type(body);
  return finish(iterators, typeBody(0));
}

/** In a model the passes are written out where they can be, since each may name another component. */
function unrolled(indices: readonly ForIndex[], body: Expression, typer: Typer, pass: () => Expr): Expr[] | undefined {
  if (typer.inFunction) return undefined;
  const last = indices[indices.length - 1];
  return passesOf(iteratorOf(last, body, typer), typer, last.range)?.map((value) =>
    typer.withIterator(last.name, value, pass),
  );
}

export function typeComprehensionOf(
  indices: readonly ForIndex[],
  body: Expression,
  typer: Typer,
  range: SourceRange,
): Expr {
  if (indices.length === 0) return typer.type(body);
  const context = typer.context(range);
  const rolled = (): Expr =>
    withLocals(indices, body, typer, (iterators, value) => typeComprehension(iterators, value, context));
  const rows = unrolled(indices, body, typer, () => typeComprehensionOf(indices.slice(0, -1), body, typer, range));
  if (!rows) return rolled();
  if (rows.length > 0) return typeArray(rows, context);
  const type = attempt(rolled)?.type ?? arrayOf(REAL, [0]);
  return nest({ sizes: sizesOf(type).map((size) => Math.max(size, 0)), data: [] }, elementOf(type));
}

export function typeReductionOf(
  name: ReductionName,
  indices: readonly ForIndex[],
  body: Expression,
  typer: Typer,
  range: SourceRange,
): Expr {
  if (indices.length === 0) return typer.type(body);
  const context = typer.context(range);
  const terms = unrolled(indices, body, typer, () => typeReductionOf(name, indices.slice(0, -1), body, typer, range));
  if (terms?.length) {
    const array = typeArray(terms, context);
    const isComposite = terms[0].type.kind === 'array' || terms[0].type.kind === 'record';
    if (name === 'sum' && isComposite) return combineAll(terms, (a, b) => typer.binary('+', a, b, range));
    if (!isComposite) return typeBuiltin(name, [array], [], context);
  }
  const rolled = (): Expr =>
    withLocals(indices, body, typer, (iterators, value) =>
      name === 'sum' && value.type.kind === 'record'
        ? sumOfRecords(typeComprehension(iterators, value, context), typer, range)
        : typeReduction(name, iterators, value, context),
    );
  if (terms?.length !== 0) return rolled();
  const type = attempt(rolled)?.type ?? REAL;
  if (type.kind === 'array' || type.kind === 'record') return rolled();
  return typeBuiltin(name, [nest({ sizes: [0], data: [] }, type)], [], context);
}
