// Result files. Rows go to disk as they come, so a result may be larger than memory.
import { extname } from 'node:path';
import { fail } from '../../../language/diagnostics';
import { AtomicFile } from './atomic-file';
import type { ResultTable, RowEncoder, StoredVariable } from './result';
import { csvEncoder } from './write-csv';
import { htmlEncoder } from './write-html';
import { matEncoder } from './write-mat';

type CreateEncoder = (file: AtomicFile, variables: readonly StoredVariable[], modelName: string) => RowEncoder;

const ENCODERS = new Map<string, CreateEncoder>([
  ['.csv', csvEncoder],
  ['.mat', matEncoder],
  ['.html', htmlEncoder],
]);

/** Throws unless the name's ending is that of a format. */
export function encoderFor(path: string): CreateEncoder {
  const formats = [...ENCODERS.keys()].join(', ');
  return ENCODERS.get(extname(path).toLowerCase()) ?? fail('usage', `The name ${path} must end in one of ${formats}.`);
}

/** The file appears at `commit`. Whoever stops early calls `discard`, and an earlier file stays whole. */
export class ResultWriter {
  private readonly file: AtomicFile;
  private readonly encoder: RowEncoder;

  constructor(path: string, variables: readonly StoredVariable[], modelName: string) {
    const createEncoder = encoderFor(path);
    this.file = new AtomicFile(path);
    try {
      this.encoder = createEncoder(this.file, variables, modelName);
    } catch (thrown) {
      this.discard();
      throw thrown;
    }
  }

  addRow(time: number, slots: Float64Array): void {
    this.encoder.addRow(time, slots);
  }

  /** `path` stores the rows under another name than was first given. */
  commit(path?: string): void {
    this.encoder.finish();
    this.file.commit(path);
  }

  discard(): void {
    this.file.discard();
  }
}

/** Writes a result that is in memory. A series with one value is constant. */
export function writeResult(path: string, { name, times, series }: ResultTable): void {
  const variables = series.map(({ values, ...facts }, slot) => ({ ...facts, slot, factor: 1, offset: 0 }));
  const writer = new ResultWriter(path, variables, name);
  try {
    const slots = new Float64Array(series.length);
    times.forEach((time, row) => {
      series.forEach(({ values }, slot) => (slots[slot] = values[values.length === 1 ? 0 : row]));
      writer.addRow(time, slots);
    });
    writer.commit();
  } finally {
    writer.discard();
  }
}
