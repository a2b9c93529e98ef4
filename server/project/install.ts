// Installs libraries from a zip archive, so that each appears whole or not at all.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { Cancelled, DiagnosticError, fail } from '../../language/diagnostics';
import { decodeText } from '../../language/library/decode';
import { versionOf } from '../../language/library/search-path';
import { scanFile } from '../../language/syntax/parse';
import { whileWriting } from '../simulation/results/atomic-file';
import { MAX_DATA_FILE_SIZE, readUserFile } from '../simulation/results/user-file';
import { installFolder } from './library-path';

export const STANDARD_LIBRARY_VERSION = '4.1.0';
export const STANDARD_LIBRARY_URL = `https://github.com/modelica/ModelicaStandardLibrary/releases/download/v${STANDARD_LIBRARY_VERSION}/ModelicaStandardLibrary_v${STANDARD_LIBRARY_VERSION}.zip`;

const MAX_UNPACKED_SIZE = 2 ** 30;

export interface InstallRequest {
  /** The path or the http(s) URL of a zip archive. The caller has asked the user. */
  readonly source: string;
  /** Default: the folder that is always on the library path. */
  readonly folder?: string;
  /** Bytes so far, and in all where the server says. */
  readonly progress?: (received: number, total?: number) => void;
  /** Aborting it throws `Cancelled`. */
  readonly signal?: AbortSignal;
}

export interface Installation {
  readonly folder: string;
  /** The names of their folders and files, such as `Modelica 4.1.0`. */
  readonly libraries: readonly string[];
}

export const isUrl = (source: string): boolean => /^https?:\/\//i.test(source);

async function download({ source, progress, signal }: InstallRequest): Promise<Uint8Array> {
  const refuse = (reason: string): never =>
    fail(
      'install-failed',
      `Cannot download ${source}: ${reason}. You can also fetch it yourself, and install from the zip file.`,
    );
  try {
    const response = await fetch(source, { signal });
    if (!response.ok || !response.body) return refuse(`the server answered ${response.status} ${response.statusText}`);
    const total = Number(response.headers.get('content-length')) || undefined;
    const reader = response.body.getReader();
    const chunks: Uint8Array[] = [];
    for (let received = 0, part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      received += part.value.length;
      if (received > MAX_DATA_FILE_SIZE) {
        await reader.cancel();
        fail('limit', `${source} is larger than the limit of ${MAX_DATA_FILE_SIZE / 2 ** 20} MB.`);
      }
      progress?.(received, total);
    }
    return Buffer.concat(chunks);
  } catch (thrown) {
    if (signal?.aborted) throw new Cancelled();
    if (thrown instanceof DiagnosticError) throw thrown;
    const { cause, message } = thrown as Error;
    return refuse((cause instanceof Error && cause.message) || message);
  }
}

/** The files by their paths with forward slashes. One path that could leave the folder spoils the archive. */
function unpack(archive: Uint8Array, source: string): Map<string, Uint8Array> {
  let size = 0;
  const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
    if (/^[/\\]|[:\0]/.test(name) || name.split(/[/\\]/).some((step) => /^\.\.[. ]*$/.test(step))) {
      fail('install-failed', `${source} is refused: its entry '${name}' would leave the folder.`);
    }
    size += originalSize;
    if (size > MAX_UNPACKED_SIZE) fail('limit', `${source} unpacks to more than ${MAX_UNPACKED_SIZE / 2 ** 20} MB.`);
    return !/[/\\]$/.test(name) && !name.startsWith('__MACOSX/');
  };
  try {
    return new Map(
      Object.entries(unzipSync(archive, { filter })).map(([name, bytes]) => [name.replaceAll('\\', '/'), bytes]),
    );
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) throw thrown;
    return fail('install-failed', `${source} is not a zip archive, or it is damaged.`);
  }
}

/** The outermost top-level classes: for each, its path in the archive, and the name to install it under. */
function librariesIn(files: ReadonlyMap<string, Uint8Array>): { path: string; name: string }[] {
  const places = [...files.keys()]
    .filter((file) => file.endsWith('.mo'))
    .map((file) => ({ file, path: file.replace(/(^|\/)package\.mo$/, '$1') }))
    .map((place) => ({ ...place, depth: place.path.split('/').filter((step) => step !== '').length }));
  const least = places.reduce((depth, place) => Math.min(depth, place.depth), Infinity);
  return places.flatMap(({ file, path, depth }) => {
    const stored = depth === least ? scanFile(file, decodeText(files.get(file)!).text) : undefined;
    const definition = stored?.within?.parts.length ? undefined : stored?.classes[0];
    if (!definition || !/^\w+$/.test(definition.name)) return [];
    const version = versionOf(definition);
    const suffix = version !== undefined && /^\w[\w.+-]*$/.test(version) ? ` ${version}` : '';
    return [{ path, name: `${definition.name}${suffix}${path.endsWith('.mo') ? '.mo' : ''}` }];
  });
}

/** Throws `DiagnosticError`. An installed library of the same name and version is replaced. */
export async function installLibraries(request: InstallRequest): Promise<Installation> {
  const { source, folder = installFolder() } = request;
  const files = unpack(isUrl(source) ? await download(request) : readUserFile(source), source);
  // The standard library needs its companions, so it is the last to appear.
  const isLast = ({ name }: { name: string }): number => Number(/^Modelica( |$)/.test(name));
  const libraries = librariesIn(files).sort((a, b) => isLast(a) - isLast(b));
  if (libraries.length === 0) fail('install-failed', `${source} holds no Modelica library.`);
  whileWriting(folder, () => {
    mkdirSync(folder, { recursive: true });
    const staging = mkdtempSync(join(folder, '.install-'));
    try {
      for (const [file, bytes] of files) {
        const library = libraries.find(({ path }) => (path.endsWith('.mo') ? file === path : file.startsWith(path)));
        if (!library) continue;
        const target = join(staging, library.name, file.slice(library.path.length));
        mkdirSync(dirname(target), { recursive: true });
        writeFileSync(target, bytes);
      }
      for (const name of new Set(libraries.map((library) => library.name)))
        replace(join(folder, name), join(staging, name));
    } finally {
      rmSync(staging, { recursive: true, force: true });
    }
  });
  return { folder, libraries: libraries.map(({ name }) => name).sort() };
}

function replace(target: string, staged: string): void {
  const earlier = existsSync(target) ? `${staged}.earlier` : undefined;
  if (earlier) renameSync(target, earlier);
  try {
    renameSync(staged, target);
  } catch (thrown) {
    if (earlier) renameSync(earlier, target);
    throw thrown;
  }
}
