// Names the statement that is most likely one too many.
import { error, type Fix, type SourceRange } from '../diagnostics';
import { isParameterExpression } from '../evaluation/variability';
import type { Algorithm, Equality } from '../flat/flat-model';
import { alternatingReach } from '../graph/dulmage-mendelsohn';
import { columnsOf } from '../graph/graph';
import { emptyMatching, extendMatching } from '../graph/matching';
import type * as syntax from '../syntax/tree';
import { modelAround } from './components';
import { forEachSolvable, type EquationSystem } from './equation-system';
import { removeBinding, removeStatement } from './fixes';
import {
  byScore,
  contains,
  leftOver,
  MAX_EXPLANATIONS,
  MAX_RELATED,
  rangeKey,
  type Cause,
  type Evidence,
} from './suspects';
import { counted, listed } from './wording';

/** Each test of a statement with several equations costs a matching. */
const MAX_MATCHINGS = 60;
const QUOTE_LENGTH = 60;

/** A statement of the source, with its rows from all instances and loop passes. */
interface Statement {
  readonly equation: Equality | Algorithm;
  readonly rows: number[];
  score: readonly number[];
}

/** The statement at a range, after the clauses around it. Empty for one that the class inherits. */
function pathTo(equations: readonly syntax.Equation[], range: SourceRange): syntax.Equation[] {
  const found = equations.find((equation) => contains(equation.range, range));
  if (!found) return [];
  const inner = 'branches' in found ? found.branches.flatMap(({ body }) => body) : 'body' in found ? found.body : [];
  return [found, ...pathTo(found.kind === 'if' ? [...inner, ...(found.otherwise ?? [])] : inner, range)];
}

function writtenPath({ origin }: Equality | Algorithm): syntax.Equation[] {
  const { content } = modelAround(origin.instance).definition;
  return content.kind === 'long' ? pathTo(content.equations, origin.range) : [];
}

function isLiteral(expression: syntax.Expression): boolean {
  if (expression.kind === 'unary') return isLiteral(expression.operand);
  if (expression.kind === 'array') return expression.elements.every(isLiteral);
  return expression.kind === 'number' || expression.kind === 'boolean' || expression.kind === 'string';
}

/** 2 for `variable = 1`; 1 for `variable = parameter` and `flow = 0`, which are more often meant; otherwise 0. */
function fixingGrade(equation: Equality | Algorithm, written: syntax.Equation | undefined): number {
  if (equation.kind !== 'equality' || equation.origin.kind === 'connection') return 0;
  const { left, right } = equation;
  const value = isParameterExpression(right) ? right : isParameterExpression(left) ? left : undefined;
  const fixed = value === right ? left : right;
  if (!value || fixed.kind !== 'variable') return 0;
  if (fixed.variable.connection === 'flow' && value.kind === 'number' && value.value === 0) return 1;
  if (written?.kind === 'equality') return isLiteral(written.left) || isLiteral(written.right) ? 2 : 1;
  return value.kind === 'number' && equation.origin.kind === 'written' ? 2 : 1;
}

/** A `connect` with flows cannot be taken away by itself: its sums would become `flow = 0`. */
function isRemovable({ origin, ...equation }: Equality | Algorithm): boolean {
  if (origin.kind !== 'connection') return origin.kind !== 'unconnected-flow';
  return equation.kind === 'equality' && equation.left.kind === 'variable' && !!equation.left.variable.causality;
}

class Overdetermination {
  private readonly statements: Statement[];
  /** The rows that any maximum matching may leave over, less those already blamed. */
  private faulty: ReadonlySet<number>;
  private surplus = 0;
  private matchings = 0;

  constructor(
    private readonly system: EquationSystem,
    rows: readonly number[],
    private readonly evidence: Evidence,
  ) {
    this.faulty = this.narrow(rows);
    const byRange = new Map<string, Statement>();
    system.rows.forEach((equation, row) => {
      if (!equation) return;
      const key = rangeKey(equation.origin.range);
      if (!byRange.has(key)) byRange.set(key, { equation, rows: [], score: [] });
      byRange.get(key)!.rows.push(row);
    });
    this.statements = [...byRange.values()].filter((statement) => this.isInvolved(statement));
    for (const statement of this.statements) statement.score = this.scoreOf(statement);
    this.statements.sort(byScore);
  }

  explain(): Cause[] {
    const causes: Cause[] = [];
    while (causes.length < MAX_EXPLANATIONS) {
      const involved = this.statements.filter((statement) => this.isInvolved(statement));
      if (involved.length === 0) break;
      const candidates = involved.filter((statement) => this.repairs(statement));
      const chosen = candidates[0] ?? involved.find(({ equation }) => isRemovable(equation)) ?? involved[0];
      const blamed = candidates.length > 0 ? chosen.rows : leftOver(this.system.graph, this.faulty, chosen.rows);
      const removed = new Set(blamed);
      this.faulty = this.narrow([...this.faulty].filter((row) => !removed.has(row)));
      // What is no longer faulty was an alternative to the chosen statement.
      const others = (candidates.length > 0 ? candidates : involved).filter(
        (each) => each !== chosen && isRemovable(each.equation) && !this.isInvolved(each),
      );
      causes.push(this.describe(chosen, blamed, others, candidates.length > 0));
    }
    return causes;
  }

  private narrow(rows: readonly number[]): Set<number> {
    const matching = emptyMatching(this.system.graph);
    const unmatched = extendMatching(this.system.graph, matching, rows);
    this.surplus = unmatched.length;
    return new Set(alternatingReach(this.system.graph, matching.rowOfColumn, unmatched).rows);
  }

  private isInvolved({ rows }: Statement): boolean {
    return rows.some((row) => this.faulty.has(row));
  }

  /** Whether the system loses nothing without the whole statement. */
  private repairs({ rows }: Statement): boolean {
    const isSurplus = (row: number): boolean => this.faulty.has(row) && isRemovable(this.system.rows[row]!);
    if (rows.length > this.surplus || !rows.every(isSurplus)) return false;
    if (rows.length === 1) return true;
    return this.matchings++ < MAX_MATCHINGS && leftOver(this.system.graph, this.faulty, rows).length === rows.length;
  }

  private scoreOf({ equation, rows }: Statement): number[] {
    const { range, instance, kind } = equation.origin;
    const model = modelAround(instance);
    const path = writtenPath(equation);
    const isUnbalanced = this.evidence.surplusOf(model) > 0;
    return [
      this.evidence.isUsers(range.file),
      isUnbalanced,
      !this.evidence.isSound(model) && isRemovable(equation),
      // A base class serves other classes too, so it is less likely to be wrong.
      isUnbalanced && contains(model.definition.range, range),
      kind !== 'unconnected-flow',
      rows.length === this.surplus,
      fixingGrade(equation, path.at(-1)),
      path.length <= 1,
      model === this.system.root,
      range.start,
    ].map(Number);
  }

  private quote({ equation: { origin, kind } }: Statement): string {
    if (kind === 'algorithm') return 'The algorithm';
    if (origin.kind === 'unconnected-flow') return 'The zero flow of an unconnected connector';
    const text = this.evidence.textOf(origin.range.file)?.slice(origin.range.start, origin.range.end) ?? '';
    const short = text
      .replace(/\s*(\s"|\bannotation\b)[^]*/, '')
      .replace(/^=\s*/, '')
      .replace(/\s+/g, ' ');
    const quoted = `'${short.length > QUOTE_LENGTH ? `${short.slice(0, QUOTE_LENGTH)}…` : short}'`;
    return origin.kind === 'binding' ? `The binding to ${quoted}` : quoted;
  }

  private fixesFor({ equation }: Statement): Fix[] {
    const { range, kind } = equation.origin;
    const text = this.evidence.isUsers(range.file) ? this.evidence.textOf(range.file) : undefined;
    if (text === undefined || equation.kind === 'algorithm') return [];
    if (kind === 'binding') return removeBinding(text, equation);
    // The branches of a `when`, and of an `if` that was merged into an expression, must keep equal counts.
    const isBranched = (clause: syntax.Equation): boolean =>
      clause.kind === 'when' ? clause.branches.length > 1 : clause.kind === 'if' && equation.right.kind === 'if';
    return writtenPath(equation).some(isBranched) ? [] : removeStatement(text, range);
  }

  private describe(
    chosen: Statement,
    blamed: readonly number[],
    others: readonly Statement[],
    isWhole: boolean,
  ): Cause {
    const { graph, variables, rows } = this.system;
    const names = [...new Set(blamed.flatMap((row) => [...columnsOf(graph, row)]))].map(
      (column) => variables[column].name,
    );
    if (names.length === 0 && chosen.equation.kind === 'equality') {
      for (const side of [chosen.equation.left, chosen.equation.right])
        forEachSolvable(side, ({ name }) => names.push(name));
    }
    const hasUnknown = blamed.some((row) => columnsOf(graph, row).length > 0);
    const subject = `${listed(names)} ${names.length === 1 ? 'is' : 'are'}`;
    const reason = hasUnknown
      ? `${subject} determined without it`
      : `it holds no unknown that it could determine${names.length > 0 ? `, since ${subject} known` : ''}`;
    const { range, instance } = (rows[blamed[0]] ?? chosen.equation).origin;
    const isInOne = instance.parent && blamed.every((row) => rows[row]!.origin.instance === instance);
    const statement = `${this.quote(chosen)}${isInOne ? ` in '${instance.path}'` : ''}`;
    const amount = blamed.length === 1 ? 'one equation' : counted(blamed.length, 'equation');
    const message = isWhole
      ? `${statement} ${blamed.length === 1 ? 'is' : 'gives'} ${amount} too many: ${reason}.`
      : `${statement} gives ${amount} too many${hasUnknown ? `: ${subject} already determined` : ''}.`;
    const related = others.slice(0, MAX_RELATED).map((other) => ({
      message: `${this.quote(other)} ${isWhole ? 'could be removed instead' : 'takes part in the conflict'}.`,
      range: other.equation.origin.range,
    }));
    const diagnostic = error('overdetermined', message, range, {
      related,
      fixes: isWhole ? this.fixesFor(chosen) : [],
    });
    return {
      diagnostic,
      instance,
      isSymptom: !isRemovable(chosen.equation) || this.evidence.isSound(modelAround(instance)),
    };
  }
}

/** `rows` are those of the overdetermined part. */
export function explainOverdetermined(system: EquationSystem, rows: readonly number[], evidence: Evidence): Cause[] {
  return rows.length === 0 ? [] : new Overdetermination(system, rows, evidence).explain();
}
