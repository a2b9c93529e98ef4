// What to say about too many and too few initial conditions.
import { fail, warning, type Diagnostic } from '../../../language/diagnostics';
import { alternatingReach } from '../../../language/graph/dulmage-mendelsohn';
import type { Matching } from '../../../language/graph/matching';
import { builtin, ONE, real, relation, string } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import type { Block, Procedure } from '../sorted-system';
import { createRewrite, type Rewrite } from '../symbolic/rewrite';
import { add, multiply, simplify, subtract } from '../symbolic/simplify';
import { algorithm, type Equality, type Equation } from './equation';
import { fixStartValues } from './fix-start-values';
import type { SystemGraph } from './system-graph';
import { inInstance, listWords, MAX_NAMES, relatedOrigins, shortText } from './wording';
import { startOf, type Workspace } from './workspace';

/** Start values are often written with few digits. */
const AGREEMENT = 1e-6;

export interface SortedInitialization {
  readonly graph: SystemGraph;
  readonly matching: Matching;
  readonly blocks: readonly Block[];
  /** The rows before this one are the model's own equations. */
  readonly firstCondition: number;
}

function describe(condition: Equation): string {
  if (condition.kind === 'procedure') return `the initial algorithm${inInstance(condition.origin)}`;
  if (condition.startOf) return `the fixed start value of '${condition.startOf.name}'`;
  return `the initial equation '${shortText(condition.left)} = ${shortText(condition.right)}'${inInstance(condition.origin)}`;
}

function agreementOf({ left, right }: Equality): Expr {
  if (left.type.kind !== 'Real' && right.type.kind !== 'Real') return relation('==', left, right);
  const size = (value: Expr): Expr => builtin('abs', [value]);
  return relation('<=', size(subtract(left, right)), multiply(real(AGREEMENT), add(ONE, size(right))));
}

/** Puts in the values that the blocks give without any run. */
function createEvaluation(workspace: Workspace, blocks: readonly Block[]): Rewrite {
  const values = new Map<Variable, Expr>();
  const evaluate = createRewrite({
    replace: (node) => (node.kind === 'variable' ? values.get(node.variable) : undefined),
    isSimplified: true,
  });
  for (const block of [...workspace.bindings, ...blocks]) {
    const value = block.kind === 'assignment' && evaluate(block.value);
    if (value && value.kind === 'number') values.set(block.target, value);
  }
  return evaluate;
}

/** A condition that others imply is allowed where it agrees with them. Gives the checks that need the run for that. */
export function checkSurplusConditions(
  workspace: Workspace,
  sorted: SortedInitialization,
  surplus: readonly number[],
): Procedure[] {
  if (surplus.length === 0) return [];
  const { graph, matching, blocks, firstCondition } = sorted;
  const evaluate = createEvaluation(workspace, blocks);
  const checks: Procedure[] = [];
  for (const row of surplus) {
    const condition = graph.equations[row];
    const { origin } = condition;
    const agreement = condition.kind === 'equality' ? simplify(agreementOf(condition)) : undefined;
    if (agreement?.kind === 'number' && agreement.value) continue;
    const verdict = agreement && evaluate(agreement);
    const rivals = alternatingReach(graph.solvable, matching.rowOfColumn, [row])
      .rows.filter((other) => other >= firstCondition && other !== row)
      .map((other) => graph.equations[other]);
    const others = rivals.length > 0 ? listWords([...new Set(rivals.map(describe))], 4) : "the model's equations";
    const related = relatedOrigins(
      rivals.map((rival) => rival.origin),
      () => 'This condition takes part.',
    );
    const conflict = `Too many initial conditions: ${describe(condition)} contradicts ${others}. Remove ${rivals.length > 0 ? 'one of them' : 'it'}.`;
    if (!verdict || (verdict.kind === 'number' && !verdict.value))
      fail('initial-conditions', conflict, origin.range, { related });
    if (verdict.kind !== 'number') {
      const message = `Too many initial conditions: ${describe(condition)} already follows from ${others}. The run checks that they agree.`;
      workspace.diagnostics.push(warning('initial-conditions', message, origin.range, { related }));
    }
    // Also where the values agree now: a parameter may be set anew.
    checks.push(
      algorithm(
        [],
        [{ kind: 'assert', condition: agreement!, message: string(conflict), level: 'error', range: origin.range }],
        origin,
      ),
    );
  }
  return checks;
}

export function reportAssumedStarts(workspace: Workspace, variables: readonly Variable[]): void {
  if (variables.length === 0) return;
  const { root } = workspace.flat;
  const values = listWords(
    variables.map((variable, i) => (i < MAX_NAMES ? `${variable.name} = ${shortText(startOf(variable))}` : '')),
  );
  const [what, them] = variables.length > 1 ? ['start values', 'them'] : ['start value', 'it'];
  const message = `Too few initial conditions, so the run takes the ${what} ${values}. Set fixed = true on ${them}, or add initial equations.`;
  const fix = fixStartValues(workspace.flat, variables);
  const details: Pick<Diagnostic, 'related' | 'fixes'> = {
    related: relatedOrigins(
      variables.filter(({ range }) => range?.file === root.range.file).map((variable) => workspace.originOf(variable)),
      () => 'This start value is not fixed.',
    ),
    fixes: fix && [fix],
  };
  workspace.diagnostics.push(warning('initial-conditions', message, root.range, details));
}
