// Orders tasks into routines, so that each kind of evaluation runs only the code that it needs and none is compiled twice.
import type { Statement } from '../../../language/typed/statement';
import type { Variable } from '../../../language/typed/variable';
import type { Task } from './task';

/** `shared` is needed both for the derivatives and for what is watched. A group's position is its set of uses. */
const GROUPS = ['outputs', 'derivatives', 'watched', 'shared', 'event'] as const;
export type Group = (typeof GROUPS)[number];
const FOR_DERIVATIVES = 1;
const FOR_WATCHING = 2;
const EVENT = 4;

export interface Segment {
  readonly group: Group;
  readonly tasks: Task[];
}

/** The segments come in an order that computes everything. Checks are left out, but what they read is watched. */
export function schedule(
  tasks: readonly Task[],
  derivatives: readonly Variable[],
  watched: readonly Variable[],
  variableCount: number,
): Segment[] {
  const groups = groupsOf(tasks, derivatives, watched, variableCount);
  // A task goes into the first segment of its group that comes after all that it reads.
  const stageOf = new Int32Array(variableCount);
  const stages: (Segment | undefined)[] = [];
  let lastEffect = 0;
  tasks.forEach((task, position) => {
    if (task.timing === 'check' || task.timing === 'event-check') return;
    const hasEffects = task.writes.length === 0;
    let stage = hasEffects ? lastEffect : 0;
    for (const read of task.reads) stage = Math.max(stage, stageOf[read.index]);
    stage += (groups[position] - (stage % GROUPS.length) + GROUPS.length) % GROUPS.length;
    for (const written of task.writes) stageOf[written.index] = stage;
    if (hasEffects) lastEffect = stage;
    (stages[stage] ??= { group: GROUPS[groups[position]], tasks: [] }).tasks.push(task);
  });
  return stages.filter((segment) => segment !== undefined);
}

function groupsOf(
  tasks: readonly Task[],
  derivatives: readonly Variable[],
  watched: readonly Variable[],
  variableCount: number,
): Uint8Array {
  const neededBy = new Uint8Array(variableCount);
  for (const variable of watched) neededBy[variable.index] |= FOR_WATCHING;
  for (const variable of derivatives) neededBy[variable.index] |= FOR_DERIVATIVES;
  const groups = new Uint8Array(tasks.length).fill(EVENT);
  for (let position = tasks.length - 1; position >= 0; position--) {
    const { timing, reads, writes } = tasks[position];
    if (timing === 'event' || timing === 'event-check') continue;
    let group = timing === 'continuous' ? 0 : FOR_WATCHING;
    for (const written of writes) group |= neededBy[written.index];
    for (const read of reads) neededBy[read.index] |= group;
    groups[position] = group;
  }
  return groups;
}

/** Leaves out the assignments whose results `isRecomputed` and no other task reads. */
export function withoutRecomputed(
  tasks: readonly Task[],
  isRecomputed: (variable: Variable) => boolean,
  variableCount: number,
): Task[] {
  const isRead = new Uint8Array(variableCount);
  const kept: Task[] = [];
  for (let position = tasks.length - 1; position >= 0; position--) {
    const task = tasks[position];
    const [target] = task.writes;
    const isAssignment =
      task.statements.length === 1 && task.statements[0].kind === 'assign' && task.writes.length === 1;
    if (isAssignment && !isRead[target.index] && isRecomputed(target)) continue;
    for (const read of task.reads) isRead[read.index] = 1;
    kept.push(task);
  }
  return kept.reverse();
}

/** `walked` are the loops that depend on `homotopy`, and what lies between them. The other tasks need to run only once. */
export function splitAtHomotopy(
  tasks: readonly Task[],
  homotopy: Variable,
): Record<'before' | 'walked' | 'after', Task[]> {
  const affected = new Set([homotopy]);
  const [before, dependent]: Task[][] = [[], []];
  for (const task of tasks) {
    const isAffected = task.reads.some((read) => affected.has(read));
    (isAffected ? dependent : before).push(task);
    if (isAffected) for (const written of task.writes) affected.add(written);
  }
  const needed = new Set<Variable>();
  const [walked, after]: Task[][] = [[], []];
  for (const task of dependent.reverse()) {
    const isWalked = task.isLoop || task.writes.some((written) => needed.has(written));
    (isWalked ? walked : after).push(task);
    if (isWalked) for (const read of task.reads) needed.add(read);
  }
  return { before, walked: walked.reverse(), after: after.reverse() };
}

export function statementsOf(tasks: readonly Task[]): Statement[] {
  return tasks.flatMap((task) => task.statements);
}
