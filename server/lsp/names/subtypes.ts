// Finds the classes that build on a class, in the workspace and the libraries in use.
import { interruptAndCheck } from 'langium';
import type { CancellationToken } from 'vscode-languageserver';
import { classesIn } from '../../../language/check/check-file';
import type { ClassScope, Environment } from '../../../language/instance/environment';
import { attempt } from '../../../language/instance/navigation';
import type { ClassDefinition } from '../../../language/syntax/tree';
import { scopeOf } from '../source';
import type { Workspace } from '../workspace';
import type { IndexedClass } from './class-index';

const keyOf = ({ nameRange }: ClassDefinition): string => `${nameRange.start} ${nameRange.file}`;

/** The class on the right of a short definition, or those of the extends clauses. */
export function basesOf(scope: ClassScope): ClassScope[] {
  return attempt(() => (scope.base ? [scope.base] : scope.node.frame.bases.map((base) => base.scope))) ?? [];
}

/** The index tells which classes name a base class of the right name. Only those are looked up. */
export async function subtypesOf(
  workspace: Workspace,
  base: ClassScope,
  reach: 'direct' | 'all',
  token: CancellationToken,
): Promise<ClassScope[]> {
  const byBaseName = new Map<string, IndexedClass[]>();
  for (const entry of await workspace.index.allClasses(token)) {
    for (const name of entry.baseNames) (byBaseName.get(name) ?? byBaseName.set(name, []).get(name)!).push(entry);
  }
  const found = new Map([[keyOf(base.definition), base]]);
  for (const [key, { name }] of found) {
    for (const entry of byBaseName.get(name) ?? []) {
      await interruptAndCheck(token);
      const scope = scopeOfEntry(base.environment, entry);
      const isSubtype = scope && basesOf(scope).some(({ definition }) => keyOf(definition) === key);
      if (isSubtype && !found.has(keyOf(scope.definition))) found.set(keyOf(scope.definition), scope);
    }
    if (reach === 'direct') break;
  }
  return [...found.values()].slice(1);
}

/** By its place, since a file that is not open may be one that no name leads to. */
function scopeOfEntry(environment: Environment, { file, offset }: IndexedClass): ClassScope | undefined {
  const classes = classesIn(environment.libraries.outlineOf(file)?.classes ?? []);
  const definition = classes.find(({ nameRange }) => nameRange.start === offset);
  return definition && scopeOf({ environment }, definition);
}
