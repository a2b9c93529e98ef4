// A project's own units (docs/formats.md).
import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { error, type Diagnostic } from '../diagnostics';
import { splitQuantity } from './quantity';
import { UnitTable, type UnitDefinition } from './unit-table';

export const UNIT_FILE = 'acausal.units.json';
const VERSION = 1;
const MAX_NESTING = 100;

export interface ProjectUnits {
  readonly table: UnitTable;
  readonly diagnostics: readonly Diagnostic[];
}

type Refuse = (message: string, node: Pick<Node, 'offset' | 'length'>) => undefined;

function fieldsOf(node: Node, allowed: readonly string[], refuse: Refuse): Map<string, Node> {
  const fields = new Map<string, Node>();
  for (const [key, value] of (node.children ?? []).map(({ children }) => children!)) {
    if (allowed.includes(key.value)) fields.set(key.value, value);
    else refuse(`Unknown key "${key.value}". Expected ${allowed.map((name) => `"${name}"`).join(', ')}.`, key);
  }
  return fields;
}

function definitionOf(name: string, node: Node, refuse: Refuse): UnitDefinition | undefined {
  const fields =
    node.type === 'object' ? fieldsOf(node, ['value', 'offset', 'prefixes'], refuse) : new Map([['value', node]]);
  const [value, offset, prefixes] = ['value', 'offset', 'prefixes'].map((key) => fields.get(key));
  if (value?.type !== 'string') return refuse(`The unit '${name}' needs a value such as "1.7018 m".`, value ?? node);
  if (offset && !Number.isFinite(offset.value)) return refuse('"offset" must be a number.', offset);
  if (prefixes && prefixes.type !== 'boolean') return refuse('"prefixes" must be true or false.', prefixes);
  const quantity = splitQuantity(value.value) ?? { value: 1, unit: value.value };
  if (!(quantity.value > 0 && quantity.value < Infinity))
    return refuse(`The factor of '${name}' must be positive.`, value);
  return { name, factor: quantity.value, unit: quantity.unit ?? '1', offset: offset?.value, prefixes: prefixes?.value };
}

export function readUnitFile(file: string, text: string): ProjectUnits {
  const table = new UnitTable();
  const diagnostics: Diagnostic[] = [];
  const refuse: Refuse = (message, { offset, length }) =>
    void diagnostics.push(error('unit-file', message, { file, start: offset, end: offset + length }));
  const faults: ParseError[] = [];
  const isTooDeep = new RegExp(`(?:[[{][^[\\]{}]*){${MAX_NESTING}}`).test(text);
  const root = isTooDeep ? undefined : parseTree(text, faults, { allowTrailingComma: true });
  const fields =
    root?.type === 'object' && faults.length === 0
      ? fieldsOf(root, ['$schema', 'version', 'units'], refuse)
      : undefined;
  const [version, units] = [fields?.get('version'), fields?.get('units')];
  const start = { offset: 0, length: 1 };
  if (faults.length > 0)
    refuse(
      `This is not JSON: ${printParseErrorCode(faults[0].error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase()}.`,
      faults[0],
    );
  else if (version?.value !== VERSION)
    refuse(`A unit file needs "version": ${VERSION}, the only one that this release reads.`, version ?? start);
  else if (units?.type !== 'object')
    refuse('A unit file needs "units": an object with an entry for each unit.', units ?? start);
  else {
    for (const [key, value] of units.children!.map(({ children }) => children!)) {
      const definition = definitionOf(key.value, value, refuse);
      const fault = definition && table.define(definition);
      if (fault) refuse(fault.message, key);
    }
  }
  return { table, diagnostics };
}
