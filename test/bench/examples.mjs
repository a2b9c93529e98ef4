// The examples of the Modelica Standard Library 4.0.0 that have a reference trajectory, each as one process.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { corpus, describe, median, seconds, simulate } from './measure.mjs';

export function examples({ only, every, timeout }) {
  const root = join(corpus, 'references-4.0.0');
  const runs = readdirSync(root, { recursive: true })
    .filter((path) => basename(path) === 'creation.txt')
    .map(dirname)
    .filter((folder) => existsSync(join(root, folder, `${basename(folder)}.csv`)))
    .map((folder) => folder.replaceAll(sep, '.'))
    .sort()
    .filter((model) => only.test(model))
    .filter((_, position) => position % every === 0)
    .map((model) => {
      const run = simulate(['--lib', join(corpus, 'msl-4.0.0'), '--model', model], 'time', timeout);
      console.log(`${model}\n  ${describe(run)}`);
      return run;
    });
  const times = runs.map((run) => run.wall ?? Infinity);
  console.log(`median of ${runs.length} processes, with a failure as the slowest: ${seconds(median(times))}`);
  return runs.every((run) => !run.problem);
}
