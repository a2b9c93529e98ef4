// The finished runs of a sweep that is under way, so that it can resume. The folder is safe to delete.
import { appendFileSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { SweepRun } from '../../protocol/study';

/** A sweep that ends sooner touches no file. */
const FLUSH_MILLISECONDS = 1000;

function journalFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'acausal', 'sweeps');
}

export class Journal {
  /** Why it cannot be written, if so. The sweep goes on without it. */
  fault?: string;
  private readonly file: string;
  private unwritten: SweepRun[] = [];
  private flushedAt = performance.now();

  constructor(name: string) {
    this.file = join(journalFolder(), `${name}.jsonl`);
  }

  /** A line that was cut short is skipped. */
  read(): SweepRun[] {
    const orNothing = <T>(work: () => T[]): T[] => {
      try {
        return work();
      } catch {
        return [];
      }
    };
    const lines = orNothing(() => readFileSync(this.file, 'utf8').split('\n'));
    return lines.flatMap((line) => orNothing((): SweepRun[] => JSON.parse(line).filter((run: SweepRun) => run.set)));
  }

  add(runs: readonly SweepRun[]): void {
    for (const run of runs) this.unwritten.push(run);
    if (performance.now() - this.flushedAt >= FLUSH_MILLISECONDS) this.flush();
  }

  flush(): void {
    const runs = this.unwritten.splice(0);
    this.flushedAt = performance.now();
    if (runs.length === 0 || this.fault !== undefined) return;
    try {
      mkdirSync(dirname(this.file), { recursive: true });
      appendFileSync(this.file, `\n${JSON.stringify(runs)}`);
    } catch (thrown) {
      this.fault = (thrown as Error).message;
    }
  }

  remove(): void {
    try {
      rmSync(this.file, { force: true });
    } catch {
      // It was never written, in a folder that cannot be entered.
    }
  }
}
