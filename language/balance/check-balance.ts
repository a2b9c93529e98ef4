// Whether a class has as many equations as unknowns, and whether they can be paired.
import { error, type Diagnostic, type RelatedInformation } from '../diagnostics';
import type { FlatModel } from '../flat/flat-model';
import { instancesBelow, isUnknown } from '../flat/instances';
import { dulmageMendelsohn } from '../graph/dulmage-mendelsohn';
import { maximumMatching, UNMATCHED } from '../graph/matching';
import type { Instance } from '../instance/instance-tree';
import { holdsExpandable, isConnector, isModelLike, isSharedOutput } from './components';
import { buildSystem, rootOf, runnableSystem, type EquationSystem } from './equation-system';
import { localBalances, targetOf, type Counts, type LocalBalance } from './local-balance';
import { explainOverdetermined } from './overdetermined';
import { explainSingular } from './singular';
import { MAX_RELATED, placed, type Cause, type Evidence, type Sources } from './suspects';
import { explainUnderdetermined } from './underdetermined';
import { counted, describeCounts } from './wording';

const surplusIn = ({ equations, unknowns }: Counts): number => equations - unknowns;

function unbalanced(model: FlatModel, counts: Counts, how: string, related: RelatedInformation[] = []): Diagnostic {
  const surplus = surplusIn(counts);
  const verdict = `${counted(Math.abs(surplus), 'equation')} too ${surplus > 0 ? 'many' : 'few'}`;
  const { name, nameRange } = model.definition;
  return error('unbalanced', `${name} has ${verdict}: ${describeCounts(counts)}${how}.`, nameRange, { related });
}

function causesIn(system: EquationSystem | undefined, evidence: Evidence): Cause[] {
  if (!system) return [];
  const { overdetermined, underdetermined } = dulmageMendelsohn(system.graph);
  return [
    ...explainOverdetermined(system, overdetermined.rows, evidence),
    ...explainUnderdetermined(system, underdetermined.columns, evidence),
  ];
}

/** What is hidden is modelled too roughly to condemn a class that counts right. */
function isBeyondDoubt(balance: LocalBalance): boolean {
  const { counts, undecided, hasSubmodels, hasOverdeterminedConnectors, dependsOnUse } = balance;
  const isRough = hasSubmodels || hasOverdeterminedConnectors || dependsOnUse || awaitsConnections(balance);
  return !undecided && (surplusIn(counts) !== 0 || !isRough);
}

/** An array of connectors that is empty by default gets its size when it is connected. Until then, sums over it are 0. */
export function awaitsConnections({ instance }: LocalBalance): boolean {
  return instance.components.some((each) => isConnector(each) && !each.isProtected && each.sizes.includes(0));
}

/** Some blocks are meant to be inverted. Inputs are taken as known only where something is plainly wrong. */
function systemOf(balance: LocalBalance): EquationSystem | undefined {
  const system = balance.system(true);
  const hasUnused = !!system && new Set(system.graph.columns).size < system.variables.length;
  return hasUnused || surplusIn(balance.counts) !== 0 ? system : balance.system(false);
}

/** A class by itself, with its components taken to be balanced. */
export function checkLocalBalance(balance: LocalBalance, sources: Sources): Diagnostic[] {
  if (!isBeyondDoubt(balance)) return [];
  const { model, instance, counts } = balance;
  const surplus = surplusIn(counts);
  const evidence: Evidence = {
    ...sources,
    surplusOf: (each) => (each === instance ? surplus : 0),
    isSound: (each) => each !== instance,
  };
  const causes = causesIn(systemOf(balance), evidence).map((cause) => placed(cause, evidence));
  return surplus === 0 ? causes : [unbalanced(model, counts, ''), ...causes];
}

function evidenceOf(model: FlatModel, sources: Sources): Evidence {
  let balances: ReturnType<typeof localBalances> | undefined;
  const balanceOf = (instance: Instance): LocalBalance => (balances ??= localBalances(model))(instance);
  const surplusOf = (instance: Instance): number => {
    const { undecided, hasOverdeterminedConnectors, counts } = balanceOf(instance);
    return undecided || hasOverdeterminedConnectors ? 0 : surplusIn(counts);
  };
  const hasFault = (instance: Instance): boolean => {
    const balance = balanceOf(instance);
    if (surplusOf(instance) !== 0) return true;
    const system = isBeyondDoubt(balance) && !balance.hasOverdeterminedConnectors ? systemOf(balance) : undefined;
    return !!system && maximumMatching(system.graph).columnOfRow.includes(UNMATCHED);
  };
  // Asking once for each class keeps this linear in the size of the model.
  const faulty = new Map<Instance['definition'], boolean>();
  const isSound = (instance: Instance): boolean => {
    if (!instance.parent || surplusOf(instance) !== 0) return false;
    if (!faulty.has(instance.definition)) faulty.set(instance.definition, hasFault(instance));
    return !faulty.get(instance.definition);
  };
  return { ...sources, surplusOf, isSound };
}

function explainWhole(
  model: FlatModel,
  counts: Counts,
  system: EquationSystem | undefined,
  sources: Sources,
): Diagnostic[] {
  const evidence = evidenceOf(model, sources);
  const { surplusOf } = evidence;
  const found = causesIn(system, evidence);
  if (surplusIn(counts) === 0) {
    const causes = found.filter(({ isSymptom }) => !isSymptom).map((cause) => placed(cause, evidence));
    const isSingular = found.some(
      ({ isSymptom, diagnostic }) => isSymptom && (diagnostic.code === 'overdetermined' || causes.length === 0),
    );
    return isSingular ? [explainSingular(system!), ...causes] : found.map((cause) => placed(cause, evidence));
  }
  const causes = found.map((cause) => placed(cause, evidence));
  const submodels = instancesBelow(rootOf(model)).slice(1).filter(isModelLike);
  const faulty = new Map(submodels.filter((each) => surplusOf(each) !== 0).map((each) => [each.definition, each]));
  const related = [...faulty.values()].slice(0, MAX_RELATED).map((each) => ({
    message: `The class ${each.className} of '${each.path}' is unbalanced.`,
    range: each.definition.nameRange,
  }));
  return [unbalanced(model, counts, submodels.length > 0 ? ' with those of its components' : '', related), ...causes];
}

export function checkRunnableBalance(model: FlatModel, sources: Sources): Diagnostic[] {
  return explainWhole(model, model.counts, runnableSystem(model), sources);
}

/** Whether the flat totals of a class mean anything before it is used: something else may have to complete it. */
export function hasFinalTotals(balance: LocalBalance): boolean {
  const { instance, supplied, hasOverdeterminedConnectors } = balance;
  const hasOpenBus = instance.components.some((component) => !component.isProtected && holdsExpandable(component));
  const isState = instance.components.some(isSharedOutput);
  if (
    isState ||
    hasOpenBus ||
    balance.dependsOnUse ||
    (hasOverdeterminedConnectors && (supplied.length > 0 || balance.rootEquations > 0))
  )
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
  if (!hasFinalTotals(balance) || (awaitsConnections(balance) && surplusIn(totalsOf(balance)) === 0)) return [];
  if (supplied.length === 0) return checkRunnableBalance(model, sources);
  const open = new Set(supplied.flatMap(({ variables }) => variables));
  const equations = model.equations.filter(
    (each) => each.origin.kind !== 'unconnected-flow' || !open.has(targetOf(each)!),
  );
  const system = buildSystem(
    model,
    model.variables.filter(isUnknown),
    equations,
    balance.surroundings(surplusIn(totalsOf(balance)) !== 0),
  );
  return explainWhole(model, totalsOf(balance), system, sources);
}
