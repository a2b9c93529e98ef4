import { real, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { multiply, sum } from './simplify';

/** A sum of two numbers that is this small against them is what rounding left of zero. */
const CANCELLATION = 8 * Number.EPSILON;

export function addRounded(a: number, b: number, tolerance = CANCELLATION): number {
  return Math.abs(a + b) <= tolerance * Math.abs(a) ? 0 : a + b;
}

/** A sum of variables with numeric coefficients, a number, and whatever else there is. */
export class LinearForm {
  readonly coefficients = new Map<Variable, number>();
  readonly others: { readonly factor: number; readonly term: Expr }[] = [];
  constant = 0;
  /** Whether a variable that was added has dropped out again. */
  hasCancelled = false;

  constructor(private readonly tolerance = CANCELLATION) {}

  static ofDifference(left: Expr, right: Expr): LinearForm {
    return new LinearForm().add(left, 1).add(right, -1);
  }

  add(expr: Expr, factor: number): this {
    if (expr.kind === 'number') {
      this.constant = addRounded(this.constant, factor * expr.value, this.tolerance);
      return this;
    }
    if (expr.kind === 'variable') return this.addVariable(expr.variable, factor);
    if (expr.kind === 'unary' && expr.operator === '-') return this.add(expr.operand, -factor);
    if (expr.kind === 'binary') {
      const { operator, left, right } = expr;
      if (operator === '+') return this.add(left, factor).add(right, factor);
      if (operator === '-') return this.add(left, factor).add(right, -factor);
      if (operator === '*' && left.kind === 'number') return this.add(right, factor * left.value);
      if (operator === '/' && right.kind === 'number' && right.value !== 0) return this.add(left, factor / right.value);
    }
    this.others.push({ factor, term: expr });
    return this;
  }

  addVariable(variable: Variable, coefficient: number): this {
    const total = addRounded(this.coefficients.get(variable) ?? 0, coefficient, this.tolerance);
    if (total !== 0) this.coefficients.set(variable, total);
    else this.hasCancelled = this.coefficients.delete(variable) || this.hasCancelled;
    return this;
  }

  toExpr(): Expr {
    const terms = [...this.coefficients].map(([variable, factor]) => multiply(real(factor), reference(variable)));
    for (const { factor, term } of this.others) terms.push(multiply(real(factor), term));
    terms.push(real(this.constant));
    return sum(terms);
  }
}
