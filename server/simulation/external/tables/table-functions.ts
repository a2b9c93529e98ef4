// The interface of CombiTimeTable, CombiTable1D and CombiTable2D. `init3` is `init2` with a CSV layout after it.
import { fail } from '../../../../language/diagnostics';
import type { Value } from '../../../../language/typed/value';
import { type ExternalLibrary, fill, type Holding, type Numbers, pure } from '../definition';
import type { FileAccess } from '../file-access';
import { Table1D } from './table-1d';
import { Table2D } from './table-2d';
import type { TableData } from './table-data';
import { readTable } from './table-files';
import { TimeTable } from './time-table';

type Source = [file: string, name: string, matrix: Numbers, rows: number, columns: number];
type Selection = [columns: Numbers, count: number, smoothness: number, extrapolation: number];
/** `verboseRead`, then the delimiter and the number of header lines. */
type Reading = Value[];
type Call<Table> = [Holding<Table>, ...number[]];

const isGiven = (name: string): boolean => name.trim() !== '' && name !== 'NoName';

function load(
  files: FileAccess,
  args: [...Source, ...Value[]],
  [, delimiter = ',', headerLines = 0]: Reading,
): TableData {
  const [file, name, matrix, rows, columns] = args;
  if (!isGiven(file) && isGiven(name) && matrix.data.length === 0) {
    fail('invalid-table', `The table '${name}' is said to be on a file, but fileName is not set.`);
  }
  const table = isGiven(file)
    ? readTable(files, file, name, { delimiter: String(delimiter), headerLines: Number(headerLines) })
    : { title: 'the table', rows, columns, data: Float64Array.from(matrix.data) };
  if (table.data.length === 0) fail('invalid-table', `There are no numbers in ${table.title}.`);
  return table;
}

function timeTableFunctions(files: FileAccess): ExternalLibrary {
  const init = pure((args: [...Source, number, ...Selection, number, number, ...Reading]) => {
    const [, , , , , startTime, columns, , smoothness, extrapolation, shiftTime, timeEvents, ...reading] = args;
    const table = new Table1D(load(files, args, reading), columns.data, smoothness, extrapolation);
    return { kind: 'object', state: new TimeTable(table, startTime, shiftTime, timeEvents) };
  });
  const at = (args: Call<TimeTable>, order: number): number => args[0].state.at(args[1], args[2], args[3], order);
  return {
    init2: init,
    init3: init,
    minimumTime: pure(([{ state }]: Call<TimeTable>) => state.table.axis.first),
    maximumTime: pure(([{ state }]: Call<TimeTable>) => state.table.axis.last),
    nextTimeEvent: pure(([{ state }, time]: Call<TimeTable>) => state.nextEvent(time)),
    getValue: pure((args: Call<TimeTable>) => at(args, 0)),
    getDerValue: pure((args: Call<TimeTable>) => at(args, 1) * args[5]),
    getDer2Value: pure((args: Call<TimeTable>) => at(args, 2) * args[5] ** 2 + at(args, 1) * args[6]),
  };
}

function table1DFunctions(files: FileAccess): ExternalLibrary {
  const init = pure((args: [...Source, ...Selection, ...Reading]) => {
    const [, , , , , columns, , smoothness, extrapolation, ...reading] = args;
    return { kind: 'object', state: new Table1D(load(files, args, reading), columns.data, smoothness, extrapolation) };
  });
  const at = (args: Call<Table1D>, order: number): number => args[0].state.at(args[1], args[2], order);
  return {
    init2: init,
    init3: init,
    minimumAbscissa: pure(([{ state }]: Call<Table1D>) => state.axis.first),
    maximumAbscissa: pure(([{ state }]: Call<Table1D>) => state.axis.last),
    getValue: pure((args: Call<Table1D>) => at(args, 0)),
    getDerValue: pure((args: Call<Table1D>) => at(args, 1) * args[3]),
    getDer2Value: pure((args: Call<Table1D>) => at(args, 2) * args[3] ** 2 + at(args, 1) * args[4]),
  };
}

function table2DFunctions(files: FileAccess): ExternalLibrary {
  const init = pure((args: [...Source, number, number, ...Reading]) => {
    const [, , , , , smoothness, extrapolation, ...reading] = args;
    return { kind: 'object', state: new Table2D(load(files, args, reading), smoothness, extrapolation) };
  });
  const at = (args: Call<Table2D>, order1: number, order2: number): number =>
    args[0].state.at(args[1], args[2], order1, order2);
  type Bounds = [Holding<Table2D>, Numbers];
  return {
    init2: init,
    init3: init,
    minimumAbscissa: pure(([{ state }, bounds]: Bounds) => fill(bounds, [state.axis1.first, state.axis2.first])),
    maximumAbscissa: pure(([{ state }, bounds]: Bounds) => fill(bounds, [state.axis1.last, state.axis2.last])),
    getValue: pure((args: Call<Table2D>) => at(args, 0, 0)),
    getDerValue: pure((args: Call<Table2D>) => at(args, 1, 0) * args[3] + at(args, 0, 1) * args[4]),
    getDer2Value: pure((args: Call<Table2D>) => {
      const [, , , speed1, speed2, acceleration1, acceleration2] = args;
      const bend = at(args, 2, 0) * speed1 ** 2 + 2 * at(args, 1, 1) * speed1 * speed2 + at(args, 0, 2) * speed2 ** 2;
      return bend + at(args, 1, 0) * acceleration1 + at(args, 0, 1) * acceleration2;
    }),
  };
}

export function tableFunctions(files: FileAccess): ExternalLibrary {
  const kinds = {
    CombiTimeTable: timeTableFunctions(files),
    CombiTable1D: table1DFunctions(files),
    CombiTable2D: table2DFunctions(files),
  };
  const close = pure(() => undefined);
  return Object.fromEntries(
    Object.entries(kinds).flatMap(([kind, functions]) =>
      Object.entries({ ...functions, close }).map(([name, body]) => [`ModelicaStandardTables_${kind}_${name}`, body]),
    ),
  );
}
