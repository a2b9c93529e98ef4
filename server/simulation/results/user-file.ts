import { readFileSync, statSync } from 'node:fs';
import { fail } from '../../../language/diagnostics';

/** Text must fit in one string, and V8's limit for that is 512 MB. */
export const MAX_DATA_FILE_SIZE = 500 * 2 ** 20;

/** A data file that the user named. */
export function readUserFile(path: string): Uint8Array {
  try {
    const status = statSync(path);
    if (!status.isFile()) fail('not-found', `Cannot read ${path}: it is not a regular file.`);
    if (status.size > MAX_DATA_FILE_SIZE) {
      fail('limit', `${path} is larger than the limit of ${MAX_DATA_FILE_SIZE / 2 ** 20} MB for data files.`);
    }
    return readFileSync(path);
  } catch (thrown) {
    const { code, message } = thrown as NodeJS.ErrnoException;
    if (!code) throw thrown;
    return fail('not-found', code === 'ENOENT' ? `There is no file ${path}.` : `Cannot read ${path}: ${message}.`);
  }
}
