// Calls of functions, constructors and conversions.
import { fail, type SourceRange } from '../diagnostics';
import { typeEnumerationConversion } from '../evaluation/type-builtins';

import type { Call, Expression, NamedArgument, Reference } from '../syntax/tree';
import { localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { VOID } from '../typed/types';
import {
  callFunction,
  constructRecord,
  convertArgument,
  matchArguments,
  type Arguments,
  type NamedValue,
} from './call-arguments';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { referenceToComponent } from './component-values';
import { functionOf } from './functions';
import { localOf, valuesOfLocals, writtenValueOf } from './locals';
import { lookUpClass, memberOfClass } from './lookup';
import type { Member } from './members';
import { overloadedConstructor } from './overloading';
import { isPredefined } from './predefined';
import { memberOfInstance, select } from './selection';
import { headOf } from './type-references';
import { componentNamed, isBuiltinName, typeBuiltinCall } from './type-special-calls';
import type { Typer } from './typer';
import { failUnknownName } from './name-errors';

const typeNamed = (named: readonly NamedArgument[], typer: Typer): NamedValue[] =>
  named.map(({ name, range, value }) => ({ name, range, value: typer.type(value) }));

export function argumentsOf({ positional, named, range }: Call, typer: Typer): Arguments {
  return { positional: typer.all(positional), named: typeNamed(named, typer), range };
}

/** What a call names. Undefined for a built-in function or operator. */
export function calleeOf(callee: Reference, typer: Typer): Member | undefined {
  const { parts } = callee;
  const isBuiltin =
    parts.length === 1
      ? isBuiltinName(parts[0].name)
      : parts[0].name === 'Connections' && isBuiltinName(`Connections.${parts[1].name}`);
  // `der`, `initial` and `pure` are keywords.
  if (['der', 'initial', 'pure'].includes(parts[0].name)) return undefined;
  const head = headOf(callee, typer);
  if (!head) return isBuiltin ? undefined : failUnknownName(parts[0], typer.frame, parts);
  let { member } = head;
  if (
    isBuiltin &&
    (member.kind === 'class' ? isPredefined(member.definition) || !isCallable(member) : !member.classScope.isFunction)
  ) {
    return undefined;
  }
  // Specification 5.3.2: a function may be reached through scalar components.
  for (let at = head.at; at + 1 < parts.length; at++) {
    if (member.kind === 'class') member = classInClass(member, callee, at + 1, typer);
    else member = memberOfInstance(instanceToCallIn(member.target, callee, at, typer), parts[at + 1], parts);
    if (member.kind === 'class' && member.restriction.startsWith('operator')) {
      fail('restriction', `The operator '${member.name}' cannot be called through a component.`, parts[at + 1].range);
    }
  }
  return member;
}

function classInClass(scope: ClassScope, { parts }: Reference, at: number, typer: Typer): ClassScope {
  const member = memberOfClass(scope, parts[at], typer.frame, parts);
  if (member.kind === 'class') return member;
  return fail(
    'restriction',
    `Only classes can follow a class in the name of a function, and '${member.name}' is none.`,
    parts[at].range,
  );
}

const isCallable = (scope: ClassScope): boolean =>
  scope.isFunction || scope.isRecord || scope.shape.primitive !== undefined;

function instanceToCallIn(
  component: ComponentNode,
  { parts }: Reference,
  at: number,
  typer: Typer,
): ComponentNode['sample'] {
  const { range } = parts[at];
  if (component.condition)
    fail('restriction', `'${component.name}' is a conditional component, so only 'connect' may name it.`, range);
  if (component.owner.tree.mode === 'function' || component.primitive) return component.sample;
  const { offsets, sizes } = select(component, parts[at], typer);
  if (offsets && sizes.length === 0) return component.instances[offsets[0]];
  return fail(
    'restriction',
    `A function can be called through one component only, but '${component.name}' is an array.`,
    range,
  );
}

export function typeCall(call: Call, typer: Typer, mayBeVoid = false): Expr {
  const callee = calleeOf(call.callee, typer);
  if (!callee) return typeBuiltinCall(call, typer);
  if (call.indices)
    fail('restriction', "Only sum, product, min, max and array can take an argument with 'for'.", call.range);
  const result = callee.kind === 'class' ? callClass(callee, call, typer) : callInput(callee, call, typer);
  if (result.type.kind === 'void' && !mayBeVoid) {
    fail('type-mismatch', `'${callee.name}' has no output, so it cannot be used as a value.`, call.range);
  }
  return result;
}

function callClass(scope: ClassScope, call: Call, typer: Typer): Expr {
  const { range } = call;
  if (scope.isFunction) {
    const isOpenToChange =
      scope.definition.isReplaceable || scope.enclosing!.node.scope.isPartial || scope.definition.isOuter;
    if (scope.isPartial && !(typer.environment.isChecking && (isOpenToChange || call.callee.parts.length > 1))) {
      fail('restriction', `'${scope.name}' is a partial function, so it cannot be called.`, call.callee.range);
    }
    return callFunction(functionOf(scope), argumentsOf(call, typer), typer);
  }
  if (scope.isRecord) {
    const args = castArguments(scope, call, typer) ?? argumentsOf(call, typer);
    return overloadedConstructor(scope, args, typer) ?? constructRecord(scope, args, typer);
  }
  const { primitive } = scope.shape;
  if (primitive?.kind === 'enumeration' && call.positional.length === 1 && call.named.length === 0) {
    return typeEnumerationConversion(primitive, typer.type(call.positional[0]), typer.context(range));
  }
  const constructor = primitive?.kind === 'external-object' ? scope.node.member('constructor') : undefined;
  if (constructor?.kind === 'class') return callFunction(functionOf(constructor), argumentsOf(call, typer), typer);
  return fail('type-mismatch', `'${scope.name}' is a ${scope.restriction}, so it cannot be called.`, call.callee.range);
}

/** `Record(model)` takes the fields from the public components of a model, block or connector (specification 12.6.1). */
function castArguments(record: ClassScope, { positional, named, range }: Call, typer: Typer): Arguments | undefined {
  const source = positional.length === 1 && named.length === 0 ? componentNamed(positional[0], typer) : undefined;
  if (!source || source.primitive || source.classScope.isRecord || source.rank > 0) return undefined;
  const fields = record.fields.declaredComponents.flatMap(({ name }) => {
    const member = source.instances[0].member(name);
    return member?.kind === 'component' && !member.isProtected
      ? { name, range, value: referenceToComponent(member.target) }
      : [];
  });
  return { positional: [], named: fields, range };
}

/** A call of a function that was passed as an input. */
function callInput(component: ComponentNode, call: Call, typer: Typer): Expr {
  const { range } = call;
  const { name, classScope } = component;
  if (!classScope.isFunction || !typer.inFunction)
    fail('type-mismatch', `'${name}' is a component, not a function.`, call.callee.range);
  const { inputs, typed } = functionOf(classScope);
  const args = matchArguments(name, inputs, argumentsOf(call, typer)).map((given, i) => {
    const arg =
      given ??
      writtenValueOf(inputs[i]) ??
      fail('wrong-arguments', `The input '${inputs[i].name}' of '${name}' needs an argument.`, range);
    return convertArgument(name, typed.inputs[i], arg, typer, range);
  });
  return {
    kind: 'closure-call',
    type: typed.outputs[0]?.type ?? VOID,
    closure: localReference(localOf(component)),
    args,
    range,
  };
}

/** A function as an argument, with the inputs in `named` bound (specification 12.4.2). */
export function closureOf(scope: ClassScope, named: readonly NamedValue[], typer: Typer, range: SourceRange): Expr {
  if (!scope.isFunction) fail('type-mismatch', `'${scope.name}' is a ${scope.restriction}, not a function.`, range);
  const instance = functionOf(scope);
  const { typed: callee, inputs, node } = instance;
  typer.frame.node.tree.calls.add(instance);
  const given = matchArguments(scope.name, inputs, { positional: [], named, range });
  const bound = given.map((arg, i) => arg && convertArgument(scope.name, callee.inputs[i], arg, typer, range));
  // A default from a modifier of the function is not in the function itself, where it names the model's parameters.
  const values = new Map(callee.inputs.flatMap((input, i) => (bound[i] ? [[input, bound[i]] as const] : [])));
  const valueOf = valuesOfLocals(node, values, writtenValueOf);
  inputs.forEach((input, i) => {
    if (!bound[i] && input.layers.some(({ frame, tree }) => tree.value && frame.node !== node))
      bound[i] = valueOf(callee.inputs[i]);
  });
  const open = callee.inputs.filter((_, i) => !bound[i]).map(({ type }) => type);
  const type = { kind: 'function', inputs: open, outputs: callee.outputs.map((output) => output.type) } as const;
  return { kind: 'closure', type, callee, bound, range };
}

export function typePartialApplication(expression: Expression & { kind: 'partial-application' }, typer: Typer): Expr {
  const { callee, named, range } = expression;
  const input =
    typer.inFunction && callee.parts.length === 1 ? typer.frame.node.member(callee.parts[0].name) : undefined;
  if (input?.kind !== 'component')
    return closureOf(lookUpClass(callee, typer.frame), typeNamed(named, typer), typer, range);
  return bindInput(input, typeNamed(named, typer), typer, range);
}

/** Binds arguments of a function that was itself passed in, through a function that passes all of them on. */
function bindInput(input: ComponentNode, named: readonly NamedValue[], typer: Typer, range: SourceRange): Expr {
  if (!input.classScope.isFunction) fail('type-mismatch', `'${input.name}' is a component, not a function.`, range);
  const { inputs, typed } = functionOf(input.classScope);
  const given = matchArguments(input.name, inputs, { positional: [], named, range });
  const inner = { name: input.name, type: localOf(input).type };
  const locals = typed.inputs.map(({ name, type }) => ({ name, type }));
  const outputs = typed.outputs.slice(0, 1).map(({ name, type }) => ({ name, type }));
  const body = outputs.map((output) => {
    const value: Expr = {
      kind: 'closure-call',
      type: output.type,
      closure: localReference(inner),
      args: locals.map(localReference),
    };
    return { kind: 'assign', target: localReference(output), value } as const;
  });
  const callee = {
    name: input.name,
    inputs: [...locals, inner],
    outputs,
    locals: outputs,
    body,
    isImpure: false,
    derivatives: [],
    inverses: [],
  };
  const bound = given.map((arg, i) => arg && convertArgument(input.name, locals[i], arg, typer, range));
  const open = locals.filter((_, i) => !bound[i]).map(({ type }) => type);
  const type = { kind: 'function', inputs: open, outputs: outputs.map((output) => output.type) } as const;
  return { kind: 'closure', type, callee, bound: [...bound, localReference(localOf(input))], range };
}
