// Reads and writes the parts of arrays that subscripts select. Every subscript is checked against its bounds.
import type { SourceRange } from '../../../language/diagnostics';
import type { Index } from '../../../language/typed/expression';
import { type Code, I32, when } from '../../numerics/wasm/code';
import { i32 } from '../../numerics/wasm/instructions';
import { scalar } from './compile-scalar';
import { asFloat, type Frame, type Int, plus, productOf, times } from './frame';
import { type ArrayOperand, elementAt, newArray, type Operand, type ScalarOperand, store, viewOf } from './operands';
import { sequenceOf } from './sequences';

/** What a subscript selects of its dimension, as positions from 0. A scalar subscript has no count. */
interface Selector {
  readonly count?: Int;
  readonly positionOf: (i: Int) => Int;
}

interface Selection {
  readonly sizes: readonly Int[];
  /** Calls `visit` for each run of adjacent elements, with the place of the run among all that are selected. */
  forEachRun(visit: (run: Operand, counterpart: (array: ArrayOperand) => Operand) => void): void;
}

export function checkedPosition(frame: Frame, subscript: Code | number, size: Int, range?: SourceRange): Int {
  if (typeof subscript === 'number' && typeof size === 'number' && subscript >= 1 && subscript <= size) {
    return subscript - 1;
  }
  const position = frame.hold(i32.sub(i32.fromF64(subscript), 1), I32);
  const fault = frame.fault('subscript', [asFloat(i32.add(position, 1)), asFloat(size)], range);
  frame.emit(when(i32.geU(position, size), fault));
  return position;
}

function selectorsOf(frame: Frame, { sizes }: ArrayOperand, { subscripts, range }: Index): Selector[] {
  const given = subscripts.slice(0, subscripts.findLastIndex((subscript) => subscript) + 1);
  return given.map((subscript, dimension): Selector => {
    const size = sizes[dimension];
    if (!subscript) return { count: size, positionOf: (i) => i };
    if (subscript.type.kind === 'array') {
      const { count, at } = sequenceOf(frame, subscript, subscript.kind === 'local');
      return { count, positionOf: (i) => checkedPosition(frame, (at(i) as ScalarOperand).value, size, range) };
    }
    const value = subscript.kind === 'number' ? subscript.value : scalar(frame, subscript);
    const position = checkedPosition(frame, value, size, range);
    return { positionOf: () => position };
  });
}

/** The part under `position`, which counts through the first `depth` dimensions. */
function partAt(frame: Frame, array: ArrayOperand, position: Int, depth: number): Operand {
  const sizes = array.sizes.slice(depth);
  if (sizes.length === 0) return elementAt(array, position);
  const view = viewOf(array, times(position, productOf(sizes)), sizes);
  return { ...view, address: frame.holdInt(view.address) };
}

/** The one part that scalar subscripts select, or the selection that others make. */
function select(frame: Frame, array: ArrayOperand, expr: Index): Operand | Selection {
  const selectors = selectorsOf(frame, array, expr);
  const counts = selectors.flatMap(({ count }) => (count === undefined ? [] : [count]));
  const within = (outer: Int, dimension: number, i: Int): Int =>
    plus(times(outer, array.sizes[dimension]), selectors[dimension].positionOf(i));
  if (counts.length === 0) {
    const position = selectors.reduce((outer: Int, _, dimension) => within(outer, dimension, 0), 0);
    return partAt(frame, array, position, selectors.length);
  }
  return {
    sizes: [...counts, ...array.sizes.slice(selectors.length)],
    forEachRun(visit) {
      const descend = (dimension: number, position: Int, ordinal: Int): void => {
        if (dimension === selectors.length) {
          return visit(partAt(frame, array, position, dimension), (other) =>
            partAt(frame, other, ordinal, counts.length),
          );
        }
        const { count = 1 } = selectors[dimension];
        frame.repeat(count, (i) =>
          descend(dimension + 1, within(position, dimension, i), plus(times(ordinal, count), i)),
        );
      };
      descend(0, 0, 0);
    },
  };
}

/** With scalar subscripts, the result is the part itself and no copy. */
export function readSelection(frame: Frame, array: ArrayOperand, expr: Index): Operand {
  const selection = select(frame, array, expr);
  if ('kind' in selection) return selection;
  const result = newArray(frame, array.element, selection.sizes);
  selection.forEachRun((run, counterpart) => store(frame, counterpart(result), run));
  return result;
}

export function writeSelection(frame: Frame, array: ArrayOperand, expr: Index, value: Operand): void {
  const selection = select(frame, array, expr);
  if ('kind' in selection) return store(frame, selection, value);
  const source = value as ArrayOperand;
  selection.sizes.forEach((size, i) => frame.requireEqual(size, source.sizes[i]));
  selection.forEachRun((run, counterpart) => store(frame, run, counterpart(source)));
}
