// Which class a command means.
import { closest, distance } from 'fastest-levenshtein';
import { classesIn, isModel } from '../../language/check/check-file';
import { DiagnosticError, fail } from '../../language/diagnostics';
import type { ClassScope, Environment } from '../../language/instance/environment';
import type { Libraries } from '../../language/library/libraries';
import type { ClassDefinition, StoredDefinition } from '../../language/syntax/tree';

const MAX_CANDIDATES = 40;

export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = candidates.length > 0 ? closest(name, [...candidates]) : undefined;
  const isNear =
    nearest !== undefined && distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(1, name.length / 4);
  return isNear ? ` Did you mean '${nearest}'?` : '';
}

/** The models below these classes that are not partial. Reads no more files than it takes to find `limit` of them. */
function runnableBelow(
  libraries: Libraries,
  definitions: readonly ClassDefinition[],
  limit: number,
): ClassDefinition[] {
  const found = classesIn(definitions).filter((definition) => isModel(definition) && !definition.isPartial);
  for (const parent of definitions) {
    for (const name of libraries.storedChildNames(parent)) {
      const child = found.length < limit ? libraries.storedChild(parent, name) : undefined;
      if (child) found.push(...runnableBelow(libraries, [child], limit - found.length));
    }
  }
  return found;
}

export class ModelChooser {
  constructor(
    private readonly libraries: Libraries,
    private readonly environment: Environment,
  ) {}

  /** A name is looked up at the top level, then among the file's classes by the end of their names. */
  named(name: string, stored: StoredDefinition | undefined): ClassScope {
    const found = this.environment.findClass(name);
    if (found) return found;
    const own = this.scopesOf(classesIn(stored?.classes ?? []));
    const endings = own.filter(({ qualifiedName }) => qualifiedName.endsWith(`.${name}`));
    if (endings.length === 1) return endings[0];
    this.failOnSyntax(stored);
    const [first] = name.split('.');
    const isLibraryMissing = first !== name && !this.libraries.topLevel(first);
    const advice = first === 'Modelica' ? " Install it with 'acausal install', or name its folder with --lib." : '';
    const names = own.flatMap(({ qualifiedName, definition }) => [qualifiedName, definition.name]);
    const hint = isLibraryMissing ? ` No library '${first}' is on the library path.${advice}` : didYouMean(name, names);
    return fail('not-found', `There is no class '${name}'.${hint}`);
  }

  ofFile(stored: StoredDefinition): ClassScope {
    const scopes = this.scopesOf(stored.classes);
    const models = scopes.filter(({ definition }) => isModel(definition) && !definition.isPartial);
    if (scopes.length === 1) return scopes[0];
    if (models.length === 1) return models[0];
    this.failOnSyntax(stored);
    if (scopes.length === 0) fail('not-found', `${stored.file} holds no class.`);
    return fail('usage', `${stored.file} holds several classes.${this.candidates(stored.classes)}`);
  }

  requireModel({ definition, qualifiedName, restriction }: ClassScope): void {
    if (isModel(definition)) return;
    fail('usage', `${qualifiedName} is a ${restriction}, not a model.${this.candidates([definition])}`);
  }

  private candidates(definitions: readonly ClassDefinition[]): string {
    const scopes = this.scopesOf(runnableBelow(this.libraries, definitions, MAX_CANDIDATES + 1));
    const lines = scopes.map(({ qualifiedName }) => qualifiedName);
    if (lines.length > MAX_CANDIDATES) lines.splice(MAX_CANDIDATES, Infinity, '…');
    return lines.length > 0 ? ` Choose one with --model:\n  ${lines.join('\n  ')}` : '';
  }

  private scopesOf(definitions: readonly ClassDefinition[]): ClassScope[] {
    return definitions.flatMap((definition) => this.environment.scopeOf(definition) ?? []);
  }

  /** A syntax error is the likelier cause of a class that cannot be found. */
  private failOnSyntax(stored: StoredDefinition | undefined): void {
    const fault = stored?.diagnostics.find(({ severity }) => severity === 'error');
    if (fault) throw new DiagnosticError(fault);
  }
}
