// The operators of operator records (specification chapter 14).
import { fail, type SourceRange } from '../diagnostics';
import { coerce, describeType, isAssignable, sizesMatch } from '../evaluation/compatibility';
import { combineAll } from '../evaluation/expand';
import { typeIndex } from '../evaluation/type-arrays';
import { typeBuiltin } from '../evaluation/type-builtins';
import type { BinaryOperator, UnaryOperator } from '../syntax/tree';
import { integer, localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import { elementOf, sizesOf, UNKNOWN_SIZE, type Type } from '../typed/types';
import { callFunction, fitsExactly, mapRows, type Arguments } from './call-arguments';
import type { ClassScope } from './class-scope';
import { functionOf, type FunctionInstance } from './functions';
import type { Typer } from './typer';

const operators = new WeakMap<ClassScope, Map<string, readonly FunctionInstance[]>>();

/** The functions of one operator, such as `'+'`. */
export function operatorFunctions(record: ClassScope, operator: string): readonly FunctionInstance[] {
  const { long } = record;
  let known = operators.get(long);
  if (!known) operators.set(long, (known = new Map()));
  let functions = known.get(operator);
  if (functions) return functions;
  const member = long.restriction === 'operator record' ? long.node.member(`'${operator}'`) : undefined;
  const classes =
    member?.kind !== 'class'
      ? []
      : member.isFunction
        ? [member]
        : [...member.node.frame.names('all')].map((name) => member.node.member(name));
  functions = classes.flatMap((each) => (each?.kind === 'class' && each.isFunction ? functionOf(each) : []));
  known.set(operator, functions);
  return functions;
}

function functionsOfType(type: Type, operator: string, typer: Typer): readonly FunctionInstance[] {
  const element = elementOf(type);
  const record = element.kind === 'record' ? typer.environment.recordClasses.get(element) : undefined;
  return record ? operatorFunctions(record, operator) : [];
}

const positional = (values: readonly Expr[], range: SourceRange): Arguments => ({
  positional: values,
  named: [],
  range,
});

function callOnlyMatch(candidates: Iterable<FunctionInstance>, args: Arguments, typer: Typer): Expr | undefined {
  const [first, second] = [...candidates].filter((candidate) => fitsExactly(candidate, args));
  if (second) fail('type-mismatch', `This fits both ${first.typed.name} and ${second.typed.name}.`, args.range);
  return first && callFunction(first, args, typer);
}

/** Whether the text of the typer stands in the record's own constructor, where the name means the default one. */
function isInsideConstructor({ frame }: Typer, record: ClassScope): boolean {
  const { range } = frame.definition;
  return operatorFunctions(record, 'constructor').some(({ scope }) => scope.definition.range === range);
}

export function overloadedConstructor(record: ClassScope, args: Arguments, typer: Typer): Expr | undefined {
  if (isInsideConstructor(typer, record)) return undefined;
  return callOnlyMatch(operatorFunctions(record, 'constructor'), args, typer);
}

/** `value` as a value of `type`, by the constructor of an operator record if need be. Undefined where it is none. */
export function convert(value: Expr, type: Type, typer: Typer, range: SourceRange): Expr | undefined {
  if (isAssignable(type, value.type)) return coerce(value, type);
  const element = elementOf(type);
  if (element.kind !== 'record' || !sizesMatch(sizesOf(type), sizesOf(value.type))) return undefined;
  const constructors = functionsOfType(type, 'constructor', typer);
  const sample = localReference({ name: 'element', type: elementOf(value.type) });
  if (!constructors.some((each) => fitsExactly(each, positional([sample], range)))) return undefined;
  const construct = (part: Expr): Expr =>
    part.type.kind === 'array'
      ? mapRows(part, typer, range, (pick) => construct(pick(part)))
      : callOnlyMatch(constructors, positional([part], range), typer)!;
  return construct(value);
}

export function overloadedUnary(operator: UnaryOperator, operand: Expr, typer: Typer, range: SourceRange): Expr {
  if (operator.endsWith('+')) return operand;
  const name = operator === 'not' ? operator : '-';
  const direct = callOnlyMatch(functionsOfType(operand.type, name, typer), positional([operand], range), typer);
  if (direct) return direct;
  if (operand.type.kind === 'array')
    return mapRows(operand, typer, range, (pick) => overloadedUnary(operator, pick(operand), typer, range));
  return fail('type-mismatch', `'${operator}' cannot be applied to ${describeType(operand.type)}.`, range);
}

export function overloadedBinary(
  operator: BinaryOperator,
  left: Expr,
  right: Expr,
  typer: Typer,
  range: SourceRange,
): Expr {
  const isElementwise = operator.startsWith('.');
  const name = isElementwise ? operator.slice(1) : operator;
  const candidates = new Set([left, right].flatMap(({ type }) => functionsOfType(type, name, typer)));
  const hasArray = left.type.kind === 'array' || right.type.kind === 'array';
  const call = (a: Expr | undefined, b: Expr | undefined): Expr | undefined =>
    a && b && callOnlyMatch(candidates, positional([a, b], range), typer);
  const like = (value: Expr, other: Expr): Expr | undefined =>
    hasArray ? undefined : convert(value, other.type, typer, range);
  const direct =
    hasArray && isElementwise
      ? undefined
      : (call(left, right) ?? call(left, like(right, left)) ?? call(like(left, right), right));
  const result =
    direct ?? (hasArray && candidates.size > 0 ? onArrays(operator, left, right, typer, range) : undefined);
  if (result) return result;
  return fail(
    'type-mismatch',
    `'${operator}' cannot be applied to ${describeType(left.type)} and ${describeType(right.type)}.`,
    range,
  );
}

/** The rules of section 10.6, with the overloaded operators on the elements. */
function onArrays(
  operator: BinaryOperator,
  left: Expr,
  right: Expr,
  typer: Typer,
  range: SourceRange,
): Expr | undefined {
  const a = sizesOf(left.type);
  const b = sizesOf(right.type);
  const apply = (x: Expr, y: Expr, each = operator): Expr => typer.binary(each, x, y, range);
  if (a.length === 0 || b.length === 0) {
    if (!operator.startsWith('.') && operator !== '*' && !(operator === '/' && b.length === 0)) return undefined;
    return mapRows(a.length > 0 ? left : right, typer, range, (pick) =>
      a.length > 0 ? apply(pick(left), right) : apply(left, pick(right)),
    );
  }
  if (operator !== '*') {
    const isAllowed = operator.startsWith('.') || ['+', '-', 'and', 'or'].includes(operator);
    return isAllowed && sizesMatch(a, b)
      ? mapRows(left, typer, range, (pick) => apply(pick(left), pick(right)))
      : undefined;
  }
  if (a.length > 2 || b.length > 2 || !sizesMatch(a.slice(-1), b.slice(0, 1))) return undefined;
  const product = (row: Expr, other: Expr): Expr => {
    if (row.type.kind === 'array' && row.type.sizes.length === 2)
      return mapRows(row, typer, range, (pick) => product(pick(row), other));
    if (sizesOf(other.type).length === 1) return sumOfRecords(apply(row, other, '.*'), typer, range);
    const columns = typeBuiltin('transpose', [other], [], typer.context(range));
    return mapRows(columns, typer, range, (pick) => product(row, pick(columns)));
  };
  return product(left, right);
}

/** The sum of all elements of an array, by `'+'` and `'0'`. */
export function sumOfRecords(array: Expr, typer: Typer, range: SourceRange): Expr {
  const context = typer.context(range);
  const { type } = array;
  if (type.kind !== 'array') return array;
  const [size] = type.sizes;
  if (size > 0) {
    const rows = Array.from({ length: size }, (_, i) =>
      sumOfRecords(typeIndex(array, [integer(i + 1)], context), typer, range),
    );
    return combineAll(rows, (a, b) => typer.binary('+', a, b, range));
  }
  const zero = callOnlyMatch(functionsOfType(type, '0', typer), positional([], range), typer);
  if (!zero) fail('type-mismatch', `A sum of ${describeType(type.element)} needs the operator '0'.`, range);
  if (size !== UNKNOWN_SIZE) return zero;
  const terms: Local = { name: 'terms', type };
  const total: Local = { name: 'total', type: type.element, binding: zero };
  const index: Local = { name: 'term', type: typeIndex(array, [integer(1)], context).type };
  const value = typer.binary('+', localReference(total), sumOfRecords(localReference(index), typer, range), range);
  const body = [{ kind: 'assign', target: localReference(total), value } as const];
  const callee: TypedFunction = {
    name: 'sum',
    inputs: [terms],
    outputs: [total],
    locals: [total],
    body: [{ kind: 'for', index, values: localReference(terms), body }],
    isImpure: false,
    derivatives: [],
    inverses: [],
  };
  return { kind: 'call', type: type.element, callee, args: [array], output: 0, range };
}

export function overloadedString(args: Arguments, typer: Typer): Expr {
  const [{ type }] = args.positional;
  const result = callOnlyMatch(functionsOfType(type, 'String', typer), args, typer);
  return (
    result ?? fail('type-mismatch', `${describeType(type)} has no operator 'String' for these arguments.`, args.range)
  );
}
