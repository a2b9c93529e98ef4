// The numeric instructions, by their names in the WebAssembly specification. A plain number stands for a constant.
import { type Code, type CodeWriter, type Instruction, type Local, unsigned, whileLoop } from './code';

export type Operand = Code | number;

class FloatConstant implements Instruction {
  constructor(private readonly value: number) {}

  writeTo(writer: CodeWriter): void {
    writer.byte(0x44);
    writer.float(this.value);
  }
}

class IntegerConstant implements Instruction {
  constructor(
    private readonly opcode: number,
    private readonly value: number,
  ) {}

  writeTo(writer: CodeWriter): void {
    writer.byte(this.opcode);
    writer.signed(this.value);
  }
}

const int = (value: Operand): Code => (typeof value === 'number' ? new IntegerConstant(0x41, value | 0) : value);
/** A constant has at most 32 bits. */
const long = (value: Operand): Code => (typeof value === 'number' ? new IntegerConstant(0x42, value | 0) : value);
const float = (value: Operand): Code => (typeof value === 'number' ? new FloatConstant(value) : value);
const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const pair = (value: Operand): Code => (typeof value === 'number' ? [float(value), simd(0x14)] : value);

type Lift = (value: Operand) => Code;
type Opcode = Code | number;

function unary(lift: Lift, opcode: Opcode): (a: Operand) => Code {
  return (a) => [lift(a), opcode];
}

function binary(lift: Lift, opcode: Opcode): (a: Operand, b: Operand) => Code {
  return (a, b) => [lift(a), lift(b), opcode];
}

/** Addresses and offsets count bytes. */
function load(opcode: Opcode, alignment: number): (address: Operand, offset?: number) => Code {
  return (address, offset = 0) => [int(address), opcode, alignment, unsigned(offset)];
}

function store(
  lift: Lift,
  opcode: Opcode,
  alignment: number,
): (address: Operand, value: Operand, offset?: number) => Code {
  return (address, value, offset = 0) => [int(address), lift(value), opcode, alignment, unsigned(offset)];
}

/** Comparisons and division are signed, unless the name ends in U. */
export const i32 = {
  const: int,
  load: load(0x28, 2),
  store: store(int, 0x36, 2),
  eqz: unary(int, 0x45),
  eq: binary(int, 0x46),
  ne: binary(int, 0x47),
  lt: binary(int, 0x48),
  ltU: binary(int, 0x49),
  gt: binary(int, 0x4a),
  gtU: binary(int, 0x4b),
  le: binary(int, 0x4c),
  ge: binary(int, 0x4e),
  geU: binary(int, 0x4f),
  add: binary(int, 0x6a),
  sub: binary(int, 0x6b),
  mul: binary(int, 0x6c),
  div: binary(int, 0x6d),
  rem: binary(int, 0x6f),
  and: binary(int, 0x71),
  or: binary(int, 0x72),
  xor: binary(int, 0x73),
  shl: binary(int, 0x74),
  shr: binary(int, 0x75),
  shrU: binary(int, 0x76),
  fromI64: unary(long, 0xa7),
  /** Truncates and saturates; NaN gives 0. */
  fromF64: unary(float, [0xfc, 0x02]),
};

export const i64 = {
  const: long,
  add: binary(long, 0x7c),
  sub: binary(long, 0x7d),
  and: binary(long, 0x83),
  or: binary(long, 0x84),
  shl: binary(long, 0x86),
  shr: binary(long, 0x87),
  shrU: binary(long, 0x88),
  fromI32: unary(int, 0xac),
  bitsOf: unary(float, 0xbd),
};

export const f64 = {
  const: float,
  load: load(0x2b, 3),
  store: store(float, 0x39, 3),
  eq: binary(float, 0x61),
  ne: binary(float, 0x62),
  lt: binary(float, 0x63),
  gt: binary(float, 0x64),
  le: binary(float, 0x65),
  ge: binary(float, 0x66),
  abs: unary(float, 0x99),
  neg: unary(float, 0x9a),
  ceil: unary(float, 0x9b),
  floor: unary(float, 0x9c),
  trunc: unary(float, 0x9d),
  nearest: unary(float, 0x9e),
  sqrt: unary(float, 0x9f),
  add: binary(float, 0xa0),
  sub: binary(float, 0xa1),
  mul: binary(float, 0xa2),
  div: binary(float, 0xa3),
  min: binary(float, 0xa4),
  max: binary(float, 0xa5),
  copysign: binary(float, 0xa6),
  fromI32: unary(int, 0xb7),
  fromBits: unary(long, 0xbf),
};

/** Two f64 in a `V128`. Addresses need only be multiples of 8. */
export const f64x2 = {
  const: pair,
  load: load(simd(0x00), 3),
  loadSplat: load(simd(0x0a), 3),
  store: store(pair, simd(0x0b), 3),
  splat: unary(float, simd(0x14)),
  lane: (value: Code, lane: 0 | 1): Code => [value, simd(0x21), lane],
  withLane: (value: Code, lane: 0 | 1, replacement: Operand): Code => [value, float(replacement), simd(0x22), lane],
  abs: unary(pair, simd(0xec)),
  neg: unary(pair, simd(0xed)),
  sqrt: unary(pair, simd(0xef)),
  add: binary(pair, simd(0xf0)),
  sub: binary(pair, simd(0xf1)),
  mul: binary(pair, simd(0xf2)),
  div: binary(pair, simd(0xf3)),
  min: binary(pair, simd(0xf4)),
  max: binary(pair, simd(0xf5)),
  /** `b < a ? b : a`, which is quicker than `min`. */
  pmin: binary(pair, simd(0xf6)),
  pmax: binary(pair, simd(0xf7)),
};

/** Lengths count bytes. The engine calls out for these, so a loop is quicker for a few elements. */
export const memory = {
  copy: (to: Operand, from: Operand, length: Operand): Code => [int(to), int(from), int(length), 0xfc, 0x0a, 0, 0],
  fill: (to: Operand, byte: Operand, length: Operand): Code => [int(to), int(byte), int(length), 0xfc, 0x0b, 0],
};

/** `for (index = start; index < end; index += step) body`. `end` is evaluated before each pass. */
export function forLoop(index: Local, start: Operand, end: Operand, step: Operand, body: Code): Code {
  return [index.set(int(start)), whileLoop(i32.lt(index, end), [body, index.set(i32.add(index, step))])];
}
