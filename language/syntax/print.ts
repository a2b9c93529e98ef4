// Prints syntax trees as Modelica text, with the parentheses that their grouping needs.
import { INFIX_PRECEDENCE, Precedence } from './lower-operation';
import type { Expression, ForIndex, Name, NamedArgument, Subscript } from './tree';

const ESCAPES = new Map(
  Object.entries({
    '\x07': 'a',
    '\b': 'b',
    '\f': 'f',
    '\n': 'n',
    '\r': 'r',
    '\t': 't',
    '\v': 'v',
    '"': '"',
    '\\': '\\',
  }),
);

export function printString(value: string): string {
  return `"${value.replace(/[^ !#-[\]-\uffff]/g, (sign) => (ESCAPES.has(sign) ? `\\${ESCAPES.get(sign)}` : sign))}"`;
}

export function printName(name: Name): string {
  return (name.isGlobal ? '.' : '') + name.parts.map((part) => part.name).join('.');
}

export function printSubscripts(subscripts: readonly Subscript[]): string {
  if (subscripts.length === 0) return '';
  return `[${subscripts.map((subscript) => (subscript.kind === 'colon' ? ':' : printExpression(subscript))).join(', ')}]`;
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'number': {
      const text = String(expression.value);
      return expression.isInteger || /[.e]/.test(text) ? text : `${text}.0`;
    }
    case 'string':
      return printString(expression.value);
    case 'boolean':
      return String(expression.value);
    case 'reference':
      return (
        (expression.isGlobal ? '.' : '') +
        expression.parts.map((part) => part.name + printSubscripts(part.subscripts)).join('.')
      );
    case 'call': {
      const list = [...expression.positional.map(printExpression), ...expression.named.map(printNamed)].join(', ');
      return `${printExpression(expression.callee)}(${list}${printIndices(expression.indices)})`;
    }
    case 'partial-application':
      return `function ${printName(expression.callee)}(${expression.named.map(printNamed).join(', ')})`;
    case 'tuple':
      return `(${expression.elements.map((element) => (element ? printExpression(element) : '')).join(', ')})`;
    case 'unary':
      return (
        (expression.operator === 'not' ? 'not ' : expression.operator) +
        operand(expression.operand, precedenceOf(expression) + 1)
      );
    case 'binary': {
      const { operator } = expression;
      const level = precedenceOf(expression);
      const chains = level !== Precedence.power && level !== Precedence.relation;
      const symbol = operator === '*' || operator === '/' || operator === '^' ? operator : ` ${operator} `;
      return operand(expression.left, chains ? level : level + 1) + symbol + operand(expression.right, level + 1);
    }
    case 'if':
      return `if ${printExpression(expression.condition)} then ${printExpression(expression.then)} else ${printExpression(expression.otherwise)}`;
    case 'range':
      return [expression.start, expression.step, expression.stop]
        .flatMap((part) => (part ? operand(part, Precedence.or) : []))
        .join(':');
    case 'array':
      return `{${printList(expression.elements)}}`;
    case 'comprehension':
      return `{${printExpression(expression.body)}${printIndices(expression.indices)}}`;
    case 'matrix':
      return `[${expression.rows.map(printList).join('; ')}]`;
    case 'subscripted':
      return `(${printExpression(expression.base)})${printSubscripts(expression.subscripts)}`;
    case 'end':
      return 'end';
    case 'missing':
      return '?';
  }
}

function precedenceOf(expression: Expression): number {
  if (expression.kind === 'binary') return INFIX_PRECEDENCE.get(expression.operator)!;
  if (expression.kind === 'unary') return expression.operator === 'not' ? Precedence.not : Precedence.sum;
  return expression.kind === 'if' || expression.kind === 'range' ? Precedence[expression.kind] : Precedence.primary;
}

function operand(expression: Expression, minimum: number): string {
  return precedenceOf(expression) < minimum ? `(${printExpression(expression)})` : printExpression(expression);
}

function printList(expressions: readonly Expression[]): string {
  return expressions.map(printExpression).join(', ');
}

function printNamed({ name, value }: NamedArgument): string {
  return `${name} = ${printExpression(value)}`;
}

function printIndices(indices: readonly ForIndex[] | undefined): string {
  if (!indices) return '';
  return ` for ${indices.map(({ name, values }) => (values ? `${name} in ${printExpression(values)}` : name)).join(', ')}`;
}
