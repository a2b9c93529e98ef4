// Files that appear whole or not at all.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fail } from '../../../language/diagnostics';

const REASONS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
};
const WRONG_PATHS = new Set(['ENOENT', 'ENOTDIR', 'EISDIR']);

/** Turns the system's refusal into a diagnostic about `path`. */
export function whileWriting<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const { code, syscall, message } = thrown as NodeJS.ErrnoException;
    if (!code || !syscall) throw thrown;
    return fail(WRONG_PATHS.has(code) ? 'usage' : 'write-failed', `Cannot write ${path}: ${REASONS[code] ?? message}.`);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** A process that was killed could not remove its temporary file. */
function removeLeftovers(folder: string, prefix: string): void {
  for (const name of fs.readdirSync(folder)) {
    const pid = name.startsWith(prefix) ? /^(\d+)-\w+\.tmp$/.exec(name.slice(prefix.length))?.[1] : undefined;
    if (pid && !isRunning(Number(pid))) fs.rmSync(join(folder, name), { force: true });
  }
}

/** Written under a temporary name beside its place. An earlier file stays whole until `commit`. */
export class AtomicFile {
  size = 0;
  private readonly target: string;
  private readonly temporary: string;
  private descriptor?: number;
  private failure?: unknown;

  constructor(readonly path: string) {
    const existing = whileWriting(path, () => fs.statSync(path, { throwIfNoEntry: false }));
    if (existing && !existing.isFile()) fail('usage', `Cannot write ${path}: it is not a regular file.`);
    this.target = existing ? fs.realpathSync(path) : path;
    const [folder, prefix] = [dirname(this.target), `.${basename(this.target).slice(-100)}.`];
    this.temporary = join(folder, `${prefix}${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    whileWriting(path, () => {
      if (existing) fs.accessSync(path, fs.constants.W_OK);
      removeLeftovers(folder, prefix);
      this.descriptor = fs.openSync(this.temporary, 'wx', existing?.mode);
    });
  }

  /** Appends, or overwrites at `position`. */
  write(data: string | Uint8Array, position = this.size): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    this.attempt(() => {
      for (let done = 0; done < bytes.length;) {
        done += fs.writeSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
      }
    });
    this.size = Math.max(this.size, position + bytes.length);
  }

  commit(path = this.target): void {
    this.attempt(() => {
      this.close();
      fs.renameSync(this.temporary, path);
    });
  }

  discard(): void {
    try {
      this.close();
    } finally {
      fs.rmSync(this.temporary, { force: true });
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private attempt(work: () => void): void {
    if (this.failure) throw this.failure;
    try {
      whileWriting(this.path, work);
    } catch (thrown) {
      this.failure = thrown;
      this.discard();
      throw thrown;
    }
  }
}

export function writeAtomically(path: string, data: string | Uint8Array): void {
  const file = new AtomicFile(path);
  file.write(data);
  file.commit();
}
