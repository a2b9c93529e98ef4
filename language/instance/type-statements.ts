// The statements of algorithms (specification chapter 11).
import { fail } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { located } from '../evaluation/evaluation-context';
import type * as syntax from '../syntax/tree';
import { localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Branch, Statement } from '../typed/statement';
import { iteratorOf } from './iterators';
import { componentOf } from './locals';
import { attempt } from './navigation';
import { convert } from './overloading';
import { typeAction, typeResults, typeWhenCondition } from './type-actions';
import type { Typer } from './typer';
import { isFaultOfValues } from './values';

type StatementOf<Kind> = Extract<syntax.Statement, { kind: Kind }>;

export class StatementTyper {
  /** The statements around the current one, outermost first. */
  private readonly around: syntax.Statement['kind'][] = [];

  constructor(
    private readonly typer: Typer,
    /** Gets what a faulty statement throws. The other statements are typed all the same. */
    private report: (problem: unknown) => void,
    private readonly isInitial = false,
  ) {
    typer.inAlgorithm = true;
  }

  all(statements: readonly syntax.Statement[]): Statement[] {
    return statements.flatMap((statement) => {
      try {
        return this.statement(statement);
      } catch (problem) {
        this.report(located(problem, statement.range));
        return [];
      }
    });
  }

  private inside(kind: syntax.Statement['kind'], body: readonly syntax.Statement[]): Statement[] {
    this.around.push(kind);
    try {
      return this.all(body);
    } finally {
      this.around.pop();
    }
  }

  private statement(statement: syntax.Statement): Statement | Statement[] {
    const { typer, around } = this;
    const { range } = statement;
    switch (statement.kind) {
      case 'assign':
        return this.assignment(statement);
      case 'call':
        return typeAction(statement.call, typer, around.includes('when'));
      case 'if':
        return this.ifStatement(statement);
      case 'for':
        return this.loop(statement, 0);
      case 'while': {
        const condition = typer.withoutEvents(() => typer.condition(statement.condition, "'while'"));
        return {
          kind: 'while',
          condition,
          body: typer.withoutEvents(() => this.inside('while', statement.body)),
          range,
        };
      }
      case 'when':
        return this.whenStatement(statement);
      case 'break':
        if (!around.includes('for') && !around.includes('while'))
          fail('restriction', "'break' can be used only inside a loop.", range);
        return { kind: 'break', range };
      case 'return':
        if (!typer.inFunction) fail('restriction', "'return' can be used only in a function.", range);
        return { kind: 'return', range };
    }
  }

  private assignment({ target: written, value: source, range }: StatementOf<'assign'>): Statement | Statement[] {
    if (written.kind === 'tuple') {
      const results = typeResults(written, source, this.typer, (target) => this.target(target));
      if ('call' in results) return { kind: 'call', ...results, range };
      return results.pairs.map(([target, value]) => ({ kind: 'assign', target, value, range }));
    }
    const target = this.target(written);
    const found = this.typer.type(source);
    const value = convert(found, target.type, this.typer, range);
    if (value) return { kind: 'assign', target, value, range };
    const name = written.parts.map((part) => part.name).join('.');
    return fail(
      'type-mismatch',
      `'${name}' is ${describeType(target.type)} here, but is assigned ${describeType(found.type)}.`,
      range,
    );
  }

  private target(written: syntax.Expression): Expr {
    const target = this.typer.type(written);
    const reason = this.whyNotAssignable(target);
    const name = written.kind === 'reference' ? written.parts[0].name : '';
    return reason ? fail('restriction', `'${name}' is ${reason}, so it cannot be assigned.`, written.range) : target;
  }

  private whyNotAssignable(target: Expr): string | undefined {
    switch (target.kind) {
      case 'variable': {
        const { variability } = target.variable;
        return variability === 'constant' || (variability === 'parameter' && !this.isInitial)
          ? `a ${variability}`
          : undefined;
      }
      case 'local': {
        const component = componentOf(target.local);
        if (!component) return 'a loop index';
        return component.causality === 'input'
          ? 'an input'
          : component.variability === 'constant'
            ? 'a constant'
            : undefined;
      }
      case 'index':
      case 'field':
        return this.whyNotAssignable(target.base);
      case 'comprehension':
        return this.whyNotAssignable(target.values);
      case 'array':
        return target.elements[0] && this.whyNotAssignable(target.elements[0]);
      case 'record':
        return undefined;
      default:
        return 'no variable';
    }
  }

  /** A branch that parameters or constants rule out may have sizes that do not fit. */
  private ifStatement({ branches: written, otherwise = [], range }: StatementOf<'if'>): Statement {
    const { typer, report } = this;
    const branches: Branch<Statement>[] = [];
    const isRuledOut = (condition?: Expr): boolean =>
      branches.some((earlier) => attempt(() => typer.evaluate(earlier.condition)) === 1) ||
      (condition !== undefined && attempt(() => typer.evaluate(condition)) === 0);
    const bodyOf = (body: readonly syntax.Statement[], condition?: Expr): Statement[] => {
      this.report = (problem) => (isFaultOfValues(problem) && isRuledOut(condition) ? undefined : report(problem));
      try {
        return this.inside('if', body);
      } finally {
        this.report = report;
      }
    };
    for (const branch of written) {
      const condition = typer.condition(branch.condition, "'if'");
      branches.push({ condition, body: bodyOf(branch.body, condition) });
    }
    return { kind: 'if', branches, otherwise: bodyOf(otherwise), range };
  }

  private loop(statement: StatementOf<'for'>, depth: number): Statement[] {
    const { indices, range } = statement;
    if (depth === indices.length) return this.inside('for', statement.body);
    const { index, values } = iteratorOf(indices[depth], statement.body, this.typer);
    const { report } = this;
    const isEmpty = values.type.kind === 'array' && values.type.sizes[0] === 0;
    if (isEmpty) this.report = (problem) => (isFaultOfValues(problem) ? undefined : report(problem));
    try {
      const body = this.typer.withIterator(index.name, localReference(index), () => this.loop(statement, depth + 1));
      return [{ kind: 'for', index, values, body, range }];
    } finally {
      this.report = report;
    }
  }

  /** Specification 11.2.7.1. */
  private whenStatement({ branches, range }: StatementOf<'when'>): Statement {
    const { typer, around } = this;
    const place = typer.inFunction
      ? 'a function'
      : this.isInitial
        ? 'an initial algorithm'
        : around.find((kind) => kind === 'when' || kind === 'while');
    if (place)
      fail('restriction', `'when' cannot be used inside ${place.includes(' ') ? place : `'${place}'`}.`, range);
    const typed = branches.map(({ condition, body }) => ({
      condition: typeWhenCondition(condition, typer, false),
      body: this.inside('when', body),
    }));
    return { kind: 'when', branches: typed, range };
  }
}
