// The classes that the text of a flat model has to define.
import { withElement } from '../evaluation/compatibility';
import { builtin, localReference } from '../typed/build';
import type { Call, Expr, Field } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { createMapper, mapChildren, mapStatements } from '../typed/traverse';
import { elementOf, INTEGER, type ElementType, type RecordType, type Type } from '../typed/types';
import type { WholeArrays } from './whole-arrays';

export type NamedType = Extract<ElementType, { name: string }>;

const PREDEFINED_ENUMERATIONS = new Set(['StateSelect', 'AssertionLevel']);

const isComponentReference = (expr: Expr): boolean =>
  expr.kind === 'index' || expr.kind === 'field' ? isComponentReference(expr.base) : expr.kind === 'local';

function helper(name: string, inputs: readonly Local[], output: Local, statement: Statement): TypedFunction {
  const outputs = [output];
  return { name, inputs, outputs, locals: outputs, body: [statement], isImpure: false, derivatives: [], inverses: [] };
}

/** Collects what expressions refer to, and rewrites what Modelica has no syntax for. */
export class Definitions {
  readonly types = new Map<string, NamedType>();
  /** For each function, its rewritten form. Instances of one class differ by their constants, so later ones get a number. */
  readonly functions = new Map<TypedFunction, TypedFunction>();
  private readonly instanceCounts = new Map<string, number>();
  private readonly helpers = new Map<string, TypedFunction>();

  constructor(private readonly wholeArrays: WholeArrays) {}

  readonly expression = createMapper((node, map): Expr | undefined => {
    this.addType(node.type);
    if (node.kind === 'variable' || node.kind === 'array') return this.wholeArrays.reference(node);
    if (node.kind === 'call' && node.output > 0) return map({ ...node, callee: this.laterOutput(node), output: 0 });
    if (node.kind === 'call' || node.kind === 'closure') this.nameOf(node.callee);
    if (node.kind === 'field' && !isComponentReference(node.base))
      return map({ kind: 'call', type: node.type, callee: this.getter(node), args: [node.base], output: 0 });
    if (node.kind !== 'index') return undefined;
    const subscripts = node.subscripts.map((subscript) =>
      subscript && elementOf(subscript.type).kind === 'enumeration'
        ? builtin('convert', [subscript], withElement(subscript.type, INTEGER))
        : subscript,
    );
    return mapChildren({ ...node, subscripts }, map);
  });

  addType(type: Type): void {
    const element = elementOf(type);
    if (!('name' in element) || this.types.has(element.name) || PREDEFINED_ENUMERATIONS.has(element.name)) return;
    if (element.kind === 'record') for (const field of element.fields) this.addType(field.type);
    this.types.set(element.name, element);
  }

  /** Defines the function when it is first asked for. */
  nameOf(callee: TypedFunction): string {
    const known = this.functions.get(callee);
    if (known) return known.name;
    const count = (this.instanceCounts.get(callee.name) ?? 0) + 1;
    this.instanceCounts.set(callee.name, count);
    const name = count === 1 ? callee.name : `${callee.name}#${count}`;
    const { inputs, outputs, locals, body, external, isImpure } = callee;
    const written = { name, inputs, outputs, locals, body, external, isImpure, derivatives: [], inverses: [] };
    this.functions.set(callee, written);
    for (const { type, binding, sizes = [] } of [...inputs, ...locals]) {
      this.addType(type);
      for (const part of [binding, ...sizes]) if (part) this.expression(part);
    }
    written.body = mapStatements(body, this.expression);
    return name;
  }

  private laterOutput(call: Call): TypedFunction {
    const { callee, output } = call;
    const { inputs, outputs } = callee;
    return this.once(`${this.nameOf(callee)}.${outputs[output].name}`, (name) => {
      const targets = outputs
        .slice(0, output + 1)
        .map((local, i) => (i === output ? localReference(local) : undefined));
      const forwarded = { ...call, args: inputs.map(localReference), output: 0 };
      const result = { ...outputs[output], binding: undefined };
      return { ...helper(name, inputs, result, { kind: 'call', targets, call: forwarded }), isImpure: callee.isImpure };
    });
  }

  private getter(node: Field): TypedFunction {
    const record = node.base.type as RecordType;
    const { name: fieldName, type } = record.fields[node.field];
    return this.once(`${record.name}.${fieldName}`, (name) => {
      const [whole, part]: Local[] = [
        { name: 'whole', type: record },
        { name: 'part', type },
      ];
      const value = { ...node, base: localReference(whole) };
      return helper(name, [whole], part, { kind: 'assign', target: localReference(part), value });
    });
  }

  private once(name: string, create: (name: string) => TypedFunction): TypedFunction {
    if (!this.helpers.has(name)) this.helpers.set(name, create(name));
    return this.helpers.get(name)!;
  }
}
