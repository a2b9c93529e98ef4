import type { Binary, Call, Expr } from './expression';
import type { Branch, Statement } from './statement';

export function forEachChild(expr: Expr, visit: (child: Expr) => void): void {
  switch (expr.kind) {
    case 'unary':
      return visit(expr.operand);
    case 'binary':
    case 'relation':
      visit(expr.left);
      return visit(expr.right);
    case 'if':
      visit(expr.condition);
      visit(expr.then);
      return visit(expr.otherwise);
    case 'builtin':
    case 'call':
      return visitAll(expr.args, visit);
    case 'closure':
      return visitAll(expr.bound, visit);
    case 'closure-call':
      visit(expr.closure);
      return visitAll(expr.args, visit);
    case 'array':
      return visitAll(expr.elements, visit);
    case 'record':
      return visitAll(expr.fields, visit);
    case 'range':
      return visitAll([expr.start, expr.step, expr.stop], visit);
    case 'comprehension':
      visit(expr.values);
      return visit(expr.body);
    case 'index':
      visit(expr.base);
      return visitAll(expr.subscripts, visit);
    case 'field':
      return visit(expr.base);
  }
}

function visitAll(list: readonly (Expr | undefined)[], visit: (child: Expr) => void): void {
  for (const child of list) if (child) visit(child);
}

/** Gives the same list where no entry changes. */
/** Apart from its callers: a function that makes a closure allocates at every call, also where it does not get to it. */
export function someChild<T>(expr: Expr, test: (child: Expr, argument: T) => boolean, argument: T): boolean {
  let found = false;
  forEachChild(expr, (child) => (found ||= test(child, argument)));
  return found;
}

export function mapList<T extends Expr | undefined>(list: readonly T[], map: (child: Expr) => Expr): readonly T[] {
  let copy: T[] | undefined;
  for (let i = 0; i < list.length; i++) {
    const child = list[i];
    const mapped = child && map(child);
    if (mapped !== child) (copy ??= list.slice())[i] = mapped as T;
  }
  return copy ?? list;
}

/** The commonest node is written out, since copying with `...` is several times slower where shapes vary. */
export function withOperands(expr: Binary, left: Expr, right: Expr): Binary {
  if (left === expr.left && right === expr.right) return expr;
  return { kind: 'binary', type: expr.type, operator: expr.operator, left, right, range: expr.range };
}

/** Gives the same node where no child changes. */
export function mapChildren(expr: Expr, map: (child: Expr) => Expr): Expr {
  switch (expr.kind) {
    case 'unary': {
      const operand = map(expr.operand);
      return operand === expr.operand
        ? expr
        : { kind: 'unary', type: expr.type, operator: expr.operator, operand, range: expr.range };
    }
    case 'binary':
      return withOperands(expr, map(expr.left), map(expr.right));
    case 'relation': {
      const left = map(expr.left);
      const right = map(expr.right);
      return left === expr.left && right === expr.right ? expr : { ...expr, left, right };
    }
    case 'if': {
      const condition = map(expr.condition);
      const then = map(expr.then);
      const otherwise = map(expr.otherwise);
      const same = condition === expr.condition && then === expr.then && otherwise === expr.otherwise;
      return same ? expr : { ...expr, condition, then, otherwise };
    }
    case 'builtin':
    case 'call': {
      const args = mapList(expr.args, map);
      return args === expr.args ? expr : { ...expr, args };
    }
    case 'closure': {
      const bound = mapList(expr.bound, map);
      return bound === expr.bound ? expr : { ...expr, bound };
    }
    case 'closure-call': {
      const closure = map(expr.closure);
      const args = mapList(expr.args, map);
      return closure === expr.closure && args === expr.args ? expr : { ...expr, closure, args };
    }
    case 'array': {
      const elements = mapList(expr.elements, map);
      return elements === expr.elements ? expr : { ...expr, elements };
    }
    case 'record': {
      const fields = mapList(expr.fields, map);
      return fields === expr.fields ? expr : { ...expr, fields };
    }
    case 'range': {
      const start = map(expr.start);
      const step = expr.step && map(expr.step);
      const stop = map(expr.stop);
      return start === expr.start && step === expr.step && stop === expr.stop ? expr : { ...expr, start, step, stop };
    }
    case 'comprehension': {
      const values = map(expr.values);
      const body = map(expr.body);
      return values === expr.values && body === expr.body ? expr : { ...expr, values, body };
    }
    case 'index': {
      const base = map(expr.base);
      const subscripts = mapList(expr.subscripts, map);
      return base === expr.base && subscripts === expr.subscripts ? expr : { ...expr, base, subscripts };
    }
    case 'field': {
      const base = map(expr.base);
      return base === expr.base ? expr : { ...expr, base };
    }
    default:
      return expr;
  }
}

/** Whether `test` holds for `expr` or anything in it. */
export function contains(expr: Expr, test: (node: Expr) => boolean): boolean {
  let found = false;
  const visit = (node: Expr): void => {
    if (found) return;
    if (test(node)) found = true;
    else forEachChild(node, visit);
  };
  visit(expr);
  return found;
}

/** Maps each top-level expression of the statements and of those nested in them. A call must stay a call. */
export function mapStatements(
  statements: readonly Statement[],
  map: (expr: Expr) => Expr,
  mapTarget: (target: Expr) => Expr = map,
): Statement[] {
  const mapBody = (body: readonly Statement[]): Statement[] => mapStatements(body, map, mapTarget);
  const mapBranch = ({ condition, body }: Branch<Statement>): Branch<Statement> => ({
    condition: map(condition),
    body: mapBody(body),
  });
  return statements.map((statement): Statement => {
    switch (statement.kind) {
      case 'assign':
        return { ...statement, target: mapTarget(statement.target), value: map(statement.value) };
      case 'call': {
        const call: Call = { ...statement.call, args: mapList(statement.call.args, map) };
        return { ...statement, targets: mapList(statement.targets, mapTarget), call };
      }
      case 'if':
        return { ...statement, branches: statement.branches.map(mapBranch), otherwise: mapBody(statement.otherwise) };
      case 'for':
        return { ...statement, values: map(statement.values), body: mapBody(statement.body) };
      case 'while':
        return { ...statement, condition: map(statement.condition), body: mapBody(statement.body) };
      case 'when':
        return { ...statement, branches: statement.branches.map(mapBranch) };
      case 'assert':
        return { ...statement, condition: map(statement.condition), message: map(statement.message) };
      case 'terminate':
        return { ...statement, message: map(statement.message) };
      case 'reinit':
        return { ...statement, value: map(statement.value) };
      default:
        return statement;
    }
  });
}

/** Visits each top-level expression of the statements and of those nested in them. */
export function forEachExpression(
  statements: readonly Statement[],
  visit: (expr: Expr) => void,
  visitTarget: (target: Expr) => void = visit,
): void {
  mapStatements(
    statements,
    (expr) => (visit(expr), expr),
    (target) => (visitTarget(target), target),
  );
}

/**
 * A deep map. `replace` sees each node before its children, and what it gives is final.
 * Calls that share their arguments before do so afterwards.
 */
export function createMapper(
  replace: (node: Expr, map: (expr: Expr) => Expr) => Expr | undefined,
): (expr: Expr) => Expr {
  const mappedArguments = new Map<readonly Expr[], readonly Expr[]>();
  const map = (expr: Expr): Expr => {
    const replacement = replace(expr, map);
    if (replacement) return replacement;
    if (expr.kind !== 'call') return mapChildren(expr, map);
    let args = mappedArguments.get(expr.args);
    if (!args) mappedArguments.set(expr.args, (args = mapList(expr.args, map)));
    return args === expr.args ? expr : { ...expr, args };
  };
  return map;
}
