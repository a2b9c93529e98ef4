// A flat model as Modelica text. Flat names are written as quoted identifiers.
import { describeType } from '../evaluation/compatibility';
import { indent, printExpr, printStatements, quoteString, type Style } from '../evaluation/print';
import type { Expr } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import { forEachChild, forEachExpression } from '../typed/traverse';
import { elementOf, sizesOf, UNKNOWN_SIZE, type EnumerationType, type RecordType, type Type } from '../typed/types';
import type { Variable } from '../typed/variable';
import { forEachExpressionIn } from './equation-expressions';
import type { Equation, FlatModel, StateMachines } from './flat-model';

const PREDEFINED_ENUMERATIONS = new Set(['StateSelect', 'AssertionLevel']);

function identifier(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name) || /^'(?:[^'\\]|\\.)*'$/.test(name)) return name;
  return `'${name.replace(/['\\]/g, '\\$&')}'`;
}

/** The functions, records and enumerations that a model refers to. */
class Definitions {
  /** Instances of one function class differ by their package's constants, so later ones get a number. */
  readonly functions = new Map<TypedFunction, string>();
  private readonly instanceCounts = new Map<string, number>();
  readonly types = new Map<string, EnumerationType | RecordType>();
  private readonly seenArguments = new Set<readonly Expr[]>();

  addType(type: Type): void {
    const element = elementOf(type);
    if ((element.kind !== 'enumeration' && element.kind !== 'record') || this.types.has(element.name)) return;
    if (element.kind === 'record') for (const field of element.fields) this.addType(field.type);
    if (!PREDEFINED_ENUMERATIONS.has(element.name)) this.types.set(element.name, element);
  }

  readonly add = (expr: Expr | undefined): void => {
    if (!expr || (expr.kind === 'call' && this.seenArguments.has(expr.args))) return;
    if (expr.kind === 'call') this.seenArguments.add(expr.args);
    this.addType(expr.type);
    if (expr.kind === 'call' || expr.kind === 'closure') this.addFunction(expr.callee);
    forEachChild(expr, this.add);
  };

  private addFunction(callee: TypedFunction): void {
    if (this.functions.has(callee)) return;
    const count = (this.instanceCounts.get(callee.name) ?? 0) + 1;
    this.instanceCounts.set(callee.name, count);
    this.functions.set(callee, count === 1 ? callee.name : `${callee.name}#${count}`);
    for (const local of [...callee.inputs, ...callee.locals]) {
      this.addType(local.type);
      this.add(local.binding);
    }
    forEachExpression(callee.body, this.add);
  }
}

const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [heading, ...indent(lines)] : [];

class ModelPrinter {
  constructor(private readonly style: Style) {}

  private print(expr: Expr): string {
    return printExpr(expr, this.style);
  }

  private typeName(type: Type): string {
    return this.style.ofClass(describeType(elementOf(type)));
  }

  private local(prefix: string, { name, type, sizes, binding }: Local): string {
    const dimensions = sizesOf(type).map((size, i) =>
      size !== UNKNOWN_SIZE ? size : sizes?.[i] ? this.print(sizes[i]) : ':',
    );
    return `${prefix}${this.typeName(type)} ${name}${dimensions.length > 0 ? `[${dimensions.join(', ')}]` : ''}${binding ? ` = ${this.print(binding)}` : ''};`;
  }

  type(type: EnumerationType | RecordType): string[] {
    const name = this.style.ofClass(type.name);
    if (type.kind === 'enumeration') return [`type ${name} = enumeration(${type.literals.join(', ') || ':'});`];
    return [`record ${name}`, ...indent(type.fields.map((field) => this.local('', field))), `end ${name};`];
  }

  function(callee: TypedFunction): string[] {
    const { inputs, outputs, locals, body, external, isImpure } = callee;
    const name = this.style.ofFunction(callee);
    const result = external?.result ? `${external.result.name} = ` : '';
    return [
      `${isImpure ? 'impure ' : ''}function ${name}`,
      ...indent([
        ...inputs.map((input) => this.local('input ', input)),
        ...outputs.map((output) => this.local('output ', output)),
      ]),
      ...section(
        'protected',
        locals.filter((local) => !outputs.includes(local)).map((local) => this.local('', local)),
      ),
      ...section('algorithm', printStatements(body, { ...this.style, showsNoEvent: false })),
      ...(external
        ? [
            `external ${quoteString(external.language)} ${result}${external.name}(${external.args.map((arg) => this.print(arg)).join(', ')});`,
          ]
        : []),
      `end ${name};`,
    ];
  }

  variable(variable: Variable): string {
    const { variability, type, attributes, binding, description } = variable;
    const modifiers: string[] = [];
    for (const name of ['quantity', 'unit', 'displayUnit'] as const)
      if (attributes[name]) modifiers.push(`${name} = ${quoteString(attributes[name])}`);
    for (const name of ['min', 'max', 'start', 'nominal'] as const)
      if (attributes[name]) modifiers.push(`${name} = ${this.print(attributes[name])}`);
    if (attributes.fixed !== undefined) modifiers.push(`fixed = ${attributes.fixed}`);
    if (attributes.stateSelect) modifiers.push(`stateSelect = StateSelect.${attributes.stateSelect}`);
    const words = [
      variability === 'continuous' || (variability === 'discrete' && type.kind !== 'Real') ? undefined : variability,
      variable.isTopLevel ? variable.causality : undefined,
      this.typeName(type),
      identifier(variable.name) + (modifiers.length > 0 ? `(${modifiers.join(', ')})` : ''),
      binding && `= ${this.print(binding)}`,
      description && quoteString(description),
    ];
    return `${words.filter(Boolean).join(' ')};`;
  }

  equation(equation: Equation): string[] {
    switch (equation.kind) {
      case 'equality':
        return [
          `${equation.left.kind === 'if' ? `(${this.print(equation.left)})` : this.print(equation.left)} = ${this.print(equation.right)};`,
        ];
      case 'action':
        return printStatements([equation.statement], this.style);
      case 'algorithm':
        return [];
      case 'when':
        return equation.branches
          .flatMap(({ condition, body }, i) => [
            `${i > 0 ? 'else' : ''}when ${this.print(condition)} then`,
            ...indent(body.flatMap((inner) => this.equation(inner))),
          ])
          .concat('end when;');
    }
  }

  sections(prefix: string, equations: readonly Equation[], further: readonly string[] = []): string[] {
    return [
      ...section(`${prefix}equation`, [...equations.flatMap((inner) => this.equation(inner)), ...further]),
      ...equations.flatMap((equation) =>
        equation.kind === 'algorithm'
          ? section(`${prefix}algorithm`, printStatements(equation.statements, this.style))
          : [],
      ),
    ];
  }

  stateMachines({ initialStates, transitions }: StateMachines): string[] {
    return [
      ...initialStates.map(({ state }) => `initialState(${identifier(state.path)});`),
      ...transitions.map(({ from, to, condition, immediate, reset, synchronize, priority }) => {
        const args = [
          identifier(from.path),
          identifier(to.path),
          this.print(condition),
          immediate,
          reset,
          synchronize,
          priority,
        ];
        return `transition(${args.join(', ')});`;
      }),
    ];
  }
}

export function printFlatModel(model: FlatModel): string {
  const definitions = new Definitions();
  for (const { type, binding, attributes } of model.variables) {
    definitions.addType(type);
    for (const expr of [binding, attributes.start, attributes.min, attributes.max, attributes.nominal])
      definitions.add(expr);
  }
  for (const equation of [...model.initialEquations, ...model.equations])
    forEachExpressionIn(equation, definitions.add);
  const ofClass = (name: string): string =>
    identifier(name.startsWith(`${model.name}.`) ? name.slice(model.name.length + 1) : name);
  const printer = new ModelPrinter({
    ofVariable: ({ name }) => identifier(name),
    ofClass,
    ofFunction: (callee) => ofClass(definitions.functions.get(callee) ?? callee.name),
    ofState: (position) => identifier(model.stateMachines?.states[position].path ?? ''),
    showsNoEvent: true,
  });
  const settings = Object.entries(model.experiment).map(
    ([name, value]) => `${name[0].toUpperCase()}${name.slice(1)} = ${value}`,
  );
  const lines = [
    `model ${identifier(model.name)}`,
    ...indent([...definitions.types.values()].flatMap((type) => printer.type(type))),
    ...indent([...definitions.functions.keys()].flatMap((callee) => printer.function(callee))),
    ...indent(model.variables.map((variable) => printer.variable(variable))),
    ...printer.sections('initial ', model.initialEquations),
    ...printer.sections('', model.equations, model.stateMachines && printer.stateMachines(model.stateMachines)),
    ...(settings.length > 0 ? [`  annotation(experiment(${settings.join(', ')}));`] : []),
    `end ${identifier(model.name)};`,
  ];
  return `${lines.join('\n')}\n`;
}
