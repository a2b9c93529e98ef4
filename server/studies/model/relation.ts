// The equations and inequalities of studies.
import { Scanner } from '../../../language/syntax/scanner';
import { parseExpression } from '../../../language/syntax/parse';
import { splitQuantity } from '../../../language/units/quantity';
import type { StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { Constraint, Quantity } from '../format/study';
import type { Plant } from './plant';
import type { Reading, Subject, Written } from './subject';

export type Operator = '=' | '<=' | '>=';

export interface WrittenRelation extends Written {
  readonly sides: readonly [string, string];
  readonly operator: Operator;
  readonly reference?: Quantity;
}

export interface Relation extends Written {
  readonly sides: readonly (Reading | number)[];
  readonly operator: Operator;
  readonly reference?: number;
}

const OPERATORS: Readonly<Record<string, Operator>> = {
  '=': '=',
  '==': '=',
  '<=': '<=',
  '<': '<=',
  '>=': '>=',
  '>': '>=',
};

export function parseRelation(constraint: Constraint, entry: Entry): WrittenRelation {
  const { equation: text, reference } =
    typeof constraint === 'string' ? { equation: constraint, reference: undefined } : constraint;
  const scanner = new Scanner(text);
  const found: { kind: string; start: number; end: number }[] = [];
  // The relations between `if` and `then` belong to a side.
  for (let depth = 0; scanner.next() !== 'EOF';) {
    const { kind, start, end } = scanner;
    if (['(', '[', '{', 'if', 'elseif'].includes(kind)) depth++;
    else if ([')', ']', '}', 'then'].includes(kind)) depth--;
    else if (depth === 0 && Object.hasOwn(OPERATORS, kind)) found.push({ kind, start, end });
  }
  if (found.length === 0) entry.fail(`'${text}' needs =, <= or >= between two sides.`);
  if (found.length > 1) entry.fail(`'${text}' holds more than one relation. Give each an entry of its own.`);
  const [{ kind, start, end }] = found;
  return {
    text,
    entry,
    sides: [text.slice(0, start).trim(), text.slice(end).trim()],
    operator: OPERATORS[kind],
    reference,
  };
}

export const parseRelations = (constraints: readonly Constraint[] | undefined, entry: Entry): WrittenRelation[] =>
  (constraints ?? []).map((constraint, i) => parseRelation(constraint, entry.at(i)));

export function isQuantity(side: string): boolean {
  const quantity = splitQuantity(side);
  return !!quantity && (quantity.unit === undefined || !parseExpression('', side).expression);
}

/** The sides that the model has to compute. */
export const expressionsOf = (relations: readonly WrittenRelation[]): Written[] =>
  relations.flatMap(({ sides, entry }) => sides.filter((side) => !isQuantity(side)).map((text) => ({ text, entry })));

export function resolveRelation(context: StudyContext, subject: Subject, written: WrittenRelation): Relation {
  const { text, entry, operator } = written;
  const readings = written.sides.map((side) => (isQuantity(side) ? undefined : subject.reading({ text: side, entry })));
  const target = readings[0] ?? readings[1] ?? entry.fail(`'${text}' names no variable.`);
  const sides = written.sides.map((side, i) => readings[i] ?? context.number(side, target, entry));
  if (written.reference === undefined) return { text, entry, operator, sides };
  const reference = context.difference(written.reference, target, entry.at('reference'));
  if (!(reference > 0)) entry.at('reference').fail("A 'reference' must be positive.");
  return { text, entry, operator, sides, reference };
}

export const sidesOf = (plant: Plant, { sides }: Relation): number[] =>
  sides.map((side) => (typeof side === 'number' ? side : plant.simulation.value(side.variable)));

/** The left side less the right. */
export function differenceOf(plant: Plant, relation: Relation): number {
  const [left, right] = sidesOf(plant, relation);
  return left - right;
}
