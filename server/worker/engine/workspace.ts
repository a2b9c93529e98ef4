// A project that follows the editor's unsaved texts, and the files on disk.
import { statSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import type { FileSystem } from '../../../language/library/libraries';
import { nodeFileSystem } from '../../project/node-file-system';
import { Project } from '../../project/project';
import type { Sources } from '../../protocol/panel';

function fileStamp(path: string): string {
  try {
    const { mtimeMs, size } = statSync(path);
    return `${mtimeMs} ${size}`;
  } catch {
    return 'absent';
  }
}

/** Only what may hold a class counts, so that saving a result beside a model does not ask for a translation. */
function folderStamp(entries: ReturnType<FileSystem['readFolder']>): string {
  const relevant = entries?.filter(({ name, isFolder }) => isFolder || /\.(mo|order|units\.json)$/i.test(name));
  return JSON.stringify(relevant?.map(({ name }) => name).sort() ?? null);
}

export class Workspace {
  /** Changes whenever anything that a translation has read may have changed. */
  revision = 0;
  private project?: Project;
  private optionsKey = '';
  private unsaved: Sources['unsaved'] = {};
  /** Asking the disk is cheap, and unlike the editor's watchers it also covers libraries outside the workspace. */
  private readonly files = new Map<string, string>();
  private readonly folders = new Map<string, string>();

  constructor(private readonly print: (text: string) => void) {}

  /** A model's relative paths start beside `modelFile`. */
  update({ options, unsaved }: Sources, modelFile: string): Project {
    const optionsKey = JSON.stringify([options, modelFile]);
    if (!this.project || optionsKey !== this.optionsKey) {
      const runFolder = isAbsolute(modelFile) ? dirname(modelFile) : options.workspaceFolders[0];
      this.files.clear();
      this.folders.clear();
      this.project = new Project({
        ...options,
        runFolder: options.trusted ? runFolder : undefined,
        print: this.print,
        fileSystem: this.recordingFileSystem(),
      });
      [this.optionsKey, this.unsaved] = [optionsKey, {}];
      this.revision++;
    }
    const saved = Object.keys(this.unsaved).filter((file) => !(file in unsaved));
    const stale = [...saved, ...this.changedOnDisk()];
    for (const path of stale) this.project.forget(path);
    // Forgetting a folder drops the unsaved texts in it too.
    const edited = Object.keys(unsaved).filter((file) => stale.length > 0 || unsaved[file] !== this.unsaved[file]);
    for (const file of edited) this.project.open(file, unsaved[file]);
    if (stale.length + edited.length > 0) this.revision++;
    this.unsaved = unsaved;
    return this.project;
  }

  private changedOnDisk(): string[] {
    const changed = [
      ...[...this.files].filter(([path, stamp]) => fileStamp(path) !== stamp),
      ...[...this.folders].filter(([path, stamp]) => folderStamp(nodeFileSystem.readFolder(path)) !== stamp),
    ].map(([path]) => path);
    for (const path of changed) {
      this.files.delete(path);
      this.folders.delete(path);
    }
    return changed;
  }

  private recordingFileSystem(): FileSystem {
    return {
      readFile: (path) => {
        this.files.set(path, fileStamp(path));
        return nodeFileSystem.readFile(path);
      },
      readFolder: (path) => {
        const entries = nodeFileSystem.readFolder(path);
        this.folders.set(path, folderStamp(entries));
        return entries;
      },
    };
  }
}
