// The state of a run as a file (docs/formats.md).
import { fail } from '../../../language/diagnostics';
import { decodeText } from '../../../language/library/decode';
import type { RunState } from '../run';
import { writeAtomically } from './atomic-file';
import { readUserFile } from './user-file';

const FORMAT = 'acausal-snapshot';
const VERSION = 1;

export interface Snapshot {
  readonly model: string;
  readonly name?: string;
  readonly state: RunState;
}

/** JSON has no such numbers, so they are stored as `{ "number": "Infinity" }`. */
const NOT_FINITE = ['Infinity', '-Infinity', 'NaN'];

export function writeSnapshot(path: string, { model, name, state }: Snapshot): void {
  const encode = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? { number: String(value) } : value;
  writeAtomically(path, `${JSON.stringify({ format: FORMAT, version: VERSION, model, name, ...state }, encode, 2)}\n`);
}

const isNumber = (value: unknown): boolean => typeof value === 'number';
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isListOf = (value: unknown, isEntry: (entry: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(isEntry);

const FIELDS: Readonly<Record<string, (value: unknown) => boolean>> = {
  model: (value) => typeof value === 'string',
  name: (value) => value === undefined || typeof value === 'string',
  time: Number.isFinite,
  parameters: (value) => isObject(value) && Object.values(value).every(isNumber),
  values: (value) =>
    isObject(value) && Object.values(value).every((each) => isNumber(each) || typeof each === 'string'),
  histories: (value) => isListOf(value, (history) => isListOf(history, isNumber)),
};

/** With `model`, a snapshot of any other model is refused. */
export function readSnapshot(path: string, model?: string): Snapshot {
  const { text } = decodeText(readUserFile(path));
  const decode = (_key: string, value: unknown): unknown =>
    isObject(value) && NOT_FINITE.includes(value.number as string) ? Number(value.number) : value;
  let content: unknown;
  try {
    content = JSON.parse(text, decode);
  } catch (thrown) {
    fail('invalid-data', `${path} is not a snapshot: ${(thrown as Error).message}.`);
  }
  if (!isObject(content) || content.format !== FORMAT) fail('invalid-data', `${path} is not a snapshot.`);
  if (content.version !== VERSION) {
    const found = JSON.stringify(content.version);
    fail('invalid-data', `${path} is a snapshot of version ${found}, and this release reads version ${VERSION}.`);
  }
  const damaged = Object.keys(FIELDS).find((field) => !FIELDS[field](content[field]));
  if (damaged) fail('invalid-data', `The snapshot ${path} is damaged: "${damaged}" is missing or of the wrong type.`);
  if (model !== undefined && content.model !== model) {
    fail('snapshot-mismatch', `${path} is a snapshot of ${content.model}, not of ${model}.`);
  }
  const { format: _format, version: _version, model: savedModel, name, ...state } = content;
  return { model: savedModel as string, name: name as string | undefined, state: state as unknown as RunState };
}
