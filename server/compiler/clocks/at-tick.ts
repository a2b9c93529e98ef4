// What the equations of a partition mean at a tick of its clock, in terms of `pre` (specification 16.4, 16.5, 16.10).
import { fail } from '../../../language/diagnostics';
import { expand } from '../../../language/evaluation/expand';
import { mapEquation } from '../../../language/flat/equation-expressions';
import type { Equation, Origin, WhenEquation } from '../../../language/flat/flat-model';
import { isUnknown } from '../../../language/flat/instances';
import { mergeBranches } from '../../../language/flat/merge-branches';
import { conditional, FALSE, reference, relation, TRUE, unary } from '../../../language/typed/build';
import type { BuiltinCall, Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { contains, createMapper, mapChildren } from '../../../language/typed/traverse';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { forEachSimpleStatement } from '../symbolic/rewrite';
import { anyOf } from '../symbolic/simplify';
import { and, define, isBetweenClocks, pre, type ClockedEquation, type VariableMaker } from './clocked-equation';
import { SUB_CLOCK_OPERATORS } from './name-operands';
import type { SubClock } from './ticks';

function lastValue(expr: Expr): Expr {
  if (expr.kind === 'variable') return isUnknown(expr.variable) ? pre(expr.variable) : expr;
  return expr.kind === 'index' ? { ...expr, base: lastValue(expr.base) } : mapChildren(expr, lastValue);
}

function refuse(what: string, origin: Origin): never {
  return fail('unsupported', `${what} is not supported in clocked equations.`, origin.range);
}

/** A when-clause on a Boolean, in a clocked partition, compares its condition with that at the last tick. */
class BooleanWhens {
  constructor(private readonly variables: VariableMaker) {}

  open(equation: Equation): Equation[] {
    if (equation.kind === 'when') return this.openEquation(equation);
    if (equation.kind !== 'algorithm') return [equation];
    const outputs = [...equation.outputs];
    const statements = equation.statements.flatMap((statement): Statement | Statement[] => {
      if (statement.kind !== 'when') return statement;
      const updates: Statement[] = [];
      const branches = statement.branches.map(({ condition, body }) => ({
        body,
        condition: this.edgeOf(condition, (variable, value) => {
          outputs.push(variable);
          updates.push({ kind: 'assign', target: reference(variable), value });
        }),
      }));
      return [...updates, { kind: 'if', branches, otherwise: [], range: statement.range }];
    });
    return [{ ...equation, statements, outputs }];
  }

  private openEquation({ branches, origin }: WhenEquation): Equation[] {
    const updates: Equation[] = [];
    const edges = branches.map(({ condition }) =>
      this.edgeOf(condition, (variable, value) => updates.push(define(variable, value, origin))),
    );
    const kept = branches[0].body.flatMap((inner) =>
      inner.kind === 'equality' ? { ...inner, right: lastValue(inner.left) } : [],
    );
    return [...updates, ...mergeBranches(edges, [...branches.map(({ body }) => [...body]), kept], origin)];
  }

  private edgeOf(condition: Expr, keep: (variable: Variable, value: Expr) => void): Expr {
    const expanded = expand(condition);
    const edges = (expanded.kind === 'array' ? expanded.elements : [expanded]).map((value) => {
      const firesAtFirstTick = contains(value, (node) => node.kind === 'builtin' && node.name === 'initial');
      const variable = this.variables.create('condition', BOOLEAN, firesAtFirstTick ? FALSE : TRUE);
      keep(variable, value);
      return and(reference(variable), unary('not', pre(variable)));
    });
    return anyOf(edges);
  }
}

/** Leaves no clock operator, no when-clause and nothing that triggers an event. Equations between clocks are dropped. */
export function equationsAtTick(
  equations: readonly ClockedEquation[],
  clock: SubClock,
  variables: VariableMaker,
): ClockedEquation[] {
  let origin: Origin;

  function operator(call: BuiltinCall): Expr | undefined {
    const [operand] = call.args;
    if (SUB_CLOCK_OPERATORS.has(call.name)) return operand;
    switch (call.name) {
      case 'clockedSample':
      case 'previous':
      case 'pre':
        return lastValue(map(operand));
      case 'edge':
        return conditional(lastValue(operand), FALSE, operand);
      case 'change':
        return relation('<>', operand, lastValue(operand));
      case 'firstTick':
      case 'initial':
        return clock.firstTick();
      case 'interval':
        return clock.interval();
      case 'terminal':
        return FALSE;
      case 'homotopy':
        return map(operand);
      case 'sample':
        return refuse('sample(start, interval)', origin);
      case 'delay':
      case 'spatialDistribution':
        return refuse(`${call.name}()`, origin);
      case 'activeState':
      case 'ticksInState':
      case 'timeInState':
        return fail('state-machine', `${call.name}() needs a state machine.`, origin.range);
      default:
        return call.triggersEvents ? mapChildren({ ...call, triggersEvents: false }, map) : undefined;
    }
  }

  const map = createMapper((node): Expr | undefined => {
    if (node.kind === 'relation') return mapChildren({ ...node, triggersEvents: false }, map);
    return node.kind === 'builtin' ? operator(node) : undefined;
  });

  const whens = new BooleanWhens(variables);
  return equations.flatMap(({ equation: written, ...place }) => {
    if (isBetweenClocks(written)) return [];
    origin = written.origin;
    return whens.open(written).map((equation) => {
      const statements =
        equation.kind === 'action' ? [equation.statement] : equation.kind === 'algorithm' ? equation.statements : [];
      forEachSimpleStatement(statements, ({ kind }) => kind === 'reinit' && refuse('reinit()', origin));
      return { equation: mapEquation(equation, map), ...place };
    });
  });
}
