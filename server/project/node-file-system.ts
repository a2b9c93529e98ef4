import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { FileSystem } from '../../language/library/libraries';
import { MAX_FILE_SIZE } from '../../language/syntax/limits';

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export const nodeFileSystem: FileSystem = {
  readFile(path) {
    try {
      const status = statSync(path);
      if (!status.isFile()) return undefined;
      // The reader refuses such a file by its length alone; untouched zeros cost no memory.
      return status.size > MAX_FILE_SIZE ? new Uint8Array(MAX_FILE_SIZE + 1) : readFileSync(path);
    } catch {
      return undefined;
    }
  },
  readFolder(path) {
    try {
      return readdirSync(path, { withFileTypes: true }).map((entry) => ({
        name: entry.name,
        isFolder: entry.isSymbolicLink() ? isFolder(join(path, entry.name)) : entry.isDirectory(),
      }));
    } catch {
      return undefined;
    }
  },
};
