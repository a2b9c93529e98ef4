// Results and pictures as files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Picture } from '../protocol/panel';
import { reportPage } from '../protocol/report-page';
import { writeAtomically } from '../simulation/results/atomic-file';
import { ResultWriter } from '../simulation/results/write-result';
import type { StoredRun } from './stored-run';

export function exportRun(run: StoredRun, file: string, names?: readonly string[]): void {
  const { catalog, constants, rows } = run;
  const variables = names?.flatMap((name) => run.find(name) ?? []) ?? catalog.variables.filter((each) => !each.isProtected);
  const slots = new Float64Array(catalog.columnCount + constants.length);
  slots.set(constants, catalog.columnCount);
  const writer = new ResultWriter(file, variables, catalog.name);
  try {
    for (const { times, values } of rows.chunksBefore()) {
      times.forEach((time, row) => {
        for (let column = 0; column < catalog.columnCount; column++) slots[column] = values[column * times.length + row];
        writer.addRow(time, slots);
      });
    }
    writer.commit();
  } finally {
    writer.discard();
  }
}

/** `bundles` is the folder that holds `media/report.js`. */
export function exportPicture(file: string, picture: Picture, bundles: string): void {
  if (picture.format === 'html') {
    const [script, style] = ['report.js', 'report.css'].map((name) => readFileSync(join(bundles, 'media', name), 'utf8'));
    return writeAtomically(file, reportPage(picture.report, { script, style }));
  }
  const content = picture.dataUrl.slice(picture.dataUrl.indexOf(',') + 1);
  writeAtomically(file, picture.format === 'png' ? Buffer.from(content, 'base64') : decodeURIComponent(content));
}
