import type { FileSystem } from './libraries';
import { folderOf, nameOf } from './paths';

/** A file system of the given files, by absolute path. It follows later changes to `files`. */
export function memoryFileSystem(files: Record<string, string | Uint8Array>): FileSystem {
  return {
    readFile(path) {
      const content = Object.hasOwn(files, path) ? files[path] : undefined;
      return typeof content === 'string' ? new TextEncoder().encode(content) : content;
    },
    readFolder(folder) {
      const entries = new Map<string, boolean>();
      for (const file of Object.keys(files)) {
        for (let path = file; folderOf(path) !== path; path = folderOf(path)) {
          if (folderOf(path) === folder) entries.set(nameOf(path), path !== file);
        }
      }
      return entries.size > 0 ? [...entries].map(([name, isFolder]) => ({ name, isFolder })) : undefined;
    },
  };
}
