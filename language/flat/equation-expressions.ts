import type { Expr } from '../typed/expression';
import { forEachExpression } from '../typed/traverse';
import type { Equation } from './flat-model';

/** Visits each top-level expression of an equation. */
export function forEachExpressionIn(equation: Equation, visit: (expr: Expr) => void): void {
  switch (equation.kind) {
    case 'equality':
      visit(equation.left);
      return visit(equation.right);
    case 'action':
      return forEachExpression([equation.statement], visit);
    case 'algorithm':
      return forEachExpression(equation.statements, visit);
    case 'when':
      for (const { condition, body } of equation.branches) {
        visit(condition);
        for (const inner of body) forEachExpressionIn(inner, visit);
      }
  }
}
