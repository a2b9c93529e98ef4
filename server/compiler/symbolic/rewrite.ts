import type { Call, Expr } from '../../../language/typed/expression';
import type { Branch, Statement } from '../../../language/typed/statement';
import { mapChildren, mapList, mapStatements } from '../../../language/typed/traverse';
import { isValue, simplifyBinary, simplifyNode } from './simplify';

export type Rewrite = (expr: Expr) => Expr;

export interface RewriteRules {
  /** Sees each node before its children. What it gives is final. */
  replace?(node: Expr, rewrite: Rewrite): Expr | undefined;
  /** Sees each call after its arguments. */
  finishCall?(call: Call): Expr;
  /** The input is simplified already, so that nodes whose children stay are kept as they are. */
  readonly isSimplified?: boolean;
}

/** Replaces and simplifies in one pass. Calls that share their arguments before do so afterwards. */
export function createRewrite({ replace, finishCall, isSimplified }: RewriteRules): Rewrite {
  let rewrittenArguments: Map<readonly Expr[], readonly Expr[]> | undefined;

  const rewrite = (expr: Expr): Expr => {
    if (expr.kind === 'number') return expr;
    const replacement = replace?.(expr, rewrite);
    if (replacement) return replacement;
    if (expr.kind === 'variable') return expr;
    let mapped: Expr;
    if (expr.kind === 'binary') {
      const left = rewrite(expr.left);
      const right = rewrite(expr.right);
      if (left === expr.left && right === expr.right && isSimplified) return expr;
      return simplifyBinary(expr, left, right);
    } else if (expr.kind === 'call') {
      let args = rewrittenArguments?.get(expr.args);
      if (!args) (rewrittenArguments ??= new Map()).set(expr.args, (args = mapList(expr.args, rewrite)));
      if (args === expr.args && isSimplified) return expr;
      const call = args === expr.args ? expr : { ...expr, args };
      return finishCall ? finishCall(call) : call;
    } else if (expr.kind === 'if') {
      // A branch that is ruled out may hold what cannot be rewritten.
      const condition = rewrite(expr.condition);
      if (condition.kind === 'number') return rewrite(condition.value ? expr.then : expr.otherwise);
      const then = rewrite(expr.then);
      const otherwise = rewrite(expr.otherwise);
      const isSame = condition === expr.condition && then === expr.then && otherwise === expr.otherwise;
      mapped = isSame ? expr : { kind: 'if', type: expr.type, condition, then, otherwise };
    } else {
      mapped = mapChildren(expr, rewrite);
    }
    return mapped === expr && isSimplified ? expr : simplifyNode(mapped);
  };
  return rewrite;
}

/** Rewrites the statements' expressions, and drops the branches and assertions that this decides. */
export function rewriteStatements(
  statements: readonly Statement[],
  rewrite: Rewrite,
  rewriteTarget: Rewrite = rewrite,
): Statement[] {
  const inner = (body: readonly Statement[]): Statement[] => rewriteStatements(body, rewrite, rewriteTarget);
  return statements.flatMap((statement): Statement | Statement[] => {
    switch (statement.kind) {
      case 'if': {
        const branches: Branch<Statement>[] = [];
        let { otherwise } = statement;
        for (const branch of statement.branches) {
          const condition = rewrite(branch.condition);
          if (condition.kind !== 'number') branches.push({ condition, body: inner(branch.body) });
          if (!isValue(condition, 1)) continue;
          otherwise = branch.body;
          break;
        }
        const rest = inner(otherwise);
        if (rest.length === 0) while (branches.at(-1)?.body.length === 0) branches.pop();
        return branches.length === 0 ? rest : { ...statement, branches, otherwise: rest };
      }
      case 'for': {
        const body = inner(statement.body);
        return body.length === 0 ? [] : { ...statement, values: rewrite(statement.values), body };
      }
      case 'while':
        return { ...statement, condition: rewrite(statement.condition), body: inner(statement.body) };
      case 'assert': {
        const condition = rewrite(statement.condition);
        return isValue(condition, 1) ? [] : { ...statement, condition, message: rewrite(statement.message) };
      }
      default:
        return mapStatements([statement], rewrite, rewriteTarget);
    }
  });
}

/** Replaces each statement that holds no others, at any depth. */
export function mapSimpleStatements(
  statements: readonly Statement[],
  map: (statement: Statement) => Statement | readonly Statement[],
): Statement[] {
  const mapBranch = ({ condition, body }: Branch<Statement>): Branch<Statement> => ({
    condition,
    body: mapSimpleStatements(body, map),
  });
  return statements.flatMap((statement): Statement | readonly Statement[] => {
    switch (statement.kind) {
      case 'if': {
        const branches = statement.branches.map(mapBranch);
        return { ...statement, branches, otherwise: mapSimpleStatements(statement.otherwise, map) };
      }
      case 'when':
        return { ...statement, branches: statement.branches.map(mapBranch) };
      case 'for':
      case 'while':
        return { ...statement, body: mapSimpleStatements(statement.body, map) };
      default:
        return map(statement);
    }
  });
}

export function forEachSimpleStatement(statements: readonly Statement[], visit: (statement: Statement) => void): void {
  mapSimpleStatements(statements, (statement) => (visit(statement), statement));
}

/** Visits the variables or locals that a target assigns, and the subscripts that it reads. */
export function forEachTargetPart(
  target: Expr,
  visit: (assigned: Expr) => void,
  visitRead?: (read: Expr) => void,
): void {
  if (target.kind === 'array' || target.kind === 'record') {
    for (const part of target.kind === 'array' ? target.elements : target.fields) {
      forEachTargetPart(part, visit, visitRead);
    }
  } else if (target.kind === 'index' || target.kind === 'field') {
    if (target.kind === 'index') for (const subscript of target.subscripts) if (subscript) visitRead?.(subscript);
    forEachTargetPart(target.base, visit, visitRead);
  } else {
    visit(target);
  }
}

export function targetsOf(statement: Statement): readonly Expr[] {
  if (statement.kind === 'assign') return [statement.target];
  return statement.kind === 'call' ? statement.targets.filter((target) => target !== undefined) : [];
}
