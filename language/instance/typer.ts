// Resolves and types the expressions of one class text.
import { DiagnosticError, fail, type SourceRange } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { located } from '../evaluation/evaluation-context';
import { typeArray, typeIndex, typeMatrix, typeRange, lastIndexOf } from '../evaluation/type-arrays';
import { typeBinary, typeConditional, typeUnary } from '../evaluation/type-operators';
import type { TypingContext } from '../evaluation/typing-context';
import type { Expression, Subscript } from '../syntax/tree';
import type { Expr } from '../typed/expression';
import { contains } from '../typed/traverse';
import { BOOLEAN, elementOf, INTEGER, REAL, STRING, type ElementType, type Type } from '../typed/types';
import type { Value } from '../typed/value';
import type { Environment } from './environment';
import type { Frame } from './frame';
import { typeComprehensionOf } from './iterators';
import { attempt, resolveParts } from './navigation';
import { convert, overloadedBinary, overloadedUnary } from './overloading';
import { typeCall, typePartialApplication } from './type-calls';
import { typeReference } from './type-references';
import { isFaultOfValues, isUndecided, knownValue } from './values';

interface BoundIterator {
  readonly name: string;
  /** A literal in a loop that is unrolled, and a local in one that is not. */
  readonly value: Expr;
  readonly outer?: BoundIterator;
}

type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

const holdsRecord = ({ type }: Expr): boolean => elementOf(type).kind === 'record';
const namesSomething = (expr: Expr): boolean =>
  contains(expr, ({ kind }) => kind === 'variable' || kind === 'local' || kind === 'time' || kind === 'call');

export class Typer {
  readonly environment: Environment;
  readonly inFunction: boolean;
  triggersEvents: boolean;
  /** In an algorithm, a subscript out of bounds is a fault only if it is reached. */
  inAlgorithm = false;
  private iterators?: BoundIterator;
  private boundEvaluate?: TypingContext['evaluate'];
  private lastIndex?: () => Expr;

  constructor(readonly frame: Frame) {
    this.environment = frame.scope.environment;
    this.inFunction = frame.node.tree.mode === 'function';
    this.triggersEvents = !this.inFunction;
  }

  context(range: SourceRange): TypingContext {
    const { inFunction, triggersEvents } = this;
    return { range, inFunction, triggersEvents, evaluate: (this.boundEvaluate ??= this.evaluate.bind(this)) };
  }

  evaluate(expr: Expr): Value | undefined {
    return knownValue(expr, this.environment);
  }

  iterator(name: string): Expr | undefined {
    let bound = this.iterators;
    while (bound && bound.name !== name) bound = bound.outer;
    return bound?.value;
  }

  withIterator<T>(name: string, value: Expr, work: () => T): T {
    const outer = this.iterators;
    this.iterators = { name, value, outer };
    try {
      return work();
    } finally {
      this.iterators = outer;
    }
  }

  withoutEvents<T>(work: () => T): T {
    const before = this.triggersEvents;
    this.triggersEvents = false;
    try {
      return work();
    } finally {
      this.triggersEvents = before;
    }
  }

  /** `lastIndex` gives the value of `end` in a dimension. A colon gives undefined. */
  subscripts(written: readonly Subscript[], lastIndex: (dimension: number) => Expr): (Expr | undefined)[] {
    const outer = this.lastIndex;
    try {
      return written.map((subscript, dimension) => {
        this.lastIndex = () => lastIndex(dimension);
        return subscript.kind === 'colon' ? undefined : this.type(subscript);
      });
    } finally {
      this.lastIndex = outer;
    }
  }

  subscripted(base: Expr, written: readonly Subscript[], range: SourceRange): Expr {
    if (written.length === 0) return base;
    const context = this.context(range);
    return typeIndex(
      base,
      this.subscripts(written, (dimension) => lastIndexOf(base, dimension, context)),
      context,
    );
  }

  /** Boolean or an enumeration, where the expression is the name of that type. */
  indexTypeNamed(expression: Expression): ElementType | undefined {
    if (expression.kind !== 'reference' || this.iterator(expression.parts[0].name)) return undefined;
    const { parts, isGlobal } = expression;
    const member = resolveParts(this.frame, parts, isGlobal)[parts.length - 1];
    const type = member?.kind === 'class' ? member.shape.primitive : undefined;
    return type?.kind === 'Boolean' || type?.kind === 'enumeration' ? type : undefined;
  }

  typeAs(expression: Expression, type: Type, role: string): Expr {
    const value = this.type(expression);
    const converted = convert(value, type, this, expression.range);
    if (converted) return converted;
    return fail(
      'type-mismatch',
      `${role} must be ${describeType(type)}, but is ${describeType(value.type)}.`,
      expression.range,
    );
  }

  condition(expression: Expression, owner: string): Expr {
    return this.typeAs(expression, BOOLEAN, `The condition of ${owner}`);
  }

  type(expression: Expression): Expr {
    const { range } = expression;
    switch (expression.kind) {
      case 'number':
        return { kind: 'number', type: expression.isInteger ? INTEGER : REAL, value: expression.value, range };
      case 'string':
        return { kind: 'string', type: STRING, value: expression.value, range };
      case 'boolean':
        return { kind: 'number', type: BOOLEAN, value: Number(expression.value), range };
      case 'reference':
      case 'call':
        try {
          return expression.kind === 'call' ? typeCall(expression, this) : typeReference(expression, this);
        } catch (problem) {
          throw located(problem, range);
        }
      case 'unary': {
        const operand = this.type(expression.operand);
        if (holdsRecord(operand)) return overloadedUnary(expression.operator, operand, this, range);
        return typeUnary(expression.operator, operand, this.context(range));
      }
      case 'binary':
        return this.binary(expression.operator, this.type(expression.left), this.type(expression.right), range);
      case 'if':
        return this.conditional(expression);
      case 'range': {
        const step = expression.step && this.type(expression.step);
        return typeRange(this.type(expression.start), step, this.type(expression.stop), this.context(range));
      }
      case 'array':
        return typeArray(this.all(expression.elements), this.context(range));
      case 'matrix':
        return typeMatrix(expression.rows.map(this.all, this), this.context(range));
      case 'comprehension':
        return typeComprehensionOf(expression.indices, expression.body, this, range);
      case 'subscripted':
        return this.subscripted(this.type(expression.base), expression.subscripts, range);
      case 'partial-application':
        return typePartialApplication(expression, this);
      case 'end':
        return this.lastIndex?.() ?? fail('restriction', "'end' has a value only inside a subscript.", range);
      case 'tuple':
        return fail('restriction', 'A list in parentheses can stand only on the left of a function call.', range);
      case 'missing':
        return this.failSyntax(range);
    }
  }

  all(expressions: readonly Expression[]): Expr[] {
    return expressions.map((expression) => this.type(expression));
  }

  binary(operator: ExpressionOf<'binary'>['operator'], left: Expr, right: Expr, range: SourceRange): Expr {
    if (holdsRecord(left) || holdsRecord(right)) return overloadedBinary(operator, left, right, this, range);
    return typeBinary(operator, left, right, this.context(range));
  }

  /** Throws the parser's own message again, so that it is reported once. */
  private failSyntax(range: SourceRange): never {
    const cause = this.frame.definition.content.diagnostics.find(({ severity }) => severity === 'error');
    if (cause) throw new DiagnosticError(cause);
    return fail('syntax', 'An expression is missing here.', range);
  }

  /** A branch that a loop index or a parameter rules out may name elements that do not exist. */
  private conditional({ condition: written, then, otherwise, range }: ExpressionOf<'if'>): Expr {
    const condition = this.condition(written, "'if'");
    const context = this.context(range);
    if (this.iterators && !namesSomething(condition)) {
      const value = this.evaluate(condition);
      if (value !== undefined) return this.type(value ? then : otherwise);
    }
    try {
      return typeConditional(condition, this.type(then), this.type(otherwise), context);
    } catch (problem) {
      if (!isFaultOfValues(problem)) throw problem;
      const value = isUndecided(problem) ? attempt(() => this.evaluate(condition)) : this.evaluate(condition);
      if (value === undefined) throw problem;
      return this.type(value ? then : otherwise);
    }
  }
}
