// What only sorting a model's equations can tell.
import { runnableSystem } from '../../language/balance/equation-system';
import { viewOfSystem, type StructureView } from '../../language/balance/structure-view';
import { DiagnosticError, fail, type Diagnostic } from '../../language/diagnostics';
import { failedAssertions } from '../../language/flat/failed-assertions';
import type { FlatModel } from '../../language/flat/flat-model';
import { isUnknown } from '../../language/flat/instances';
import type { ClassScope } from '../../language/instance/environment';
import { lowerClocks } from '../compiler/clocks/lower-clocks';
import { describeStructure } from '../compiler/structure/describe-structure';
import { sortModel } from '../compiler/structure/sort-model';
import type { Project } from './project';

/** A larger model would hold up the editor; it is told the same when it is run. */
const MAX_ANALYZED_EQUATIONS = 4000;
const ANALYZED_CODES = new Set(['singular', 'initial-conditions']);

function sorted(model: FlatModel, checkpoint?: () => void): ReturnType<typeof sortModel> {
  try {
    return sortModel(lowerClocks(model), { tunable: new Set(), checkpoint });
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) return { diagnostics: [thrown.diagnostic] };
    throw thrown;
  }
}

/** Singular systems and faulty initial conditions, in a balanced model that has all its parameters. */
export function analyze(model: FlatModel, checkpoint?: () => void): Diagnostic[] {
  const lacksValue = model.variables.some(
    (each) => !isUnknown(each) && !each.binding && each.attributes.fixed !== false,
  );
  if (lacksValue || model.counts.equations > MAX_ANALYZED_EQUATIONS) return [];
  const found = sorted(model, checkpoint).diagnostics.filter(({ code }) => ANALYZED_CODES.has(code));
  const causes = found.some(({ code }) => code === 'singular') ? failedAssertions(model) : [];
  return causes.length > 0 ? causes : found;
}

/** The sorted system where there is one, and otherwise the equations as they are written, with their faulty parts. */
export function equationStructureOf(project: Project, scope: ClassScope, checkpoint?: () => void): StructureView {
  const { model, undecided, diagnostics } = project.flatten(scope, { checkOnly: true, checkpoint });
  if (!model) {
    const cause = undecided ?? diagnostics.find(({ severity }) => severity === 'error')?.message;
    fail('not-counted', `${scope.qualifiedName} cannot be flattened. ${cause}`, scope.definition.nameRange);
  }
  const view = viewOfSystem(runnableSystem(model));
  const isSound = [...view.rows, ...view.columns].every(({ fault }) => !fault);
  const system = isSound || model.stateMachines ? sorted(model, checkpoint).system : undefined;
  return system ? describeStructure(system) : view;
}
