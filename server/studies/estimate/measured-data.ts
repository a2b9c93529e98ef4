// A data file, with its columns tied to the model and converted to the model's units.
import { basename, extname } from 'node:path';
import { listed } from '../../../language/balance/wording';
import type { QuantityTarget } from '../../../language/units/quantity';
import { didYouMean } from '../../project/choose-model';
import { parseMatTable } from '../../simulation/results/read-mat-result';
import { readResult } from '../../simulation/results/read-result';
import { type Column, readTable } from '../../simulation/results/read-table';
import { readUserFile } from '../../simulation/results/user-file';
import type { StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { Measurement } from '../format/study';
import { type Knob, type Reading, Subject } from '../model/subject';

/** A missing value is NaN. */
export type DataColumn<Target> = Target & { readonly values: readonly number[] };

export interface MeasuredData {
  readonly name: string;
  readonly subject: Subject;
  /** Absent for a steady experiment. */
  readonly times?: readonly number[];
  readonly settings: readonly DataColumn<Knob>[];
  readonly measured: readonly DataColumn<Reading & { readonly weight: number }>[];
}

function readColumns(
  context: StudyContext,
  { file, at }: Measurement,
  entry: Entry,
): { times?: number[]; columns: readonly Column[] } {
  const path = context.pathOf(file);
  context.requireInWorkspace(path, entry);
  return entry.blame(() => {
    if (at === 'steady')
      return extname(path).toLowerCase() === '.mat' ? parseMatTable(readUserFile(path), path) : readTable(path);
    const { times, series } = readResult(path);
    return { times: Array.from(times), columns: series.filter(({ values }) => values.length === times.length) };
  });
}

function converted(
  context: StudyContext,
  { name, unit, values }: Column,
  target: QuantityTarget,
  entry: Entry,
): number[] {
  if (values.some((value) => Math.abs(value) === Infinity))
    entry.fail(`The column '${name}' holds an infinite value.`, 'invalid-data');
  if (!unit || unit === target.unit) return Array.from(values);
  const conversion = context.units.conversion(unit, target.unit || '1', target.absoluteValue === false);
  if (conversion) return Array.from(values, (value) => conversion.factor * value + conversion.offset);
  const fault = target.unit
    ? `does not convert to '${target.unit}', the unit of '${target.name}'`
    : `cannot be converted, since '${target.name}' has no unit. Give it one, or take the unit out of the header`;
  return entry.fail(`The column '${name}' is in '${unit}', which ${fault}.`, 'unit-mismatch');
}

export function readMeasuredData(
  context: StudyContext,
  given: Measurement,
  entry: Entry,
  free: readonly string[],
): MeasuredData {
  const fileEntry = entry.at('file');
  const { times, columns } = readColumns(context, given, fileEntry);
  const mapping = new Map(Object.entries(given.columns ?? {}));
  const weights = new Map(Object.entries(given.weights ?? {}));
  const headings = columns.map(({ name }) => name);
  for (const [key, names, known] of [
    ['columns', mapping, headings],
    ['weights', weights, [...headings, ...mapping.values()]],
  ] as const) {
    const stray = [...names.keys()].find((name) => !known.includes(name));
    if (stray !== undefined)
      entry
        .at(key, stray)
        .key.fail(`${given.file} has no column '${stray}'. Beside any time, it has ${listed(headings, 10)}.`);
  }
  const used = columns
    .filter(({ name }) => mapping.get(name) !== null)
    .map((column) => {
      const text = mapping.get(column.name);
      return {
        column,
        isMapped: !!text,
        text: text ?? column.name,
        entry: text ? entry.at('columns', column.name) : fileEntry,
      };
    });
  const subject = new Subject(context, {
    expressions: used.filter(({ isMapped }) => isMapped),
    set: { values: given.set ?? {}, entry: entry.at('set') },
    varied: [...free, ...used.map(({ text }) => text)],
  });
  const settings: DataColumn<Knob>[] = [];
  const measured: MeasuredData['measured'][number][] = [];
  for (const each of used) {
    const { column, text } = each;
    const variable = subject.variable(text);
    if (!variable && !each.isMapped) {
      const hint = didYouMean(
        text,
        subject.numericVariables.map(({ name }) => name),
      );
      context.warn(
        'unused-column',
        `The column '${text}' of ${given.file} is left out, since the model has no such variable.${hint} 'columns' can say what it measures, or null.`,
        fileEntry,
      );
    } else if (variable && subject.canVary(variable)) {
      const knob = subject.knob(each);
      const values = converted(context, column, knob, each.entry);
      if (free.includes(knob.name)) each.entry.fail(`'${knob.name}' is free, so ${given.file} cannot set it.`);
      if (times && !knob.isInput && new Set(values.filter(Number.isFinite)).size > 1)
        each.entry.fail(
          `'${knob.name}' is a parameter, and cannot change over time as its column does. For a table of operating points, add "at": "steady".`,
        );
      if (times ? values.every(Number.isNaN) : values.some(Number.isNaN))
        each.entry.fail(
          `The column '${column.name}' sets '${knob.name}', and has ${times ? 'no values' : 'an empty cell'}.`,
          'invalid-data',
        );
      settings.push({ ...knob, values });
    } else {
      const reading = subject.reading(each);
      const weight = (given.weight ?? 1) * (weights.get(column.name) ?? weights.get(text) ?? 1);
      const values = converted(context, column, reading, each.entry);
      if (weight > 0 && values.some(Number.isFinite)) measured.push({ ...reading, weight, values });
    }
  }
  if (measured.length === 0)
    fileEntry.fail(
      `No column of ${given.file} measures a variable of the model. Name the columns after variables, or tie them together in 'columns'.`,
      'invalid-data',
    );
  return { name: given.name ?? basename(given.file), subject, times, settings, measured };
}
