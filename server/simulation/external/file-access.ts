import { existsSync, readFileSync, realpathSync, lstatSync, statSync } from 'node:fs';
import path from 'node:path';
import { DiagnosticError, fail } from '../../../language/diagnostics';
import { decodeText } from '../../../language/library/decode';
import type { ExternalPolicy } from './policy';

export const MAX_DATA_FILE_BYTES = 500_000_000;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is no folder',
  ENOTEMPTY: 'the folder is not empty',
  EEXIST: 'it exists already',
  ENOSPC: 'the disk is full',
};

/** Turns the names that a model gives into paths, and refuses those that the policy does not allow. */
export class FileAccess {
  /** The model may change it, but the policy's folders stay where they are. */
  workingFolder: string;

  constructor(private readonly policy: ExternalPolicy) {
    this.workingFolder = policy.runFolder;
  }

  /** The absolute path, whether or not there is such a file. */
  resolve(name: string): string {
    if (!/^(modelica|file):\//i.test(name)) return path.resolve(this.workingFolder, name);
    const resolved = this.policy.resolveUri(name);
    return resolved ?? fail('data-file', `The resource '${name}' cannot be found: no such library is loaded.`);
  }

  /** Like `resolve`, but a relative name that is not in the working folder is looked for in the search folders. */
  locate(name: string): string {
    const direct = this.resolve(name);
    if (existsSync(direct)) return direct;
    return (this.policy.searchFolders ?? []).map((folder) => path.resolve(folder, name)).find(existsSync) ?? direct;
  }

  forReading(name: string): string {
    const { readableFolders, runFolder } = this.policy;
    const file = this.locate(name);
    if (readableFolders && ![runFolder, ...readableFolders].some((folder) => isInside(file, folder))) {
      fail('not-allowed', `The model may not read '${file}', which is outside the workspace and its libraries.`);
    }
    return file;
  }

  forWriting(name: string): string {
    const { writing = 'run-folder', runFolder } = this.policy;
    const file = this.resolve(name);
    if (writing === 'nowhere')
      fail('not-allowed', `The model may not change '${file}', because the workspace is not trusted.`);
    if (writing === 'run-folder' && !isInside(file, runFolder)) {
      fail('not-allowed', `The model may not change '${file}', which is outside its run folder, '${runFolder}'.`);
    }
    return file;
  }

  readBytes(name: string): Uint8Array {
    const file = this.forReading(name);
    return attempt('read', file, () => {
      const status = statSync(file);
      if (!status.isFile()) fail('data-file', `Cannot read '${file}': it is not a plain file.`);
      if (status.size > MAX_DATA_FILE_BYTES) {
        fail('limit', `'${file}' is larger than the ${MAX_DATA_FILE_BYTES / 1e6} MB that a data file may have.`);
      }
      return readFileSync(file);
    });
  }

  readLines(name: string): string[] {
    const lines = decodeText(this.readBytes(name)).text.split(/\r\n|\r|\n/);
    if (lines.at(-1) === '') lines.pop();
    return lines;
  }
}

/** Runs a file operation, and reports the system's refusal as a fault of the model's data. */
export function attempt<T>(verb: string, file: string, operation: () => T): T {
  try {
    return operation();
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) throw thrown;
    const { code = '', message } = thrown as NodeJS.ErrnoException;
    return fail('data-file', `Cannot ${verb} '${file}': ${REASONS[code] ?? message}.`);
  }
}

function isInside(file: string, folder: string): boolean {
  const [realFile, realFolder] = [withoutLinks(file), withoutLinks(folder)];
  if (realFile === undefined || realFolder === undefined) return false;
  const relative = path.relative(realFolder, realFile);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** Follows links as far as the path exists. Undefined for a link that leads nowhere, since writing would follow it. */
function withoutLinks(file: string): string | undefined {
  try {
    return realpathSync(file);
  } catch {
    const parent = path.dirname(file);
    if (parent === file) return file;
    if (existsSync(parent) && isLink(file)) return undefined;
    const realParent = withoutLinks(parent);
    return realParent && path.join(realParent, path.basename(file));
  }
}

function isLink(file: string): boolean {
  try {
    return lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}
