// What happens where two units meet: nothing, a conversion, or a diagnostic.
import type { Diagnostic, Fix, RelatedInformation, SourceRange } from '../diagnostics';
import { printExpr } from '../evaluation/print';
import type { Origin } from '../flat/flat-model';
import { binary, real } from '../typed/build';
import type { Expr } from '../typed/expression';
import { forEachChild } from '../typed/traverse';
import { constantOf } from './builtin-rules';
import type { Inference } from './infer-units';
import { describeMeasure, isMeasure, type Measure } from './measure';
import { conversionBetween, isDimensionless, type Conversion } from './unit';
import type { Judge, Meeting, Read } from './unit-reader';
import type { UnitTable } from './unit-table';

export interface UnitOptions {
  readonly table: UnitTable;
  readonly mode: 'off' | 'warn' | 'strict';
  readonly convert: boolean;
  textOf(file: string): string | undefined;
  /** Whether the file is the user's own, and not a library's. */
  isUsers(file: string): boolean;
  /** Whether faults at this place are reported. */
  isShown(range: SourceRange): boolean;
}

type Wanted = Parameters<Judge['meet']>[0];

const lies = (inner: SourceRange | undefined, outer: SourceRange): inner is SourceRange =>
  !!inner && inner.file === outer.file && outer.start <= inner.start && inner.end <= outer.end;

const inUnit = (measure: Measure): string => {
  const text = describeMeasure(measure);
  return text === '1' ? 'without a unit' : `in '${text}'`;
};

function converted(expr: Expr, { factor, offset }: Conversion): Expr {
  const type = expr.type.kind === 'array' ? expr.type : undefined;
  const scaled = factor === 1 ? expr : binary('*', real(factor), expr, type);
  return offset === 0 ? scaled : binary('+', scaled, real(offset), type);
}

export class UnitJudge implements Judge {
  /** The statement that is being read. */
  place!: Pick<Origin, 'range' | 'kind'>;
  inference?: Inference;
  private readonly found = new Map<string, Diagnostic>();

  constructor(private readonly options: UnitOptions) {}

  get diagnostics(): Diagnostic[] {
    return [...this.found.values()];
  }

  meet(wanted: Wanted, found: Read, meeting: Meeting): Expr {
    const { mode, convert, isUsers } = this.options;
    const [to, from] = [wanted.reading, found.reading];
    if (!isMeasure(to) || from === 'unknown') return found.expr;
    if (!isMeasure(from)) {
      if (mode === 'strict' && meeting.kind === 'sum' && !isDimensionless(to.unit) && constantOf(found.expr) !== 0) {
        this.report('unit-mismatch', `A number without a unit is added to a quantity ${inUnit(to)}.`, wanted, found);
      }
      return found.expr;
    }
    const isLoose = to.isLoose || from.isLoose;
    const conversion = conversionBetween(
      from.unit,
      to.unit,
      from.temperature === 'difference' || to.temperature === 'difference',
    );
    if (!conversion) {
      if (mode === 'strict' || !isLoose)
        this.report('unit-mismatch', this.contrast(wanted, found, meeting), wanted, found);
      return found.expr;
    }
    if (Math.abs(conversion.factor - 1) < 1e-9 && Math.abs(conversion.offset) < 1e-9) return found.expr;
    // A library's bare factors are its own conversions, written for standard Modelica.
    const isMeant = isLoose || to.mayBeShifted || from.mayBeShifted || meeting.kind === 'temperature';
    if (convert && (!isMeant || isUsers(this.place.range.file))) return converted(found.expr, conversion);
    if (!isMeant) {
      const message = `${this.contrast(wanted, found, meeting)} Modelica converts nothing: ${advice(conversion)}, or turn on unit conversion.`;
      this.report('unit-scale', message, wanted, found, this.fixes(found.expr, conversion, to));
    }
    return found.expr;
  }

  private contrast(wanted: Wanted, found: Read, { kind, name }: Meeting): string {
    const [first, second] = [inUnit(wanted.reading as Measure), inUnit(found.reading as Measure)];
    const quoted = (expr: Expr | undefined, otherwise: string): string => {
      const text = expr && printExpr(expr.kind === 'unary' ? expr.operand : expr);
      return text && text.length <= 40 ? `'${text}'` : otherwise;
    };
    if (this.place.kind === 'connection') {
      return `This connects ${quoted(wanted.expr, 'variables')} ${first} to ${quoted(found.expr, 'one')} ${second}.`;
    }
    if (kind === 'argument') return `${name} must be ${first}, but ${quoted(found.expr, 'this')} is ${second}.`;
    if (this.place.kind === 'binding' && kind === 'equation') {
      return `${quoted(wanted.expr, 'The variable')} is ${first}, but its value is ${second}.`;
    }
    if (kind === 'equation' || kind === 'assignment')
      return `The left side is ${first}, but the right side is ${second}.`;
    const noun =
      kind === 'sum'
        ? 'term'
        : kind === 'branches'
          ? 'branch'
          : name
            ? `argument of ${name}`
            : 'side of the comparison';
    return `One ${noun}, ${quoted(wanted.expr, 'the first')}, is ${first}, but ${quoted(found.expr, 'another')} is ${second}.`;
  }

  private fixes(expr: Expr, { factor, offset }: Conversion, to: Measure): Fix[] {
    const { range } = expr;
    if (this.place.kind === 'connection' || !lies(range, this.place.range)) return [];
    const written = this.options.textOf(range.file)!.slice(range.start, range.end);
    const isTight =
      expr.kind === 'binary' ? '*/^'.includes(expr.operator) : expr.kind !== 'if' && expr.kind !== 'unary';
    const scaled = `${factor === 1 ? '' : `${factor}*`}${isTight ? written : `(${written})`}`;
    const shifted = `${scaled} ${offset < 0 ? '-' : '+'} ${Math.abs(offset)}`;
    const isWhole = /=\s*$/.test(this.options.textOf(range.file)!.slice(this.place.range.start - 2, range.start));
    const isAlone =
      isWhole && /^\s*([;,)"]|annotation\b)/.test(this.options.textOf(range.file)!.slice(range.end, range.end + 40));
    const text = offset === 0 ? scaled : isAlone ? shifted : `(${shifted})`;
    return [{ title: `Convert to '${describeMeasure(to)}': ${text}`, edits: [{ range, text }] }];
  }

  private reasons(sides: readonly (Expr | undefined)[]): RelatedInformation[] {
    const related = new Map<string, RelatedInformation>();
    const visit = (expr: Expr): void => {
      if (expr.kind !== 'variable') return forEachChild(expr, visit);
      const { variable } = expr;
      const range = this.inference?.reasons.get(variable);
      if (!range || range === this.place.range) return;
      const message = `This makes '${variable.name}' a quantity ${inUnit(this.inference!.measures.get(variable)!)}.`;
      related.set(variable.name, { message, range });
    };
    for (const side of sides) if (side) visit(side);
    return [...related.values()].slice(0, 4);
  }

  /** A statement gets one diagnostic of a kind: the innermost, of its first instance. */
  private report(code: string, message: string, wanted: Wanted, found: Read, fixes?: Fix[]): void {
    const { mode, isShown } = this.options;
    const statement = this.place.range;
    const key = `${code} ${statement.start} ${statement.file}`;
    if (mode === 'off' || this.found.has(key) || !isShown(statement)) return;
    const range = lies(found.expr.range, statement) ? found.expr.range : statement;
    const related = this.reasons([wanted.expr, found.expr]);
    this.found.set(key, { severity: mode === 'strict' ? 'error' : 'warning', code, message, range, related, fixes });
  }
}

function advice({ factor, offset }: Conversion): string {
  const steps = [
    factor !== 1 && `multiply by ${factor}`,
    offset !== 0 && `${offset < 0 ? 'subtract' : 'add'} ${Math.abs(offset)}`,
  ];
  return steps.filter(Boolean).join(' and ');
}
