// What the editor shows for a file.
import { contains } from '../balance/suspects';
import { hasErrors, type Diagnostic } from '../diagnostics';
import type { ClassScope } from '../instance/environment';
import { attempt } from '../instance/navigation';
import { nestedClassesOf } from '../syntax/scanned-class';
import type { ClassDefinition, StoredDefinition } from '../syntax/tree';
import { checkLocally, checkWhole, type ClassOutcome } from './check-class';
import type { CheckContext, CheckProgress, ClassCheck, FileCheck } from './check-types';

/** Further missing or surplus equations follow from text that could not be read. */
const COUNTING_CODES = new Set(['unbalanced', 'overdetermined', 'underdetermined', 'unbalanced-connector']);

export function classesIn(definitions: readonly ClassDefinition[]): ClassDefinition[] {
  return definitions.flatMap((definition) => [definition, ...classesIn(nestedClassesOf(definition))]);
}

export function isModel({ restriction }: ClassDefinition): boolean {
  return restriction === 'model' || restriction === 'block' || restriction === 'class';
}

/** A class of a user's guide has nothing to count. */
function deservesLens({ scope, local }: ClassCheck): boolean {
  return scope.restriction !== 'class' || !local || local.equations + local.unknowns > 0;
}

class Findings {
  private readonly diagnostics = new Map<string, Diagnostic>();
  private readonly classes = new Map<ClassScope, ClassCheck>();

  constructor(private readonly file: string) {}

  get result(): FileCheck {
    const diagnostics = [...this.diagnostics.values()].sort((a, b) => a.range!.start - b.range!.start);
    return { diagnostics, classes: [...this.classes.values()].filter(deservesLens) };
  }

  /** One of a kind stands at a place: a fault of a class is found again in each class that uses it. */
  add(diagnostic: Diagnostic): void {
    const key =
      diagnostic.code === 'missing-library' ? diagnostic.code : `${diagnostic.code} ${diagnostic.range!.start}`;
    if (!this.diagnostics.has(key)) this.diagnostics.set(key, diagnostic);
  }

  /** An error in another file is shown on the class that it spoils. A warning there is that file's business. */
  addOutcome({ definition }: ClassScope, { diagnostics, check }: ClassOutcome): void {
    if (check) this.classes.set(check.scope, check);
    for (const diagnostic of diagnostics) {
      const { range, severity, related = [] } = diagnostic;
      if (range?.file === this.file) this.add(diagnostic);
      else if (severity === 'error') {
        const place = related.find((note) => contains(definition.range, note.range))?.range ?? definition.nameRange;
        const notes = [...(range ? [{ message: 'The fault is here.', range }] : []), ...related];
        this.add({ ...diagnostic, range: place, related: notes, fixes: undefined });
      }
    }
  }
}

/** Yields after each class, so that the caller can answer other requests or give up. */
export function* checkFileInSteps(
  context: CheckContext,
  stored: StoredDefinition,
): Generator<CheckProgress, FileCheck> {
  const findings = new Findings(stored.file);
  for (const diagnostic of stored.diagnostics) findings.add(diagnostic);
  yield { stage: 'syntax', result: findings.result };

  const pending: ClassOutcome[] = [];
  for (const definition of classesIn(stored.classes)) {
    const scope = attempt(() => context.environment.scopeOf(definition));
    if (!scope) continue;
    const outcome = checkLocally(context, scope);
    if (hasErrors(definition.content.diagnostics)) {
      findings.addOutcome(scope, {
        ...outcome,
        diagnostics: outcome.diagnostics.filter(({ code }) => !COUNTING_CODES.has(code)),
      });
    } else {
      findings.addOutcome(scope, outcome);
      if (outcome.needsWhole) pending.push(outcome);
    }
    yield { stage: 'local' };
  }
  for (const diagnostic of context.libraries.diagnostics)
    if (diagnostic.range?.file === stored.file) findings.add(diagnostic);
  yield { stage: 'local', result: findings.result };

  for (const local of pending) {
    findings.addOutcome(local.check!.scope, checkWhole(context, local));
    yield { stage: 'whole' };
  }
  yield { stage: 'whole', result: findings.result };
  return findings.result;
}

export function checkFile(context: CheckContext, stored: StoredDefinition): FileCheck {
  const steps = checkFileInSteps(context, stored);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
