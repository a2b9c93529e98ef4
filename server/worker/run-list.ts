import type { RunInfo } from '../protocol/results';
import type { StoredRun } from './stored-run';

const isComplete = ({ info }: StoredRun): boolean => info.status === 'finished' || info.status === 'terminated';

/** The runs of one panel: the latest, those that the user keeps or has imported, and the last complete one. */
export class RunList {
  /** The latest simulated run first, then the others from new to old. */
  all: StoredRun[] = [];

  get latest(): StoredRun | undefined {
    return this.all[0]?.info.status === 'imported' ? undefined : this.all[0];
  }

  find(id: number | undefined): StoredRun | undefined {
    return this.all.find(({ info }) => info.id === id);
  }

  /** The last complete run stays, out of sight, so that a cancelled or failed run loses nothing. */
  addLatest(run: StoredRun): void {
    const loose = this.all.filter(({ info }) => !info.isKept);
    const spared = loose.find(isComplete);
    spared?.change({ isShown: false });
    for (const old of loose) if (old !== spared) this.remove(old);
    this.all.unshift(run);
  }

  addImported(run: StoredRun): void {
    this.all.push(run);
  }

  /** Naming an earlier run, or showing it, keeps it. */
  change(id: number, changes: Partial<Pick<RunInfo, 'name' | 'isKept' | 'isShown'>>): void {
    const run = this.find(id);
    const keeps = changes.name !== undefined || (changes.isShown && run !== this.latest);
    run?.change({ ...(keeps && { isKept: true }), ...(changes.isKept && { isShown: true }), ...changes });
  }

  remove(run: StoredRun): void {
    this.all = this.all.filter((each) => each !== run);
    run.rows.dispose();
  }
}
