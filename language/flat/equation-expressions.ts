import { reference } from '../typed/build';
import type { Expr, VariableReference } from '../typed/expression';
import { forEachExpression, mapStatements } from '../typed/traverse';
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

/** Maps each top-level expression of an equation. A variable that an algorithm assigns must stay a variable. */
export function mapEquation<T extends Equation>(equation: T, map: (expr: Expr) => Expr): T {
  switch (equation.kind) {
    case 'equality':
      return { ...equation, left: map(equation.left), right: map(equation.right) };
    case 'action':
      return { ...equation, statement: mapStatements([equation.statement], map)[0] };
    case 'algorithm': {
      const outputs = equation.outputs.map((output) => (map(reference(output)) as VariableReference).variable);
      return { ...equation, statements: mapStatements(equation.statements, map), outputs };
    }
    case 'when': {
      const branches = equation.branches.map(({ condition, body }) => ({
        condition: map(condition),
        body: body.map((inner) => mapEquation(inner, map)),
      }));
      return { ...equation, branches };
    }
  }
}
