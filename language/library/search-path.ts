// Finds top-level classes in the folders of the library path (specification 13.3 and 18.8.3).
import { stringAnnotation } from '../syntax/annotation-values';
import type { ClassDefinition } from '../syntax/tree';
import { PACKAGE_FILE, type FileStore } from './file-store';
import { folderOf, joinPath, nameOf } from './paths';
import { compareVersions, isSameMajorVersion } from './versions';

interface Candidate {
  readonly name: string;
  readonly file: string;
  /** As the name of the file or folder gives it. */
  readonly version?: string;
}

export function versionOf(definition: ClassDefinition): string | undefined {
  return stringAnnotation(definition.content.annotation, 'version');
}

export class SearchPath {
  private readonly listings = new Map<string, readonly Candidate[]>();

  constructor(private readonly store: FileStore) {}

  forget(): void {
    this.listings.clear();
  }

  names(places: readonly string[]): string[] {
    const isStored = ({ file }: Candidate): boolean =>
      nameOf(file) !== PACKAGE_FILE || this.store.isPackage(folderOf(file));
    return places.flatMap((place) =>
      this.candidatesIn(place)
        .filter(isStored)
        .map(({ name }) => name),
    );
  }

  has(places: readonly string[], name: string): boolean {
    return this.candidatesNamed(places, name).length > 0;
  }

  /** The wanted version, or else the newest with its major number, or else the first place's newest. */
  find(places: readonly string[], name: string, wanted: string | undefined): ClassDefinition | undefined {
    const candidates = this.candidatesNamed(places, name);
    const load = ({ file }: Candidate): ClassDefinition | undefined => {
      const stored = this.store.file(file)?.stored;
      return stored?.within?.parts.length ? undefined : stored?.classes.find((definition) => definition.name === name);
    };

    let ranked = candidates;
    if (wanted !== undefined && candidates.length > 1) {
      const versioned = candidates.flatMap((candidate) => {
        const definition = candidate.version === undefined ? load(candidate) : undefined;
        const version = candidate.version ?? (definition && versionOf(definition));
        return version !== undefined && isSameMajorVersion(version, wanted) ? [{ ...candidate, version }] : [];
      });
      const exact = versioned.filter(({ version }) => compareVersions(version, wanted) === 0);
      ranked = [...exact, ...versioned.sort(newestFirst), ...candidates];
    }
    for (const candidate of ranked) {
      const definition = load(candidate);
      if (definition) return definition;
    }
    return undefined;
  }

  private candidatesNamed(places: readonly string[], name: string): Candidate[] {
    const lowerCase = name.toLowerCase();
    return places.flatMap((place) => this.candidatesIn(place).filter((each) => each.name.toLowerCase() === lowerCase));
  }

  /** A place is a folder of libraries. People also name a library's own folder or file, which works as well. */
  private candidatesIn(place: string): readonly Candidate[] {
    let candidates = this.listings.get(place);
    if (candidates) return candidates;
    if (this.store.isPackage(place) || (place.endsWith('.mo') && this.store.entries(place).size === 0)) {
      const file = this.store.isPackage(place) ? joinPath(place, PACKAGE_FILE) : place;
      candidates = this.store.file(file)?.stored.classes.map(({ name }) => ({ name, file })) ?? [];
    } else {
      candidates = [...this.store.entries(place)]
        .flatMap(([entry, isFolder]) => {
          const match =
            isFolder || entry.endsWith('.mo')
              ? /^([A-Za-z_]\w*)(?: (.+)|-(\d.*))?$/.exec(isFolder ? entry : entry.slice(0, -3))
              : null;
          const file = isFolder ? joinPath(place, entry, PACKAGE_FILE) : joinPath(place, entry);
          return match ? [{ name: match[1], file, version: match[2] ?? match[3] }] : [];
        })
        .sort(newestFirst);
    }
    this.listings.set(place, candidates);
    return candidates;
  }
}

/** A name without a version comes first: it is the copy that someone works on. */
function newestFirst(a: Candidate, b: Candidate): number {
  if (a.version === undefined || b.version === undefined)
    return Number(b.version === undefined) - Number(a.version === undefined);
  return compareVersions(b.version, a.version);
}
