// What the explanations of too many and too few equations share.
import type { Diagnostic, SourceRange } from '../diagnostics';
import type { Graph } from '../graph/graph';
import { emptyMatching, extendMatching } from '../graph/matching';
import type { Instance } from '../instance/instance-tree';
import type { InstanceInfo } from '../typed/variable';
import { modelAround } from './components';

export interface Sources {
  textOf(file: string): string | undefined;
  /** Whether the file is the user's own, and not a library's. */
  isUsers(file: string): boolean;
  /** Whether a diagnostic may stand there. The editor shows those of one file. */
  isShown(range: SourceRange): boolean;
}

export interface Evidence extends Sources {
  /** Local equations minus local unknowns; 0 where that says nothing. */
  surplusOf(instance: Instance): number;
  /** Whether it is a component whose class has no fault by itself, so that its text is not to blame. */
  isSound(instance: Instance): boolean;
}

/** More faults than these at once are mostly consequences of each other. */
export const MAX_EXPLANATIONS = 8;
export const MAX_RELATED = 12;

/** Highest first; earlier entries of a score outweigh later ones. */
export function byScore(a: { score: readonly number[] }, b: { score: readonly number[] }): number {
  const differing = a.score.findIndex((entry, position) => entry !== b.score[position]);
  return differing < 0 ? 0 : b.score[differing] - a.score[differing];
}

/** Those of `group` that are left without a partner when the others of `rows` choose first. */
export function leftOver(graph: Graph, rows: ReadonlySet<number>, group: readonly number[]): number[] {
  const members = new Set(group);
  const matching = emptyMatching(graph);
  extendMatching(
    graph,
    matching,
    [...rows].filter((row) => !members.has(row)),
  );
  return extendMatching(
    graph,
    matching,
    group.filter((row) => rows.has(row)),
  );
}

export const rangeKey = ({ file, start }: SourceRange): string => `${start} ${file}`;

export function contains(outer: SourceRange, inner: SourceRange): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

/** A likely cause, and the instance whose class holds its text. */
export interface Cause {
  readonly diagnostic: Diagnostic;
  readonly instance: InstanceInfo;
  /** It is only where a fault in the way that sound components are connected comes to light. */
  readonly isSymptom: boolean;
}

/** Moves a diagnostic that may not stand where it is to the nearest component around it, or to the model's name. */
export function placed({ diagnostic, instance, isSymptom }: Cause, evidence: Evidence): Diagnostic {
  const { range, related = [] } = diagnostic;
  const mayStand = (place: SourceRange, holder: InstanceInfo): boolean =>
    evidence.isShown(place) && evidence.isUsers(place.file) && !evidence.isSound(modelAround(holder));
  if (mayStand(range!, instance)) return isSymptom ? { ...diagnostic, fixes: undefined } : diagnostic;
  while (instance.parent && !mayStand(instance.range, instance.parent)) instance = instance.parent;
  const original = { message: 'It is written here.', range: range! };
  return { ...diagnostic, range: instance.range, related: [original, ...related], fixes: undefined };
}
