// Constant folding: constants, structural parameters, the connection operators, and what then has only literal operands.
import { DiagnosticError } from '../diagnostics';
import { callFunction, evaluate, NO_VARIABLES, type EvaluationContext } from '../evaluation/evaluate';
import { isLiteral, literalOf } from '../evaluation/values';
import { FALSE } from '../typed/build';
import { isClockBuiltin, type Binary, type BuiltinCall, type Call, type Expr, type Index } from '../typed/expression';
import type { Branch, Statement } from '../typed/statement';
import { contains, forEachChild, mapChildren, mapList, mapStatements, withOperands } from '../typed/traverse';
import type { Value } from '../typed/value';
import type { Variable } from '../typed/variable';
import { flowOf } from './streams';

/** A call that needs more is left to the compiled model, which runs it faster. So is every external function. */
const FOLDING: EvaluationContext = { ...NO_VARIABLES, maxSteps: 1_000_000 };

/** These mean something even with literal arguments. */
const NEVER_FOLDED = new Set<BuiltinCall['name']>(['initial', 'terminal', 'sample', 'homotopy', 'spatialDistribution']);

export interface FoldingSources {
  /** Of a constant or structural parameter; undefined where it has no value before the run. */
  valueOf(variable: Variable): Value | undefined;
  resolve(call: BuiltinCall, triggersEvents?: boolean): Expr | undefined;
}

/** A fault is not reported here: the expression may stand in a branch that never runs. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (problem) {
    if (problem instanceof DiagnosticError) return undefined;
    throw problem;
  }
}

export class Folder {
  private readonly foldedArguments = new Map<readonly Expr[], readonly Expr[]>();
  private readonly results = new Map<readonly Expr[], { callee: Call['callee']; outputs?: Expr[] }>();

  /** How many operations on literals have been left because they have no value. */
  faultCount = 0;

  constructor(private readonly sources: FoldingSources) {}

  readonly fold = (expr: Expr): Expr => {
    switch (expr.kind) {
      case 'number':
      case 'string':
      case 'time':
      case 'local':
        return expr;
      case 'variable': {
        const { variable } = expr;
        const value =
          variable.variability === 'constant' || variable.isStructural ? this.sources.valueOf(variable) : undefined;
        return value === undefined || typeof value === 'object' ? expr : literalOf(value, expr.type);
      }
      case 'binary':
        return this.binary(expr);
      case 'if':
        return this.conditional(expr);
      case 'builtin':
        return this.builtin(expr);
      case 'call':
        return this.call(expr);
      case 'index':
        return this.index(expr);
      case 'field': {
        const base = this.fold(expr.base);
        return base.kind === 'record' ? base.fields[expr.field] : base === expr.base ? expr : { ...expr, base };
      }
      case 'unary':
      case 'relation':
        return this.evaluated(mapChildren(expr, this.fold));
      default:
        return mapChildren(expr, this.fold);
    }
  };

  private conditional(expr: Extract<Expr, { kind: 'if' }>): Expr {
    const condition = this.fold(expr.condition);
    if (condition.kind === 'number') return this.fold(condition.value ? expr.then : expr.otherwise);
    return mapChildren(expr, (child) => (child === expr.condition ? condition : this.fold(child)));
  }

  private binary(expr: Binary): Expr {
    const left = this.factor(expr.left, expr.right, expr);
    const isLogical = expr.type.kind === 'Boolean';
    const deciding = expr.operator === 'and' ? 0 : 1;
    if (isLogical && left.kind === 'number') return left.value === deciding ? left : this.fold(expr.right);
    const right = this.factor(expr.right, expr.left, expr);
    if (isLogical && right.kind === 'number') return right.value === deciding ? right : left;
    const folded = withOperands(expr, left, right);
    return (left.kind === 'number' || left.kind === 'string') && right.kind === left.kind
      ? this.evaluated(folded)
      : folded;
  }

  /** The product of `actualStream` and its own flow is continuous, and needs no event (specification 15.3). */
  private factor(operand: Expr, other: Expr, { operator }: Binary): Expr {
    if (operand.kind !== 'builtin' || operand.name !== 'actualStream' || operator !== '*') return this.fold(operand);
    const [stream] = operand.args;
    const flow =
      stream.kind === 'variable' && stream.variable.connection === 'stream' ? flowOf(stream.variable) : undefined;
    return names(other, flow) ? this.sources.resolve(operand, false)! : this.fold(operand);
  }

  private builtin(expr: BuiltinCall): Expr {
    const folded = mapChildren(expr, this.fold) as BuiltinCall;
    const resolved = this.sources.resolve(folded);
    if (resolved) return resolved;
    if ((expr.name === 'edge' || expr.name === 'change') && folded.args[0].kind === 'number') return FALSE;
    return NEVER_FOLDED.has(expr.name) || isClockBuiltin(expr.name) ? folded : this.evaluated(folded);
  }

  arguments(args: readonly Expr[]): readonly Expr[] {
    let folded = this.foldedArguments.get(args);
    if (!folded) this.foldedArguments.set(args, (folded = mapList(args, this.fold)));
    return folded;
  }

  private call(expr: Call): Expr {
    const { callee } = expr;
    const args = this.arguments(expr.args);
    let result = this.results.get(args);
    if (result?.callee !== callee) {
      const isFoldable = (): boolean => args.every(isLiteral) && !callee.isImpure && !callee.external;
      const literals = (): Expr[] =>
        callFunction(
          callee,
          args.map((arg) => evaluate(arg, FOLDING)),
          FOLDING,
        ).map((value, i) => literalOf(value, callee.outputs[i].type));
      this.results.set(args, (result = { callee, outputs: attempt(() => (isFoldable() ? literals() : undefined)) }));
    }
    return result.outputs?.[expr.output] ?? (args === expr.args ? expr : { ...expr, args });
  }

  /** Many subscripts that vary may choose from one array. */
  private table(base: Expr): Expr {
    if (base.kind !== 'array') return this.fold(base);
    const elements = this.arguments(base.elements);
    return elements === base.elements ? base : { ...base, elements };
  }

  private index(expr: Index): Expr {
    let subscripts = mapList(expr.subscripts, this.fold);
    let base = expr.base.kind === 'array' ? expr.base : this.fold(expr.base);
    while (base.kind === 'array' && subscripts[0]?.kind === 'number' && base.elements[subscripts[0].value - 1]) {
      base = base.elements[subscripts[0].value - 1];
      subscripts = subscripts.slice(1);
    }
    if (expr.base.kind === 'array') base = this.table(base);
    if (subscripts.length === 0) return base;
    return base === expr.base && subscripts === expr.subscripts ? expr : { ...expr, base, subscripts };
  }

  /** The value of a scalar whose operands are all literals. */
  private evaluated(expr: Expr): Expr {
    let isConstant = expr.type.kind !== 'array';
    forEachChild(expr, (child) => (isConstant &&= isLiteral(child)));
    if (!isConstant) return expr;
    const value = attempt(() => evaluate(expr, FOLDING));
    if (value === undefined) this.faultCount++;
    return value === undefined || (typeof value === 'number' && !Number.isFinite(value))
      ? expr
      : literalOf(value, expr.type);
  }

  statements(statements: readonly Statement[]): Statement[] {
    return withoutDeadCode(mapStatements(statements, this.fold));
  }
}

function withoutDeadCode(statements: readonly Statement[]): Statement[] {
  const prune = ({ condition, body }: Branch<Statement>): Branch<Statement> => ({
    condition,
    body: withoutDeadCode(body),
  });
  return statements.flatMap((statement): Statement | Statement[] => {
    switch (statement.kind) {
      case 'assert':
        return statement.condition.kind === 'number' && statement.condition.value ? [] : statement;
      case 'for':
      case 'while':
        return { ...statement, body: withoutDeadCode(statement.body) };
      case 'when':
        return { ...statement, branches: statement.branches.map(prune) };
      case 'if': {
        const live = liveBranches(statement.branches, statement.otherwise);
        const branches = live.branches.map(prune);
        const otherwise = withoutDeadCode(live.otherwise);
        if (branches.length === 0) return otherwise;
        return otherwise.length === 0 && branches.every(({ body }) => body.length === 0)
          ? []
          : { ...statement, branches, otherwise };
      }
      default:
        return statement;
    }
  });
}

/** Without the branches that literal conditions rule out. */
export function liveBranches<T>(
  all: readonly Branch<T>[],
  otherwise: readonly T[],
): { branches: Branch<T>[]; otherwise: readonly T[] } {
  const branches: Branch<T>[] = [];
  for (const branch of all) {
    if (branch.condition.kind !== 'number') branches.push(branch);
    else if (branch.condition.value) return { branches, otherwise: branch.body };
  }
  return { branches, otherwise };
}

/** Throws the fault of an operation on literals that folding had to leave, unless a condition may keep the run from it. */
export function requireDefined(expr: Expr): void {
  if (expr.kind === 'unary') return requireDefined(expr.operand);
  const isArithmetic = expr.type.kind === 'Real' && (expr.kind === 'binary' || expr.kind === 'builtin');
  if (!isArithmetic || (expr.kind === 'builtin' && (expr.name === 'homotopy' || isClockBuiltin(expr.name)))) return;
  const operands = expr.kind === 'binary' ? [expr.left, expr.right] : expr.args;
  if (operands.every(({ kind }) => kind === 'number')) evaluate(expr, FOLDING);
  else for (const operand of operands) requireDefined(operand);
}

function names(expr: Expr, variable: Variable | undefined): boolean {
  return contains(expr, (node) => node.kind === 'variable' && node.variable === variable);
}
