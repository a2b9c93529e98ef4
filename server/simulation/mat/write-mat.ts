import { deflateSync } from 'node:zlib';
import type { MatMatrix } from './mat-matrix';
import { LEVEL_5_HEADER_BYTES, Level5Class, Level5Type } from './read-mat';

export const MAT_FORMATS = ['4', '6', '7'] as const;
export type MatFormat = (typeof MAT_FORMATS)[number];

/** The type codes of little-endian level 4 matrices. */
const LEVEL_4_TYPES = { double: 0, single: 10, int32: 20, text: 51 } as const;

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** What stands before a level 4 matrix's data, which follow column by column and so can be streamed. */
export function level4Header(
  name: string,
  rows: number,
  columns: number,
  type: keyof typeof LEVEL_4_TYPES,
): Uint8Array {
  const nameBytes = Buffer.from(`${name}\0`);
  return Buffer.concat([bytesOf(Int32Array.of(LEVEL_4_TYPES[type], rows, columns, 0, nameBytes.length)), nameBytes]);
}

export function writeMatFile(matrices: readonly MatMatrix[], format: MatFormat = '4'): Uint8Array {
  if (format === '4') return Buffer.concat(matrices.flatMap(level4Matrix));
  const header = Buffer.alloc(LEVEL_5_HEADER_BYTES, ' ');
  header.write('MATLAB 5.0 MAT-file');
  header.write('\0\x01IM', LEVEL_5_HEADER_BYTES - 4);
  const elements = matrices.map(level5Matrix);
  const compress = (plain: Uint8Array): Uint8Array => element(Level5Type.compressed, deflateSync(plain));
  return Buffer.concat([header, ...(format === '7' ? elements.map(compress) : elements)]);
}

function level4Matrix({ name, rows, columns, data, isText }: MatMatrix): Uint8Array[] {
  return [
    level4Header(name, rows, columns, isText ? 'text' : 'double'),
    isText ? Uint8Array.from(data) : bytesOf(data),
  ];
}

function level5Matrix({ name, rows, columns, data, isText }: MatMatrix): Uint8Array {
  const parts = [
    element(Level5Type.uint32, Uint32Array.of(isText ? Level5Class.char : Level5Class.double, 0)),
    element(Level5Type.int32, Int32Array.of(rows, columns)),
    element(Level5Type.int8, Buffer.from(name)),
    element(Level5Type.double, data),
  ];
  return element(Level5Type.matrix, Buffer.concat(parts));
}

function element(type: number, contents: ArrayBufferView): Uint8Array {
  const padding = type === Level5Type.compressed ? 0 : -contents.byteLength & 7;
  return Buffer.concat([
    bytesOf(Uint32Array.of(type, contents.byteLength)),
    bytesOf(contents),
    new Uint8Array(padding),
  ]);
}
