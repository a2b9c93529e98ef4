// Results as RFC 4180 text.
import type { AtomicFile } from './atomic-file';
import type { RowEncoder, StoredVariable } from './result';

const CHUNK_LENGTH = 1 << 18;

/** A text cell. A leading apostrophe keeps a spreadsheet from running it as a formula. */
export function csvText(text: string): string {
  const safe = /^(\s*[=+\-@]|[\t\r])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function csvEncoder(file: AtomicFile, variables: readonly StoredVariable[]): RowEncoder {
  const header = ['time', ...variables.map(({ name }) => csvText(name))].join(',');
  // Without a byte-order mark, spreadsheets misread names that are not ASCII.
  let pending = `${/[^\0-\x7f]/.test(header) ? '\ufeff' : ''}${header}\r\n`;

  // Printing a number is the cost, so aliases share a cell, and a cell is printed only when it changes.
  const sources: StoredVariable[] = [];
  const positions = new Map<string, number>();
  const sourceOf = Int32Array.from(variables, (variable) => {
    const key = `${variable.slot} ${variable.factor} ${variable.offset}`;
    if (!positions.has(key)) positions.set(key, sources.push(variable) - 1);
    return positions.get(key)!;
  });
  const last = new Float64Array(sources.length).fill(NaN);
  const cells = sources.map(() => '');
  const row = new Array<string>(variables.length + 1).fill('');

  return {
    addRow(time, slots) {
      for (let source = 0; source < sources.length; source++) {
        const { slot, factor, offset } = sources[source];
        const value = factor * slots[slot] + offset;
        if (value === last[source]) continue;
        last[source] = value;
        cells[source] = Number.isNaN(value) ? '' : String(value);
      }
      row[0] = String(time);
      for (let column = 0; column < sourceOf.length; column++) row[column + 1] = cells[sourceOf[column]];
      pending += `${row.join(',')}\r\n`;
      if (pending.length < CHUNK_LENGTH) return;
      file.write(pending);
      pending = '';
    },
    finish: () => file.write(pending),
  };
}
