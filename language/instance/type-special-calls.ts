// Built-in functions and operators. Those here need more than the values of their arguments.
import { fail } from '../diagnostics';
import { typeArray } from '../evaluation/type-arrays';
import { isBuiltinFunction, typeBuiltin } from '../evaluation/type-builtins';
import type { Call, Expression } from '../syntax/tree';
import { integer, string } from '../typed/build';
import type { BuiltinName, Expr } from '../typed/expression';
import { contains } from '../typed/traverse';
import { BOOLEAN, elementOf, INTEGER, type Type } from '../typed/types';
import type { ComponentNode } from './component-node';
import type { Element } from './instance-tree';
import { typeComprehensionOf, typeReductionOf, type ReductionName } from './iterators';
import { overloadedString, sumOfRecords } from './overloading';
import { memberOfInstance, select, selectElements, type Selected } from './selection';
import { argumentsOf } from './type-calls';
import { headOf } from './type-references';
import type { Typer } from './typer';

const REDUCTIONS = ['sum', 'product', 'min', 'max'];

/** These are equations or statements of their own, and have no value. */
const ACTIONS = new Set([
  'assert',
  'terminate',
  'reinit',
  'transition',
  'initialState',
  'Connections.branch',
  'Connections.root',
  'Connections.potentialRoot',
]);

export const builtinNameOf = ({ callee }: Call): string =>
  callee.parts.length === 1 ? callee.parts[0].name : callee.parts.map(({ name }) => name).join('.');

/** The component that an expression names as a whole, outside functions. Its sizes need no value. */
export function componentNamed(expression: Expression, typer: Typer): ComponentNode | undefined {
  if (expression.kind !== 'reference') return undefined;
  const { parts } = expression;
  if (parts[parts.length - 1].subscripts.length > 0 || typer.iterator(parts[0].name)) return undefined;
  const head = headOf(expression, typer);
  if (head?.member.kind !== 'component' || head.member.owner.tree.mode === 'function') return undefined;
  let component = head.member.target;
  for (let at = head.at; at + 1 < parts.length; at++) {
    if (component.primitive || !component.isPresent) return undefined;
    const { offsets, sizes } = select(component, parts[at], typer);
    if (!offsets || sizes.length > 0) return undefined;
    const member = memberOfInstance(component.instances[offsets[0]], parts[at + 1], parts);
    if (member.kind !== 'component') return undefined;
    component = member.target;
  }
  return component;
}

/** The one element that an argument of an operator on connections or states names. */
export function elementNamed(argument: Expression | undefined, call: Call, typer: Typer): Selected | undefined {
  const name = builtinNameOf(call);
  if (typer.inFunction) fail('restriction', `${name} cannot be used in a function.`, call.range);
  if (argument?.kind !== 'reference')
    fail('wrong-arguments', `${name} needs the name of a component here.`, argument?.range ?? call.range);
  const selected = selectElements(argument, typer);
  if (!selected) return undefined;
  const [first] = selected.elements;
  // An array of an overdetermined type is one node of the graph, and an empty one is none.
  const last = selected.path[selected.path.length - 1];
  const isOneArray = name !== 'cardinality' && last.primitive && selected.sizes.length <= last.rank;
  if (isOneArray || selected.sizes.length === 0) return first;
  return fail('type-mismatch', `${name} needs one component here, not an array.`, argument.range);
}

export function requireOverdetermined({ component }: Selected, call: Call): void {
  if (component.classScope.node.member('equalityConstraint')) return;
  const message = `${builtinNameOf(call)} needs a type or record with an 'equalityConstraint' function, and '${component.name}' has none.`;
  fail('connection', message, call.range);
}

function onOperand(name: BuiltinName, type: Type, check: (operand: Selected, call: Call) => void): Rule {
  return (call, typer) => {
    if (call.positional.length !== 1 || call.named.length > 0)
      fail('wrong-arguments', `${name} takes one argument.`, call.range);
    const operand = elementNamed(call.positional[0], call, typer);
    if (!operand) return { kind: 'number', type, value: 0, range: call.range };
    check(operand, call);
    return { kind: 'builtin', type, name, args: [integer(positionOf(operand.element, typer))], range: call.range };
  };
}

function positionOf(element: Element, typer: Typer): number {
  const { operands } = typer.frame.node.tree;
  if (!operands.has(element)) operands.set(element, operands.size);
  return operands.get(element)!;
}

function requireConnector({ component }: Selected, { range }: Call): void {
  if (!component.isConnector)
    fail('connection', `cardinality needs a connector, and '${component.name}' is none.`, range);
}

export function requireState({ component }: Selected, { range }: Call): void {
  if (component.primitive)
    fail('type-mismatch', `A state must be a block or model, and '${component.name}' is a variable.`, range);
}

function onStream(name: 'inStream' | 'actualStream'): Rule {
  return ({ positional, named, range }, typer) => {
    if (positional.length !== 1 || named.length > 0) fail('wrong-arguments', `${name} takes one argument.`, range);
    const stream = typer.type(positional[0]);
    const isOther = (part: Expr): boolean => part.kind === 'variable' && part.variable.connection !== 'stream';
    if (
      positional[0].kind !== 'reference' ||
      typer.inFunction ||
      (stream.kind !== 'index' && contains(stream, isOther))
    ) {
      fail('connection', `${name} needs a stream variable as its argument.`, positional[0].range);
    }
    return { kind: 'builtin', type: stream.type, name, args: [stream], triggersEvents: typer.triggersEvents, range };
  };
}

function typePlain(call: Call, typer: Typer): Expr {
  const name = builtinNameOf(call);
  const args = argumentsOf(call, typer);
  const [first] = args.positional;
  if (first && elementOf(first.type).kind === 'record') {
    if (name === 'String') return overloadedString(args, typer);
    if (name === 'sum' && args.positional.length === 1) return sumOfRecords(first, typer, call.range);
  }
  return typeBuiltin(name, args.positional, args.named, typer.context(call.range));
}

/** Takes one size at a time from a component, so that `A[:, size(A, 1)]` and arrays of models work. */
function typeSize(call: Call, typer: Typer): Expr {
  const { positional, named, range } = call;
  const component =
    positional.length > 0 && positional.length <= 2 && named.length === 0
      ? componentNamed(positional[0], typer)
      : undefined;
  if (!component?.rank) return typePlain(call, typer);
  if (positional.length === 1) return typeArray(component.sizes.map(integer), typer.context(range));
  const dimension = typer.evaluate(typer.typeAs(positional[1], INTEGER, 'The dimension of size')) as number | undefined;
  if (dimension === undefined || dimension < 1 || dimension > component.rank) return typePlain(call, typer);
  return { ...integer(component.extent(dimension - 1).size), range };
}

type Rule = (call: Call, typer: Typer) => Expr;

const RULES = new Map<string, Rule>([
  ['size', typeSize],
  ['noEvent', (call, typer) => typer.withoutEvents(() => typePlain(call, typer))],
  ['array', ({ positional, range }, typer) => typeArray(typer.all(positional), typer.context(range))],
  ['cardinality', onOperand('cardinality', INTEGER, requireConnector)],
  ['rooted', onOperand('rooted', BOOLEAN, requireOverdetermined)],
  ['Connections.rooted', onOperand('rooted', BOOLEAN, requireOverdetermined)],
  ['Connections.isRoot', onOperand('isRoot', BOOLEAN, requireOverdetermined)],
  ['activeState', onOperand('activeState', BOOLEAN, requireState)],
  ['inStream', onStream('inStream')],
  ['actualStream', onStream('actualStream')],
  ['getInstanceName', (_, { frame: { node } }) => string([node.root.scope.name, node.path].filter(Boolean).join('.'))],
]);

export const isBuiltinName = (name: string): boolean => RULES.has(name) || ACTIONS.has(name) || isBuiltinFunction(name);

export function typeBuiltinCall(call: Call, typer: Typer): Expr {
  const name = builtinNameOf(call);
  const { indices, positional, range } = call;
  if (ACTIONS.has(name))
    fail('restriction', `${name} cannot be used here: it has no value, and stands alone as an equation.`, range);
  if (!indices) return (RULES.get(name) ?? typePlain)(call, typer);
  if (name === 'array') return typeComprehensionOf(indices, positional[0], typer, range);
  if (REDUCTIONS.includes(name)) return typeReductionOf(name as ReductionName, indices, positional[0], typer, range);
  return fail('restriction', "Only sum, product, min, max and array can take an argument with 'for'.", range);
}
