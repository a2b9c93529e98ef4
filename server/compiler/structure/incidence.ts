// Which variables an equation holds, and how.
import type { Binary, BuiltinCall, Expr } from '../../../language/typed/expression';
import { forEachChild, forEachExpression } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { holdsReal } from '../symbolic/derivative-values';
import { addRounded } from '../symbolic/linear-form';
import type { Equality, Equation } from './equation';
import { isParameter, type Workspace } from './workspace';

export const enum Use {
  /** Only in relations and roundings that trigger events, whose values are held between them. */
  held,
  /** The value is needed, but the equation cannot be solved for it, as in `noEvent(x > 0)`. */
  switching,
  smooth,
}

/** Parallel lists, without the parameters that are known before the initialization. */
export interface Incidence {
  readonly variables: readonly Variable[];
  readonly uses: readonly Use[];
  /** The derivative of `left - right` where it is a constant other than zero, and otherwise NaN. */
  readonly coefficients: readonly number[];
  /** Whether the equation reads differently in the initialization. */
  readonly hasInitialForm: boolean;
  /** Whether it holds a call that is inlined after index reduction. The lists describe it as it will be then. */
  readonly hasLateCall: boolean;
  /** Whether the terms of some variable add up to zero. */
  readonly hasCancelled: boolean;
}

const STEPWISE = new Set(['sign', 'div', 'ceil', 'floor', 'integer']);

/** Looks at an equation as it is after the initialization, unless it was rewritten for that. */
export class IncidenceAnalysis {
  /** The first `count` of each are of the current equation. Copies of that length take far less memory than grown lists. */
  private readonly variables: Variable[] = [];
  private readonly uses: Use[] = [];
  private readonly coefficients: number[] = [];
  private count = 0;
  private hasInitialForm = false;
  private hasLateCall = false;
  private isInitial = false;
  private isInAlgorithm = false;
  /** By the variable's index: where it stood in the last equation that held it. */
  private positions = new Int32Array(0);

  constructor(private readonly workspace: Workspace) {}

  of(equation: Equation, isInitial = false): Incidence {
    return (equation.incidence ??= this.analyze(equation, isInitial));
  }

  private analyze(equation: Equation, isInitial: boolean): Incidence {
    const { length } = this.workspace.variables;
    if (this.positions.length < length) this.positions = new Int32Array(2 * length);
    this.count = 0;
    this.hasInitialForm = false;
    this.hasLateCall = false;
    this.isInitial = isInitial;
    this.isInAlgorithm = equation.kind === 'procedure';
    if (equation.kind === 'equality') {
      this.walk(equation.left, 1, Use.smooth);
      this.walk(equation.right, -1, Use.smooth);
    } else {
      forEachExpression(equation.statements, (expr) => this.walk(expr, NaN, Use.smooth));
    }
    const { count, hasInitialForm, hasLateCall } = this;
    const variables = this.variables.slice(0, count);
    const uses = this.uses.slice(0, count);
    const coefficients = this.coefficients.slice(0, count);
    let hasCancelled = false;
    for (let i = 0; i < variables.length; i++) {
      if (coefficients[i] !== 0) continue;
      hasCancelled = true;
      coefficients[i] = NaN;
      uses[i] = Use.switching;
    }
    return { variables, uses, coefficients, hasInitialForm, hasLateCall, hasCancelled };
  }

  private note(variable: Variable, factor: number, use: Use): void {
    if (isParameter(variable) && !this.workspace.solvedParameters.has(variable)) return;
    const position = this.positions[variable.index];
    if (position < this.count && this.variables[position] === variable) {
      this.coefficients[position] = addRounded(this.coefficients[position], factor);
      if (use > this.uses[position]) this.uses[position] = use;
      return;
    }
    const next = (this.positions[variable.index] = this.count++);
    this.variables[next] = variable;
    this.uses[next] = use;
    this.coefficients[next] = factor;
  }

  private walk(expr: Expr, factor: number, use: Use): void {
    switch (expr.kind) {
      case 'number':
        return;
      case 'variable':
        return this.note(expr.variable, factor, use);
      case 'unary':
        return this.walk(expr.operand, -factor, use);
      case 'binary':
        return this.walkBinary(expr, factor, use);
      case 'relation': {
        const isHeld = expr.triggersEvents && expr.operator !== '==' && expr.operator !== '<>';
        return this.walkChildren(expr, this.stepwiseUse(isHeld, use));
      }
      case 'if':
        this.walk(expr.condition, NaN, Math.min(use, Use.switching));
        if (!this.isInitial && expr.condition.kind === 'builtin' && expr.condition.name === 'initial') {
          return this.walk(expr.otherwise, NaN, use);
        }
        this.walk(expr.then, NaN, use);
        return this.walk(expr.otherwise, NaN, use);
      case 'builtin':
        return this.walkBuiltin(expr, use);
      case 'comprehension':
        return this.walkUnheld(expr, use);
      case 'call':
      case 'index':
      case 'field':
        if (!this.isInAlgorithm && this.walkInlined(expr, use)) return;
    }
    this.walkChildren(expr, holdsReal(expr.type) || expr.kind === 'closure' ? use : Math.min(use, Use.switching));
  }

  private walkInlined(expr: Expr, use: Use): boolean {
    let call = expr;
    while (call.kind === 'index' || call.kind === 'field') call = call.base;
    const { lateCalls } = this.workspace;
    if (call.kind !== 'call' || lateCalls.resolve(call) === call) return false;
    this.hasLateCall = true;
    this.walk(lateCalls.simplify(expr), NaN, use);
    return true;
  }

  private walkChildren(expr: Expr, use: Use): void {
    forEachChild(expr, (child) => this.walk(child, NaN, use));
  }

  /** Relations on a loop index are evaluated where they stand. */
  private walkUnheld(expr: Expr, use: Use): void {
    const { isInAlgorithm } = this;
    this.isInAlgorithm = true;
    this.walkChildren(expr, use);
    this.isInAlgorithm = isInAlgorithm;
  }

  private stepwiseUse(isHeld: boolean | undefined, outer: Use): Use {
    return isHeld && !this.isInAlgorithm ? Use.held : Math.min(outer, Use.switching);
  }

  private walkBinary(expr: Binary, factor: number, use: Use): void {
    const { operator, left, right } = expr;
    if (operator === '+' || operator === '-') {
      this.walk(left, factor, use);
      return this.walk(right, operator === '+' ? factor : -factor, use);
    }
    if (!Number.isNaN(factor) && (operator === '*' || operator === '/')) {
      const onLeft = operator === '*' && this.workspace.defaultOf(left);
      if (onLeft) return this.walk(right, factor * onLeft, use);
      const onRight = this.workspace.defaultOf(right);
      if (onRight) return this.walk(left, operator === '*' ? factor * onRight : factor / onRight, use);
    }
    this.walk(left, NaN, use);
    this.walk(right, NaN, use);
  }

  private walkBuiltin(expr: BuiltinCall, use: Use): void {
    const { name, args } = expr;
    if (name === 'pre' || name === 'initial' || name === 'sample' || name === 'terminal') {
      this.hasInitialForm = true;
    } else if (name === 'homotopy' && !this.isInitial) {
      this.hasInitialForm = true;
      this.walk(args[0], NaN, use);
    } else if (name === 'delay') {
      this.hasInitialForm = true;
      this.walk(args[1], NaN, Math.min(use, Use.switching));
    } else {
      if (name === 'spatialDistribution') this.hasInitialForm = true;
      this.walkChildren(expr, STEPWISE.has(name) ? this.stepwiseUse(expr.triggersEvents, use) : use);
    }
  }
}

function isWholeSide(side: Expr, variable: Variable): boolean {
  return side.kind === 'unary'
    ? isWholeSide(side.operand, variable)
    : side.kind === 'variable' && side.variable === variable;
}

/** Whether the equation can be the one that gives the variable at `position` of its incidence. */
export function canGive(equation: Equality, incidence: Incidence, position: number): boolean {
  const variable = incidence.variables[position];
  if (equation.target) return variable === equation.target;
  const { left, right } = equation;
  const isReal = left.type.kind === 'Real' || right.type.kind === 'Real';
  if (variable.type.kind === 'Real')
    return incidence.uses[position] === Use.smooth && (isReal || left.type.kind === 'Integer');
  if (isReal) return false;
  if (variable.type.kind === 'Integer' && !Number.isNaN(incidence.coefficients[position])) return true;
  return isWholeSide(left, variable) || isWholeSide(right, variable);
}
