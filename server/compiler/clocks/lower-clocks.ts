// Clocks and state machines (specification chapters 16 and 17) as ordinary when-equations.
import { fail, type Diagnostic } from '../../../language/diagnostics';
import { countEquations } from '../../../language/flat/counts';
import { forEachExpressionIn, mapEquation } from '../../../language/flat/equation-expressions';
import type { Equation, FlatModel } from '../../../language/flat/flat-model';
import { groupBy } from '../../../language/flat/group-by';
import { isUnknown } from '../../../language/flat/instances';
import { usesClocks } from '../../../language/flat/uses-clocks';
import { isParameterExpression } from '../../../language/evaluation/variability';
import { FALSE, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { contains, createMapper, forEachChild } from '../../../language/typed/traverse';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { equationsAtTick } from './at-tick';
import { causalize } from './causalize';
import { generated, isBetweenClocks, VariableList, type VariableMaker } from './clocked-equation';
import { Discretization } from './discretize';
import { inferClocks, solverMethodOf } from './infer-clocks';
import { nameOperands, openClockedWhens } from './name-operands';
import { partitionModel, type Partition } from './partition';
import { lowerStateMachines } from './state-machines';
import { stateSpaceOf } from './state-space';
import { Ticks, type SubClock } from './ticks';

export function lowerClocks(flat: FlatModel, warnings: Diagnostic[] = []): FlatModel {
  if (!usesClocks(flat)) return flat;
  // After an error, a warning of a missing clock would only mislead.
  const pending: Diagnostic[] = [];
  const lowered = new ClockLowering(flat, pending).run();
  warnings.push(...pending);
  return lowered;
}

function hasDerivative(equation: Equation): boolean {
  let found = false;
  forEachExpressionIn(
    equation,
    (expr) => (found ||= contains(expr, (node) => node.kind === 'builtin' && node.name === 'der')),
  );
  return found;
}

class ClockLowering {
  private readonly variables: VariableList;
  private readonly equations: Equation[] = [];
  /** Start values that initial equations give to `pre` of clocked variables. */
  private readonly starts = new Map<Variable, Expr>();

  constructor(
    private readonly flat: FlatModel,
    private readonly warnings: Diagnostic[],
  ) {
    this.variables = new VariableList(flat.variables);
  }

  run(): FlatModel {
    const { flat, variables } = this;
    let written = openClockedWhens(flat.equations, variables);
    if (flat.stateMachines) written = lowerStateMachines(flat.stateMachines, written, variables);
    const { continuous, partitions } = partitionModel(nameOperands(written, variables), variables.all);
    const partitionOf = new Map(
      partitions.flatMap((partition) => partition.variables.map((variable) => [variable, partition])),
    );
    const initialEquations = groupBy(flat.initialEquations, (equation) => clockedPartIn(equation, partitionOf));
    const ticks = new Ticks(variables);
    for (const { clock, timings } of inferClocks(partitions, this.warnings)) {
      const working = [...timings].filter(([{ equations }]) =>
        equations.some(({ equation }) => !isBetweenClocks(equation)),
      );
      const subClocks = ticks.subClocks(
        clock,
        working.map(([, timing]) => timing),
      );
      working.forEach(([partition], i) => this.lower(partition, subClocks[i], initialEquations.get(partition) ?? []));
    }
    const all = variables.all.map((variable) => this.declare(variable, partitionOf.has(variable)));
    const map = createMapper((node, deeper) => {
      if (node.kind === 'variable')
        return all[node.variable.index] === node.variable ? node : reference(all[node.variable.index]);
      return node.kind === 'builtin' && node.name === 'hold' ? deeper(node.args[0]) : undefined;
    });
    const equations = [...continuous, ...ticks.equations, ...this.equations].map((equation) =>
      mapEquation(equation, map),
    );
    const inputs = flat.inputs.filter((input) => all[input.index] === input);
    return {
      ...flat,
      variables: all,
      inputs,
      equations,
      initialEquations: [...(initialEquations.get(undefined) ?? []), ...ticks.initialEquations].map((equation) =>
        mapEquation(equation, map),
      ),
      stateMachines: undefined,
      counts: { equations: countEquations(equations), unknowns: all.filter(isUnknown).length - inputs.length },
    };
  }

  /** A clocked variable holds its start value until the first tick (16.9). A clock has no value, so it is hidden. */
  private declare(variable: Variable, isClocked: boolean): Variable {
    if (variable.type.kind === 'Clock')
      return {
        ...variable,
        name: `$${variable.name}`,
        type: BOOLEAN,
        variability: 'constant',
        binding: FALSE,
        attributes: {},
      };
    if (!isClocked || this.flat.inputs.includes(variable)) return variable;
    const start = this.starts.get(variable) ?? variable.attributes.start;
    return {
      ...variable,
      variability: 'discrete',
      attributes: { ...variable.attributes, start, fixed: true, stateSelect: undefined },
    };
  }

  private lower(partition: Partition, clock: SubClock, initial: readonly Equation[]): void {
    const { flat } = this;
    const origin = generated(partition.origin);
    const own = partition.variables.filter(
      (variable) => variable.type.kind !== 'Clock' && !flat.inputs.includes(variable),
    );
    const variables: VariableMaker = {
      create: (role, type, start) => (own[own.length] = this.variables.create(role, type, start)),
    };
    let equations = equationsAtTick(partition.equations, clock, variables);
    const remaining = initial.filter((equation) => !this.takeAsStart(equation));
    const differential = equations.find(({ equation }) => hasDerivative(equation))?.equation.origin;
    if (differential) {
      const method = solverMethodOf(partition, differential);
      if (partition.equations.some(({ guard }) => guard))
        fail(
          'unsupported',
          'Differential equations on the clock of a state machine are not supported.',
          differential.range,
        );
      const initialEquations = equationsAtTick(
        remaining.map((equation) => ({ equation })),
        clock,
        variables,
      );
      const [plain, initialPlain] = [equations, initialEquations].map((list) => list.map(({ equation }) => equation));
      const space = stateSpaceOf(
        { variables: own, equations: plain, initialEquations: initialPlain, origin: differential },
        flat,
        this.warnings,
      );
      const discretization = new Discretization(space, clock, variables, generated(differential));
      discretization.apply(method);
      equations = discretization.equations;
    } else if (remaining.length > 0) {
      fail(
        'clock',
        'A clocked variable cannot stand in an initial equation. It begins at its start value.',
        remaining[0].origin.range,
      );
    }
    const ticked = { equations, variables: own, tick: clock.tick, origin, isDiscretized: differential !== undefined };
    for (const equation of causalize(ticked)) this.equations.push(equation);
  }

  private takeAsStart(equation: Equation): boolean {
    if (equation.kind !== 'equality' || !isParameterExpression(equation.right)) return false;
    const { left, right } = equation;
    if (left.kind !== 'builtin' || left.name !== 'pre' || left.args[0].kind !== 'variable') return false;
    this.starts.set(left.args[0].variable, right);
    return true;
  }
}

function clockedPartIn(equation: Equation, partitionOf: ReadonlyMap<Variable, Partition>): Partition | undefined {
  let found: Partition | undefined;
  const visit = (expr: Expr): void => {
    if (expr.kind === 'variable') found ??= partitionOf.get(expr.variable);
    else if (expr.kind !== 'builtin' || expr.name !== 'hold') forEachChild(expr, visit);
  };
  forEachExpressionIn(equation, visit);
  return found;
}
