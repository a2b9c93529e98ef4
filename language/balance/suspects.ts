// What the explanations of too many and too few equations share.
import type { Diagnostic, SourceRange } from '../diagnostics';
import type { Graph } from '../graph/graph';
import { emptyMatching, extendMatching } from '../graph/matching';
import type { Instance } from '../instance/instance-tree';
import type { InstanceInfo } from '../typed/variable';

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

/** Moves a diagnostic that may not stand where it is to the nearest component around it, or to the model's name. */
export function shownAt(diagnostic: Diagnostic, instance: InstanceInfo, sources: Sources): Diagnostic {
  const isShown = (place: SourceRange): boolean => sources.isShown(place) && sources.isUsers(place.file);
  const { range, related = [] } = diagnostic;
  if (range && isShown(range)) return diagnostic;
  while (instance.parent && !isShown(instance.range)) instance = instance.parent;
  const original = range ? [{ message: 'It is written here.', range }] : [];
  return { ...diagnostic, range: instance.range, related: [...original, ...related], fixes: undefined };
}
