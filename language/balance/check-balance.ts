// Whether a class has as many equations as unknowns, and whether they can be paired.
import { error, type Diagnostic, type RelatedInformation } from '../diagnostics';
import type { FlatModel } from '../flat/flat-model';
import { instancesBelow, isUnknown } from '../flat/instances';
import { dulmageMendelsohn } from '../graph/dulmage-mendelsohn';
import type { Instance } from '../instance/instance-tree';
import { holdsExpandable, isModelLike } from './components';
import { buildSystem, rootOf, runnableSystem, type EquationSystem } from './equation-system';
import { localBalances, targetOf, type Counts, type LocalBalance } from './local-balance';
import { explainOverdetermined } from './overdetermined';
import { MAX_RELATED, type Evidence, type Sources } from './suspects';
import { explainUnderdetermined } from './underdetermined';
import { counted, describeCounts } from './wording';

const surplusIn = ({ equations, unknowns }: Counts): number => equations - unknowns;

function unbalanced(model: FlatModel, counts: Counts, how: string, related: RelatedInformation[] = []): Diagnostic {
  const surplus = surplusIn(counts);
  const verdict = `${counted(Math.abs(surplus), 'equation')} too ${surplus > 0 ? 'many' : 'few'}`;
  const { name, nameRange } = model.definition;
  return error('unbalanced', `${name} has ${verdict}: ${describeCounts(counts)}${how}.`, nameRange, { related });
}

function explain(system: EquationSystem | undefined, evidence: Evidence): Diagnostic[] {
  if (!system) return [];
  const { overdetermined, underdetermined } = dulmageMendelsohn(system.graph);
  return [
    ...explainOverdetermined(system, overdetermined.rows, evidence),
    ...explainUnderdetermined(system, underdetermined.columns, evidence),
  ];
}

/** A class by itself, with its components taken to be balanced. */
export function checkLocalBalance(balance: LocalBalance, sources: Sources): Diagnostic[] {
  const { model, instance, counts, undecided, hasSubmodels, hasOverdeterminedConnectors } = balance;
  const surplus = surplusIn(counts);
  // What is hidden is modelled too roughly to condemn a class that counts right.
  if (undecided || (surplus === 0 && (hasSubmodels || hasOverdeterminedConnectors || balance.dependsOnUse))) return [];
  const causes = explain(balance.system(), { ...sources, surplusOf: (each) => (each === instance ? surplus : 0) });
  return surplus === 0 ? causes : [unbalanced(model, counts, ''), ...causes];
}

function surplusFinder(model: FlatModel): (instance: Instance) => number {
  let balanceOf: ReturnType<typeof localBalances> | undefined;
  return (instance) => {
    const { undecided, hasOverdeterminedConnectors, counts } = (balanceOf ??= localBalances(model))(instance);
    return undecided || hasOverdeterminedConnectors ? 0 : surplusIn(counts);
  };
}

function explainWhole(
  model: FlatModel,
  counts: Counts,
  system: EquationSystem | undefined,
  sources: Sources,
): Diagnostic[] {
  const surplusOf = surplusFinder(model);
  const causes = explain(system, { ...sources, surplusOf });
  if (surplusIn(counts) === 0) return causes;
  const submodels = instancesBelow(rootOf(model)).slice(1).filter(isModelLike);
  const faulty = new Map(submodels.filter((each) => surplusOf(each) !== 0).map((each) => [each.definition, each]));
  const related = [...faulty.values()].slice(0, MAX_RELATED).map((each) => ({
    message: `The class ${each.className} of '${each.path}' is unbalanced.`,
    range: each.definition.nameRange,
  }));
  return [unbalanced(model, counts, submodels.length > 0 ? ' with those of its components' : '', related), ...causes];
}

export function checkRunnableBalance(model: FlatModel, sources: Sources): Diagnostic[] {
  // The definitions that states give to a shared variable are merged only later.
  if (model.stateMachines) return [];
  return explainWhole(model, model.counts, runnableSystem(model), sources);
}

/** Whether the flat totals of a class mean anything before it is used: something else may have to complete it. */
export function hasFinalTotals(balance: LocalBalance): boolean {
  const { model, instance, supplied, hasOverdeterminedConnectors } = balance;
  const hasOpenBus = instance.components.some((component) => !component.isProtected && holdsExpandable(component));
  if (model.stateMachines || hasOpenBus || balance.dependsOnUse || (hasOverdeterminedConnectors && supplied.length > 0))
    return false;
  return !instancesBelow(instance).some((each) => isModelLike(each) && each.definition.isPartial);
}

/** The flat counts, in which all that the surroundings give is known, such as an `outer` variable. */
export function totalsOf({ model, supplied }: LocalBalance): Counts {
  const inputs = new Set(model.inputs);
  const given = supplied.flatMap(({ variables }) => variables);
  const known = given.filter((variable) => !inputs.has(variable) && variable.connection !== 'flow').length;
  return { equations: model.counts.equations, unknowns: model.counts.unknowns - known };
}

/** A class with all its components, in surroundings that give what its connectors and inputs ask for. */
export function checkWholeBalance(balance: LocalBalance, sources: Sources): Diagnostic[] {
  const { model, supplied } = balance;
  if (!hasFinalTotals(balance)) return [];
  if (supplied.length === 0) return checkRunnableBalance(model, sources);
  const open = new Set(supplied.flatMap(({ variables }) => variables));
  const equations = model.equations.filter(
    (each) => each.origin.kind !== 'unconnected-flow' || !open.has(targetOf(each)!),
  );
  const system = buildSystem(model, model.variables.filter(isUnknown), equations, balance.surroundings());
  return explainWhole(model, totalsOf(balance), system, sources);
}
