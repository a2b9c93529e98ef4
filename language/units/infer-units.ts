// A variable without a unit takes the one that its equations give it.
import type { SourceRange } from '../diagnostics';
import type { Expr } from '../typed/expression';
import type { Variable } from '../typed/variable';
import { constantOf, KEEPING_UNIT } from './builtin-rules';
import { isMeasure, multiplyReadings, PURE, type Measure, type Reading } from './measure';
import { UnitReader, type Judge, type ReaderOptions } from './unit-reader';

/** Reads one equation or statement with the reader. */
export interface Constraint {
  readonly range: SourceRange;
  read(reader: UnitReader): unknown;
}

export interface Inference {
  readonly measures: Map<Variable, Measure>;
  /** The equation that gave each its unit. */
  readonly reasons: Map<Variable, SourceRange>;
}

/** Rounds alternate in direction, so ordinary models need two or three. */
const MAX_ROUNDS = 12;

/** Definitions come first, so that a conflict is found where a variable is used. Bare factors are trusted last. */
const PHASES = ['definitions', 'firm', 'loose'] as const;

export function inferUnits(constraints: readonly Constraint[], options: Omit<ReaderOptions, 'inferred'>): Inference {
  const measures = new Map<Variable, Measure>();
  const reasons = new Map<Variable, SourceRange>();
  const plain = new UnitReader({ ...options, inferred: measures });
  const readingOf = (expr: Expr): Reading => plain.read(expr).reading;
  let phase: (typeof PHASES)[number];
  let current: Constraint;
  let isOpen = false;

  function impose(expr: Expr, reading: Reading): void {
    if (!isMeasure(reading) || (reading.isLoose && phase !== 'loose')) return;
    if (expr.kind === 'variable') {
      const { variable } = expr;
      if (variable.type.kind !== 'Real' || variable.attributes.unit || plain.ofVariable(variable) !== 'unknown') return;
      measures.set(variable, reading);
      reasons.set(variable, current.range);
    } else if (expr.kind === 'unary') impose(expr.operand, reading);
    else if (expr.kind === 'if') for (const branch of [expr.then, expr.otherwise]) impose(branch, reading);
    else if (expr.kind === 'builtin') {
      if (expr.name === 'der') impose(expr.args[0], multiplyReadings(reading, plain.seconds));
      else if (expr.name === 'sqrt') impose(expr.args[0], multiplyReadings(reading, reading));
      else if (KEEPING_UNIT.includes(expr.name)) impose(expr.args[0], reading);
    } else if (expr.kind === 'binary') {
      const { operator, left, right } = expr;
      if (operator === '+' || operator === '-') for (const term of [left, right]) impose(term, reading);
      else if (operator === '^')
        impose(left, constantOf(right) ? multiplyReadings(PURE, reading, 1 / constantOf(right)!) : 'unknown');
      else {
        const [a, b] = [readingOf(left), readingOf(right)];
        if (a === 'unknown') impose(left, multiplyReadings(reading, b, operator === '*' ? -1 : 1));
        if (b === 'unknown')
          impose(right, operator === '*' ? multiplyReadings(reading, a, -1) : multiplyReadings(a, reading, -1));
      }
    }
  }

  const judge: Judge = {
    meet(wanted, found, { kind }) {
      isOpen ||= wanted.reading === 'unknown' || found.reading === 'unknown';
      const isDefinition = (kind === 'equation' || kind === 'assignment') && wanted.expr?.kind === 'variable';
      if (wanted.reading === 'unknown' && wanted.expr && (isDefinition || phase !== 'definitions'))
        impose(wanted.expr, found.reading);
      if (found.reading === 'unknown' && phase !== 'definitions') impose(found.expr, wanted.reading);
      return found.expr;
    },
  };
  const reader = new UnitReader({ ...options, inferred: measures }, judge);
  let open = [...constraints];
  for (phase of PHASES) {
    for (let round = 0, known = -1; round < MAX_ROUNDS && known < measures.size; round++) {
      known = measures.size;
      const settled = new Set<Constraint>();
      for (current of round % 2 === 0 ? open : open.toReversed()) {
        isOpen = false;
        current.read(reader);
        if (!isOpen) settled.add(current);
      }
      open = open.filter((constraint) => !settled.has(constraint));
    }
  }
  return { measures, reasons };
}
