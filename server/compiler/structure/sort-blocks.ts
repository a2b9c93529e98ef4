// From matched equations to assignments and loops in the order of computation.
import { fail } from '../../../language/diagnostics';
import type { Matching } from '../../../language/graph/matching';
import { blockTriangular, membersOf } from '../../../language/graph/strong-components';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block } from '../sorted-system';
import { divide, isZero, not } from '../symbolic/simplify';
import { isolate, mentions, solveLinear } from '../symbolic/solve';
import { buildLoop } from './build-loop';
import type { Equality, Equation } from './equation';
import type { IncidenceAnalysis } from './incidence';
import type { SystemGraph } from './system-graph';
import { inInstance, listNames } from './wording';
import type { Workspace } from './workspace';

/** Rows without a column are left out. */
export function sortBlocks(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  graph: SystemGraph,
  matching: Matching,
): Block[] {
  const components = blockTriangular(graph.dependencies, matching);
  const blocks: Block[] = [];
  for (let component = 0; component < components.count; component++) {
    if (component % 4096 === 0) workspace.options.checkpoint?.();
    const start = components.offsets[component];
    const first = components.members[start];
    const equation = graph.equations[first];
    const unknown: Variable | undefined = graph.unknowns[matching.columnOfRow[first]];
    if (!unknown) continue;
    if (components.offsets[component + 1] === start + 1 && equation.kind === 'equality') {
      const value = solveAlone(workspace, equation, unknown);
      if (value) {
        blocks.push(assignment(unknown, value, equation));
        continue;
      }
    }
    const rows = Array.from(membersOf(components, component).toSorted());
    const equations = rows.map((row) => graph.equations[row]);
    const unknowns = rows.map((row) => graph.unknowns[matching.columnOfRow[row]]);
    if (equation.kind === 'procedure' && equations.every((other) => other === equation)) {
      const outputs = new Set(equation.outputs);
      if (unknowns.length === outputs.size && unknowns.every((variable) => outputs.has(variable))) {
        blocks.push(equation);
        continue;
      }
    }
    rejectCircularWhens(workspace, equations, unknowns);
    blocks.push(buildLoop(workspace, analysis, equations, unknowns, solveInLoop));
  }
  return blocks;
}

/** Such a loop has no unique solution to settle on (specification 8.6, appendix B). One through a condition may have. */
function rejectCircularWhens(
  workspace: Workspace,
  equations: readonly Equation[],
  unknowns: readonly Variable[],
): void {
  const row = unknowns.findIndex((unknown) => workspace.assignedInWhen.has(unknown));
  if (row < 0 || equations.some(({ kind }) => kind === 'procedure')) return;
  if (unknowns.some((unknown) => unknown.type.kind === 'Real' || workspace.initialGuards.has(unknown))) return;
  const cycle =
    unknowns.length > 1
      ? `${listNames(unknowns.map(({ name }) => name))} are computed from each other`
      : `'${unknowns[0].name}' is computed from itself`;
  fail(
    'when-equation',
    `In a when-equation, ${cycle}. Write pre(${unknowns[row].name}) for the value before the event.`,
    equations[row].origin.range,
  );
}

function assignment(target: Variable, value: Expr, { origin }: Equality): Assignment {
  return { kind: 'assignment', target, value, origin };
}

/** The other side, where one side is the variable or its logical negation. */
function otherSide({ left, right }: Equality, variable: Variable): Expr | undefined {
  const peel = (side: Expr, value: Expr): Expr | undefined => {
    if (side.kind === 'unary' && side.operator === 'not') return peel(side.operand, not(value));
    return side.kind === 'variable' && side.variable === variable ? value : undefined;
  };
  return peel(left, right) ?? peel(right, left);
}

/** Such a coefficient is zero in some mode, where a linear solver can still keep the last value or name the fault. */
function hasZeroBranch(expr: Expr): boolean {
  return expr.kind === 'if' ? hasZeroBranch(expr.then) || hasZeroBranch(expr.otherwise) : isZero(expr);
}

function solveAlone(workspace: Workspace, equation: Equality, variable: Variable): Expr | undefined {
  const explicit = otherSide(equation, variable);
  if (explicit && !mentions(explicit, variable)) return explicit;
  if (variable.type.kind !== 'Real' && (variable.type.kind !== 'Integer' || equation.target)) return undefined;
  const linear = solveLinear(equation.left, equation.right, variable);
  if (linear) return hasZeroBranch(linear.coefficient) ? undefined : divide(linear.rest, linear.coefficient);
  const isolated = variable.type.kind === 'Real' ? isolate(equation.left, equation.right, variable) : undefined;
  return isolated && workspace.calls.simplify(isolated);
}

/** A discrete variable's value may name the variable itself: the loop is repeated until it settles. */
function solveInLoop(equation: Equality, variable: Variable): Assignment {
  const explicit = otherSide(equation, variable);
  if (explicit && (variable.type.kind !== 'Real' || !mentions(explicit, variable)))
    return assignment(variable, explicit, equation);
  const linear = solveLinear(equation.left, equation.right, variable);
  if (linear) return assignment(variable, divide(linear.rest, linear.coefficient), equation);
  const message = `This equation${inInstance(equation.origin)} has to give '${variable.name}', but cannot be solved for it. Write it as '${variable.name} = …'.`;
  return fail('unsupported', message, equation.origin.range);
}
