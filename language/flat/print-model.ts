// A flat model as Modelica text. Flat names are written as quoted identifiers.
import { describeType } from '../evaluation/compatibility';
import { indent, printExpr, printStatements, quoteString, type Names } from '../evaluation/print';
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

const NAMES: Names = { ofVariable: ({ name }) => identifier(name), ofClass: identifier };
const print = (expr: Expr): string => printExpr(expr, NAMES);
const typeName = (type: Type): string => identifier(describeType(elementOf(type)));

/** The functions, records and enumerations that a model refers to. */
class Definitions {
  readonly functions = new Map<string, TypedFunction>();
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
    if (this.functions.has(callee.name)) return;
    this.functions.set(callee.name, callee);
    for (const local of [...callee.inputs, ...callee.locals]) {
      this.addType(local.type);
      this.add(local.binding);
    }
    forEachExpression(callee.body, this.add);
  }
}

function printLocal(prefix: string, { name, type, sizes, binding }: Local): string {
  const dimensions = sizesOf(type).map((size, i) =>
    size !== UNKNOWN_SIZE ? size : sizes?.[i] ? print(sizes[i]) : ':',
  );
  return `${prefix}${typeName(type)} ${name}${dimensions.length > 0 ? `[${dimensions.join(', ')}]` : ''}${binding ? ` = ${print(binding)}` : ''};`;
}

function printType(type: EnumerationType | RecordType): string[] {
  const name = identifier(type.name);
  if (type.kind === 'enumeration') return [`type ${name} = enumeration(${type.literals.join(', ') || ':'});`];
  return [`record ${name}`, ...indent(type.fields.map((field) => printLocal('', field))), `end ${name};`];
}

const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [heading, ...indent(lines)] : [];

function printFunction({ name, inputs, outputs, locals, body, external, isImpure }: TypedFunction): string[] {
  const result = external?.result ? `${external.result.name} = ` : '';
  return [
    `${isImpure ? 'impure ' : ''}function ${identifier(name)}`,
    ...indent([
      ...inputs.map((input) => printLocal('input ', input)),
      ...outputs.map((output) => printLocal('output ', output)),
    ]),
    ...section(
      'protected',
      locals.filter((local) => !outputs.includes(local)).map((local) => printLocal('', local)),
    ),
    ...section('algorithm', printStatements(body, NAMES)),
    ...(external
      ? [
          `external ${quoteString(external.language)} ${result}${external.name}(${external.args.map(print).join(', ')});`,
        ]
      : []),
    `end ${identifier(name)};`,
  ];
}

function printVariable(variable: Variable): string {
  const { variability, type, attributes, binding, description } = variable;
  const modifiers: string[] = [];
  for (const name of ['quantity', 'unit', 'displayUnit'] as const)
    if (attributes[name]) modifiers.push(`${name} = ${quoteString(attributes[name])}`);
  for (const name of ['min', 'max', 'start', 'nominal'] as const)
    if (attributes[name]) modifiers.push(`${name} = ${print(attributes[name])}`);
  if (attributes.fixed !== undefined) modifiers.push(`fixed = ${attributes.fixed}`);
  if (attributes.stateSelect) modifiers.push(`stateSelect = StateSelect.${attributes.stateSelect}`);
  const words = [
    variability === 'continuous' || (variability === 'discrete' && type.kind !== 'Real') ? undefined : variability,
    variable.isTopLevel ? variable.causality : undefined,
    typeName(type),
    identifier(variable.name) + (modifiers.length > 0 ? `(${modifiers.join(', ')})` : ''),
    binding && `= ${print(binding)}`,
    description && quoteString(description),
  ];
  return `${words.filter(Boolean).join(' ')};`;
}

function printEquation(equation: Equation): string[] {
  switch (equation.kind) {
    case 'equality':
      return [
        `${equation.left.kind === 'if' ? `(${print(equation.left)})` : print(equation.left)} = ${print(equation.right)};`,
      ];
    case 'action':
      return printStatements([equation.statement], NAMES);
    case 'algorithm':
      return [];
    case 'when':
      return equation.branches
        .flatMap(({ condition, body }, i) => [
          `${i > 0 ? 'else' : ''}when ${print(condition)} then`,
          ...indent(body.flatMap(printEquation)),
        ])
        .concat('end when;');
  }
}

function printSections(prefix: string, equations: readonly Equation[], further: readonly string[] = []): string[] {
  return [
    ...section(`${prefix}equation`, [...equations.flatMap(printEquation), ...further]),
    ...equations.flatMap((equation) =>
      equation.kind === 'algorithm' ? section(`${prefix}algorithm`, printStatements(equation.statements, NAMES)) : [],
    ),
  ];
}

function printStateMachines({ initialStates, transitions }: StateMachines): string[] {
  return [
    ...initialStates.map(({ state }) => `initialState(${identifier(state.path)});`),
    ...transitions.map(({ from, to, condition, immediate, reset, synchronize, priority }) => {
      const args = [
        identifier(from.path),
        identifier(to.path),
        print(condition),
        immediate,
        reset,
        synchronize,
        priority,
      ];
      return `transition(${args.join(', ')});`;
    }),
  ];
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
  const settings = Object.entries(model.experiment).map(
    ([name, value]) => `${name[0].toUpperCase()}${name.slice(1)} = ${value}`,
  );
  const lines = [
    `model ${identifier(model.name)}`,
    ...indent([...definitions.types.values()].flatMap(printType)),
    ...indent([...definitions.functions.values()].flatMap(printFunction)),
    ...indent(model.variables.map(printVariable)),
    ...printSections('initial ', model.initialEquations),
    ...printSections('', model.equations, model.stateMachines && printStateMachines(model.stateMachines)),
    ...(settings.length > 0 ? [`  annotation(experiment(${settings.join(', ')}));`] : []),
    `end ${identifier(model.name)};`,
  ];
  return `${lines.join('\n')}\n`;
}
