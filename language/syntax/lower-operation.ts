// Groups a row of operands and operators by the precedence of specification 3.2.
import type { SourceRange } from '../diagnostics';
import type * as ast from './generated/ast';
import { rangeOf, reportError, spanOf } from './lower-basics';
import { rangeIn, type Source } from './tokens';
import type { BinaryOperator, Expression, UnaryOperator } from './tree';

export const Precedence = {
  if: 0,
  range: 1,
  or: 2,
  and: 3,
  not: 4,
  relation: 5,
  sum: 6,
  product: 7,
  power: 8,
  primary: 9,
};

const LEVELS = [':', 'or', 'and', '', '< <= > >= == <>', '+ - .+ .-', '* / .* ./', '^ .^'];
export const INFIX_PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((symbols, index) => symbols.split(' ').map((symbol) => [symbol, index + Precedence.range] as const)),
);

/** Chains up to this length keep the grouping that the specification gives them. */
const LONGEST_CHAIN = 64;
const INVERSES = new Map<BinaryOperator, BinaryOperator>([
  ['+', '-'],
  ['-', '+'],
  ['.+', '.-'],
  ['.-', '.+'],
  ['*', '/'],
  ['/', '*'],
  ['.*', './'],
  ['./', '.*'],
]);

/** An operand, with the extent of its text: parentheses belong to that, but not to the expression's own range. */
interface Operand {
  readonly expression: Expression;
  readonly start: number;
  readonly end: number;
}

export class OperationGrouping {
  private at = 0;

  constructor(
    private readonly source: Source,
    private readonly items: ast.Operation['items'],
    private readonly lowerPrimary: (source: Source, node: ast.Primary) => Expression,
  ) {}

  run(): Expression {
    return this.operand(Precedence.range).expression;
  }

  private get nextPrecedence(): number {
    const item = this.items[this.at] as ast.Operator | undefined;
    return item ? INFIX_PRECEDENCE.get(item.symbol)! : -1;
  }

  /** Takes all that binds at least as tightly as `minimum`. */
  private operand(minimum: number): Operand {
    let left = this.prefixed(minimum);
    for (let level = this.nextPrecedence; level >= minimum; level = this.nextPrecedence) {
      const operands = [left];
      const operators: ast.Operator[] = [];
      while (this.nextPrecedence === level) {
        operators.push(this.items[this.at++] as ast.Operator);
        operands.push(this.operand(level + 1));
      }
      left = level === Precedence.range ? this.range(operands, operators) : this.chain(level, operands, operators);
    }
    return left;
  }

  private prefixed(minimum: number): Operand {
    const item = this.items[this.at++];
    const { $start: start, $end } = spanOf(item);
    if (item.$type !== 'Operator') return { expression: this.lowerPrimary(this.source, item), start, end: $end };

    const operator = item.symbol as UnaryOperator;
    const level = operator === 'not' ? Precedence.not : Precedence.sum;
    // A run of signs is a fault, reported once, and must not cost a stack frame for each.
    if (level < minimum) while (this.items[this.at].$type === 'Operator') this.at++;
    const { expression: operand, end } = this.operand(Math.max(level + 1, minimum));
    const range = rangeIn(this.source, start, end);
    if (level < minimum) {
      const edits = [{ range, text: `(${this.source.text.slice(start, end)})` }];
      const message = `'${operator}' cannot directly follow another operator: put it in parentheses with its operand.`;
      reportError(this.source, message, range, { title: 'Add parentheses', edits });
    }
    return { expression: { kind: 'unary', operator, operand, range }, start, end };
  }

  private range(operands: Operand[], colons: ast.Operator[]): Operand {
    if (colons.length > 2) {
      reportError(
        this.source,
        "A range has at most three parts, as in 'start:step:stop'.",
        rangeOf(this.source, colons[2]),
      );
    }
    const last = operands[operands.length - 1];
    const range = this.between(operands[0], last);
    const step = operands.length > 2 ? operands[1].expression : undefined;
    const expression: Expression = { kind: 'range', start: operands[0].expression, step, stop: last.expression, range };
    return { expression, start: range.start, end: range.end };
  }

  private chain(level: number, operands: Operand[], operators: ast.Operator[]): Operand {
    if (operators.length > 1 && (level === Precedence.power || level === Precedence.relation)) {
      const message =
        level === Precedence.power
          ? "Powers cannot be chained: write '(a^b)^c' or 'a^(b^c)'."
          : "Comparisons cannot be chained: write 'a < b and b < c'.";
      reportError(this.source, message, rangeOf(this.source, operators[1]));
    }
    const symbols = operators.map((operator) => operator.symbol as BinaryOperator);
    return this.join(operands, symbols, 0, operands.length, false);
  }

  /** Halves a long chain: `a - b + c - d` is `a - (b - c + d)`, so a half after `-` or `/` has its operators inverted. */
  private join(operands: Operand[], symbols: BinaryOperator[], from: number, to: number, isInverted: boolean): Operand {
    const operatorBefore = (index: number): BinaryOperator =>
      isInverted ? INVERSES.get(symbols[index - 1])! : symbols[index - 1];
    if (to - from > LONGEST_CHAIN) {
      const middle = (from + to) >> 1;
      const operator = operatorBefore(middle);
      const inverts = operator.endsWith('-') || operator.endsWith('/');
      const left = this.join(operands, symbols, from, middle, isInverted);
      return this.binary(operator, left, this.join(operands, symbols, middle, to, isInverted !== inverts));
    }
    let result = operands[from];
    for (let index = from + 1; index < to; index++)
      result = this.binary(operatorBefore(index), result, operands[index]);
    return result;
  }

  private binary(operator: BinaryOperator, left: Operand, right: Operand): Operand {
    const range = this.between(left, right);
    const expression: Expression = { kind: 'binary', operator, left: left.expression, right: right.expression, range };
    return { expression, start: left.start, end: right.end };
  }

  private between(first: Operand, last: Operand): SourceRange {
    return rangeIn(this.source, first.start, last.end);
  }
}
