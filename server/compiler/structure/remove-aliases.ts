// Removes the variables that equal another one, a number or an expression of parameters, and what follows from that.
import { builtin, numberOf, reference, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { contains } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { LinearForm } from '../symbolic/linear-form';
import { createRewrite, type Rewrite } from '../symbolic/rewrite';
import { divide, negate } from '../symbolic/simplify';
import { mergedAttributes } from './alias-table';
import {
  equality,
  forEachSide,
  rewriteEquality,
  rewriteSystem,
  type Equality,
  type Equation,
  type EquationSystem,
} from './equation';
import type { IncidenceAnalysis } from './incidence';
import { withSemiLinearRules } from './semi-linear';
import { forEachVariable, isParameter, type Workspace } from './workspace';

/** An equation with more variables waits until the small ones are done, or it would be rewritten once for each. */
const LARGE_EQUATION = 24;
const RUN_TIME_OPERATORS = new Set([
  'der',
  'pre',
  'initial',
  'terminal',
  'sample',
  'homotopy',
  'delay',
  'spatialDistribution',
]);

export function variesWithTime(expr: Expr): boolean {
  return contains(expr, (node) => {
    if (node.kind === 'variable') return !isParameter(node.variable);
    if (node.kind === 'builtin') return RUN_TIME_OPERATORS.has(node.name);
    return node.kind === 'time' || (node.kind === 'call' && node.callee.isImpure);
  });
}

/** Whether anything that varies is left once the variables with numeric coefficients are taken out. */
function hasNonlinearTerm(expr: Expr): boolean {
  if (expr.kind === 'variable' || expr.kind === 'number') return false;
  if (expr.kind === 'unary') return hasNonlinearTerm(expr.operand);
  if (expr.kind !== 'binary') return variesWithTime(expr);
  const { operator, left, right } = expr;
  if (operator === '+' || operator === '-') return hasNonlinearTerm(left) || hasNonlinearTerm(right);
  if (operator === '*' && left.kind === 'number') return hasNonlinearTerm(right);
  return operator === '/' && right.kind === 'number' && right.value !== 0
    ? hasNonlinearTerm(left)
    : variesWithTime(expr);
}

const isNumeric = ({ type }: Expr): boolean => type.kind === 'Real' || type.kind === 'Integer';

/** `isPreferred` marks the variables whose names are most worth keeping. */
export function removeAliases(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  system: EquationSystem,
  isPreferred: (variable: Variable) => boolean,
): EquationSystem {
  const search = new AliasSearch(workspace, system.equations, isPreferred);
  const boundBefore = workspace.bindings.length + workspace.solvedBindings.length;
  const kept = withSemiLinearRules(search.run(), search.createSubstitution());
  // A variable that has become a parameter leaves its equations as they are, but not their incidence.
  if (workspace.bindings.length + workspace.solvedBindings.length > boundBefore) {
    for (const equation of [...kept, ...system.initialEquations]) equation.incidence = undefined;
  }
  // One rewrite of the equations as they came keeps the arguments of a call shared between its uses.
  const rewritten = rewriteSystem({ ...system, equations: kept }, search.createSubstitution(true));
  const withoutCancelled = (equation: Equation): Equation =>
    analysis.of(equation).hasCancelled ? withoutCancelledTerms(equation) : equation;
  return { ...rewritten, equations: rewritten.equations.map(withoutCancelled) };
}

function withoutCancelledTerms(equation: Equation): Equation {
  if (equation.kind !== 'equality' || equation.target || !isNumeric(equation.left)) return equation;
  const form = LinearForm.ofDifference(equation.left, equation.right);
  return form.hasCancelled ? equality(form.toExpr(), ZERO, equation.origin, equation) : equation;
}

function isShort(equation: Equality | undefined): boolean {
  const isTerm = (side: Expr): boolean => side.kind === 'variable' || side.kind === 'number';
  if (!equation) return false;
  const { left, right } = equation;
  return isTerm(right) && (isTerm(left) || (left.kind === 'binary' && isTerm(left.left) && isTerm(left.right)));
}

class AliasSearch {
  /** Undefined where the equation is used up, or can give no alias. */
  private readonly open: (Equality | undefined)[];
  private readonly isUsedUp: Uint8Array;
  private readonly isQueued: Uint8Array;
  private readonly isLarge: Uint8Array;
  private readonly users: (number[] | undefined)[];
  private small: number[] = [];
  private large: number[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly equations: readonly Equation[],
    private readonly isPreferred: (variable: Variable) => boolean,
  ) {
    this.open = equations.map((equation) => (equation.kind === 'equality' && !equation.target ? equation : undefined));
    this.isUsedUp = new Uint8Array(equations.length);
    this.isQueued = new Uint8Array(equations.length);
    this.isLarge = new Uint8Array(equations.length);
    this.users = workspace.variables.map(() => undefined);
  }

  run(): Equation[] {
    const all = Array.from(this.open.keys());
    // Most connections go here, before any list of uses is needed.
    this.visit(all.filter((position) => isShort(this.open[position])));
    for (const position of all) this.noteUses(position);
    for (let round = all; round.length > 0;) {
      this.workspace.options.checkpoint?.();
      this.visit(round);
      if (this.small.length > 0) [round, this.small] = [this.small, []];
      else [round, this.large] = [this.large, []];
      for (const position of round) this.isQueued[position] = 0;
    }
    return this.equations.filter((_, position) => !this.isUsedUp[position]);
  }

  /** The last one also turns each `der(x)` into a variable. */
  createSubstitution(isLast = false): Rewrite {
    const { workspace } = this;
    const derivative = (operand: Expr): Expr => {
      if (operand.kind === 'unary') return negate(derivative(operand.operand));
      const isConstant =
        operand.kind === 'number' || (operand.kind === 'variable' && !workspace.isContinuous(operand.variable));
      if (isConstant) return ZERO;
      return isLast && operand.kind === 'variable'
        ? reference(workspace.derivativeOf(operand.variable))
        : builtin('der', [operand]);
    };
    return createRewrite({
      replace: (node, rewrite) => {
        if (node.kind === 'variable') return workspace.aliases.replacementOf(node.variable) ?? node;
        return node.kind === 'builtin' && node.name === 'der' ? derivative(rewrite(node.args[0])) : undefined;
      },
      finishCall: workspace.calls.resolve,
      isSimplified: true,
    });
  }

  private noteUses(position: number): void {
    const equation = this.open[position];
    if (!equation) return;
    let count = 0;
    const note = (variable: Variable): void => {
      const users = (this.users[this.workspace.aliases.rootOf(variable).index] ??= []);
      if (users.at(-1) === position) return;
      users.push(position);
      count++;
    };
    forEachSide(equation, (side) => forEachVariable(side, note));
    this.isLarge[position] = count > LARGE_EQUATION ? 1 : 0;
  }

  private visit(positions: readonly number[]): void {
    const substitute = this.createSubstitution();
    for (const position of positions) {
      const written = this.open[position];
      if (!written) continue;
      const equation = rewriteEquality(written, substitute);
      const isUsedUp = isNumeric(equation.left) ? this.useNumeric(equation) : this.useDiscrete(equation);
      this.open[position] = isUsedUp ? undefined : equation;
      this.isUsedUp[position] = isUsedUp ? 1 : 0;
    }
  }

  private useDiscrete({ left, right }: Equality): boolean {
    const [variable, other] = left.kind === 'variable' && !isParameter(left.variable) ? [left, right] : [right, left];
    if (variable.kind !== 'variable' || isParameter(variable.variable) || variable.type.kind === 'String') return false;
    if (other.kind === 'number') return this.setValue(variable.variable, other.value);
    return other.kind === 'variable' && !isParameter(other.variable) && this.join(variable.variable, other.variable, 1);
  }

  private useNumeric({ left, right, origin }: Equality): boolean {
    if (left.kind === 'variable' && right.kind === 'variable' && left.variable !== right.variable) {
      if (!isParameter(left.variable) && !isParameter(right.variable))
        return this.join(left.variable, right.variable, 1);
    }
    if (hasNonlinearTerm(left) || hasNonlinearTerm(right)) return false;
    const form = LinearForm.ofDifference(left, right);
    const unknowns: Variable[] = [];
    for (const variable of form.coefficients.keys())
      if (!isParameter(variable) && unknowns.push(variable) > 2) return false;
    if (unknowns.length === 0) return false;
    const [first, second] = unknowns;
    const factor = form.coefficients.get(first)!;
    const isPlain = form.others.length === 0 && form.coefficients.size === unknowns.length;
    if (second) {
      const sign = -form.coefficients.get(second)! / factor;
      return isPlain && form.constant === 0 && Math.abs(sign) === 1 && this.join(first, second, sign);
    }
    if (
      first.type.kind !== 'Real' &&
      (left.type.kind === 'Real' || right.type.kind === 'Real' || Math.abs(factor) !== 1)
    ) {
      return false;
    }
    if (isPlain) return this.setValue(first, -form.constant / factor);
    if (this.workspace.pinned.has(first)) return false;
    form.coefficients.delete(first);
    // A call's arguments may still name a variable that was removed earlier in this round.
    const value = this.createSubstitution()(divide(form.toExpr(), numberOf(-factor, first.type)));
    first.variability = 'parameter';
    this.workspace.bind(first, value, origin);
    this.requeue(this.users[first.index]);
    return true;
  }

  private setValue(variable: Variable, value: number): boolean {
    if (this.workspace.pinned.has(variable) || !Number.isFinite(value)) return false;
    this.workspace.aliases.setValue(variable, value);
    this.workspace.setRemoved(variable);
    this.requeue(this.users[variable.index]);
    return true;
  }

  private join(a: Variable, b: Variable, sign: number): boolean {
    const { pinned } = this.workspace;
    if (a.type.kind !== b.type.kind || (pinned.has(a) && pinned.has(b))) return false;
    const [kept, removed] = this.isBetterName(a, b) ? [a, b] : [b, a];
    this.workspace.aliases.join(removed, kept, sign);
    this.workspace.setRemoved(removed);
    kept.attributes = mergedAttributes(kept, removed, sign, pinned.has(kept) && kept.variability === 'discrete');
    // Only an equation that holds both can become simpler, and it is on both lists.
    const lists = [this.users[kept.index], this.users[removed.index]];
    const [shorter, longer] = (lists[0]?.length ?? 0) < (lists[1]?.length ?? 0) ? lists : lists.reverse();
    this.requeue(shorter);
    for (const position of shorter ?? []) longer!.push(position);
    this.users[kept.index] = longer;
    return true;
  }

  private isBetterName(a: Variable, b: Variable): boolean {
    const difference = this.meritOf(a) - this.meritOf(b) || b.name.length - a.name.length || b.index - a.index;
    return difference > 0;
  }

  private meritOf(variable: Variable): number {
    if (this.workspace.pinned.has(variable)) return 16;
    const { stateSelect } = variable.attributes;
    const isWanted = stateSelect === 'prefer' || stateSelect === 'always';
    return (
      (isWanted ? 8 : 0) +
      (this.isPreferred(variable) ? 4 : 0) +
      (variable.range ? 2 : 0) +
      (variable.isProtected ? 0 : 1)
    );
  }

  private requeue(positions: readonly number[] | undefined): void {
    for (const position of positions ?? []) {
      if (this.isQueued[position] || !this.open[position]) continue;
      this.isQueued[position] = 1;
      (this.isLarge[position] ? this.large : this.small).push(position);
    }
  }
}
