// Results as RFC 4180 text.
import type { AtomicFile } from './atomic-file';
import { withoutAliases, type RowEncoder, type StoredVariable } from './result';

const CHUNK_BYTES = 1 << 18;
/** The longest number, with its sign and a comma, has 26 characters. */
const CELL_BYTES = 32;
const [COMMA, MINUS, LINE_END] = [0x2c, 0x2d, 0x0d0a];

/** A text cell. A leading apostrophe keeps a spreadsheet from running it as a formula. */
export function csvText(text: string): string {
  const safe = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Printing a number is the cost, so each is printed once for all its aliases, and only when it changes. */
class PrintedNumbers {
  /** For each number, its digits without a sign, in a cell of `CELL_BYTES`. */
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private readonly lengths: Uint8Array;
  private readonly values: Float64Array;

  constructor(count: number) {
    this.bytes = new Uint8Array(count * CELL_BYTES);
    this.view = new DataView(this.bytes.buffer);
    this.lengths = new Uint8Array(count);
    this.values = new Float64Array(count).fill(NaN);
  }

  set(cell: number, value: number): void {
    if (value === this.values[cell]) return;
    this.values[cell] = value;
    const text = Number.isNaN(value) ? '' : String(Math.abs(value));
    for (let i = 0; i < text.length; i++) this.bytes[cell * CELL_BYTES + i] = text.charCodeAt(i);
    this.lengths[cell] = text.length;
  }

  /** Gives the position after the number. Copies whole words, so it may scribble a little past that. */
  copyTo(target: DataView, position: number, cell: number, sign: number): number {
    if (sign * this.values[cell] < 0) target.setUint8(position++, MINUS);
    const length = this.lengths[cell];
    for (let i = 0; i < length; i += 4)
      target.setUint32(position + i, this.view.getUint32(cell * CELL_BYTES + i, true), true);
    return position + length;
  }
}

export function csvEncoder(file: AtomicFile, variables: readonly StoredVariable[]): RowEncoder {
  const header = ['time', ...variables.map(({ name }) => csvText(name))].join(',');
  // Without a byte-order mark, spreadsheets misread names that are not ASCII.
  file.write(`${/[^\0-\x7f]/.test(header) ? '\ufeff' : ''}${header}\r\n`);
  const { distinct, signedPositions } = withoutAliases(variables);
  const numbers = new PrintedNumbers(distinct.length + 1);
  const chunk = new DataView(new ArrayBuffer(CHUNK_BYTES + (variables.length + 2) * CELL_BYTES));
  let filled = 0;
  const flush = (): void => {
    file.write(new Uint8Array(chunk.buffer, 0, filled));
    filled = 0;
  };
  return {
    addRow(time, slots) {
      numbers.set(0, time);
      for (let cell = 0; cell < distinct.length; cell++) {
        const { slot, factor, offset } = distinct[cell];
        numbers.set(cell + 1, factor * slots[slot] + offset);
      }
      let position = numbers.copyTo(chunk, filled, 0, 1);
      for (let column = 0; column < signedPositions.length; column++) {
        chunk.setUint8(position, COMMA);
        position = numbers.copyTo(chunk, position + 1, Math.abs(signedPositions[column]), signedPositions[column]);
      }
      chunk.setUint16(position, LINE_END);
      filled = position + 2;
      if (filled >= CHUNK_BYTES) flush();
    },
    finish: flush,
  };
}
