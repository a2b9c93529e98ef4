// Code is an immutable tree whose leaves are bytes, so a piece may be used many times. A list is a sequence.
import { ByteWriter } from './byte-writer';

export const I32 = 0x7f;
export const I64 = 0x7e;
export const F64 = 0x7c;
export const V128 = 0x7b;
export type ValueType = typeof I32 | typeof I64 | typeof F64 | typeof V128;

/** An instruction whose bytes are worked out when it is written. */
export interface Instruction {
  writeTo(writer: CodeWriter): void;
}

export type Code = Instruction | readonly (Code | number)[];

/** An imported or defined function. Imports come first in the index space, so its index is known only at the end. */
export interface FunctionHandle {
  readonly isImported: boolean;
  readonly position: number;
}

/** The target of a branch: the end of a `block`, or the start of a `loop`. */
export type Label = symbol;

export class CodeWriter extends ByteWriter {
  readonly calls: { position: number; callee: FunctionHandle }[] = [];
  readonly labels: (Label | undefined)[] = [];

  code(code: Code): void {
    if (!Array.isArray(code)) return (code as Instruction).writeTo(this);
    for (let i = 0; i < code.length; i++) {
      const part: Code | number = code[i];
      if (typeof part === 'number') this.byte(part);
      else this.code(part);
    }
  }
}

/** As code, a local gives its value. */
export class Local implements Instruction {
  constructor(
    readonly index: number,
    readonly type: ValueType,
  ) {}

  writeTo(writer: CodeWriter): void {
    writer.byte(0x20);
    writer.unsigned(this.index);
  }

  /** Without a value, it takes the top of the stack. */
  set(value: Code = NOTHING): Code {
    return [value, 0x21, unsigned(this.index)];
  }

  tee(value: Code): Code {
    return [value, 0x22, unsigned(this.index)];
  }
}

export function unsigned(value: number): Code | number {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export const NOTHING: Code = [];
export const UNREACHABLE: Code = [0x00];
export const RETURN: Code = [0x0f];
export const DROP: Code = [0x1a];
const NO_RESULT = 0x40;
const END = 0x0b;

function structured(opcode: number, type: number, body: Code, label?: Label): Instruction {
  return {
    writeTo(writer) {
      writer.byte(opcode);
      writer.byte(type);
      writer.labels.push(label);
      writer.code(body);
      writer.labels.pop();
      writer.byte(END);
    },
  };
}

export function block(body: (exit: Label) => Code, result?: ValueType): Code {
  const label = Symbol();
  return structured(0x02, result ?? NO_RESULT, body(label), label);
}

export function loop(body: (again: Label) => Code): Code {
  const label = Symbol();
  return structured(0x03, NO_RESULT, body(label), label);
}

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return [condition, structured(0x04, NO_RESULT, otherwise ? [then, 0x05, otherwise] : then)];
}

/** Evaluates one of the two values. */
export function choose(type: ValueType, condition: Code, then: Code, otherwise: Code): Code {
  return [condition, structured(0x04, type, [then, 0x05, otherwise])];
}

/** Evaluates both values, and needs no jump. */
export function select(condition: Code, then: Code, otherwise: Code): Code {
  return [then, otherwise, condition, 0x1b];
}

function depthOf(label: Label): Instruction {
  return { writeTo: (writer) => writer.unsigned(writer.labels.length - 1 - writer.labels.lastIndexOf(label)) };
}

export const branch = (label: Label): Code => [0x0c, depthOf(label)];
export const branchIf = (label: Label, condition: Code): Code => [condition, 0x0d, depthOf(label)];

export function whileLoop(condition: Code, body: Code): Code {
  return loop((again) => when(condition, [body, branch(again)]));
}

export function call(callee: FunctionHandle, ...args: Code[]): Code {
  const index: Instruction = { writeTo: (writer) => writer.calls.push({ position: writer.placeholder(), callee }) };
  return [args, 0x10, index];
}
