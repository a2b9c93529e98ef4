// Answers the requests about one class.
import { describeCounts } from '../../../language/balance/wording';
import { balanceBreakdown, checkLocally } from '../../../language/check/check-class';
import { isModel } from '../../../language/check/check-file';
import { fail, hasErrors, type Diagnostic, type SourceRange } from '../../../language/diagnostics';
import { printFlatModel } from '../../../language/flat/print-model';
import type { ClassScope } from '../../../language/instance/environment';
import { equationStructureOf } from '../../project/analyze';
import type { Project } from '../../project/project';
import type { Location, Problem, ResultOf } from '../../protocol/lsp';
import { locationOf } from '../source';
import type { ModelRequest } from './messages';

type Answer<Name extends ModelRequest> = (
  project: Project,
  scope: ClassScope,
  checkpoint: () => void,
) => ResultOf<Name>;

function located<T extends { readonly range?: SourceRange }>(
  { libraries }: Project,
  items: readonly T[],
): (Omit<T, 'range'> & { location?: Location })[] {
  return items.map(({ range, ...item }) => ({
    ...item,
    location: range?.file ? locationOf(libraries, range) : undefined,
  }));
}

function requireModel({ definition, qualifiedName, restriction }: ClassScope): void {
  if (!isModel(definition)) fail('usage', `${qualifiedName} is a ${restriction}. Choose a model or a block.`);
}

const ANSWERS: { [Name in ModelRequest]: Answer<Name> } = {
  'acausal/checkClass'(project, scope, checkpoint) {
    const problemsOf = (diagnostics: readonly Diagnostic[]): Problem[] =>
      located(project, diagnostics).map(({ severity, code, message, location }) => ({
        severity,
        code,
        message,
        location,
      }));
    if (!isModel(scope.definition)) {
      const { diagnostics } = checkLocally(project.contextFor(scope.definition.range.file, checkpoint), scope);
      return { summary: `checked as a ${scope.restriction}`, problems: problemsOf(diagnostics) };
    }
    const { model, undecided, diagnostics } = project.flatten(scope, { checkOnly: true, checkpoint });
    const summary = model ? describeCounts(model.counts) : `not counted: ${undecided ?? 'there are errors'}`;
    return { summary, problems: problemsOf(diagnostics) };
  },

  'acausal/flatModel'(project, scope, checkpoint) {
    requireModel(scope);
    const { model, undecided, diagnostics } = project.flatten(scope, { checkOnly: true, checkpoint });
    if (model) return printFlatModel(model);
    const cause = hasErrors(diagnostics)
      ? diagnostics.find(({ severity }) => severity === 'error')!.message
      : undecided;
    return fail('usage', `${scope.qualifiedName} cannot be flattened. ${cause}`);
  },

  'acausal/balance'(project, scope, checkpoint) {
    requireModel(scope);
    const { summary, unknowns, equations } = balanceBreakdown(
      project.contextFor(scope.definition.range.file, checkpoint),
      scope,
    );

    return {
      name: scope.qualifiedName,
      summary,
      unknowns: located(project, unknowns),
      equations: located(project, equations),
    };
  },

  'acausal/equationStructure'(project, scope, checkpoint) {
    requireModel(scope);
    const { rows, columns, loops } = equationStructureOf(project, scope, checkpoint);
    return { name: scope.qualifiedName, rows: located(project, rows), columns: located(project, columns), loops };
  },
};

export function answer(
  name: ModelRequest,
  project: Project,
  scope: ClassScope,
  checkpoint: () => void,
): ResultOf<ModelRequest> {
  return ANSWERS[name](project, scope, checkpoint);
}
