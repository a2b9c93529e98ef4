import type { Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';

/** Whether the two are written alike, and so have the same value. It may say no for rare kinds of node. */
export function isSameExpr(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'number':
    case 'string':
      return b.kind === a.kind && a.value === b.value;
    case 'variable':
      return b.kind === 'variable' && a.variable === b.variable;
    case 'local':
      return b.kind === 'local' && a.local === b.local;
    case 'time':
      return b.kind === 'time';
    case 'unary':
      return b.kind === 'unary' && isSameExpr(a.operand, b.operand);
    case 'binary':
    case 'relation':
      return (
        b.kind === a.kind && a.operator === b.operator && isSameExpr(a.left, b.left) && isSameExpr(a.right, b.right)
      );
    case 'if':
      return b.kind === 'if' && areSame([a.condition, a.then, a.otherwise], [b.condition, b.then, b.otherwise]);
    case 'builtin':
      return b.kind === 'builtin' && a.name === b.name && a.type.kind === b.type.kind && areSame(a.args, b.args);
    case 'call':
      if (b.kind !== 'call' || a.callee !== b.callee || a.output !== b.output) return false;
      return !a.callee.isImpure && areSame(a.args, b.args);
    case 'array':
      return b.kind === 'array' && areSame(a.elements, b.elements);
    case 'record':
      return b.kind === 'record' && areSame(a.fields, b.fields);
    case 'index':
      return b.kind === 'index' && areSame(a.subscripts, b.subscripts) && isSameExpr(a.base, b.base);
    case 'field':
      return b.kind === 'field' && a.field === b.field && isSameExpr(a.base, b.base);
    default:
      return false;
  }
}

function areSame(a: readonly (Expr | undefined)[], b: readonly (Expr | undefined)[]): boolean {
  if (a === b) return true;
  return a.length === b.length && a.every((entry, i) => (entry && b[i] ? isSameExpr(entry, b[i]) : entry === b[i]));
}

/** Equal for expressions that are the same, and for the outputs of one call. */
export function hashOf(expr: Expr): number {
  if (expr.kind === 'variable') return expr.variable.index + 1;
  if (expr.kind === 'number') return (expr.value * 7919) | 0;
  let hash = expr.kind === 'binary' ? expr.operator.charCodeAt(0) : expr.kind.length;
  forEachChild(expr, (child) => (hash = (Math.imul(hash, 1_000_003) + hashOf(child)) | 0));
  return hash;
}
