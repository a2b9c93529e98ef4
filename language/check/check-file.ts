// What the editor shows for a file.
import { hasErrors, type Diagnostic } from '../diagnostics';
import { flatten } from '../flat/flatten';
import { checkDeclarations } from '../instance/check-class';
import { nestedClassesOf } from '../syntax/scanned-class';
import type { ClassDefinition, StoredDefinition } from '../syntax/tree';
import type { CheckContext, CheckProgress, ClassCheck, FileCheck } from './check-types';

export function classesIn(definitions: readonly ClassDefinition[]): ClassDefinition[] {
  return definitions.flatMap((definition) => [definition, ...classesIn(nestedClassesOf(definition))]);
}

export function isModel({ restriction }: ClassDefinition): boolean {
  return restriction === 'model' || restriction === 'block' || restriction === 'class';
}

/** Yields after each class, so that the caller can answer other requests or give up. */
export function* checkFileInSteps(
  context: CheckContext,
  stored: StoredDefinition,
): Generator<CheckProgress, FileCheck> {
  const { environment } = context;
  const diagnostics: Diagnostic[] = [...stored.diagnostics];
  const classes: ClassCheck[] = [];
  yield { stage: 'syntax', result: { diagnostics: [...diagnostics], classes: [] } };
  if (hasErrors(diagnostics)) return { diagnostics, classes };
  for (const definition of classesIn(stored.classes)) {
    const scope = environment.scopeOf(definition);
    if (!scope) continue;
    if (isModel(definition)) {
      const flat = flatten(environment, scope, { ...context, checkOnly: true });
      diagnostics.push(...flat.diagnostics);
      const counts = flat.model?.counts;
      const summary = counts ? `${counts.equations} equations, ${counts.unknowns} unknowns` : 'not counted';
      classes.push({ scope, flat: counts, undecided: flat.undecided, summary });
    } else diagnostics.push(...checkDeclarations(environment, scope, context));
    yield { stage: 'local' };
  }
  yield { stage: 'local', result: { diagnostics, classes } };
  return { diagnostics, classes };
}

export function checkFile(context: CheckContext, stored: StoredDefinition): FileCheck {
  const steps = checkFileInSteps(context, stored);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
