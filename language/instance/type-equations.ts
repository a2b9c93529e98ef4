// The equations of one class text in one instance (specification chapter 8).
import { fail } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { located } from '../evaluation/evaluation-context';
import { isParameterExpression } from '../evaluation/variability';
import type * as syntax from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { Branch } from '../typed/statement';
import type { InstanceEquation } from './instance-tree';
import { iteratorOf, passesOf } from './iterators';
import { convert } from './overloading';
import { typeAction, typeResults, typeWhenCondition } from './type-actions';
import { calleeOf } from './type-calls';
import { isBroken, STRUCTURE_RULES, typeConnect } from './type-connections';
import { builtinNameOf } from './type-special-calls';
import type { Typer } from './typer';

type EquationOf<Kind> = Extract<syntax.Equation, { kind: Kind }>;

export interface EquationOptions {
  readonly isInitial?: boolean;
  /** Gets what a faulty equation throws. The other equations are typed all the same. */
  report(problem: unknown): void;
  /** With this, only connect-equations are looked at, and they go here untyped. */
  readonly onConnect?: (equation: syntax.ConnectEquation, typer: Typer) => void;
}

export class EquationTyper {
  private isInWhen = false;
  private isInVaryingIf = false;

  constructor(
    private readonly typer: Typer,
    private readonly options: EquationOptions,
  ) {}

  /** False if one of them is faulty. */
  all(equations: readonly syntax.Equation[], into: InstanceEquation[]): boolean {
    let isSound = true;
    for (const equation of equations) {
      if (this.options.onConnect && !holdsConnect(equation)) continue;
      try {
        isSound = this.equation(equation, into) && isSound;
      } catch (problem) {
        this.options.report(located(problem, equation.range));
        isSound = false;
      }
    }
    return isSound;
  }

  private equation(equation: syntax.Equation, into: InstanceEquation[]): boolean {
    switch (equation.kind) {
      case 'for':
        return this.loop(equation, 0, into);
      case 'if':
        return this.ifEquation(equation, into);
      case 'when':
        return this.whenEquation(equation, into);
      case 'equality':
        this.equality(equation, into);
        return true;
      case 'call':
        this.call(equation, into);
        return true;
      case 'connect':
        this.requireFixedPlace('connect', equation);
        if (isBroken(equation, this.typer)) return true;
        if (this.options.onConnect) this.options.onConnect(equation, this.typer);
        else typeConnect(equation, this.typer, into);
        return true;
    }
  }

  /** Specification 8.3.3 to 8.3.5: the structure of a model cannot change while it runs. */
  private requireFixedPlace(name: string, { range }: syntax.Equation): void {
    const varyingIf = this.isInVaryingIf && "an 'if' whose condition is not fixed at translation";
    const place = this.isInWhen ? "'when'" : varyingIf || (this.options.isInitial && 'an initial equation section');
    if (place) fail('restriction', `${name} cannot be used inside ${place}.`, range);
  }

  private equality(equation: EquationOf<'equality'>, into: InstanceEquation[]): void {
    const { typer } = this;
    const { range } = equation;
    if (equation.left.kind === 'tuple') {
      const results = typeResults(equation.left, equation.right, typer, (target) => typer.type(target));
      if ('call' in results) into.push({ kind: 'outputs', ...results, range });
      else for (const [left, right] of results.pairs) into.push({ kind: 'equality', left, right, range });
      return;
    }
    const left = typer.type(equation.left);
    const right = typer.type(equation.right);
    const likeLeft = convert(right, left.type, typer, range);
    const likeRight = likeLeft ? left : convert(left, right.type, typer, range);
    if (!likeRight || left.type.kind === 'function') {
      const types = `${describeType(left.type)} and ${describeType(right.type)}`;
      fail('type-mismatch', `The two sides of this equation do not fit: they are ${types}.`, range);
    }
    into.push({ kind: 'equality', left: likeRight, right: likeLeft ?? right, range });
  }

  private call(equation: EquationOf<'call'>, into: InstanceEquation[]): void {
    const { call, range } = equation;
    const name = builtinNameOf(call);
    const rule = STRUCTURE_RULES.get(name);
    if (rule && !calleeOf(call.callee, this.typer)) {
      this.requireFixedPlace(name, equation);
      const typed = rule(call, this.typer, range);
      if (typed) into.push(typed);
    } else {
      for (const statement of typeAction(call, this.typer, this.isInWhen))
        into.push({ kind: 'action', statement, range });
    }
  }

  private loop(equation: EquationOf<'for'>, depth: number, into: InstanceEquation[]): boolean {
    const index = equation.indices[depth];
    if (!index) return this.all(equation.body, into);
    const { typer } = this;
    const range = index.values?.range ?? index.range;
    const passes =
      passesOf(iteratorOf(index, equation.body, typer), typer, range) ??
      fail(
        'variability',
        'The range of a for-equation must be fixed at translation. Use only parameters and constants.',
        range,
      );
    return passes.every((value) => typer.withIterator(index.name, value, () => this.loop(equation, depth + 1, into)));
  }

  private ifEquation({ branches, otherwise = [], range }: EquationOf<'if'>, into: InstanceEquation[]): boolean {
    const open: { condition: Expr; body: readonly syntax.Equation[] }[] = [];
    for (const { condition: written, body } of branches) {
      const condition = this.typer.condition(written, "'if'");
      const value = this.typer.evaluate(condition);
      if (value === undefined) open.push({ condition, body });
      if (!value) continue;
      otherwise = body;
      break;
    }
    if (open.length === 0) return this.all(otherwise, into);
    const before = this.isInVaryingIf;
    this.isInVaryingIf = true;
    try {
      const typed = this.branches(open, ({ condition }) => condition);
      const rest: InstanceEquation[] = [];
      const isSound = this.all(otherwise, rest) && typed !== undefined;
      const holdsWhen = [...(typed ?? []).flatMap(({ body }) => body), ...rest].find(({ kind }) => kind === 'when');
      if (holdsWhen && !open.every(({ condition }) => isParameterExpression(condition))) {
        fail('restriction', "'when' cannot be used inside an 'if' whose condition varies.", holdsWhen.range);
      }
      if (isSound) into.push({ kind: 'if', branches: typed, otherwise: rest, range });
      return isSound;
    } finally {
      this.isInVaryingIf = before;
    }
  }

  private branches<T extends { body: readonly syntax.Equation[] }>(
    written: readonly T[],
    conditionOf: (branch: T) => Expr,
  ): Branch<InstanceEquation>[] | undefined {
    let isSound = true;
    const branches = written.map((branch) => {
      const condition = conditionOf(branch);
      const body: InstanceEquation[] = [];
      isSound = this.all(branch.body, body) && isSound;
      return { condition, body };
    });
    return isSound ? branches : undefined;
  }

  private whenEquation({ branches, range }: EquationOf<'when'>, into: InstanceEquation[]): boolean {
    if (this.isInWhen) fail('when-equation', 'A when-equation cannot stand inside another.', range);
    if (this.options.isInitial)
      fail('when-equation', 'A when-equation cannot stand in an initial equation section.', range);
    this.isInWhen = true;
    try {
      const typed = this.branches(branches, ({ condition }) => typeWhenCondition(condition, this.typer, true));
      if (typed) into.push({ kind: 'when', branches: typed, range });
      return typed !== undefined;
    } finally {
      this.isInWhen = false;
    }
  }
}

function holdsConnect(equation: syntax.Equation): boolean {
  if (equation.kind === 'for') return equation.body.some(holdsConnect);
  if (equation.kind !== 'if') return equation.kind === 'connect';
  return [...equation.branches.flatMap(({ body }) => body), ...(equation.otherwise ?? [])].some(holdsConnect);
}
