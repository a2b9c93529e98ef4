// Components that are each sound, connected so that their equations cannot be paired with the unknowns.
import { error, type Diagnostic } from '../diagnostics';
import type { Algorithm, Equality } from '../flat/flat-model';
import { dulmageMendelsohn } from '../graph/dulmage-mendelsohn';
import { columnsOf } from '../graph/graph';
import type { Instance } from '../instance/instance-tree';
import type { InstanceInfo } from '../typed/variable';
import { modelAround } from './components';
import type { EquationSystem } from './equation-system';
import { targetOf } from './local-balance';
import { MAX_RELATED } from './suspects';
import { listed } from './wording';

/** The model's own component that holds the instance. */
function topOf(instance: InstanceInfo): InstanceInfo {
  while (instance.parent?.parent) instance = instance.parent;
  return instance;
}

/** The components that prescribe a value by themselves. Those that fix a connector's variable, as a ground does, come second. */
function sourcesAmong({ graph, rows, variables }: EquationSystem, conflict: readonly number[]): InstanceInfo[] {
  const written = conflict.filter((row) => rows[row]?.origin.instance.parent && rows[row].origin.kind !== 'connection');
  const prescribing = written.filter((row) => columnsOf(graph, row).length === 1);
  const isOwnVariable = (row: number): boolean => {
    const owner = variables[columnsOf(graph, row)[0]].owner!;
    return modelAround(owner) === (owner as Instance);
  };
  const choices = [prescribing.filter(isOwnVariable), prescribing, written].map((choice) => [
    ...new Set(choice.map((row) => topOf(rows[row]!.origin.instance))),
  ]);
  return choices.find(({ length }) => length > 1) ?? choices[2];
}

export function explainSingular(system: EquationSystem): Diagnostic {
  const { root, rows, variables, graph } = system;
  const { overdetermined, underdetermined } = dulmageMendelsohn(graph);
  const open = overdetermined.rows
    .map((row) => rows[row])
    .filter((row): row is Equality | Algorithm => row?.origin.kind === 'unconnected-flow');
  const connectors = [...new Set(open.map((equation) => targetOf(equation)!.owner!.path))];
  const sources = sourcesAmong(system, overdetermined.rows);
  const isOfFlows = overdetermined.columns.some((column) => variables[column].connection === 'flow');
  const lacksFlows = underdetermined.columns.some((column) => variables[column].connection === 'flow');
  const undetermined = listed(
    underdetermined.columns.map((column) => variables[column].name),
    3,
  );

  const names = listed(sources.map(({ path }) => path));
  let cause = `${sources.length > 1 ? `${names} determine the same quantity` : `${names || 'it'} determines a quantity twice`}, and nothing determines ${undetermined}.`;
  if (connectors.length > 0)
    cause = `${listed(connectors)} ${connectors.length > 1 ? 'are' : 'is'} not connected, and nothing determines ${undetermined}.`;
  else if (isOfFlows) cause += ' Are ideal sources of a flow in series, or is a ground missing?';
  else if (lacksFlows) cause += ' Are ideal sources in parallel, or is one shorted?';
  const related = sources.slice(0, MAX_RELATED).map(({ path, range }) => ({ message: `'${path}' takes part.`, range }));
  const { name, nameRange } = root.definition;
  return error('singular', `${name} has as many equations as unknowns, but cannot be solved: ${cause}`, nameRange, {
    related,
  });
}
