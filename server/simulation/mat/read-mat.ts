// Reads MAT-files of level 4 and level 5 (MATLAB's -v4, -v6 and -v7), in either byte order.
import { inflateSync } from 'node:zlib';
import { DiagnosticError, fail } from '../../../language/diagnostics';
import type { MatMatrix } from './mat-matrix';

const MAX_INFLATED_BYTES = 1_000_000_000;
const MAX_STRUCT_DEPTH = 16;
export const LEVEL_5_HEADER_BYTES = 128;
export const Level5Type = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 } as const;
export const Level5Class = { struct: 2, char: 4, double: 6, lastNumeric: 15 } as const;
const COMPLEX_FLAG = 0x800;

interface NumberFormat {
  readonly size: number;
  read(view: DataView, offset: number, isLittleEndian: boolean): number;
}

const INT8: NumberFormat = { size: 1, read: (view, at) => view.getInt8(at) };
const UINT8: NumberFormat = { size: 1, read: (view, at) => view.getUint8(at) };
const INT16: NumberFormat = { size: 2, read: (view, at, little) => view.getInt16(at, little) };
const UINT16: NumberFormat = { size: 2, read: (view, at, little) => view.getUint16(at, little) };
const INT32: NumberFormat = { size: 4, read: (view, at, little) => view.getInt32(at, little) };
const UINT32: NumberFormat = { size: 4, read: (view, at, little) => view.getUint32(at, little) };
const INT64: NumberFormat = { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) };
const UINT64: NumberFormat = { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) };
const SINGLE: NumberFormat = { size: 4, read: (view, at, little) => view.getFloat32(at, little) };
const DOUBLE: NumberFormat = { size: 8, read: (view, at, little) => view.getFloat64(at, little) };

const LEVEL_4_FORMATS = [DOUBLE, SINGLE, INT32, INT16, UINT16, UINT8];
// prettier-ignore
const LEVEL_5_FORMATS: Readonly<Record<number, NumberFormat>> = {
  1: INT8, 2: UINT8, 3: INT16, 4: UINT16, 5: INT32, 6: UINT32, 7: SINGLE, 9: DOUBLE, 12: INT64, 13: UINT64,
  16: UINT8, 17: UINT16, 18: UINT32,
};

class Damaged extends Error {}

/** The real and text matrices of a file. Others, such as cells and sparse or complex ones, are passed over. */
export function readMatFile(bytes: Uint8Array, file: string): MatMatrix[] {
  try {
    // Only a level 4 file has a zero among its first four bytes.
    if (bytes.length === 0) throw new Damaged('it is empty');
    return bytes.subarray(0, 4).includes(0) ? readLevel4(bytes) : readLevel5(bytes, file);
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) throw thrown;
    const reason = thrown instanceof Damaged ? thrown.message : 'its contents are damaged';
    return fail('data-file', `'${file}' cannot be read as a MAT-file: ${reason}.`);
  }
}

function part(bytes: Uint8Array, start: number, length: number): Uint8Array {
  if (length < 0 || start + length > bytes.length) throw new Damaged('it ends too early');
  return bytes.subarray(start, start + length);
}

function numbersOf(bytes: Uint8Array, format: NumberFormat | undefined, isLittleEndian: boolean): Float64Array {
  if (!format) throw new Damaged('it has numbers of an unknown type');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const numbers = new Float64Array(Math.floor(bytes.length / format.size));
  for (let i = 0; i < numbers.length; i++) numbers[i] = format.read(view, i * format.size, isLittleEndian);
  return numbers;
}

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split('\0', 1)[0];

function readLevel4(bytes: Uint8Array): MatMatrix[] {
  const matrices: MatMatrix[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const header = part(bytes, offset, 20);
    const isLittleEndian = numbersOf(header, UINT32, true)[0] < 1000;
    const [type, rows, columns, isComplex, nameLength] = numbersOf(header, UINT32, isLittleEndian);
    const format: NumberFormat | undefined = LEVEL_4_FORMATS[Math.floor((type % 1000) / 10)];
    if (!format || type >= 2000 || isComplex > 1) throw new Damaged('it has no valid header');
    const name = textOf(part(bytes, offset + 20, nameLength));
    const contents = part(bytes, offset + 20 + nameLength, rows * columns * format.size * (1 + isComplex));
    offset += 20 + nameLength + contents.length;
    if (isComplex || type % 10 > 1) continue;
    matrices.push({ name, rows, columns, data: numbersOf(contents, format, isLittleEndian), isText: type % 10 === 1 });
  }
  return matrices;
}

interface Element {
  readonly type: number;
  readonly contents: Uint8Array;
}

function readLevel5(bytes: Uint8Array, file: string): MatMatrix[] {
  const order = textOf(bytes.subarray(LEVEL_5_HEADER_BYTES - 2, LEVEL_5_HEADER_BYTES));
  if (order !== 'IM' && order !== 'MI') throw new Damaged('it has no valid header');
  const isLittleEndian = order === 'IM';
  if (numbersOf(part(bytes, 124, 2), UINT16, isLittleEndian)[0] !== 0x100) {
    fail('unsupported', `'${file}' is a MAT-file of version 7.3, which cannot be read. Save it with -v7.`);
  }
  return elementsOf(bytes.subarray(LEVEL_5_HEADER_BYTES), isLittleEndian)
    .flatMap((element) =>
      element.type === Level5Type.compressed
        ? elementsOf(inflateSync(element.contents, { maxOutputLength: MAX_INFLATED_BYTES }), isLittleEndian)
        : [element],
    )
    .flatMap((element) => matricesOf(element, isLittleEndian, []));
}

function elementsOf(bytes: Uint8Array, isLittleEndian: boolean): Element[] {
  const elements: Element[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const [tag, length] = numbersOf(part(bytes, offset, 8), UINT32, isLittleEndian);
    // An element of up to four bytes has its length in the upper half of its tag.
    const shortLength = tag >>> 16;
    const contents = shortLength ? part(bytes, offset + 4, shortLength) : part(bytes, offset + 8, length);
    elements.push({ type: tag & 0xffff, contents });
    offset += 8 + (shortLength ? 0 : tag === Level5Type.compressed ? length : 8 * Math.ceil(length / 8));
  }
  return elements;
}

/** `path` names the struct field that the element is; it is empty for a variable, which holds its own name. */
function matricesOf(element: Element, isLittleEndian: boolean, path: readonly string[]): MatMatrix[] {
  if (element.type !== Level5Type.matrix || element.contents.length === 0 || path.length > MAX_STRUCT_DEPTH) return [];
  const numbers = ({ type, contents }: Element): Float64Array =>
    numbersOf(contents, LEVEL_5_FORMATS[type], isLittleEndian);
  const [flagElement, sizeElement, nameElement, ...rest] = elementsOf(element.contents, isLittleEndian);
  const [flags] = numbers(flagElement);
  const kind = flags & 0xff;
  const isText = kind === Level5Class.char;
  const isNumeric = kind >= Level5Class.double && kind <= Level5Class.lastNumeric && !(flags & COMPLEX_FLAG);
  if (!isText && !isNumeric && kind !== Level5Class.struct) return [];
  const [rows, columns, ...further] = numbers(sizeElement);
  const names = path.length > 0 ? path : [textOf(nameElement.contents)];
  if (further.some((size) => size !== 1)) return [];
  if (kind === Level5Class.struct) {
    if (rows * columns !== 1) return [];
    const [widthElement, fieldNames, ...fields] = rest;
    const [width] = numbers(widthElement);
    return fields.flatMap((field, i) =>
      matricesOf(field, isLittleEndian, [...names, textOf(part(fieldNames.contents, i * width, width))]),
    );
  }
  const data = numbers(rest[0]);
  if (rows >= 0 && columns >= 0 && data.length === rows * columns)
    return [{ name: names.join('.'), rows, columns, data, isText }];
  if (isText) return [];
  throw new Damaged(`the size of '${names.join('.')}' does not fit its numbers`);
}
