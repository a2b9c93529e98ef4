// Flattens a class as it would be run, with the unit and balance checks.
import { checkRunnableBalance, checkWholeBalance } from '../balance/check-balance';
import { rootOf } from '../balance/equation-system';
import { localBalances } from '../balance/local-balance';
import type { Sources } from '../balance/suspects';
import { hasErrors, type Diagnostic } from '../diagnostics';
import type { FlatModel, FlattenOptions, FlattenResult } from '../flat/flat-model';
import { flatten } from '../flat/flatten';
import { instancesBelow } from '../flat/instances';
import type { ClassScope } from '../instance/environment';
import { checkUnitTexts } from '../units/check-unit-texts';
import { checkUnits } from '../units/check-units';
import { mustBalance } from './check-class';
import type { CheckContext } from './check-types';
import { sourcesOf, unitOptionsOf } from './sources';

export type ModelOptions = Pick<FlattenOptions, 'overrides' | 'probes' | 'checkOnly'>;

function unitFaultsOf(
  context: CheckContext,
  model: FlatModel,
  sources: Sources,
): { model: FlatModel; diagnostics: Diagnostic[] } {
  const { file } = model.definition.range;
  const isShown: Sources['isShown'] = (range) => range.file === file || context.libraries.isOpen(range.file);
  const checked = checkUnits(model, unitOptionsOf(context, { ...sources, isShown }));
  const definitions = new Set(
    context.units === 'off' ? [] : instancesBelow(rootOf(model)).map(({ definition }) => definition),
  );
  const texts = [...definitions]
    .filter(({ range }) => isShown(range))
    .flatMap((each) => checkUnitTexts(each, context.unitTable));
  return { model: checked.model, diagnostics: [...texts, ...checked.diagnostics] };
}

/** An unbalanced model is still given, with errors among the diagnostics. */
export function checkModel(context: CheckContext, scope: ClassScope, options: ModelOptions = {}): FlattenResult {
  const { environment, externals, checkpoint } = context;
  const sources = sourcesOf(context, scope, () => true);
  const found: Diagnostic[] = [];
  const beforeFolding = (scalar: FlatModel): FlatModel => {
    const { model, diagnostics } = unitFaultsOf(context, scalar, sources);
    found.push(...diagnostics);
    return model;
  };
  const result = flatten(environment, scope, { ...options, externals, checkpoint, beforeFolding });
  const { model, diagnostics } = result;
  if (model && !hasErrors(diagnostics)) {
    if (!options.checkOnly) found.push(...checkRunnableBalance(model, sources));
    else if (mustBalance(scope)) found.push(...checkWholeBalance(localBalances(model)(rootOf(model)), sources));
  }
  return { ...result, diagnostics: [...diagnostics, ...found] };
}
