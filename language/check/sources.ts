// Whose text is whose.
import type { Sources } from '../balance/suspects';
import type { SourceRange } from '../diagnostics';
import type { ClassScope } from '../instance/environment';
import { PACKAGE_FILE } from '../library/file-store';
import { folderOf, isInside, nameOf } from '../library/paths';
import type { UnitOptions } from '../units/unit-judge';
import type { CheckContext } from './check-types';

/** The user's own files are the open ones, and those of the class's library or, outside any, of its folder. */
export function sourcesOf(
  { libraries }: CheckContext,
  scope: ClassScope,
  isShown: (range: SourceRange) => boolean,
): Sources {
  const { file } = scope.definition.range;
  const top = libraries.topLevel(scope.qualifiedName.split('.')[0])?.range.file ?? file;
  const isNear = (other: string): boolean =>
    nameOf(top) === PACKAGE_FILE ? isInside(other, folderOf(top)) : folderOf(other) === folderOf(file);
  return {
    textOf: (path) => libraries.textOf(path),
    isUsers: (path) => path === file || libraries.isOpen(path) || isNear(path),
    isShown,
  };
}

export function unitOptionsOf({ unitTable, units, convertUnits }: CheckContext, sources: Sources): UnitOptions {
  return { ...sources, table: unitTable, mode: units, convert: convertUnits };
}
