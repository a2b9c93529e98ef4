// The checks of one class: by itself, and then with all its components.
import { breakdownOf, type Breakdown } from '../balance/breakdown';
import {
  awaitsConnections,
  checkLocalBalance,
  checkWholeBalance,
  hasFinalTotals,
  totalsOf,
} from '../balance/check-balance';
import { isModelLike } from '../balance/components';
import { checkConnectorBalance } from '../balance/connector-balance';
import { rootOf } from '../balance/equation-system';
import { asksCardinality, localBalances, type LocalBalance } from '../balance/local-balance';
import { contains, type Sources } from '../balance/suspects';
import { describeCounts } from '../balance/wording';
import { hasErrors, type Diagnostic } from '../diagnostics';
import type { FlatModel } from '../flat/flat-model';
import { flatten } from '../flat/flatten';
import { instancesBelow } from '../flat/instances';
import { checkDeclarations } from '../instance/check-class';
import type { ClassScope } from '../instance/environment';
import { functionOf } from '../instance/functions';
import { instantiate } from '../instance/instantiate';
import { attempt } from '../instance/navigation';
import { checkUnitTexts } from '../units/check-unit-texts';
import { checkFunctionUnits, checkUnits } from '../units/check-units';
import { checkScopes } from './access';
import type { CheckContext, ClassCheck } from './check-types';
import { sourcesOf, unitOptionsOf } from './sources';

export interface ClassOutcome {
  readonly diagnostics: readonly Diagnostic[];
  /** For a model, block or class. */
  readonly check?: ClassCheck;
  /** Whether `checkWhole` has anything to add. */
  readonly needsWhole?: boolean;
}

/** A class in a partial package is completed by the packages that extend it. */
export function mustBalance(scope: ClassScope): boolean {
  for (let frame = scope.enclosing; frame; frame = frame.node.scope.enclosing) {
    if (frame.definition.restriction === 'package' && frame.definition.isPartial) return false;
  }
  return attempt(() => scope.isPartial) === false;
}

function summaryOf({ local, flat, undecided }: Omit<ClassCheck, 'summary' | 'scope'>): string {
  if (!local)
    return flat ? describeCounts(flat) : `not counted: ${undecided?.replace(/\.$/, '') ?? 'there are errors'}`;
  if (!flat || (flat.equations === local.equations && flat.unknowns === local.unknowns)) return describeCounts(local);
  return `${describeCounts(local)} (flattened: ${describeCounts(flat)})`;
}

function summarized(check: Omit<ClassCheck, 'summary'>): ClassCheck {
  return { ...check, summary: summaryOf(check) };
}

function sourcesFor(context: CheckContext, scope: ClassScope): Sources {
  return sourcesOf(context, scope, ({ file }) => file === scope.definition.range.file);
}

/** Flattens only the class's own text. */
export function flattenLocally(
  { environment, externals, checkpoint }: CheckContext,
  scope: ClassScope,
  beforeFolding?: (model: FlatModel) => FlatModel,
): { balance?: LocalBalance; undecided?: string; diagnostics: readonly Diagnostic[] } {
  const options = { checkOnly: true, shallow: true, externals, checkpoint, beforeFolding };
  const { model, undecided, diagnostics } = flatten(environment, scope, options);
  const balance = model && localBalances(model)(rootOf(model));
  return { balance, undecided: undecided ?? balance?.undecided, diagnostics };
}

/** A component may give an equation itself for an input that is left open, by asking for its `cardinality`. */
function isBalancedWhole({ environment, externals, checkpoint }: CheckContext, scope: ClassScope): boolean {
  const { model } = flatten(environment, scope, { checkOnly: true, externals, checkpoint });
  const totals = model && totalsOf(localBalances(model)(rootOf(model)));
  return (
    !!totals &&
    totals.equations === totals.unknowns &&
    instancesBelow(rootOf(model)).some(({ equations }) => equations.some(asksCardinality))
  );
}

function checkModelLocally(context: CheckContext, scope: ClassScope): ClassOutcome {
  const sources = sourcesFor(context, scope);
  const isOwn: Sources['isShown'] = (range) => contains(scope.definition.range, range);
  const found: Diagnostic[] = [];
  const { balance, undecided, diagnostics } = flattenLocally(context, scope, (model) => {
    found.push(...checkUnits(model, unitOptionsOf(context, { ...sources, isShown: isOwn })).diagnostics);
    return model;
  });
  // Only models and blocks must balance. A `class` without equations is used like a record.
  const isData = scope.restriction === 'class' && balance?.equations.length === 0;
  const isComplete = !!balance && !isData && !hasErrors(diagnostics) && mustBalance(scope);
  const faults = isComplete ? checkLocalBalance(balance, sources) : [];
  const isExcused = faults.length > 0 && balance!.hasSubmodels && isBalancedWhole(context, scope);
  const reason = isExcused ? 'its components adapt to their connections' : undecided;
  const check = summarized({ scope, local: reason === undefined ? balance?.counts : undefined, undecided: reason });
  const needsWhole = balance ? isComplete : undecided !== undefined && mustBalance(scope);
  return { diagnostics: [...diagnostics, ...found, ...(isExcused ? [] : faults)], check, needsWhole };
}

function checkOtherClass(context: CheckContext, scope: ClassScope): Diagnostic[] {
  const { environment, externals, checkpoint } = context;
  const diagnostics = checkDeclarations(environment, scope, { externals, checkpoint });
  if (hasErrors(diagnostics) || scope.definition.content.kind !== 'long') return diagnostics;
  if (scope.isFunction) {
    const options = unitOptionsOf(
      context,
      sourcesOf(context, scope, (range) => contains(scope.definition.range, range)),
    );
    return [...diagnostics, ...(attempt(() => checkFunctionUnits(functionOf(scope).typed, options)) ?? [])];
  }
  if (scope.restriction !== 'connector') return diagnostics;
  const { model } = instantiate(environment, scope, { checkOnly: true, externals, checkpoint });
  return model ? [...diagnostics, ...checkConnectorBalance(model.root)] : diagnostics;
}

export function checkLocally(context: CheckContext, scope: ClassScope): ClassOutcome {
  const outcome = isModelLike(scope)
    ? checkModelLocally(context, scope)
    : { diagnostics: checkOtherClass(context, scope) };
  const texts = context.units === 'off' ? [] : checkUnitTexts(scope.definition, context.unitTable);
  return { ...outcome, diagnostics: [...outcome.diagnostics, ...texts, ...checkScopes(scope.definition)] };
}

/** `local` is what `checkLocally` gave. Only new diagnostics are given back. */
export function checkWhole(context: CheckContext, local: ClassOutcome): ClassOutcome {
  const { environment, externals, checkpoint, analyze } = context;
  const { scope } = local.check!;
  const beforeFolding = (model: FlatModel): FlatModel =>
    checkUnits(model, { ...unitOptionsOf(context, sourcesFor(context, scope)), mode: 'off' }).model;
  const { model, diagnostics } = flatten(environment, scope, { checkOnly: true, externals, checkpoint, beforeFolding });
  if (!model) return { diagnostics, check: local.check };
  const balance = localBalances(model)(rootOf(model));
  if (!hasFinalTotals(balance)) return { diagnostics, check: local.check };
  // Without components, the totals differ from the local counts only in how they treat inputs.
  const flat = totalsOf(balance);
  const check = {
    ...summarized({ ...local.check!, flat: balance.hasSubmodels || !local.check!.local ? flat : undefined }),
    flat,
  };
  if (hasErrors(local.diagnostics) || hasErrors(diagnostics)) return { diagnostics, check };
  const faults = checkWholeBalance(balance, sourcesFor(context, scope));
  const isRunnable = faults.length === 0 && balance.supplied.length === 0 && !awaitsConnections(balance);
  return { diagnostics: [...diagnostics, ...faults, ...((isRunnable && analyze?.(model)) || [])], check };
}

/** What a click on the lens shows. The lists are empty where the class cannot be counted, and the summary says why. */
export function balanceBreakdown(context: CheckContext, scope: ClassScope): Breakdown & { readonly summary: string } {
  const { balance, undecided } = flattenLocally(context, scope);
  const summary = summaryOf({ local: undecided === undefined ? balance?.counts : undefined, undecided });
  return {
    summary,
    ...(balance ? breakdownOf(balance, (file) => context.libraries.textOf(file)) : { unknowns: [], equations: [] }),
  };
}
