// Array and record expressions as their scalars.
import { DiagnosticError, fail } from '../diagnostics';
import { binary, builtin, integer, numberOf, unary } from '../typed/build';
import type { BuiltinCall, Call, Comprehension, Conditional, Expr, Field, Index, Range } from '../typed/expression';
import type { Local } from '../typed/function';
import { contains, mapChildren, mapList } from '../typed/traverse';
import { arrayOf, elementOf, REAL, sizesOf, UNKNOWN_SIZE, type ArrayType, type Type } from '../typed/types';
import type { Value } from '../typed/value';
import {
  applyArrayBuiltin,
  broadcast,
  checkSubscript,
  isArrayBuiltin,
  rangeLength,
  requireSameSizes,
  tabulate,
} from './array-algebra';
import type { Arithmetic, Dense } from './array-algebra';
import { rowType, withElement } from './compatibility';
import { evaluate, isNotEvaluable, NO_VARIABLES } from './evaluate';
import { checkedCount, MAX_EXPANDED_PRODUCTS } from './limits';
import { emptyExtremum } from './scalar-operations';
import { hasKnownSizes, literalOf, nest } from './values';

export interface ExpansionContext {
  /** What to put in place of loop indices and function components. The expressions are expanded already. */
  readonly locals?: ReadonlyMap<Local, Expr>;
  /** The value of a subscript or size that names variables, or undefined where it varies. */
  evaluate?(expr: Expr): Value | undefined;
}

/**
 * Nested `array` and `record` nodes of scalars. Whole arrays and records remain only as arguments and results of
 * calls, under a subscript that varies, and where a size is unknown; such an array is no `array` node.
 */
export function expand(expr: Expr, context: ExpansionContext = {}): Expr {
  return new Expander(context).expand(expr);
}

/** In row-major order, and records field by field. */
export function scalarsOf(expr: Expr, context: ExpansionContext = {}): Expr[] {
  return leavesOf(expand(expr, context));
}

/** The scalars of an expression that is expanded already. */
export function leavesOf(expanded: Expr, leaves: Expr[] = []): Expr[] {
  if (expanded.kind === 'array') for (const element of expanded.elements) leavesOf(element, leaves);
  else if (expanded.kind === 'record') for (const field of expanded.fields) leavesOf(field, leaves);
  else if (expanded.type.kind !== 'array') leaves.push(expanded);
  else fail('unsupported', 'The size of this array is not known before the run.', expanded.range);
  return leaves;
}

const LONGEST_CHAIN = 8;

/** Combines from the left, and as a balanced tree where the list is long, so that every pass may recurse. */
export function combineAll(
  operands: readonly Expr[],
  combine: (a: Expr, b: Expr) => Expr,
  from = 0,
  to = operands.length,
): Expr {
  if (to - from <= LONGEST_CHAIN) return operands.slice(from, to).reduce((a, b) => combine(a, b));
  const middle = (from + to) >> 1;
  return combine(combineAll(operands, combine, from, middle), combineAll(operands, combine, middle, to));
}

export function sumOf(terms: readonly Expr[], type: Type = REAL): Expr {
  return terms.length === 0 ? numberOf(0, type) : combineAll(terms, (a, b) => binary('+', a, b));
}

/** An array or record whose parts cannot be told apart, such as the result of a call, as picks of its scalars. */
export function picksOf(whole: Expr, type: Type = whole.type): Expr {
  if (type.kind === 'record') {
    const fields = type.fields.map(({ type }, field) => picksOf({ kind: 'field', type, base: whole, field }));
    return { kind: 'record', type, fields };
  }
  if (type.kind !== 'array' || !hasKnownSizes(type)) return whole;
  const [base, leading] =
    whole.kind === 'index' && whole.subscripts.every(isScalar) ? [whole.base, whole.subscripts] : [whole, []];
  const picks = tabulate(type.sizes, (offset) => {
    const subscripts: Expr[] = [];
    for (let i = type.sizes.length - 1; i >= 0; offset = Math.floor(offset / type.sizes[i--])) {
      subscripts[i] = integer((offset % type.sizes[i]) + 1);
    }
    return picksOf({ kind: 'index', type: type.element, base, subscripts: [...leading, ...subscripts] });
  });
  return nest(picks, type.element);
}

const isScalar = (expr: Expr | undefined): boolean => expr !== undefined && expr.type.kind !== 'array';
const isComposite = ({ type }: { readonly type: Type }): boolean => type.kind === 'array' || type.kind === 'record';
const isOpaque = (expanded: Expr): boolean => expanded.type.kind === 'array' && expanded.kind !== 'array';
const needsNoValues = (expr: Expr): boolean =>
  !contains(expr, ({ kind }) => kind === 'variable' || kind === 'local' || kind === 'time' || kind === 'call');

function denseOf(expanded: Expr): Dense<Expr> {
  const data: Expr[] = [];
  const collect = (node: Expr): void => (node.kind === 'array' ? node.elements.forEach(collect) : void data.push(node));
  collect(expanded);
  return { sizes: sizesOf(expanded.type), data };
}

/** Expands expressions in one context. Calls that share their arguments before do so afterwards. */
export class Expander {
  private expandedArguments?: Map<readonly Expr[], readonly Expr[]>;
  private expandedBases?: Map<Expr, Expr>;

  constructor(private readonly context: ExpansionContext) {}

  get locals(): ReadonlyMap<Local, Expr> | undefined {
    return this.context.locals;
  }

  /** An expander for the body of a loop. */
  with(local: Local, value: Expr): Expander {
    return new Expander({ evaluate: this.context.evaluate, locals: new Map(this.context.locals).set(local, value) });
  }

  readonly expand = (expr: Expr): Expr => {
    switch (expr.kind) {
      case 'number':
      case 'string':
      case 'variable':
      case 'time':
        return expr;
      case 'local':
        return this.context.locals?.get(expr.local) ?? picksOf(expr);
      case 'unary':
      case 'binary':
        if (expr.type.kind !== 'array') break;
        return this.operation(expr);
      case 'if':
        return this.conditional(expr);
      case 'builtin':
        return this.builtin(expr);
      case 'call':
        return picksOf(this.call(expr));
      case 'closure-call':
        return picksOf(mapChildren(expr, this.expand));
      case 'array': {
        const elements = mapList(expr.elements, this.expand);
        return elements === expr.elements && hasKnownSizes(expr.type) ? expr : this.stacked(expr, elements);
      }
      case 'range':
        return this.range(expr);
      case 'comprehension':
        return this.comprehension(expr);
      case 'index':
        return this.index(expr);
      case 'field':
        return this.field(expr);
    }
    return mapChildren(expr, this.expand);
  };

  /** The value of an expanded scalar, if it is known before the run. */
  knownNumber(expanded: Expr): number | undefined {
    if (expanded.kind === 'number') return expanded.value;
    return this.literalValue(expanded) ?? (this.context.evaluate?.(expanded) as number | undefined);
  }

  private literalValue(expanded: Expr): number | undefined {
    if (!needsNoValues(expanded)) return undefined;
    try {
      return evaluate(expanded, NO_VARIABLES) as number;
    } catch (problem) {
      if (isNotEvaluable(problem)) return undefined;
      throw problem;
    }
  }

  /** Expands an array whose elements are needed, by its value if only that tells its size. */
  expandFully(expr: Expr): Expr {
    const expanded = this.expand(expr);
    const value = isOpaque(expanded) ? this.context.evaluate?.(expanded) : undefined;
    return value === undefined ? expanded : literalOf(value, expanded.type);
  }

  arguments(args: readonly Expr[]): readonly Expr[] {
    let expanded = this.expandedArguments?.get(args);
    if (!expanded) (this.expandedArguments ??= new Map()).set(args, (expanded = mapList(args, this.argument)));
    return expanded;
  }

  /** The result of one call goes whole into the next. */
  private readonly argument = (arg: Expr): Expr => (arg.kind === 'call' ? this.call(arg) : this.expand(arg));

  private call(expr: Call): Call {
    const args = this.arguments(expr.args);
    const type = hasKnownSizes(expr.type) ? expr.type : this.resultType(expr, args);
    return args === expr.args && type === expr.type ? expr : { ...expr, args, type };
  }

  private resultType({ callee, output, type }: Call, args: readonly Expr[]): Type {
    const locals = new Map(callee.inputs.map((input, i) => [input, this.expand(args[i])]));
    const inside = new Expander({ evaluate: this.context.evaluate, locals });
    const sizes = sizesOf(type).map((size, i) => {
      const written = callee.outputs[output].sizes?.[i];
      return size === UNKNOWN_SIZE && written ? (inside.knownNumber(inside.expand(written)) ?? size) : size;
    });
    return arrayOf(elementOf(type), sizes);
  }

  /** What is left of an operation on an array of unknown size. */
  private opaque(expr: Expr): Expr {
    return picksOf(mapChildren(expr, this.expand));
  }

  private stacked(expr: Expr, rows: readonly Expr[]): Expr {
    const { element, sizes } = expr.type as ArrayType;
    if (rows.some(isOpaque)) return { kind: 'array', type: expr.type, elements: rows };
    const inner = rows.length > 0 ? sizesOf(rows[0].type) : sizes.slice(1).map((size) => Math.max(size, 0));
    if (inner.length > 0) for (const row of rows) requireSameSizes(inner, sizesOf(row.type));
    checkedCount([rows.length, ...inner]);
    return { kind: 'array', type: arrayOf(element, [rows.length, ...inner]), elements: rows, range: expr.range };
  }

  private operation(expr: Extract<Expr, { kind: 'unary' | 'binary' }>): Expr {
    if (expr.kind === 'unary')
      return this.elementwise(expr, [expr.operand], ([operand], type) => ({ ...expr, type, operand }));
    const { kind, operator, range } = expr;
    return this.elementwise(expr, [expr.left, expr.right], (sides, type) => ({
      kind,
      type,
      operator,
      left: sides[0],
      right: sides[1],
      range,
    }));
  }

  private elementwise(
    expr: Expr,
    operands: readonly Expr[],
    build: (scalars: readonly Expr[], type: Type) => Expr,
  ): Expr {
    const expanded = operands.map((operand) => this.expandFully(operand));
    const known = expanded.find((operand) => operand.kind === 'array');
    if (expanded.some(isOpaque) && !known) return picksOf(build(expanded, expr.type));
    const parts = expanded.map((part) =>
      isOpaque(part) ? picksOf(part, withElement(known!.type, elementOf(part.type))) : part,
    );
    return distribute(parts, expr.type, build);
  }

  private conditional(expr: Conditional): Expr {
    const condition = this.expand(expr.condition);
    const choose = (value: number): Expr => this.expand(value ? expr.then : expr.otherwise);
    const decided = hasKnownSizes(expr.type) ? this.literalValue(condition) : this.knownNumber(condition);
    if (decided !== undefined) return choose(decided);
    try {
      if (isComposite(expr)) {
        return this.elementwise(expr, [expr.then, expr.otherwise], ([then, otherwise], type) => ({
          ...expr,
          type,
          condition,
          then,
          otherwise,
        }));
      }
      const then = this.expand(expr.then);
      const otherwise = this.expand(expr.otherwise);
      const isSame = condition === expr.condition && then === expr.then && otherwise === expr.otherwise;
      return isSame ? expr : { ...expr, condition, then, otherwise };
    } catch (problem) {
      // A branch that parameters rule out may subscript out of bounds.
      const value = problem instanceof DiagnosticError ? this.knownNumber(condition) : undefined;
      if (value === undefined) throw problem;
      return choose(value);
    }
  }

  private builtin(expr: BuiltinCall): Expr {
    const { name } = expr;
    if (isArrayBuiltin(name)) {
      const args = expr.args.map((arg) => this.expandFully(arg));
      const integers =
        name === 'fill' ? args.slice(1) : name === 'cat' ? [] : SIZED_BY_LAST.has(name) ? args.slice(-1) : [];
      const isKnown = (arg: Expr): boolean => !isScalar(arg) || this.knownNumber(arg) !== undefined;
      const isHighPower = (): boolean => name === 'matrixPower' && this.knownNumber(args[1])! > HIGHEST_EXPANDED_POWER;
      if (args.some(isOpaque) || !integers.every(isKnown) || isHighPower()) return picksOf({ ...expr, args });
      return nest(applyArrayBuiltin(name, args.map(denseOf), this.arithmetic(expr)), elementOf(expr.type));
    }
    if (name === 'spatialDistribution') return this.spatialDistribution(expr);
    if (!isComposite(expr)) return mapChildren(expr, this.expand);
    return this.elementwise(expr, expr.args, (args, type) => ({ ...expr, type, args }));
  }

  private spatialDistribution(expr: BuiltinCall): Expr {
    const [in0, in1, ...rest] = expr.args.map(this.expand);
    const pairType = arrayOf(REAL, [2]);
    const pairs = broadcast([denseOf(in0), denseOf(in1)], (inputs) => ({
      ...expr,
      type: pairType,
      args: [...inputs, ...rest],
    }));
    const pick = (base: Expr, side: number): Expr => ({ kind: 'index', type: REAL, base, subscripts: [integer(side)] });
    return nest(
      { sizes: [2, ...pairs.sizes], data: [1, 2].flatMap((side) => pairs.data.map((pair) => pick(pair, side))) },
      REAL,
    );
  }

  private arithmetic(call: BuiltinCall): Arithmetic<Expr> {
    const element = elementOf(call.type);
    const { range } = call;
    return {
      integer,
      toInteger: (value) => this.knownNumber(value)!,
      reserve(multiplications) {
        if (multiplications <= MAX_EXPANDED_PRODUCTS) return;
        fail(
          'limit',
          `This product has ${multiplications} multiplications, over the limit of ${MAX_EXPANDED_PRODUCTS}.`,
          range,
        );
      },
      negate: (a) => unary('-', a),
      subtract: (a, b) => binary('-', a, b),
      multiply: (a, b) => binary('*', a, b),
      divide: (a, b) => binary('/', a, b),
      sum: (terms) => (terms.length > 1 ? { ...sumOf(terms, element), range } : sumOf(terms, element)),
      product: (factors) =>
        factors.length === 0 ? numberOf(1, element) : combineAll(factors, (a, b) => binary('*', a, b)),
      extremum: (name, values) =>
        values.length === 0
          ? numberOf(emptyExtremum(name, call), element)
          : combineAll(values, (a, b) => builtin(name, [a, b], element)),
    };
  }

  private range(expr: Range): Expr {
    const [start, step, stop] = [expr.start, expr.step ?? integer(1), expr.stop].map((part) =>
      this.knownNumber(this.expand(part)),
    );
    if (start === undefined || step === undefined || stop === undefined) return this.opaque(expr);
    const element = elementOf(expr.type);
    return nest(
      tabulate([rangeLength(start, step, stop)], (i) => numberOf(start + i * step, element)),
      element,
    );
  }

  private comprehension(expr: Comprehension): Expr {
    const values = this.expandFully(expr.values);
    if (values.kind !== 'array') return this.opaque(expr);
    return this.stacked(
      expr,
      values.elements.map((value) => this.with(expr.index, value).expand(expr.body)),
    );
  }

  /** Many picks may share one base, which is expanded once. */
  private base(expr: Expr): Expr {
    let expanded = this.expandedBases?.get(expr);
    if (!expanded) (this.expandedBases ??= new Map()).set(expr, (expanded = this.expand(expr)));
    return expanded;
  }

  private field(expr: Field): Expr {
    if (expr.base.kind === 'record') return this.expand(expr.base.fields[expr.field]);
    const base = this.base(expr.base);
    const field = base.kind === 'record' ? base.fields[expr.field] : { ...expr, base };
    return isOpaque(field) || base.kind !== 'record' ? picksOf(field, expr.type) : field;
  }

  private index(expr: Index): Expr {
    const subscripts = expr.subscripts.map((subscript) => subscript && this.expandFully(subscript));
    if (subscripts.some((subscript) => subscript && isOpaque(subscript))) return this.opaque(expr);
    const picked = this.select(expr.base, false, subscripts, expr.type);
    return picked.kind === 'variable' && expr.range ? { ...picked, range: expr.range } : picked;
  }

  /** Expands only the selected parts of an `array` node, so that `x[i]` in a loop takes constant time. */
  private select(base: Expr, isExpanded: boolean, subscripts: readonly (Expr | undefined)[], type: Type): Expr {
    if (subscripts.length === 0) return isExpanded ? base : this.expand(base);
    if (base.kind !== 'array' && !isExpanded) return this.select(this.base(base), true, subscripts, type);
    const [first, ...rest] = subscripts;
    if (first?.kind === 'array') {
      const rows = first.elements.map((subscript) =>
        this.select(base, isExpanded, [subscript, ...rest], rowType(type as ArrayType)),
      );
      return this.stacked({ ...first, type }, rows);
    }
    if (base.kind !== 'array') return picksOf({ kind: 'index', type, base, subscripts });
    if (!first) {
      return this.stacked(
        { ...base, type },
        base.elements.map((row) => this.select(row, isExpanded, rest, rowType(type as ArrayType))),
      );
    }
    const position = this.knownNumber(first);
    if (position !== undefined) {
      checkSubscript(position, base.elements.length);
      return this.select(base.elements[position - 1], isExpanded, rest, type);
    }
    const isOneChoice = rest.length === 0 && !isComposite({ type });
    const varies = (subscript: Expr | undefined): boolean => this.knownNumber(subscript!) === undefined;
    if (isOneChoice || (rest.every(isScalar) && rest.some(varies))) {
      return picksOf({ kind: 'index', type, base: isExpanded ? base : this.base(base), subscripts });
    }
    const candidates = base.elements.map((row) => this.select(row, isExpanded, rest, type));
    // That is a fault only if the run gets there.
    if (candidates.length === 0) return picksOf({ kind: 'index', type, base, subscripts });
    return distribute(candidates, type, (elements, scalar) => {
      const choices: Expr = { kind: 'array', type: arrayOf(scalar, [elements.length]), elements };
      return { kind: 'index', type: scalar, base: choices, subscripts: [first] };
    });
  }
}

/** The scalars of a power grow much faster than its exponent. A higher one is computed as a matrix. */
const HIGHEST_EXPANDED_POWER = 8;

const SIZED_BY_LAST = new Set(['size', 'identity', 'linspace', 'matrixPower']);

/** Builds one scalar from the corresponding scalars of expanded operands. A scalar operand goes with every one. */
function distribute(
  operands: readonly Expr[],
  type: Type,
  build: (scalars: readonly Expr[], type: Type) => Expr,
): Expr {
  if (type.kind === 'record') {
    const fields = type.fields.map((field, i) =>
      distribute(
        operands.map((operand) => (operand.kind === 'record' ? operand.fields[i] : operand)),
        field.type,
        build,
      ),
    );
    return { kind: 'record', type, fields };
  }
  if (type.kind !== 'array' || operands.some(isOpaque)) return build(operands, type);
  return nest(
    broadcast(operands.map(denseOf), (elements) => distribute(elements, type.element, build)),
    type.element,
  );
}
