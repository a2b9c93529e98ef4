import { FALSE, integer, numberOf, ONE, real, unary } from '../../../language/typed/build';
import type { Call, Expr } from '../../../language/typed/expression';
import type { Local } from '../../../language/typed/function';
import type { Branch, Statement } from '../../../language/typed/statement';
import { contains, forEachExpression, mapChildren, mapList, mapStatements } from '../../../language/typed/traverse';
import { arrayOf, INTEGER } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { CompiledAssertion } from './compiled-model';
import type { ExpressionLowering, Site } from './lower-expression';
import type { OperatorState } from './operator-state';
import { assign, onlyIf } from './statements';
import { readsOf } from './task';
import type { Variation } from './variation';
import type { Watch } from './watches';

type Assertion = Extract<Statement, { kind: 'assert' }>;
type ForStatement = Extract<Statement, { kind: 'for' }>;

export interface LoweredStatements {
  readonly statements: readonly Statement[];
  /** Measured and updated within `statements`, at the places where they are used. */
  readonly watches: readonly Watch[];
}

export class StatementLowering {
  readonly assertions: (Omit<CompiledAssertion, 'reads'> & { readonly reads: readonly Variable[] })[] = [];
  private watches: Watch[] = [];

  constructor(
    private readonly expressions: ExpressionLowering,
    private readonly variation: Variation,
    private readonly operators: OperatorState,
    private readonly failedAssertion: Variable,
  ) {}

  lower(statements: readonly Statement[], site: Site): LoweredStatements {
    this.watches = [];
    const body = this.block(statements, { ...site, isInAlgorithm: true }, true);
    // A relation in a branch that is not taken must not look violated.
    const resets = this.watches.filter((watch) => !watch.isTimed).map((watch) => assign(watch.gauge, ONE));
    return { statements: [...resets, ...body], watches: this.watches };
  }

  /** The instances of a class share one statement, so the one that fails leaves its number. `condition` is lowered. */
  assertion(statement: Assertion, condition: Expr, site: Site): Statement {
    const { origin } = site;
    const message = this.expressions.lower(statement.message, { ...site, onWatch: undefined });
    const range = statement.range ?? origin.range;
    const body = [
      assign(this.failedAssertion, real(this.assertions.length)),
      { ...statement, condition: FALSE, message, range },
    ];
    this.assertions.push({ origin, range, reads: readsOf([onlyIf(condition, [])]) });
    return onlyIf(unary('not', condition), body);
  }

  private block(statements: readonly Statement[], site: Site, triggersEvents: boolean): Statement[] {
    const result: Statement[] = [];
    const onWatch = (watch: Watch): void => {
      this.watches.push(watch);
      result.push(...watch.measure, watch.update);
    };
    const here: Site = { ...site, onWatch: triggersEvents ? onWatch : undefined };
    for (const statement of statements) {
      for (const lowered of this.statement(statement, here)) result.push(lowered);
    }
    return result;
  }

  private statement(statement: Statement, site: Site): Statement[] {
    const lower = (expr: Expr): Expr => this.expressions.lower(expr, site);
    const range = statement.range ?? site.origin.range;
    switch (statement.kind) {
      case 'if':
        return [this.branches(statement.branches, statement.otherwise, site)];
      case 'for':
        return [this.forLoop(statement, site)];
      case 'while': {
        const condition = this.expressions.lower(statement.condition, { ...site, onWatch: undefined });
        return [{ ...statement, condition, body: this.block(statement.body, site, false) }];
      }
      case 'reinit':
        return site.isInitial ? [] : this.operators.reinit(statement.variable, lower(statement.value));
      case 'call':
        return [
          { ...statement, targets: mapList(statement.targets, lower), call: lower(statement.call) as Call, range },
        ];
      case 'assert':
        return [this.assertion(statement, lower(statement.condition), site)];
      default:
        return mapStatements([statement], lower);
    }
  }

  /** Later branches nest in `else`, so that the watches of their conditions have a place. */
  private branches(branches: readonly Branch<Statement>[], otherwise: readonly Statement[], site: Site): Statement {
    const [first, ...later] = branches;
    const triggersEvents = !!site.onWatch;
    const condition = this.expressions.lower(first.condition, site);
    const body = this.block(first.body, site, triggersEvents && !this.variation.isFalseBetweenEvents(condition));
    const rest: readonly Statement[] = later.length > 0 ? [{ kind: 'if', branches: later, otherwise }] : otherwise;
    return onlyIf(condition, body, this.block(rest, site, triggersEvents));
  }

  /** Each pass of a loop needs watches and histories of its own, so a loop that has any is written out. */
  private forLoop(loop: ForStatement, site: Site): Statement {
    const values = site.onWatch && this.remembers(loop.body, site) ? literalValues(loop.values) : undefined;
    if (!values) {
      return { ...loop, values: this.expressions.lower(loop.values, site), body: this.block(loop.body, site, false) };
    }
    const passes = values.flatMap((value) => withIndex(loop.body, loop.index, numberOf(value, loop.index.type)));
    // A loop of one pass gives `break` something to leave.
    const once: Expr = { kind: 'array', type: arrayOf(INTEGER, [1]), elements: [integer(1)] };
    return { kind: 'for', index: { name: 'once', type: INTEGER }, values: once, body: this.block(passes, site, true) };
  }

  private remembers(body: readonly Statement[], site: Site): boolean {
    const isOfLoop = (node: Expr): boolean => node.kind === 'variable' && !!site.loopVariables?.has(node.variable);
    const needsState = (node: Expr): boolean => {
      if (node.kind === 'builtin' && (node.name === 'delay' || node.name === 'sample')) return true;
      const triggers = (node.kind === 'relation' || node.kind === 'builtin') && !!node.triggersEvents;
      return triggers && (this.variation.varies(node) || contains(node, isOfLoop));
    };
    let found = false;
    forEachExpression(body, (expr) => (found ||= contains(expr, needsState)));
    return found;
  }
}

function literalValues(values: Expr): number[] | undefined {
  const numbers = (list: readonly Expr[]): number[] | undefined =>
    list.every((element) => element.kind === 'number') ? list.map((element) => element.value) : undefined;
  if (values.kind === 'array') return numbers(values.elements);
  const bounds = values.kind === 'range' ? numbers([values.start, values.step ?? ONE, values.stop]) : undefined;
  if (!bounds) return undefined;
  const [start, step, stop] = bounds;
  return Array.from({ length: Math.floor((stop - start) / step + 1e-12) + 1 }, (_, pass) => start + pass * step);
}

function withIndex(body: readonly Statement[], index: Local, value: Expr): Statement[] {
  const substitute = (expr: Expr): Expr =>
    expr.kind === 'local' && expr.local === index ? value : mapChildren(expr, substitute);
  return mapStatements(body, substitute);
}
