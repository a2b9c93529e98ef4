// Derivatives of calls: by `derivative` annotations (specification 12.7.1), else by differentiating the function's body.
import { builtin, integer, localReference, ONE } from '../../../language/typed/build';
import type { Call, Expr, LocalReference } from '../../../language/typed/expression';
import type { DerivativeRule, Local, TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import { contains } from '../../../language/typed/traverse';
import { arrayOf, INTEGER, UNKNOWN_SIZE, type Type } from '../../../language/typed/types';
import { fieldOf, holdsReal, NotDifferentiable, zeroLike } from './derivative-values';
import { Differentiator } from './differentiate';
import { forEachSimpleStatement, forEachTargetPart, mapSimpleStatements, targetsOf } from './rewrite';

type Slope = Expr | undefined;

export function differentiateCall(call: Call, differentiator: Differentiator): Slope {
  const { callee, args } = call;
  const { isTotal } = differentiator.direction;
  const known = new Map<number, Slope>();
  // On demand: an argument that a rule leaves out need not be differentiable.
  const slopeAt = (i: number): Slope => {
    if (!known.has(i)) known.set(i, slopeOfArgument(args[i], differentiator));
    return known.get(i);
  };
  const output = callee.outputs.slice(0, call.output).filter((earlier) => holdsReal(earlier.type)).length;

  for (const rule of callee.derivatives) {
    if (!isTotal && (rule.order > 1 || rule.noDerivative.some((i) => contains(args[i], isContinuous)))) continue;
    if (rule.zeroDerivative.some(slopeAt)) continue;
    const positions = differentiatedInputs(callee, rule);
    if (args.length + positions.length !== rule.callee.inputs.length || !rule.callee.outputs[output]) continue;
    if (rule.noDerivative.length === 0 && !args.some((_, i) => slopeAt(i))) return undefined;
    const slopes = positions.map((i, k) =>
      withFieldsOf(slopeAt(i) ?? zeroLike(args[i]), rule.callee.inputs[args.length + k].type),
    );
    return callOfRule(call, rule, [...args, ...slopes], output);
  }

  const slopes = args.map((_, i) => slopeAt(i));
  if (!slopes.some(Boolean)) return undefined;
  const derived = derivativeFunction(callee, slopes.map(Boolean), isTotal);
  return { ...call, callee: derived, args: [...args, ...slopes.filter((slope) => slope !== undefined)], output };
}

const isContinuous = (node: Expr): boolean => node.kind === 'variable' && node.variable.variability === 'continuous';

function slopeOfArgument(arg: Expr, differentiator: Differentiator): Slope {
  if (arg.kind === 'closure' && arg.bound.some((bound) => bound && differentiator.of(bound))) {
    throw new NotDifferentiable(`the function '${arg.callee.name}' as an argument`);
  }
  return differentiator.of(arg);
}

function differentiatedInputs(callee: TypedFunction, rule: DerivativeRule): number[] {
  const positions = [...callee.inputs.keys()].filter(
    (i) => holdsReal(callee.inputs[i].type) && !rule.noDerivative.includes(i) && !rule.zeroDerivative.includes(i),
  );
  // A higher order adds only the derivatives of the inputs that the order before it added.
  const added = rule.callee.inputs.length - callee.inputs.length;
  return rule.order > 1 ? positions.slice(positions.length - added) : positions;
}

/** The derivative of a record may be declared without the fields that hold no Real. */
function withFieldsOf(slope: Expr, wanted: Type): Expr {
  const { type } = slope;
  if (type.kind !== 'record' || wanted.kind !== 'record' || type.fields.length === wanted.fields.length) return slope;
  const fields = type.fields.flatMap((field, i) => (holdsReal(field.type) ? [fieldOf(slope, i, field.type)] : []));
  return { kind: 'record', type: wanted, fields: fields.map((field, i) => withFieldsOf(field, wanted.fields[i].type)) };
}

function callOfRule(call: Call, rule: DerivativeRule, args: readonly Expr[], output: number): Expr {
  const { type } = call;
  const declared = rule.callee.outputs[output].type;
  if (type.kind !== 'record' || declared.kind !== 'record' || type.fields.length === declared.fields.length) {
    return { kind: 'call', type, callee: rule.callee, args, output };
  }
  const slope: Expr = { kind: 'call', type: declared, callee: rule.callee, args, output };
  let next = 0;
  const fields = type.fields.map(({ type }, i) =>
    holdsReal(type) ? fieldOf(slope, next++, type) : fieldOf(call, i, type),
  );
  return { kind: 'record', type, fields };
}

const derivativeFunctions = new WeakMap<TypedFunction, Map<string, TypedFunction | NotDifferentiable>>();

/** Takes the inputs and then the derivatives of the active ones. Gives the derivatives of the outputs that hold Reals. */
function derivativeFunction(callee: TypedFunction, isActive: readonly boolean[], isTotal: boolean): TypedFunction {
  defineByPartialDerivative(callee);
  if (callee.external) {
    throw new NotDifferentiable(
      `the external function '${callee.name}', which has no 'derivative' annotation that fits`,
    );
  }
  let variants = derivativeFunctions.get(callee);
  if (!variants) derivativeFunctions.set(callee, (variants = new Map()));
  const key = [isTotal, ...isActive].map(Number).join('');
  const known = variants.get(key);
  if (known instanceof NotDifferentiable) throw known;
  if (known) return known;

  const { locals, body } = withCountingLoops(callee);
  const activeInputs = callee.inputs.filter((_, i) => isActive[i]);
  const outputs = callee.outputs.filter((output) => holdsReal(output.type));
  const slopeOf = new Map<Local, { -readonly [Key in keyof Local]: Local[Key] }>();
  for (const local of [...activeLocals({ locals, body }, activeInputs), ...outputs]) {
    slopeOf.set(local, { name: `der_${local.name}`, type: local.type, sizes: local.sizes });
  }
  const derived: TypedFunction = {
    name: `der(${callee.name})`,
    range: callee.range,
    inputs: [...callee.inputs, ...activeInputs.map((input) => slopeOf.get(input)!)],
    outputs: outputs.map((output) => slopeOf.get(output)!),
    locals: locals.flatMap((local) => (slopeOf.has(local) ? [local, slopeOf.get(local)!] : [local])),
    body: [],
    isImpure: callee.isImpure,
    inline: 'never',
    derivatives: [],
    inverses: [],
  };
  variants.set(key, derived);

  const ofLeaf = (leaf: Expr): Slope => {
    const slope = leaf.kind === 'local' && slopeOf.get(leaf.local);
    return slope ? { kind: 'local', type: leaf.type, local: slope } : undefined;
  };
  const differentiator = new Differentiator({ ofLeaf, isTotal, isInFunction: true });
  try {
    for (const local of callee.locals) {
      if (local.binding && slopeOf.has(local)) slopeOf.get(local)!.binding = differentiator.orZero(local.binding);
    }
    // The derivative comes first, since it needs the values from before the assignment.
    derived.body = mapSimpleStatements(body, (statement) => [
      ...differentiateStatement(statement, differentiator),
      statement,
    ]);
  } catch (problem) {
    if (problem instanceof NotDifferentiable) variants.set(key, problem);
    throw problem;
  }
  return derived;
}

type Code = Pick<TypedFunction, 'locals' | 'body'>;

/** Turns `for x in reals` into a loop over positions, so that `x` is assigned and gets a derivative. */
function withCountingLoops(callee: TypedFunction): Code {
  const locals = [...callee.locals];
  const convert = (statements: readonly Statement[]): Statement[] =>
    statements.flatMap((statement): Statement | Statement[] => {
      if (statement.kind === 'while') return { ...statement, body: convert(statement.body) };
      if (statement.kind === 'if') {
        const branches = statement.branches.map(({ condition, body }) => ({ condition, body: convert(body) }));
        return { ...statement, branches, otherwise: convert(statement.otherwise) };
      }
      if (statement.kind !== 'for') return statement;
      const { index, values } = statement;
      if (!holdsReal(index.type) || !contains(values, ({ kind }) => kind === 'local'))
        return { ...statement, body: convert(statement.body) };
      const list = localReference({ name: 'values', type: arrayOf(index.type, [UNKNOWN_SIZE]), sizes: [undefined] });
      const position: Local = { name: 'position', type: INTEGER };
      locals.push((list as LocalReference).local, index);
      const stop = builtin('size', [list, integer(1)], INTEGER);
      const element: Expr = { kind: 'index', type: index.type, base: list, subscripts: [localReference(position)] };
      return [
        { kind: 'assign', target: list, value: values },
        {
          kind: 'for',
          index: position,
          values: { kind: 'range', type: arrayOf(INTEGER, [UNKNOWN_SIZE]), start: integer(1), stop },
          body: [{ kind: 'assign', target: localReference(index), value: element }, ...convert(statement.body)],
        },
      ];
    });
  return { body: convert(callee.body), locals };
}

/** The inputs given, and the locals that hold Reals and are computed from them. */
function activeLocals(callee: Code, inputs: readonly Local[]): Set<Local> {
  const active = new Set(inputs);
  const isActive = (value: Expr): boolean => contains(value, (node) => node.kind === 'local' && active.has(node.local));
  for (let count = -1; count !== active.size;) {
    count = active.size;
    for (const local of callee.locals) {
      if (local.binding && holdsReal(local.type) && isActive(local.binding)) active.add(local);
    }
    forEachSimpleStatement(callee.body, (statement) => {
      const value = statement.kind === 'assign' ? statement.value : statement.kind === 'call' && statement.call;
      if (!value || !isActive(value)) return;
      for (const target of targetsOf(statement)) {
        forEachTargetPart(target, (part) => part.kind === 'local' && holdsReal(part.type) && active.add(part.local));
      }
    });
  }
  return active;
}

function differentiateStatement(statement: Statement, differentiator: Differentiator): Statement[] {
  const { range } = statement;
  const assign = (target: Expr | undefined, value: Expr): Statement[] => {
    const slope = target && differentiator.of(target);
    return slope ? [{ kind: 'assign', target: slope, value: differentiator.orZero(value), range }] : [];
  };
  if (statement.kind === 'assign') return assign(statement.target, statement.value);
  if (statement.kind !== 'call') return [];
  const { call, targets } = statement;
  const parts = targets.flatMap((target, output) => assign(target, { ...call, output, type: (target ?? call).type }));
  const calls = parts.flatMap((part) => (part.kind === 'assign' && part.value.kind === 'call' ? [part] : []));
  if (parts.length < 2 || calls.length < parts.length) return parts;
  // One call for all outputs: an output may also be among the arguments.
  const merged: (Expr | undefined)[] = [];
  for (const { target, value } of calls) merged[(value as Call).output] = target;
  return [{ kind: 'call', targets: Array.from(merged), call: calls[0].value as Call, range }];
}

/** Gives `function df = der(f, x, y)` its body (specification 12.7.2). */
export function defineByPartialDerivative(derived: TypedFunction): void {
  if (!derived.partialDerivativeOf || derived.body.length > 0) return;
  const { callee, inputs } = derived.partialDerivativeOf;
  const args = derived.inputs.map(localReference);
  derived.body = derived.outputs.map((local, output): Statement => {
    let value: Expr = { kind: 'call', type: local.type, callee, args, output };
    for (const input of inputs) {
      const ofLeaf = (leaf: Expr): Slope =>
        leaf.kind === 'local' && leaf.local === derived.inputs[input] ? ONE : undefined;
      value = new Differentiator({ ofLeaf, isTotal: false, isInFunction: true }).orZero(value);
    }
    return { kind: 'assign', target: localReference(local), value };
  });
}
