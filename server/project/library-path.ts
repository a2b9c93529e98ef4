// Where libraries are looked for.
import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';

export interface Machine {
  readonly platform: NodeJS.Platform;
  readonly env: NodeJS.ProcessEnv;
  readonly home: string;
}

const thisMachine = (): Machine => ({ platform: process.platform, env: process.env, home: homedir() });
const pathsOf = ({ platform }: Machine): typeof posix => (platform === 'win32' ? win32 : posix);

/** Where `acausal install` puts libraries. */
export function installFolder(machine = thisMachine()): string {
  const { resolve } = pathsOf(machine);
  return resolve(machine.env.ACAUSAL_HOME || resolve(machine.home, '.acausal'), 'libraries');
}

function openModelicaFolders(machine: Machine): string[] {
  const { join } = pathsOf(machine);
  const { platform, env, home } = machine;
  const user = platform === 'win32' ? (env.APPDATA ?? join(home, 'AppData', 'Roaming')) : home;
  const system = env.OPENMODELICAHOME ?? (platform === 'win32' ? undefined : '/usr');
  return [join(user, '.openmodelica', 'libraries'), ...(system ? [join(system, 'lib', 'omlibrary')] : [])];
}

/** The given folders, then `MODELICAPATH`, our own installed libraries, and OpenModelica's. */
export function libraryPath(given: readonly string[], machine = thisMachine()): string[] {
  const { resolve, delimiter } = pathsOf(machine);
  const listed = (machine.env.MODELICAPATH ?? '').split(delimiter).filter((entry) => entry !== '');
  const folders = [...given, ...listed, installFolder(machine), ...openModelicaFolders(machine)];
  return [...new Set(folders.map((folder) => resolve(folder)))];
}
