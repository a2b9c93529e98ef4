import { fail } from '../../../language/diagnostics';
import { countOf, requireSameSizes } from '../../../language/evaluation/array-algebra';
import type { ArrayType, Type } from '../../../language/typed/types';
import type { ArrayValue, RecordValue, Value } from '../../../language/typed/value';
import { PAGE_BYTES } from '../../numerics/wasm/module-builder';
import { CELL_BYTES, type CompiledProgram, constantsAddress, STACK_BYTES, stackTopAddress } from './compiled-program';
import { cellsOf, type Shape } from './shapes';

export function failForMemory(): never {
  return fail('limit', `The arrays of a function call need more than ${STACK_BYTES / 2 ** 20} MB.`);
}

/** Numbers the strings or objects that cells stand for. Equal ones get one handle. */
class Handles {
  readonly values: Value[] = [];
  private readonly handles = new Map<Value, number>();

  constructor(first: readonly Value[]) {
    for (const value of first) this.handleOf(value);
  }

  handleOf(value: Value): number {
    let handle = this.handles.get(value);
    if (handle === undefined) this.handles.set(value, (handle = this.values.push(value) - 1));
    return handle;
  }
}

/** An instance's memory. It converts between the evaluator's values and what generated code holds (see shapes.ts). */
export class ProgramMemory {
  readonly memory: WebAssembly.Memory;
  readonly cells: Float64Array;
  /** The stack's top and its limit. */
  readonly stack: Uint32Array;
  private readonly strings: Handles;
  private readonly objects = new Handles([0]);

  constructor({ slotCount, constants, strings, usesStack }: CompiledProgram) {
    const stackStart = constantsAddress(slotCount) + constants.byteLength;
    const end = stackStart + (usesStack ? STACK_BYTES : 0);
    const pages = Math.ceil(end / PAGE_BYTES);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.cells = new Float64Array(this.memory.buffer);
    new Uint8Array(this.memory.buffer).set(constants, constantsAddress(slotCount));
    this.stack = new Uint32Array(this.memory.buffer, stackTopAddress(slotCount), 2);
    this.stack.set([stackStart, end]);
    this.strings = new Handles(strings);
  }

  scalarOf(cell: number, { kind }: Shape): Value {
    if (kind === 'String') return this.strings.values[cell] ?? '';
    return kind === 'external-object' ? (this.objects.values[cell] ?? 0) : cell;
  }

  cellOf(value: Value): number {
    if (typeof value === 'number') return value;
    return (typeof value === 'string' ? this.strings : this.objects).handleOf(value);
  }

  /** Takes the numbers that pass one value from `next`. */
  decode(shape: Shape, next: () => number): Value {
    switch (shape.kind) {
      case 'array': {
        const cell = next() / CELL_BYTES;
        return this.read({ ...shape, sizes: shape.sizes.map((size) => (size < 0 ? next() : size)) }, cell);
      }
      case 'record':
        return { kind: 'record', fields: shape.fields.map((field) => this.decode(field.type, next)) };
      case 'closure':
        return {
          kind: 'closure',
          callee: shape.callee,
          bound: shape.bound.map((arg) => arg && this.decode(arg, next)),
        };
      default:
        return this.scalarOf(next(), shape);
    }
  }

  /** Adds the numbers that pass `value` to `numbers`. Arrays go on the stack. */
  encode(shape: Shape, value: Value, numbers: number[]): void {
    if (shape.kind === 'record') {
      shape.fields.forEach((field, i) => this.encode(field.type, (value as RecordValue).fields[i], numbers));
    } else if (shape.kind === 'array') {
      const { sizes } = value as ArrayValue;
      const type: ArrayType = { ...shape, sizes: shape.sizes.map((size, i) => (size < 0 ? sizes[i] : size)) };
      const [address, limit] = this.stack;
      const end = address + cellsOf(type) * CELL_BYTES;
      if (end > limit) failForMemory();
      this.stack[0] = end;
      this.write(type, value, address / CELL_BYTES);
      numbers.push(address, ...sizes.filter((_, i) => shape.sizes[i] < 0));
    } else numbers.push(this.cellOf(value));
  }

  private read(type: Type, cell: number): Value {
    if (type.kind === 'array') {
      const { element, sizes } = type;
      const stride = cellsOf(element);
      const data: Value[] = [];
      for (let i = 0, count = countOf(sizes); i < count; i++) data.push(this.read(element, cell + i * stride));
      return { kind: 'array', sizes, data };
    }
    if (type.kind !== 'record') return this.scalarOf(this.cells[cell], type);
    const fields = type.fields.map((field) => {
      const value = this.read(field.type, cell);
      cell += cellsOf(field.type);
      return value;
    });
    return { kind: 'record', fields };
  }

  /** Gives the cell after the last one written. */
  private write(type: Type, value: Value, cell: number): number {
    if (type.kind === 'array') {
      const { sizes, data } = value as ArrayValue;
      requireSameSizes(type.sizes, sizes);
      return data.reduce((next: number, element) => this.write(type.element, element, next), cell);
    }
    if (type.kind === 'record') {
      return type.fields.reduce(
        (next, field, i) => this.write(field.type, (value as RecordValue).fields[i], next),
        cell,
      );
    }
    this.cells[cell] = this.cellOf(value);
    return cell + 1;
  }
}
