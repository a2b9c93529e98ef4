// Results as a MATLAB version 4 file, in the transposed layout that Dymola and OpenModelica share. A row of the result
// is a column of the last matrix, so rows stream to disk, and only that matrix's header is mended at the end.
import { fail } from '../../../language/diagnostics';
import { level4Header } from '../mat/write-mat';
import type { AtomicFile } from './atomic-file';
import { isConstant, withoutAliases, type RowEncoder, type StoredVariable } from './result';

const CHUNK_NUMBERS = 1 << 16;
/** Text is padded to the longest entry, so one very long description would multiply the file's size. */
const MAX_DESCRIPTION_LENGTH = 400;
const MAX_ROWS = 2 ** 31 - 1;

const bytesOf = (numbers: Int32Array | Float64Array): Uint8Array =>
  new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);

/** One text in each column. */
function writeTexts(file: AtomicFile, name: string, texts: readonly string[]): void {
  const width = texts.reduce((widest, text) => Math.max(widest, Buffer.byteLength(text)), 1);
  const padded = Buffer.alloc(width * texts.length, ' ');
  texts.forEach((text, column) => padded.write(text, column * width));
  file.write(level4Header(name, width, texts.length, 'text'));
  file.write(padded);
}

function writeClass(file: AtomicFile): void {
  const lines = ['Atrajectory', '1.1', '', 'binTrans'].map((line) => line.padEnd(11));
  file.write(level4Header('Aclass', lines.length, lines[0].length, 'text'));
  file.write([...lines[0]].map((_, position) => lines.map((line) => line[position]).join('')).join(''));
}

function describe({ description = '', unit, displayUnit }: StoredVariable): string {
  const units = unit ? `[${unit}${displayUnit && displayUnit !== unit ? `|${displayUnit}` : ''}]` : '';
  return `${description.slice(0, MAX_DESCRIPTION_LENGTH)} ${units}`.trim();
}

/** `dataInfo` gives each variable its matrix and its row there, with a sign. Time is the first row of both. */
function layOut(variables: readonly StoredVariable[]): { info: Int32Array; stored: StoredVariable[][] } {
  const parts = [true, false].map((wanted) => withoutAliases(variables.filter((each) => isConstant(each) === wanted)));
  const taken = [0, 0];
  const info = new Int32Array(4 * (variables.length + 1));
  info.set([0, 1, 0, -1]);
  variables.forEach((variable, position) => {
    const part = isConstant(variable) ? 0 : 1;
    const signed = parts[part].signedPositions[taken[part]++];
    info.set([part + 1, signed + Math.sign(signed), 0, -part], 4 * (position + 1));
  });
  return { info, stored: parts.map(({ distinct }) => distinct) };
}

export function matEncoder(file: AtomicFile, variables: readonly StoredVariable[]): RowEncoder {
  const { info, stored } = layOut(variables);
  const [constants, varying] = stored;
  writeClass(file);
  writeTexts(file, 'name', ['time', ...variables.map(({ name }) => name)]);
  writeTexts(file, 'description', ['Time [s]', ...variables.map(describe)]);
  file.write(level4Header('dataInfo', 4, variables.length + 1, 'int32'));
  file.write(bytesOf(info));
  const ends = new Float64Array(2 * (constants.length + 1));
  file.write(level4Header('data_1', constants.length + 1, 2, 'double'));
  const endsAt = file.size;
  file.write(bytesOf(ends));
  const headerAt = file.size;
  const width = varying.length + 1;
  file.write(level4Header('data_2', width, 0, 'double'));

  const chunk = new Float64Array(width * Math.ceil(CHUNK_NUMBERS / width));
  let filled = 0;
  let rowCount = 0;
  return {
    addRow(time, slots) {
      if (rowCount === MAX_ROWS) fail('limit', `A .mat file holds at most ${MAX_ROWS} rows. Choose a longer interval.`);
      if (rowCount++ === 0) {
        const column = [time, ...constants.map(({ slot, factor, offset }) => factor * slots[slot] + offset)];
        ends.set(column);
        ends.set(column, column.length);
      }
      ends[constants.length + 1] = chunk[filled++] = time;
      for (const { slot, factor, offset } of varying) chunk[filled++] = factor * slots[slot] + offset;
      if (filled < chunk.length) return;
      file.write(bytesOf(chunk));
      filled = 0;
    },
    finish() {
      file.write(bytesOf(chunk.subarray(0, filled)));
      file.write(bytesOf(ends), endsAt);
      file.write(level4Header('data_2', width, rowCount, 'double'), headerAt);
    },
  };
}
