import { dirname, isAbsolute, join } from 'node:path';
import type { Libraries } from '../../language/library/libraries';
import { readUnitFile, UNIT_FILE, type ProjectUnits } from '../../language/units/unit-file';
import { standardUnits } from '../../language/units/unit-table';

/** Finds the nearest unit file in or above a file's folder. */
export class UnitFiles {
  private readonly read = new Map<string, { text: string; units: ProjectUnits }>();

  constructor(private readonly libraries: Libraries) {}

  unitsFor(file: string): ProjectUnits {
    if (isAbsolute(file)) {
      for (let inner = file, folder = dirname(file); folder !== inner; inner = folder, folder = dirname(folder)) {
        const path = join(folder, UNIT_FILE);
        const text = this.libraries.textOf(path);
        if (text === undefined) continue;
        if (this.read.get(path)?.text !== text) this.read.set(path, { text, units: readUnitFile(path, text) });
        return this.read.get(path)!.units;
      }
    }
    return { table: standardUnits(), diagnostics: [] };
  }
}
