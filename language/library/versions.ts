// Library versions (specification 18.8).
import type { SourceRange } from '../diagnostics';
import { annotationEntry, literalString } from '../syntax/annotation-values';
import type { ClassDefinition } from '../syntax/tree';

export interface UsedLibrary {
  readonly version?: string;
  readonly range: SourceRange;
}

/** The entries of a class's `uses` annotation, by library. */
export function usedLibraries(definition: ClassDefinition): Map<string, UsedLibrary> {
  const used = new Map<string, UsedLibrary>();
  for (const library of annotationEntry(definition.content.annotation, 'uses')?.arguments ?? []) {
    if (library.kind !== 'modify') continue;
    const entries = library.modification?.arguments.filter((argument) => argument.kind === 'modify');
    const version = entries?.find((entry) => entry.name.parts[0].name === 'version')?.modification?.value;
    used.set(library.name.parts[0].name, { version: literalString(version), range: library.range });
  }
  return used;
}

/** `4.1.0 beta 2+maint.om` has the numbers 4, 1, 0 and the label `beta 2`. What follows `+` names a build. */
function parseVersion(version: string): { numbers: number[]; label: string } {
  const [, numbers, label] = /^(\d+(?:\.\d+)*)?[ -]*([^+]*)/.exec(version)!;
  return { numbers: numbers?.split('.').map(Number) ?? [], label: label.trim() };
}

/** Negative where `a` is older. A pre-release is older than its release. */
export function compareVersions(a: string, b: string): number {
  const [first, second] = [parseVersion(a), parseVersion(b)];
  for (let index = 0; index < Math.max(first.numbers.length, second.numbers.length); index++) {
    const difference = (first.numbers[index] ?? 0) - (second.numbers[index] ?? 0);
    if (difference !== 0) return difference;
  }
  if (first.label === '' || second.label === '') return second.label.length - first.label.length;
  return first.label.localeCompare(second.label, 'en', { numeric: true });
}

export function isSameMajorVersion(a: string, b: string): boolean {
  return parseVersion(a).numbers[0] === parseVersion(b).numbers[0];
}
