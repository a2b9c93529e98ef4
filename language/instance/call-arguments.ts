// Matches the arguments of a call to the inputs of a function or record constructor (specification 12.4).
import { fail, type SourceRange } from '../diagnostics';
import { describeType, isAssignable, rowType, sizesMatch } from '../evaluation/compatibility';
import { typeComprehension, typeRange } from '../evaluation/type-arrays';
import { hasKnownSizes } from '../evaluation/values';
import type { Identifier } from '../syntax/tree';
import { builtin, integer, localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Local } from '../typed/function';
import { arrayOf, elementOf, INTEGER, sizesOf, UNKNOWN_SIZE, type ArrayType, type Type } from '../typed/types';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { internRecordType } from './component-values';
import type { FunctionInstance } from './functions';
import { valueLayer } from './layers';
import { emptyValueOf, localOf, recordTypeOf, substitute, valuesOfLocals, writtenValueOf } from './locals';
import { failWithSuggestion } from './name-errors';
import { attempt } from './navigation';
import { convert } from './overloading';
import type { Typer } from './typer';
import { VOID } from '../typed/types';

export interface NamedValue extends Identifier {
  readonly value: Expr;
}

export interface Arguments {
  readonly positional: readonly Expr[];
  readonly named: readonly NamedValue[];
  readonly range: SourceRange;
}

/** The argument of each input; undefined where there is none. */
export function matchArguments(
  callee: string,
  inputs: readonly ComponentNode[],
  { positional, named, range }: Arguments,
): (Expr | undefined)[] {
  if (positional.length > inputs.length) {
    const count = `${inputs.length} argument${inputs.length === 1 ? '' : 's'}`;
    fail('wrong-arguments', `'${callee}' takes ${count}, but gets ${positional.length}.`, range);
  }
  const args = inputs.map((_, i): Expr | undefined => positional[i]);
  const names = inputs.map(({ name }) => name);
  for (const argument of named) {
    const position = names.indexOf(argument.name);
    if (position < 0)
      failWithSuggestion('wrong-arguments', `'${callee}' has no input '${argument.name}'.`, argument, names);
    if (args[position])
      fail('wrong-arguments', `The input '${argument.name}' of '${callee}' is given twice.`, argument.range);
    args[position] = argument.value;
  }
  return args;
}

export function convertArgument(callee: string, input: Local, arg: Expr, typer: Typer, range: SourceRange): Expr {
  const converted = convert(arg, input.type, typer, range);
  if (converted) return converted;
  const isInside = arg.range?.file === range.file && arg.range.start >= range.start && arg.range.end <= range.end;
  const message = `The input '${input.name}' of '${callee}' is ${describeType(input.type)}, but gets ${describeType(arg.type)}.`;
  return fail('type-mismatch', message, isInside ? arg.range : range);
}

/** Builds an array with the first dimension of `array` from what `row` makes of each position. */
export function mapRows(
  array: Expr,
  typer: Typer,
  range: SourceRange,
  row: (pick: (from: Expr) => Expr) => Expr,
): Expr {
  const context = typer.context(range);
  const [size] = sizesOf(array.type);
  const index: Local = { name: 'element', type: INTEGER };
  const last = size === UNKNOWN_SIZE ? builtin('size', [array, integer(1)], INTEGER) : integer(size);
  const subscripts = [localReference(index)];
  const body = row((base) => ({ kind: 'index', type: rowType(base.type as ArrayType), base, subscripts }));
  return typeComprehension([{ index, values: typeRange(integer(1), undefined, last, context) }], body, context);
}

/** Applies a call to each element of arguments with more dimensions than their inputs (specification 12.4.6). */
function vectorized(
  inputs: readonly Local[],
  args: readonly (Expr | undefined)[],
  typer: Typer,
  range: SourceRange,
  call: (args: readonly (Expr | undefined)[]) => Expr,
): Expr | undefined {
  const extra = args.map((arg, i) => {
    const sizes = arg ? sizesOf(arg.type) : [];
    return sizes.slice(0, Math.max(sizes.length - sizesOf(inputs[i].type).length, 0));
  });
  const first = extra.findIndex((sizes) => sizes.length > 0);
  if (first < 0) return undefined;
  const other = extra.find((sizes) => sizes.length > 0 && !sizesMatch(sizes, extra[first]));
  if (other) {
    const sizes = `[${extra[first].join(', ')}] and [${other.join(', ')}]`;
    fail(
      'type-mismatch',
      `This call cannot be applied to each element, since its arguments have the sizes ${sizes}.`,
      range,
    );
  }
  return mapRows(args[first]!, typer, range, (pick) =>
    call(args.map((arg, i) => (extra[i].length > 0 ? pick(arg!) : arg))),
  );
}

/** The values of all components of `node` in one call. */
function bind(
  node: ClassNode,
  inputs: readonly ComponentNode[],
  args: readonly (Expr | undefined)[],
  typer: Typer,
  range: SourceRange,
): (local: Local) => Expr | undefined {
  const callee = node.scope.name;
  const given = new Map<Local, Expr>();
  inputs.forEach((input, i) => {
    const arg = args[i];
    if (arg) given.set(localOf(input), convertArgument(callee, localOf(input), arg, typer, range));
    else if (!valueLayer(input.layers) && (node.scope.isFunction || !mayBeLeftOut(input))) {
      fail(
        'wrong-arguments',
        `The input '${input.name}' of '${callee}' has no default, so it needs an argument.`,
        range,
      );
    }
  });
  return valuesOfLocals(
    node,
    given,
    (component) => writtenValueOf(component) ?? (node.scope.isFunction ? undefined : emptyValueOf(component)),
  );
}

/** A field that is empty, or a record whose own fields all have defaults. */
function mayBeLeftOut(field: ComponentNode): boolean {
  if (field.sizes.includes(0)) return true;
  return (
    !field.primitive &&
    field.sample.declaredComponents.every((inner) => valueLayer(inner.layers) || mayBeLeftOut(inner))
  );
}

/** The declared type with those sizes that the arguments decide. */
export function sizedType(
  { type, sizes: written }: Local,
  valueOf: (local: Local) => Expr | undefined,
  typer: Typer,
): Type {
  if (type.kind !== 'array' || !written) return type;
  const sizes = type.sizes.map((size, i) => {
    const known = size === UNKNOWN_SIZE && written[i] ? typer.evaluate(substitute(written[i], valueOf)) : undefined;
    return known === undefined ? size : Math.max(known as number, 0);
  });
  return { ...type, sizes };
}

/** Input sizes that depend on other arguments, such as `b[size(a, 1)]`. Parameters are not evaluated for this. */
function checkSizes(
  instance: FunctionInstance,
  args: readonly Expr[],
  valueOf: (local: Local) => Expr | undefined,
  range: SourceRange,
): void {
  instance.typed.inputs.forEach((input, position) => {
    const actual = sizesOf(args[position].type);
    input.sizes?.forEach((written, i) => {
      const size = written && substitute(written, valueOf);
      if (size?.kind !== 'number' || actual[i] === UNKNOWN_SIZE || actual[i] === size.value) return;
      const message = `The input '${input.name}' of '${instance.scope.name}' must have size ${size.value} in dimension ${i + 1}, but gets ${describeType(args[position].type)}.`;
      fail('type-mismatch', message, range);
    });
  });
}

export function callWith(
  instance: FunctionInstance,
  args: readonly (Expr | undefined)[],
  typer: Typer,
  range: SourceRange,
): Expr {
  const { typed: callee, inputs, node } = instance;
  const each = vectorized(callee.inputs, args, typer, range, (row) => callWith(instance, row, typer, range));
  if (each && callee.outputs.length !== 1) {
    fail(
      'type-mismatch',
      `'${instance.scope.name}' cannot be applied to each element of an array, since it does not have exactly one output.`,
      range,
    );
  }
  if (each) return each;
  typer.frame.node.tree.calls.add(instance);
  const valueOf = bind(node, inputs, args, typer, range);
  const values = callee.inputs.map((input) => valueOf(input)!);
  checkSizes(instance, values, valueOf, range);
  const [output] = callee.outputs;
  return {
    kind: 'call',
    type: output ? sizedType(output, valueOf, typer) : VOID,
    callee,
    args: values,
    output: 0,
    range,
  };
}

export function callFunction(instance: FunctionInstance, args: Arguments, typer: Typer): Expr {
  return callWith(instance, matchArguments(instance.scope.name, instance.inputs, args), typer, args.range);
}

/** Whether the arguments fit as they are, with no conversion by a constructor and no vectorization. */
export function fitsExactly(instance: FunctionInstance, args: Arguments): boolean {
  const matched = attempt(() => matchArguments('', instance.inputs, args));
  const fits = (arg: Expr | undefined, i: number): boolean =>
    arg ? isAssignable(instance.typed.inputs[i].type, arg.type) : valueLayer(instance.inputs[i].layers) !== undefined;
  return matched?.every(fits) ?? false;
}

/** The default constructor of a record (specification 12.6). */
export function constructRecord(scope: ClassScope, args: Arguments, typer: Typer): Expr {
  const node = scope.fields;
  const fields = node.declaredComponents;
  const inputs = fields.filter(
    (field) =>
      !field.isProtected && !((field.isFinal || field.declaredVariability === 'constant') && valueLayer(field.layers)),
  );
  const { range } = args;
  const construct = (given: readonly (Expr | undefined)[]): Expr => {
    const each = vectorized(inputs.map(localOf), given, typer, range, construct);
    if (each) return each;
    const valueOf = bind(node, inputs, given, typer, range);
    const values = fields.map((field) => valueOf(localOf(field))!);
    const declared = recordTypeOf(node);
    const types = declared.fields.map(({ name, type }, i) => {
      const actual = values[i].type;
      if (elementOf(type).kind === 'record') return { name, type: actual };
      return { name, type: hasKnownSizes(type) ? type : arrayOf(elementOf(type), sizesOf(actual)) };
    });
    return { kind: 'record', type: internRecordType(node.scope, types), fields: values, range };
  };
  return construct(matchArguments(scope.name, inputs, args));
}
