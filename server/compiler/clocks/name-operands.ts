// Prepares partitioning: the operand of each conversion operator becomes a variable (specification 16.7.1).
import { fail } from '../../../language/diagnostics';
import { expand } from '../../../language/evaluation/expand';
import { isParameterExpression } from '../../../language/evaluation/variability';
import { mapEquation } from '../../../language/flat/equation-expressions';
import type { Equation, Origin } from '../../../language/flat/flat-model';
import { isUnknown } from '../../../language/flat/instances';
import { reference } from '../../../language/typed/build';
import { isClockBuiltin, type BuiltinCall, type BuiltinName, type Expr } from '../../../language/typed/expression';
import { createMapper } from '../../../language/typed/traverse';
import { CLOCK, type ElementType } from '../../../language/typed/types';
import { define, type ClockedEquation, type VariableList } from './clocked-equation';
import { knownValue } from './known-values';

export const SUB_CLOCK_OPERATORS: ReadonlySet<BuiltinName> = new Set<BuiltinName>([
  'subSample',
  'superSample',
  'shiftSample',
  'backSample',
  'noClock',
  'solverClock',
]);

/** Takes the equations out of clocked when-clauses. */
export function openClockedWhens(equations: readonly Equation[], variables: VariableList): ClockedEquation[] {
  return equations.flatMap((equation): ClockedEquation | ClockedEquation[] => {
    if (equation.kind !== 'when' || equation.branches[0].condition.type.kind !== 'Clock') return { equation };
    const [{ condition, body }] = equation.branches;
    const clock = variables.create('clock', CLOCK);
    return [define(clock, condition, equation.origin), ...body].map((inner) => ({ equation: inner, clock }));
  });
}

export function nameOperands(equations: readonly ClockedEquation[], variables: VariableList): ClockedEquation[] {
  const result: ClockedEquation[] = [];
  let origin: Origin;

  function named(operand: Expr, isContinuous: boolean): Expr {
    if (operand.kind === 'variable' && isUnknown(operand.variable)) return operand;
    const type = operand.type as ElementType;
    const variability = isContinuous && type.kind === 'Real' ? 'continuous' : 'discrete';
    const variable = variables.add('operand', { type, variability, attributes: {} });
    result.push({ equation: define(variable, operand, origin) });
    return reference(variable);
  }

  function operator(call: BuiltinCall): Expr {
    const [operand, ...rest] = call.args.map(map);
    const { name } = call;
    if (!operand) return call;
    const withOperand = (first: Expr): Expr => ({ ...call, args: [first, ...rest] });
    if (SUB_CLOCK_OPERATORS.has(name)) return withOperand(named(operand, false));
    if (name === 'hold' || name === 'previous') {
      if (isParameterExpression(operand)) return operand;
      return withOperand(name === 'hold' ? named(operand, false) : operand);
    }
    const hasLeftLimit = operand.kind !== 'time' && !isParameterExpression(operand);
    return withOperand(
      name === 'eventClock' || (name === 'clockedSample' && hasLeftLimit) ? named(operand, true) : operand,
    );
  }

  const map = createMapper((node): Expr | undefined => {
    if (node.type.kind === 'Clock' && node.kind === 'if')
      return map(knownValue(node.condition, origin) ? node.then : node.otherwise);
    if (node.type.kind === 'Clock' && node.kind === 'index')
      return map(expand(node, { evaluate: (subscript) => knownValue(subscript, origin) }));
    if (node.kind !== 'builtin' || !isClockBuiltin(node.name)) return undefined;
    if (node.type.kind !== 'array' && node.type.kind !== 'record') return operator(node);
    const scalars = expand(node);
    if (scalars.kind === 'builtin')
      fail('unsupported', `The size of the operand of ${node.name} is not known before the run.`, origin.range);
    return map(scalars);
  });

  for (const item of equations) {
    origin = item.equation.origin;
    const equation = mapEquation(item.equation, map);
    result.push({ ...item, equation });
  }
  return result;
}
