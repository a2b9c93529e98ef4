import { PACKAGE_FILE } from './file-store';
import type { FileSystem } from './libraries';
import { joinPath } from './paths';

const MAX_DEPTH = 3;
/** Keeps the search quick where a home folder is opened as the workspace. */
const MAX_FOLDERS = 500;

/** Folders that hold no sources of the user's. */
export function isSkippedFolder(name: string): boolean {
  return name.startsWith('.') || name === 'node_modules';
}

/** The workspace folder, and those below it that hold a library: `libs` for `libs/MyLib/package.mo`. Nearest first. */
export function libraryFoldersIn(fileSystem: FileSystem, workspaceFolder: string): string[] {
  const found = new Set([workspaceFolder]);
  const queue = [{ folder: workspaceFolder, parent: workspaceFolder, depth: 0 }];
  for (let at = 0; at < Math.min(queue.length, MAX_FOLDERS); at++) {
    const { folder, parent, depth } = queue[at];
    const entries = fileSystem.readFolder(folder) ?? [];
    if (entries.some(({ name }) => name === PACKAGE_FILE)) found.add(parent);
    else if (depth < MAX_DEPTH) {
      for (const { name, isFolder } of entries) {
        if (isFolder && !isSkippedFolder(name))
          queue.push({ folder: joinPath(folder, name), parent: folder, depth: depth + 1 });
      }
    }
  }
  return [...found];
}
