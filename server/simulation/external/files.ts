// Modelica.Utilities.Streams and Files.
import fs from 'node:fs';
import path from 'node:path';
import { fail } from '../../../language/diagnostics';
import type { ArrayValue, ExternalFunction } from '../../../language/typed/value';
import { findMatrix, rowMajorData } from '../mat/mat-matrix';
import { readMatFile } from '../mat/read-mat';
import { MAT_FORMATS, writeMatFile } from '../mat/write-mat';
import { type ExternalLibrary, fill, impure, type Numbers, pure } from './definition';
import { attempt, type FileAccess } from './file-access';
import type { ExternalPolicy } from './policy';

const FileType = { none: 1, regular: 2, folder: 3, special: 4 } as const;

/** The library's own path functions split at `/` on every system. */
export const withSlashes = (file: string): string => file.split(path.sep).join('/');

export function streamFunctions(files: FileAccess, policy: ExternalPolicy): ExternalLibrary {
  // `readLine` is called once for each line, so the last file is kept while it is unchanged.
  let cached: { stamp: string; lines: string[] } | undefined;
  const linesOf = (name: string): string[] => {
    const file = files.forReading(name);
    const { mtimeMs, size } = attempt('read', file, () => fs.statSync(file));
    const stamp = `${file} ${mtimeMs} ${size}`;
    if (cached?.stamp !== stamp) cached = { stamp, lines: files.readLines(file) };
    return cached.lines;
  };
  return {
    ModelicaError: pure(([message]: [string]) => fail('assertion', message)),
    ModelicaInternal_print: impure(([text, name]: [string, string]) => {
      if (name === '') return policy.print?.(text);
      const file = files.forWriting(name);
      attempt('write', file, () => fs.appendFileSync(file, `${text}\n`));
    }),
    ModelicaInternal_countLines: pure(([name]: [string]) => linesOf(name).length),
    ModelicaInternal_readFile: pure(([name, lines]: [string, ArrayValue]) => fill(lines, linesOf(name))),
    ModelicaInternal_readLine: pure((args: [string, number, number]) => {
      const line: string | undefined = linesOf(args[0])[args[1] - 1];
      args[2] = line === undefined ? 1 : 0;
      return line ?? '';
    }),
    ModelicaStreams_closeFile: pure(() => void (cached = undefined)),
  };
}

export function fileFunctions(files: FileAccess): ExternalLibrary {
  const changing = (verb: string, operation: (file: string) => void): ExternalFunction =>
    impure(([name]: [string]) => {
      const file = files.forWriting(name);
      attempt(verb, file, () => operation(file));
    });
  const namesIn = (name: string): string[] => {
    const folder = files.forReading(name);
    return attempt('list', folder, () => fs.readdirSync(folder).sort());
  };
  return {
    ModelicaInternal_fullPathName: pure(([name]: [string]) => {
      const full = withSlashes(files.locate(name));
      return /[\\/]$/.test(name) && !full.endsWith('/') ? `${full}/` : full;
    }),
    ModelicaInternal_stat: pure(([name]: [string]) => {
      const file = files.forReading(name);
      if (name === '' || !fs.existsSync(file)) return FileType.none;
      const status = fs.statSync(file);
      return status.isFile() ? FileType.regular : status.isDirectory() ? FileType.folder : FileType.special;
    }),
    ModelicaInternal_getNumberOfFiles: pure(([name]: [string]) => namesIn(name).length),
    ModelicaInternal_readDirectory: pure(([name, , names]: [string, number, ArrayValue]) => fill(names, namesIn(name))),
    ModelicaInternal_mkdir: changing('create', (folder) => fs.mkdirSync(folder)),
    ModelicaInternal_rmdir: changing('remove', (folder) => fs.rmdirSync(folder)),
    ModelicaInternal_removeFile: changing('remove', (file) => fs.unlinkSync(file)),
    ModelicaInternal_rename: impure(([oldName, newName]: [string, string]) => {
      const [from, to] = [files.forWriting(oldName), files.forWriting(newName)];
      attempt('rename', from, () => fs.renameSync(from, to));
    }),
    ModelicaInternal_copyFile: impure(([oldName, newName]: [string, string]) => {
      const [from, to] = [files.forReading(oldName), files.forWriting(newName)];
      attempt(`copy '${from}' to`, to, () => fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL));
    }),
    ModelicaInternal_temporaryFileName: impure(() => withSlashes(files.resolve(`temporary-${crypto.randomUUID()}`))),
  };
}

export function matrixFileFunctions(files: FileAccess): ExternalLibrary {
  const read = (file: string, name: string): ReturnType<typeof findMatrix> =>
    findMatrix(readMatFile(files.readBytes(file), file), name, file);
  return {
    ModelicaIO_readMatrixSizes: pure(([file, name, sizes]: [string, string, Numbers]) => {
      const { rows, columns } = read(file, name);
      fill(sizes, [rows, columns]);
    }),
    ModelicaIO_readRealMatrix: pure(
      ([file, name, target, rows, columns]: [string, string, Numbers, number, number]) => {
        const matrix = read(file, name);
        if (matrix.rows !== rows || matrix.columns !== columns) {
          const sizes = `[${matrix.rows}, ${matrix.columns}], but the model asks for [${rows}, ${columns}]`;
          fail('data-file', `The matrix '${name}' in '${file}' has the size ${sizes}.`);
        }
        fill(target, rowMajorData(matrix));
      },
    ),
    ModelicaIO_writeRealMatrix: impure((args: [string, string, Numbers, number, number, number, string]) => {
      const [fileName, name, values, rows, columns, isAppended, asked] = args;
      const format = MAT_FORMATS.find((known) => known === asked);
      if (!format) fail('unsupported', `MAT-files are written in the formats 4, 6 and 7, but not in '${asked}'.`);
      const file = files.forWriting(fileName);
      const earlier = isAppended && fs.existsSync(file) ? readMatFile(files.readBytes(file), file) : [];
      const data = rowMajorData({ rows: columns, columns: rows, data: Float64Array.from(values.data) });
      const matrices = [...earlier.filter((matrix) => matrix.name !== name), { name, rows, columns, data }];
      attempt('write', file, () => fs.writeFileSync(file, writeMatFile(matrices, format)));
      return 1;
    }),
  };
}
