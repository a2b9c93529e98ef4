import { error, warning, type Diagnostic } from '../diagnostics';
import { MAX_FILE_SIZE } from '../syntax/limits';
import { scanFile } from '../syntax/parse';
import type { StoredDefinition } from '../syntax/tree';
import { decodeText, type Encoding } from './decode';
import type { Position } from './libraries';

const FORBIDDEN_ENCODINGS = new Map<Encoding, string>([
  ['utf-16le', 'UTF-16'],
  ['utf-16be', 'UTF-16'],
  ['windows-1252', 'Windows-1252'],
]);

/** The text of a file, and what has been worked out from it so far. */
export class SourceFile {
  private scanned?: StoredDefinition;
  private lineStarts?: number[];

  private constructor(
    readonly path: string,
    readonly text: string,
    readonly encoding: Encoding,
    /** About the file's size and encoding. */
    readonly diagnostics: readonly Diagnostic[],
  ) {}

  /** `encoding` is that of the file on disk, for which an editor's text stands. */
  static fromText(path: string, text: string, encoding: Encoding = 'utf-8'): SourceFile {
    if (text.length > MAX_FILE_SIZE) return SourceFile.tooLarge(path);
    const forbidden = FORBIDDEN_ENCODINGS.get(encoding);
    if (!forbidden) return new SourceFile(path, text, encoding, []);
    // Specification 13.4. The first character that could have been misread is the place to look.
    const start = encoding === 'windows-1252' ? Math.max(0, text.search(/[\x80-\uffff]/)) : 0;
    const message = `This file is stored as ${forbidden}, but Modelica files must be UTF-8. Save it as UTF-8.`;
    return new SourceFile(path, text, encoding, [warning('encoding', message, { file: path, start, end: start + 1 })]);
  }

  static fromBytes(path: string, bytes: Uint8Array): SourceFile {
    if (bytes.length > MAX_FILE_SIZE) return SourceFile.tooLarge(path);
    const { text, encoding } = decodeText(bytes);
    return SourceFile.fromText(path, text, encoding);
  }

  private static tooLarge(path: string): SourceFile {
    const message = `This file is larger than the limit of ${MAX_FILE_SIZE / 2 ** 20} MB. Keep large tables in data files.`;
    return new SourceFile(path, '', 'utf-8', [error('limit', message, { file: path, start: 0, end: 0 })]);
  }

  get stored(): StoredDefinition {
    return (this.scanned ??= scanFile(this.path, this.text));
  }

  positionOf(offset: number): Position {
    const starts = (this.lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length),
    ]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  }
}
