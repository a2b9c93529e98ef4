// Modelica.Utilities.System. A model changes neither the working directory nor the environment of our process.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { fail } from '../../../language/diagnostics';
import { type ExternalLibrary, impure, pure } from './definition';
import type { FileAccess } from './file-access';
import { withSlashes } from './files';
import type { ExternalPolicy } from './policy';

export function systemFunctions(files: FileAccess, policy: ExternalPolicy): ExternalLibrary {
  const assigned = new Map<string, string>();
  return {
    ModelicaInternal_getcwd: pure(() => withSlashes(files.workingFolder)),
    ModelicaInternal_chdir: impure(([name]: [string]) => {
      const folder = files.forReading(name);
      if (!existsSync(folder) || !statSync(folder).isDirectory()) fail('data-file', `There is no folder '${folder}'.`);
      files.workingFolder = folder;
    }),
    ModelicaInternal_getenv: pure((args: [string, number, string, number]) => {
      const [name, convertsToSlash] = args;
      const isInherited = !policy.readableFolders && Object.hasOwn(process.env, name);
      const content = assigned.get(name) ?? (isInherited ? process.env[name] : undefined);
      args[2] = convertsToSlash ? withSlashes(content ?? '') : (content ?? '');
      args[3] = content === undefined ? 0 : 1;
    }),
    ModelicaInternal_setenv: impure(([name, content, convertsFromSlash]: [string, string, number]) => {
      assigned.set(name, convertsFromSlash && process.platform === 'win32' ? content.replaceAll('/', '\\') : content);
    }),
    ModelicaInternal_getpid: impure(() => process.pid),
    ModelicaInternal_getTime: impure((args: number[]) => {
      const now = new Date();
      const clock = [now.getMilliseconds(), now.getSeconds(), now.getMinutes(), now.getHours()];
      args.splice(0, 7, ...clock, now.getDate(), now.getMonth() + 1, now.getFullYear());
    }),
    system: impure(([command]: [string]) => {
      if (!policy.allowCommands) fail('not-allowed', `The model may not run the shell command '${command}'.`);
      const env = { ...process.env, ...Object.fromEntries(assigned) };
      const { status, stdout, stderr } = spawnSync(command, { shell: true, cwd: files.workingFolder, env });
      const output = `${stdout ?? ''}${stderr ?? ''}`.trimEnd();
      if (output) policy.print?.(output);
      return status ?? -1;
    }),
    exit: impure(([status]: [number]) => fail('external-function', `The model calls exit with the status ${status}.`)),
  };
}
