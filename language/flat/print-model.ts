// A flat model as Modelica text. Flat names are written as quoted identifiers.
import { describeType } from '../evaluation/compatibility';
import { indent, printExpr, printStatements, quoteString, type Style } from '../evaluation/print';
import { nest } from '../evaluation/values';
import { FALSE, localReference, string, TRUE } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { mapStatements } from '../typed/traverse';
import { elementOf, INTEGER, sizesOf, UNKNOWN_SIZE, type Type } from '../typed/types';
import type { Variable } from '../typed/variable';
import { Definitions, type NamedType } from './definitions';
import type { Equation, FlatModel, StateMachines } from './flat-model';
import { WholeArrays, type WholeArray } from './whole-arrays';

const ATTRIBUTES = [
  'quantity',
  'unit',
  'displayUnit',
  'min',
  'max',
  'start',
  'nominal',
  'fixed',
  'stateSelect',
] as const;

function identifier(name: string): string {
  if (/^[A-Za-z_]\w*$/.test(name) || /^'(?:[^'\\]|\\.)*'$/.test(name)) return name;
  return `'${name.replace(/['\\]/g, '\\$&')}'`;
}

const section = (heading: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [heading, ...indent(lines)] : [];

/** The external object's class, if this is its constructor. */
function constructedType({ outputs }: TypedFunction): string | undefined {
  const type = outputs[0]?.type;
  return type?.kind === 'external-object' ? type.name : undefined;
}

class ModelPrinter {
  private readonly wholeArrays: WholeArrays;
  private readonly definitions: Definitions;
  private readonly style: Style;

  constructor({ name: modelName, stateMachines, equations, initialEquations }: FlatModel) {
    this.wholeArrays = new WholeArrays([...initialEquations, ...equations], identifier);
    this.definitions = new Definitions(this.wholeArrays);
    const ofClass = (name: string): string =>
      identifier(name.startsWith(`${modelName}.`) ? name.slice(modelName.length + 1) : name);
    this.style = {
      ofVariable: ({ name }) => identifier(name),
      ofClass,
      ofFunction: (callee) => {
        const name = this.definitions.nameOf(callee);
        return ofClass(constructedType(callee) ?? name);
      },
      ofState: (position) => identifier(stateMachines?.states[position].path ?? ''),
      showsNoEvent: true,
    };
  }

  /** Call it last: printing is what finds the classes. */
  classes(): string[] {
    const functions: string[][] = [];
    const constructors = new Map<string, string[]>();
    for (const [callee, written] of this.definitions.functions) {
      const type = constructedType(callee);
      if (type) constructors.set(type, this.function(written, 'constructor'));
      else functions.push(this.function(written, this.style.ofFunction(callee)));
    }
    const types = [...this.definitions.types.values()].map((type) => this.type(type, constructors.get(type.name)));
    return [...types, ...functions.sort(([a], [b]) => (a < b ? -1 : 1))].flat();
  }

  private print(expr: Expr): string {
    return printExpr(this.definitions.expression(expr), this.style);
  }

  private statements(statements: readonly Statement[]): string[] {
    return printStatements(mapStatements(statements, this.definitions.expression), this.style);
  }

  private typeName(type: Type): string {
    this.definitions.addType(type);
    return this.style.ofClass(describeType(elementOf(type)));
  }

  private local(prefix: string, { name, type, sizes, binding }: Local): string {
    const dimensions = sizesOf(type).map((size, i) =>
      size !== UNKNOWN_SIZE ? size : sizes?.[i] ? this.print(sizes[i]) : ':',
    );
    return `${prefix}${this.typeName(type)} ${name}${dimensions.length > 0 ? `[${dimensions.join(', ')}]` : ''}${binding ? ` = ${this.print(binding)}` : ''};`;
  }

  private type(type: NamedType, constructor: readonly string[] = []): string[] {
    const name = this.style.ofClass(type.name);
    if (type.kind === 'enumeration') return [`type ${name} = enumeration(${type.literals.join(', ') || ':'});`];
    if (type.kind === 'external-object') {
      const destructor = ['function destructor', `  input ${name} object;`, 'algorithm', 'end destructor;'];
      return [`class ${name}`, ...indent(['extends ExternalObject;', ...constructor, ...destructor]), `end ${name};`];
    }
    return [`record ${name}`, ...indent(type.fields.map((field) => this.local('', field))), `end ${name};`];
  }

  private function(callee: TypedFunction, name: string): string[] {
    const { inputs, outputs, locals, body, external, isImpure } = callee;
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

  /** Nothing for the further elements of an array that is kept whole. */
  variable(variable: Variable): string[] {
    const array = this.wholeArrays.arrayOf(variable);
    if (array && array.variables[0] !== variable) return [];
    const { variability, type, binding, description } = variable;
    const modifiers = this.modifiers(variable, array);
    const name = array ? `${array.name}[${array.sizes.join(', ')}]` : identifier(variable.name);
    const words = [
      variability === 'continuous' || (variability === 'discrete' && type.kind !== 'Real') ? undefined : variability,
      variable.isTopLevel ? variable.causality : undefined,
      this.typeName(type),
      name + (modifiers.length > 0 ? `(${modifiers.join(', ')})` : ''),
      binding && `= ${this.print(binding)}`,
      description && quoteString(description),
    ];
    return [`${words.filter(Boolean).join(' ')};`];
  }

  private modifiers(first: Variable, array: WholeArray | undefined): string[] {
    return ATTRIBUTES.flatMap((name) => {
      if (first.attributes[name] === undefined || first.attributes[name] === '') return [];
      const data = (array?.variables ?? [first]).map(({ attributes }): Expr => {
        const value = attributes[name] ?? first.attributes[name]!;
        if (typeof value === 'object') return value;
        if (typeof value === 'boolean') return value ? TRUE : FALSE;
        return name === 'stateSelect' ? localReference({ name: `StateSelect.${value}`, type: INTEGER }) : string(value);
      });
      return `${name} = ${this.print(nest({ sizes: array?.sizes ?? [], data }, elementOf(data[0].type)))}`;
    });
  }

  equation(equation: Equation): string[] {
    switch (equation.kind) {
      case 'equality':
        return [
          `${equation.left.kind === 'if' ? `(${this.print(equation.left)})` : this.print(equation.left)} = ${this.print(equation.right)};`,
        ];
      case 'action':
        return this.statements([equation.statement]);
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
        equation.kind === 'algorithm' ? section(`${prefix}algorithm`, this.statements(equation.statements)) : [],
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
  const printer = new ModelPrinter(model);
  const variables = model.variables.flatMap((variable) => printer.variable(variable));
  const sections = [
    ...printer.sections('initial ', model.initialEquations),
    ...printer.sections('', model.equations, model.stateMachines && printer.stateMachines(model.stateMachines)),
  ];
  const settings = Object.entries(model.experiment).map(
    ([name, value]) => `${name[0].toUpperCase()}${name.slice(1)} = ${value}`,
  );
  const lines = [
    `model ${identifier(model.name)}`,
    ...indent(printer.classes()),
    ...indent(variables),
    ...sections,
    ...(settings.length > 0 ? [`  annotation(experiment(${settings.join(', ')}));`] : []),
    `end ${identifier(model.name)};`,
  ];
  return `${lines.join('\n')}\n`;
}
