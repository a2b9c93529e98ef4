import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { createExternals, type ExternalPolicy } from '../../../../server/simulation/external/create-externals';

export const vector = (data) => ({ kind: 'array', sizes: [data.length], data: [...data] });
export const matrix = (rows) => ({ kind: 'array', sizes: [rows.length, rows[0]?.length ?? 0], data: rows.flat() });
export const zeros = (length) => vector(new Array(length).fill(0));
export const rowsOf = ({ sizes: [rows, columns], data }) =>
  Array.from({ length: rows }, (_, i) => data.slice(i * columns, (i + 1) * columns));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'acausal é '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** `call` gives a function's result; `outputs` gives its arguments as it has left them. */
export function externals(policy: Partial<ExternalPolicy> = {}) {
  const library = createExternals({ resolveUri: () => undefined, runFolder: '/nowhere', ...policy });
  const call = (name, ...args) => library.find(name)!.call(args);
  const outputs = (name, ...args) => (library.find(name)!.call(args), args);
  return { call, outputs };
}
