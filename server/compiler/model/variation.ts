import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachExpression, someChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { DELAYED_VALUE, TRANSPORTED_VALUE } from './statements';

const variesIn = (expr: Expr, variation: Variation): boolean => variation.varies(expr);

/**
 * Knows which variables change between events. It goes by what they are computed from, not by their declarations:
 * a Real that follows only discrete values needs no place in the integrator's work.
 */
export class Variation {
  /** By the variable's index. */
  private varying = new Uint8Array(0);
  /** Booleans that are true only within an event, such as the tick of a `sample`. */
  private readonly pulses = new Set<Variable>();
  private readonly currentOfPre = new Map<Variable, Variable>();

  markVarying(variable: Variable): void {
    if (variable.index >= this.varying.length) {
      const larger = new Uint8Array(2 * variable.index + 1);
      larger.set(this.varying);
      this.varying = larger;
    }
    this.varying[variable.index] = 1;
  }

  markPulse(variable: Variable): void {
    this.pulses.add(variable);
  }

  markPre(pre: Variable, current: Variable): void {
    this.currentOfPre.set(pre, current);
  }

  isVarying(variable: Variable): boolean {
    return variable.index < this.varying.length && this.varying[variable.index] === 1;
  }

  varies(expr: Expr): boolean {
    switch (expr.kind) {
      case 'number':
        return false;
      case 'time':
        return true;
      case 'variable':
        return this.isVarying(expr.variable);
      case 'binary':
        return this.varies(expr.left) || this.varies(expr.right);
      case 'if':
        if (this.isFalseBetweenEvents(expr.condition)) return this.varies(expr.otherwise);
        break;
      case 'builtin':
        if (expr.name === 'pre') return false;
        if (expr.name === 'delay' || expr.name === 'spatialDistribution') return true;
        break;
      case 'call':
        if (expr.callee === DELAYED_VALUE || expr.callee === TRANSPORTED_VALUE) return true;
        break;
    }
    return someChild(expr, variesIn, this);
  }

  statementsVary(statements: readonly Statement[]): boolean {
    return statements.some((statement) => {
      if (statement.kind === 'for') return this.varies(statement.values) || this.statementsVary(statement.body);
      if (statement.kind === 'if') {
        const live = statement.branches.filter(({ condition }) => !this.isFalseBetweenEvents(condition));
        const branchVaries = live.some(({ condition, body }) => this.varies(condition) || this.statementsVary(body));
        return branchVaries || this.statementsVary(statement.otherwise);
      }
      let found = false;
      forEachExpression([statement], (expr) => (found ||= this.varies(expr)));
      return found;
    });
  }

  /** Whether the statement has a branch that is taken only within an event. */
  actsWithinEvents(statement: Statement): boolean {
    const anyActs = (body: readonly Statement[]): boolean => body.some((inner) => this.actsWithinEvents(inner));
    if (statement.kind === 'for') return anyActs(statement.body);
    if (statement.kind !== 'if') return false;
    const { branches, otherwise } = statement;
    return (
      branches.some(({ condition, body }) => this.isFalseBetweenEvents(condition) || anyActs(body)) ||
      anyActs(otherwise)
    );
  }

  /** Recognizes the conditions that `when` is lowered to, before and after `pre` has become a variable. */
  isFalseBetweenEvents(condition: Expr): boolean {
    if (condition.kind === 'variable') return this.pulses.has(condition.variable);
    if (condition.kind === 'builtin') return ['initial', 'terminal', 'sample'].includes(condition.name);
    if (condition.kind !== 'binary') return false;
    const { operator, left, right } = condition;
    if (operator === 'or') return this.isFalseBetweenEvents(left) && this.isFalseBetweenEvents(right);
    if (operator !== 'and') return false;
    if (left.kind === 'variable' && right.kind === 'unary' && this.preArgument(right.operand) === left.variable) {
      return true;
    }
    return this.isFalseBetweenEvents(left) || this.isFalseBetweenEvents(right);
  }

  private preArgument(expr: Expr): Variable | undefined {
    if (expr.kind === 'variable') return this.currentOfPre.get(expr.variable);
    const isPre = expr.kind === 'builtin' && expr.name === 'pre';
    return isPre && expr.args[0].kind === 'variable' ? expr.args[0].variable : undefined;
  }
}
