import type { Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';

/** Gives equal texts to expressions that compute the same thing in the same way. */
export class ExpressionKeys {
  private readonly identities = new Map<object, number>();

  of(expr: Expr): string {
    let key = this.head(expr);
    forEachChild(expr, (child) => (key += `(${this.of(child)})`));
    return key;
  }

  private head(expr: Expr): string {
    switch (expr.kind) {
      case 'number':
      case 'string':
        return JSON.stringify(expr.value);
      case 'variable':
        return `v${expr.variable.index}`;
      case 'unary':
      case 'binary':
      case 'relation':
        return expr.operator;
      case 'builtin':
        return expr.name;
      case 'call':
        return `f${this.identity(expr.callee)}.${expr.output}`;
      case 'field':
        return `field${expr.field}`;
      case 'index':
        return `index${expr.subscripts.map((subscript) => (subscript ? 'i' : ':')).join('')}`;
      case 'time':
      case 'if':
      case 'array':
      case 'record':
        return expr.kind;
      default:
        return `n${this.identity(expr)}`;
    }
  }

  private identity(object: object): number {
    if (!this.identities.has(object)) this.identities.set(object, this.identities.size);
    return this.identities.get(object)!;
  }
}
