// From the text of a study file to a study that obeys the schema.
import Ajv, { type ErrorObject, type ValidateFunction } from 'ajv';
import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { listed } from '../../../language/balance/wording';
import { type Diagnostic, error } from '../../../language/diagnostics';
import schema from '../../../syntaxes/study.schema.json';
import { didYouMean } from '../../project/choose-model';
import { STUDY_FORMAT_VERSION } from '../../protocol/study';
import { Entry } from './entry';
import type { Study } from './study';

export interface ParsedStudy {
  /** Absent where there are errors. */
  readonly study?: Study;
  readonly root: Entry;
  readonly diagnostics: readonly Diagnostic[];
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'text in quotes',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
};
const SYNTAX_FAULTS: Readonly<Record<string, string>> = {
  InvalidSymbol: 'This is not JSON. Names and text need double quotes.',
  InvalidNumberFormat: 'This is not a number.',
  PropertyNameExpected: 'Expected a key in double quotes.',
  ValueExpected: 'Expected a value.',
  ColonExpected: 'Expected a colon.',
  CommaExpected: 'Expected a comma before this.',
  CloseBraceExpected: 'Expected }.',
  CloseBracketExpected: 'Expected ].',
  EndOfFileExpected: 'Expected the end of the file.',
  UnexpectedEndOfComment: 'This comment is not closed.',
  UnexpectedEndOfString: 'This text lacks its closing quote.',
  InvalidEscapeCharacter: 'A backslash in text must be written twice. In a path, / does as well.',
};

let validate: ValidateFunction | undefined;

function describe({ keyword, params, message, parentSchema, data }: ErrorObject, subject: string): string {
  switch (keyword) {
    case 'additionalProperties': {
      const known = Object.keys(parentSchema?.properties ?? {}).filter((key) => key !== '$schema');
      const hint = didYouMean(params.additionalProperty, known) || ` Its keys are ${listed(known, 30)}.`;
      return `${subject} has no key '${params.additionalProperty}'.${hint}`;
    }
    case 'required':
      return `${subject} needs '${params.missingProperty}'.`;
    case 'enum': {
      const hint = didYouMean(String(data), params.allowedValues);
      return `${subject} must be one of ${listed(params.allowedValues, 30)}.${hint}`;
    }
    case 'type':
      return `${subject} must be ${[params.type]
        .flat()
        .map((type) => TYPE_NAMES[type] ?? type)
        .join(', or ')}.`;
    case 'uniqueItems':
      return `${subject} lists ${JSON.stringify((data as unknown[])[params.i])} twice.`;
    case 'minItems':
    case 'maxItems':
    case 'minLength':
    case 'minProperties':
    case 'maxProperties':
      if (params.limit === 1 && keyword.startsWith('min')) return `${subject} must not be empty.`;
      return `${subject} must have exactly ${params.limit} ${params.limit === 1 ? 'entry' : 'entries'}.`;
    case 'pattern':
      return `${subject} must be a Modelica name, of letters, digits and _.`;
    default:
      return `${subject} ${message}.`;
  }
}

function schemaFaults(value: unknown, root: Entry): Diagnostic[] {
  const options = { allErrors: true, verbose: true, strict: false, validateSchema: false, meta: false };
  validate ??= new Ajv({ ...options, inlineRefs: false, code: { optimize: false } }).compile(schema);
  validate(value);
  return (validate.errors ?? [])
    .filter(({ keyword }) => keyword !== 'if')
    .map((fault) => {
      const steps = fault.instancePath.split('/').slice(1);
      const path = steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
      const { additionalProperty } = fault.params;
      const entry = additionalProperty === undefined ? root.at(...path) : root.at(...path, additionalProperty).key;
      const subject = path.length > 0 ? `'${path.join('/')}'` : 'This study';
      return error('invalid-study', describe(fault, subject), entry.range);
    });
}

/** JSON lets the last of two equal keys win in silence, and reads a number that is too large as infinite. */
function silentFaults(node: Node, file: string): Diagnostic[] {
  const at = ({ offset, length }: Node, message: string): Diagnostic =>
    error('invalid-study', message, { file, start: offset, end: offset + length });
  if (node.type === 'number' && !Number.isFinite(node.value)) return [at(node, 'This number is too large.')];
  const seen = new Set<string>();
  const keys = node.type === 'object' ? node.children!.map((property) => property.children![0]) : [];
  const repeated = keys.filter(({ value }) => seen.size === seen.add(value).size);
  return [
    ...repeated.map((key) => at(key, `'${key.value}' is given twice.`)),
    ...(node.children ?? []).flatMap((child) => silentFaults(child, file)),
  ];
}

export function parseStudy(file: string, text: string): ParsedStudy {
  const syntax: ParseError[] = [];
  const tree = parseTree(text, syntax, { allowTrailingComma: true });
  const start = tree?.offset ?? 0;
  const root = new Entry({ file, start, end: Math.min(start + 1, text.length) }, tree);
  if (!tree || syntax.length > 0) {
    const [{ error: code, offset, length }] = syntax;
    const message = SYNTAX_FAULTS[printParseErrorCode(code)] ?? 'This is not valid JSON.';
    return { root, diagnostics: [error('syntax', message, { file, start: offset, end: offset + length })] };
  }
  // jsonc-parser's objects have no prototype, which Ajv's comparisons need.
  const value = structuredClone(getNodeValue(tree));
  if (value?.version > STUDY_FORMAT_VERSION) {
    const message = `This study is of version ${value.version}, and this release reads up to version ${STUDY_FORMAT_VERSION}. Update Acausal.`;
    return { root, diagnostics: [error('invalid-study', message, root.at('version').range)] };
  }
  const diagnostics = [...silentFaults(tree, file), ...schemaFaults(value, root)];
  return { study: diagnostics.length === 0 ? value : undefined, root, diagnostics };
}
