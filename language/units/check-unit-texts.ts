// The unit strings that a class writes in its modifiers.
import { warning, type Diagnostic } from '../diagnostics';
import type { Argument, ClassDefinition, Expression } from '../syntax/tree';
import { UnitFault } from './parse-unit';
import { sameDimension } from './unit';
import type { UnitTable } from './unit-table';

type StringLiteral = Extract<Expression, { kind: 'string' }>;

function literalsIn(value: Expression | undefined): StringLiteral[] {
  if (value?.kind === 'array') return value.elements.flatMap(literalsIn);
  return value?.kind === 'string' && value.value !== '' ? [value] : [];
}

function checkText({ value, range }: StringLiteral, table: UnitTable): Diagnostic[] {
  const fault = table.parse(value);
  if (!(fault instanceof UnitFault)) return [];
  const { message, suggestion } = fault;
  const fixes = suggestion ? [{ title: `Change to "${suggestion}"`, edits: [{ range, text: `"${suggestion}"` }] }] : [];
  return [warning('unknown-unit', message, range, { fixes })];
}

function checkArguments(list: readonly Argument[], table: UnitTable): Diagnostic[] {
  const modifiers = list.filter((argument) => argument.kind === 'modify');
  const [units, displayUnits] = ['unit', 'displayUnit'].map((attribute) =>
    modifiers
      .filter(({ name }) => name.parts.at(-1)?.name === attribute)
      .flatMap(({ modification }) => literalsIn(modification?.value)),
  );
  const diagnostics = [...units, ...displayUnits].flatMap((literal) => checkText(literal, table));
  if (units.length === 1 && displayUnits.length === 1 && modifiers.every(({ name }) => name.parts.length === 1)) {
    const [unit, shown] = [units[0], displayUnits[0]].map(({ value }) => table.unitOf(value));
    const message = `A value in '${units[0].value}' cannot be displayed in '${displayUnits[0].value}'.`;
    if (unit && shown && !sameDimension(unit, shown))
      diagnostics.push(warning('unit-mismatch', message, displayUnits[0].range));
  }
  return [
    ...diagnostics,
    ...modifiers.flatMap(({ modification }) => checkArguments(modification?.arguments ?? [], table)),
  ];
}

/** Nested classes are left out. */
export function checkUnitTexts({ content }: ClassDefinition, table: UnitTable): Diagnostic[] {
  if (content.kind === 'short') return checkArguments(content.arguments, table);
  if (content.kind !== 'long') return [];
  const lists = content.elements.map((element) =>
    element.kind === 'component'
      ? element.modification?.arguments
      : element.kind === 'extends'
        ? element.arguments
        : undefined,
  );
  return [content.extendsArguments, ...lists].flatMap((list) => (list?.length ? checkArguments(list, table) : []));
}
