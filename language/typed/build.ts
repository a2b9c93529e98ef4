// Constructors for expressions. They build exactly what they are told, and simplify nothing.
import type { RelationalOperator } from '../syntax/tree';
import type { Binary, BuiltinName, Expr, NumberLiteral } from './expression';
import type { Local } from './function';
import { BOOLEAN, INTEGER, REAL, STRING, type Type } from './types';
import type { Variable } from './variable';

export function numberOf(value: number, type: Type): NumberLiteral {
  return { kind: 'number', type, value };
}

export const real = (value: number): NumberLiteral => numberOf(value, REAL);
export const integer = (value: number): NumberLiteral => numberOf(value, INTEGER);
export const string = (value: string): Expr => ({ kind: 'string', type: STRING, value });

export const ZERO = real(0);
export const ONE = real(1);
export const TRUE = numberOf(1, BOOLEAN);
export const FALSE = numberOf(0, BOOLEAN);
export const TIME: Expr = { kind: 'time', type: REAL };

export const reference = (variable: Variable): Expr => ({ kind: 'variable', type: variable.type, variable });
export const localReference = (local: Local): Expr => ({ kind: 'local', type: local.type, local });

export function unary(operator: '-' | 'not', operand: Expr): Expr {
  return { kind: 'unary', type: operand.type, operator, operand };
}

/** The type may be left out for scalar operands. */
export function binary(operator: Binary['operator'], left: Expr, right: Expr, type?: Type): Expr {
  type ??= operator === '/' || operator === '^' || left.type.kind !== right.type.kind ? REAL : left.type;
  return { kind: 'binary', type, operator, left, right };
}

export function relation(operator: RelationalOperator, left: Expr, right: Expr, triggersEvents = false): Expr {
  return { kind: 'relation', type: BOOLEAN, operator, left, right, triggersEvents };
}

export function conditional(condition: Expr, then: Expr, otherwise: Expr): Expr {
  return { kind: 'if', type: then.type.kind === 'Integer' ? otherwise.type : then.type, condition, then, otherwise };
}

export function builtin(name: BuiltinName, args: readonly Expr[], type: Type = REAL): Expr {
  return { kind: 'builtin', type, name, args };
}
