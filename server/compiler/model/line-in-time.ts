import { binary, ONE, unary, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';

/** `slope * time + offset`, where neither part changes between events. */
export interface LineInTime {
  readonly slope: Expr;
  readonly offset: Expr;
}

/** Undefined where `expr` changes in any other way. */
export function lineInTime(expr: Expr, changes: (part: Expr) => boolean): LineInTime | undefined {
  if (expr.kind === 'time') return { slope: ONE, offset: ZERO };
  if (!changes(expr)) return { slope: ZERO, offset: expr };
  const mapped = (operand: Expr, map: (part: Expr) => Expr): LineInTime | undefined => {
    const line = lineInTime(operand, changes);
    return line && { slope: map(line.slope), offset: map(line.offset) };
  };
  if (expr.kind === 'unary') return mapped(expr.operand, (part) => unary('-', part));
  if (expr.kind !== 'binary') return undefined;
  const { operator, left, right } = expr;
  if (operator === '+' || operator === '-') {
    const [a, b] = [lineInTime(left, changes), lineInTime(right, changes)];
    return a && b && { slope: binary(operator, a.slope, b.slope), offset: binary(operator, a.offset, b.offset) };
  }
  if (operator === '*' && !changes(left)) return mapped(right, (part) => binary('*', left, part));
  const isScaled = (operator === '*' || operator === '/') && !changes(right);
  return isScaled ? mapped(left, (part) => binary(operator, part, right)) : undefined;
}
