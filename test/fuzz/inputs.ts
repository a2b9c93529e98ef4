// Damaged copies of our own files, and what is done with each. A fault that is no diagnostic is thrown.
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { Cancelled, DiagnosticError, hasErrors } from '../../language/diagnostics';
import { printFlatModel } from '../../language/flat/print-model';
import { memoryFileSystem } from '../../language/library/memory-file-system';
import { readUnitFile } from '../../language/units/unit-file';
import { buildModel, startSimulation } from '../../server/project/build';
import { Project } from '../../server/project/project';
import { parseResult } from '../../server/simulation/results/read-result';
import { resolveSettings } from '../../server/simulation/settings';
import { createChooser } from '../support/random';
import { mutate } from './mutations';

const FOLDERS = ['examples', 'test/score/cases', 'test/fuzz/fixtures', 'test/server/simulation/results/fixtures'];
/** The share of the inputs that each kind of file gets. */
const KINDS = [...Array(14).fill('.mo'), '.csv', '.csv', '.mat', '.mat', '.mat', '.units.json'];
/** A changed number may make a run rightly long. It must still hear a cancel. */
const CANCEL_AFTER_CHECKPOINTS = 300;
const FILE = '/fuzz/Input.mo';

export function readSamples() {
  const files = FOLDERS.flatMap((folder) =>
    (readdirSync(folder, { recursive: true }) as string[]).sort().map((name) => join(folder, name)),
  );
  return files
    .filter((file) => KINDS.some((kind) => file.endsWith(kind)))
    .map((file) => ({ file, bytes: readFileSync(file) }))
    .filter(({ bytes }) => !bytes.includes('Modelica.'));
}

export function inputAt(samples: ReturnType<typeof readSamples>, number: number) {
  const chooser = createChooser(number);
  const kind = chooser.pick(KINDS);
  const { file, bytes } = chooser.pick(samples.filter((sample) => sample.file.endsWith(kind)));
  return { file, bytes: mutate(bytes, kind !== '.mat', chooser), convertUnits: chooser.below(4) === 0 };
}

function tryModel({ bytes, convertUnits }: ReturnType<typeof inputAt>) {
  const project = new Project({
    fileSystem: memoryFileSystem({ [FILE]: bytes }),
    convertUnits,
    trusted: false,
    print: () => undefined,
  });
  const { diagnostics, classes } = project.checkFile(FILE);
  project.locate(diagnostics);
  const scope = classes.find((each) => !each.scope.qualifiedName.includes('.'))?.scope ?? classes.at(-1)?.scope;
  if (!scope || diagnostics.some(({ code }) => code === 'syntax')) return 'unreadable';
  const build = buildModel(project, scope);
  if (build.flat) printFlatModel(build.flat);
  if (!build.model || hasErrors(build.diagnostics)) return 'rejected';
  let checkpoints = 0;
  const checkpoint = () => {
    if (++checkpoints > CANCEL_AFTER_CHECKPOINTS) throw new Cancelled();
  };
  const simulation = startSimulation(project, build.model, { checkpoint });
  const settings = resolveSettings(build.model.experiment);
  simulation.initialize(settings);
  simulation.advanceTo(settings.stopTime);
  return 'run';
}

/** How far the input got. */
export function tryInput(input: ReturnType<typeof inputAt>) {
  const { file, bytes } = input;
  try {
    if (extname(file) === '.mo') return tryModel(input);
    if (extname(file) === '.json')
      return hasErrors(readUnitFile(file, Buffer.from(bytes).toString()).diagnostics) ? 'unreadable' : 'read';
    for (const series of parseResult(bytes, file).series) void series.values;
    return 'read';
  } catch (thrown) {
    if (thrown instanceof Cancelled) return 'run';
    if (thrown instanceof DiagnosticError && thrown.diagnostic.code !== 'internal') return 'unreadable';
    throw thrown;
  }
}
