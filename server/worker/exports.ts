// Results and pictures as files.
import type { Picture } from '../protocol/panel';
import { writeAtomically } from '../simulation/results/atomic-file';
import { writeReport } from '../simulation/results/write-html';
import { ResultWriter } from '../simulation/results/write-result';
import type { StoredRun } from './stored-run';

export function exportRun(run: StoredRun, file: string, names?: readonly string[]): void {
  const { catalog, constants, rows } = run;
  const variables =
    names?.flatMap((name) => run.find(name) ?? []) ?? catalog.variables.filter((each) => !each.isProtected);
  const slots = new Float64Array(catalog.columnCount + constants.length);
  slots.set(constants, catalog.columnCount);
  const writer = new ResultWriter(file, variables, catalog.name);
  try {
    for (const { times, values } of rows.chunksBefore()) {
      times.forEach((time, row) => {
        for (let column = 0; column < catalog.columnCount; column++)
          slots[column] = values[column * times.length + row];
        writer.addRow(time, slots);
      });
    }
    writer.commit();
  } finally {
    writer.discard();
  }
}

export function exportPicture(file: string, picture: Picture): void {
  if (picture.format === 'html') return writeReport(file, picture.report);
  const content = picture.dataUrl.slice(picture.dataUrl.indexOf(',') + 1);
  writeAtomically(file, picture.format === 'png' ? Buffer.from(content, 'base64') : decodeURIComponent(content));
}
