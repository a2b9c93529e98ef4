// Differential equations on a clock as difference equations (specification 16.8.2).
import { fail } from '../../../language/diagnostics';
import { sumOf } from '../../../language/evaluation/expand';
import { isParameterExpression } from '../../../language/evaluation/variability';
import { mapEquation } from '../../../language/flat/equation-expressions';
import type { Equation, Origin } from '../../../language/flat/flat-model';
import { binary, conditional, FALSE, real, reference, TIME, unary } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { createMapper } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { define, pre, type ClockedEquation, type VariableMaker } from './clocked-equation';
import type { StateSpace } from './state-space';
import type { SubClock } from './ticks';

/** The weights are those of the slopes: at the last tick, at each stage, and at this tick. */
interface Method {
  /** Each stage's share of the step. It gets there along the slope of the stage before. */
  readonly stages: readonly number[];
  /** Whole numbers, so that a constant slope is integrated exactly. */
  readonly weights: readonly number[];
}

const TRAPEZOID: Method = { stages: [], weights: [1, 1] };

const METHODS = new Map<string, Method>([
  ['ExplicitEuler', { stages: [], weights: [1, 0] }],
  ['ExplicitMidPoint2', { stages: [0.5], weights: [0, 1, 0] }],
  ['ExplicitRungeKutta4', { stages: [0.5, 0.5, 1], weights: [1, 2, 2, 1, 0] }],
  ['ImplicitEuler', { stages: [], weights: [0, 1] }],
  ['ImplicitTrapezoid', TRAPEZOID],
  // The specification leaves this one to the tool.
  ['External', TRAPEZOID],
]);

const times = (factor: number, value: Expr): Expr => (factor === 1 ? value : binary('*', real(factor), value));

export class Discretization {
  readonly equations: ClockedEquation[] = [];
  private readonly heldInputs = new Map<Expr, Variable>();

  constructor(
    private readonly space: StateSpace,
    private readonly clock: SubClock,
    private readonly variables: VariableMaker,
    private readonly origin: Origin,
  ) {}

  apply(methodName: string): void {
    const { space, clock, origin } = this;
    const { stages, weights } =
      METHODS.get(methodName) ??
      fail(
        'unsupported',
        `There is no solver method "${methodName}". There are ${[...METHODS.keys()].join(', ')}.`,
        origin.range,
      );
    const current = this.copy(space.equations, undefined, 1, space.originals);
    const initial = this.copy(space.initialEquations, clock.firstTick(), 1);
    const isLater = unary('not', clock.firstTick());
    const step = (slope: Expr, i: number): Expr =>
      binary('+', pre(current(space.states[i].variable)), binary('*', clock.interval(), slope));
    const slopes = [space.states.map(({ derivative }) => pre(current(derivative)))];
    for (const share of stages) {
      const stage = this.copy(space.derivativeEquations, isLater, share);
      space.states.forEach(({ variable }, i) => {
        const equation = define(stage(variable), step(times(share, slopes.at(-1)![i]), i), origin);
        this.equations.push({ equation, guard: isLater });
      });
      slopes.push(space.states.map(({ derivative }) => reference(stage(derivative))));
    }
    slopes.push(space.states.map(({ derivative }) => reference(current(derivative))));
    space.states.forEach(({ variable }, i) => {
      const terms = weights.flatMap((weight, k) => (weight === 0 ? [] : times(weight, slopes[k][i])));
      const next = step(binary('/', sumOf(terms), real(weights.reduce((sum, weight) => sum + weight))), i);
      const value = conditional(clock.firstTick(), reference(initial(variable)), next);
      this.equations.push({ equation: define(current(variable), value, origin) });
    });
  }

  /** Adds the equations, at `share` of the way from the last tick to this one. Gives the variables that it used. */
  private copy(
    equations: readonly Equation[],
    guard: Expr | undefined,
    share: number,
    given: ReadonlyMap<string, Variable> = new Map(),
  ): (variable: Variable) => Variable {
    const copies = new Map(given);
    const copyOf = (variable: Variable): Variable => {
      const { name, type, attributes } = variable;
      const input = this.space.inputs.get(name);
      if (input) return this.held(input);
      if (!copies.has(name))
        copies.set(name, this.variables.create('stage', type, attributes.start && map(attributes.start)));
      return copies.get(name)!;
    };
    const map = createMapper((node): Expr | undefined => {
      if (node.kind === 'time') return share === 1 ? node : binary('-', TIME, times(1 - share, this.clock.interval()));
      if (node.kind === 'builtin' && node.name === 'initial') return FALSE;
      if (node.kind !== 'variable') return undefined;
      const input = this.space.inputs.get(node.variable.name);
      return input ? this.inputAt(input, share) : reference(copyOf(node.variable));
    });
    for (const equation of equations) this.equations.push({ equation: mapEquation(equation, map), guard });
    return copyOf;
  }

  private inputAt(input: Expr, share: number): Expr {
    if (share === 1 || isParameterExpression(input)) return input;
    const last = pre(this.held(input));
    return input.type.kind === 'Real' ? binary('+', times(1 - share, last), times(share, input)) : last;
  }

  private held(input: Expr): Variable {
    let variable = this.heldInputs.get(input);
    if (!variable) {
      this.heldInputs.set(input, (variable = this.variables.create('input', input.type as Variable['type'])));
      this.equations.push({ equation: define(variable, input, this.origin) });
    }
    return variable;
  }
}
