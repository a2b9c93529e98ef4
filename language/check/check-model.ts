// Flattens a class as it would be run, with the unit and balance checks.
import { error, type Diagnostic } from '../diagnostics';
import type { FlattenOptions, FlattenResult } from '../flat/flat-model';
import { flatten } from '../flat/flatten';
import type { ClassScope } from '../instance/environment';
import type { CheckContext } from './check-types';

export type ModelOptions = Pick<FlattenOptions, 'overrides' | 'probes' | 'checkOnly'>;

/** An unbalanced model is still given, with errors among the diagnostics. */
export function checkModel(context: CheckContext, scope: ClassScope, options: ModelOptions = {}): FlattenResult {
  const { environment, externals, checkpoint } = context;
  const result = flatten(environment, scope, { ...options, externals, checkpoint });
  const diagnostics: Diagnostic[] = [...result.diagnostics];
  const counts = result.model?.counts;
  if (counts && counts.equations !== counts.unknowns) {
    const message = `${scope.qualifiedName} has ${counts.equations} equations for ${counts.unknowns} unknowns.`;
    diagnostics.push(error('unbalanced', message, scope.definition.nameRange));
  }
  return { ...result, diagnostics };
}
