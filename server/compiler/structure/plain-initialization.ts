// The commonest initialization needs no second sorting: each state starts from its start value.
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block } from '../sorted-system';
import { negate } from '../symbolic/simplify';
import type { EquationSystem } from './equation';
import type { IncidenceAnalysis } from './incidence';
import { reportAssumedStarts } from './initial-conditions';
import { actsInInitialization } from './initialization';
import { startOf, type Workspace } from './workspace';

/** Undefined where it is not that simple. `running` are the blocks without actions. */
export function plainInitialization(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  system: EquationSystem,
  states: readonly Variable[],
  running: readonly Block[],
): Block[] | undefined {
  if (workspace.solvedParameters.size > 0 || system.initialActions.length > 0) return undefined;
  if (
    system.actions.some(actsInInitialization) ||
    system.equations.some((equation) => analysis.of(equation).hasInitialForm)
  )
    return undefined;

  const isOpen = new Uint8Array(workspace.variables.length);
  for (const state of states) isOpen[state.index] = 1;
  const starts: Assignment[] = [];
  for (const condition of system.initialEquations) {
    if (condition.kind !== 'equality' || !condition.startOf) return undefined;
    const { left, right, origin } = condition;
    const state = left.kind === 'unary' ? left.operand : left;
    if (state.kind !== 'variable' || !isOpen[state.variable.index]) return undefined;
    isOpen[state.variable.index] = 0;
    starts.push({ kind: 'assignment', target: state.variable, value: state === left ? right : negate(right), origin });
  }
  const assumed = states.filter((state) => isOpen[state.index]);
  for (const target of assumed)
    starts.push({ kind: 'assignment', target, value: startOf(target), origin: workspace.originOf(target) });
  reportAssumedStarts(workspace, assumed);
  // The first event computes the rest, but loops need their first solution from the initialization.
  return running.every((block) => block.kind === 'assignment') ? starts : [...starts, ...running];
}
