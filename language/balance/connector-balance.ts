// Specification 9.3.1: a connector has as many flow variables as potential ones.
import { warning, type Diagnostic } from '../diagnostics';
import { isUnknown } from '../flat/instances';
import type { Instance } from '../instance/instance-tree';
import { holdsExpandable, leavesOf, overdeterminedNodes } from './components';
import { counted } from './wording';

export function checkConnectorBalance({ components, definition, restriction }: Instance): Diagnostic[] {
  if (restriction !== 'connector' || definition.isPartial || components.some(holdsExpandable)) return [];
  let flows = 0;
  let potentials = -components.flatMap(overdeterminedNodes).reduce((sum, { excess }) => sum + excess, 0);
  for (const { connection, causality, variables } of components.flatMap(leavesOf)) {
    const count = variables.filter(isUnknown).length;
    if (connection === 'flow') flows += count;
    else if (!connection && !causality) potentials += count;
  }
  if (flows === potentials) return [];
  const message =
    `The connector ${definition.name} has ${counted(potentials, 'potential variable')} and ${counted(flows, 'flow variable')}. ` +
    "Models that use it balance only if these are as many: is a 'flow', 'input' or 'output' missing?";
  return [warning('unbalanced-connector', message, definition.nameRange)];
}
