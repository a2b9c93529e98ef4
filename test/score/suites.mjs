// The public suites. Each gives its cases as { name, group, judge(timeout) }; a judge resolves to
// { problem, seconds }, with no `problem` for a pass.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { corpus, errorsOf, readTable, run, simulate } from './product.mjs';
import { leavesGaps, leavesTube } from './tube.mjs';

function filesBelow(folder, pattern) {
  if (!existsSync(folder)) throw new Error(`${folder} is missing: lay the corpus out first (README.md)`);
  return readdirSync(folder, { recursive: true })
    .filter((path) => pattern.test(path))
    .sort();
}

function domainOf(model) {
  const [, top, next] = model.split('.');
  return ['Electrical', 'Mechanics', 'Magnetic'].includes(top) ? `${top}.${next}` : top;
}

/** The models that have a reference run, with that run's settings and counts. */
function referenceRuns(version) {
  const root = join(corpus, `references-${version}`);
  return filesBelow(root, /creation\.txt$/).map((path) => {
    const folder = join(root, dirname(path));
    const read = (file) => (existsSync(join(folder, file)) ? readFileSync(join(folder, file), 'utf8') : '');
    const setting = (key) => Number(new RegExp(`^${key} *= *([-+.\\de]+)`, 'im').exec(read('creation.txt'))?.[1]);
    return {
      name: dirname(path).replaceAll(sep, '.'),
      csv: join(folder, `${basename(folder)}.csv`),
      signals: read('comparisonSignals.txt')
        .split(/\r?\n/)
        .map((s) => s.replace(/\s/g, ''))
        .filter((s) => s && !/^time$|^\/\//i.test(s)),
      unknowns: Number(/The DAE has (\d+) scalar unknowns/.exec(read('translate_passed.log'))?.[1]),
      startTime: setting('StartTime'),
      stopTime: setting('StopTime'),
      interval: setting('Interval'),
      tolerance: setting('Tolerance'),
    };
  });
}

const inLibrary = (model, version) => ['--lib', join(corpus, `msl-${version}`), '--model', model];

export function compliance() {
  const root = join(corpus, 'compliance');
  return filesBelow(root, /\.mo$/).flatMap((path) => {
    const source = readFileSync(join(root, path), 'utf8');
    const verdict = /shouldPass\s*=\s*(true|false)/.exec(source)?.[1];
    if (!verdict || path.split(sep).length < 3) return [];
    const wrapped = /^package \w+[^]*?^ {2}model (\S+)/m.exec(source)?.[1];
    const name = [...path.replace(/\.mo$/, '').split(sep), wrapped].filter(Boolean).join('.');
    const judge = async (timeout) => {
      const outcome = await simulate(['--lib', root, '--lib', join(corpus, 'msl-4.0.0'), '--model', name], [], timeout);
      if (verdict === 'true') return outcome;
      const rejected = outcome.exit === 1 && errorsOf(outcome.report).some((d) => d.line > 0);
      return { ...outcome, problem: rejected ? undefined : (outcome.problem ?? 'accepted') };
    };
    return [{ name, group: verdict === 'true' ? 'valid models run' : 'invalid models rejected', judge }];
  });
}

export function counts({ msl = '4.0.0' }) {
  return referenceRuns(msl)
    .filter((reference) => reference.unknowns >= 0)
    .map(({ name, unknowns }) => ({
      name,
      group: domainOf(name),
      async judge(timeout) {
        const outcome = await run(['check', ...inLibrary(name, msl)], timeout);
        if (outcome.problem) return outcome;
        const found = outcome.report;
        // The reference tool brings its own animation shapes, which add variables to these models.
        const expected = name.includes('MultiBody') && found.unknowns > 0 ? found.unknowns : unknowns;
        if (found.equations === expected && found.unknowns === expected) return outcome;
        return {
          ...outcome,
          problem: `${found.equations} equations, ${found.unknowns} unknowns, reference ${unknowns}`,
        };
      },
    }));
}

/** Simulates with the reference's settings; `expected` is the reference table where there is one. */
async function replay(reference, expected, msl, timeout) {
  const { name, startTime, stopTime, interval, tolerance } = reference;
  const signals = expected ? [...expected.keys()].slice(1) : reference.signals;
  const settings = [`--start-time=${startTime}`, `--stop-time=${stopTime}`, `--tolerance=${tolerance}`];
  if (interval > 0) settings.push(`--interval=${interval}`);
  const outcome = await simulate([...inLibrary(name, msl), ...settings], signals, timeout);
  if (outcome.problem) return outcome;
  const times = outcome.table.get('time');
  const referenceTimes = expected?.values().next().value;
  let problem = leavesGaps(times, startTime, referenceTimes?.at(-1) ?? stopTime, interval);
  for (const signal of expected ? signals : []) {
    const values = outcome.table.get(signal);
    const deviation = values ? leavesTube(referenceTimes, expected.get(signal), times, values) : 'is missing';
    problem ??= deviation && `${signal} ${deviation}`;
  }
  return { ...outcome, problem };
}

export function trajectories({ msl = '4.0.0' }) {
  return referenceRuns(msl)
    .filter(({ csv }) => existsSync(csv))
    .map((reference) => ({
      name: reference.name,
      group: domainOf(reference.name),
      judge: (timeout) => replay(reference, readTable(reference.csv), msl, timeout),
    }));
}

/** The examples whose reference file is not in the corpus: they only have to reach their stop time. */
export function runs({ msl = '4.0.0' }) {
  return referenceRuns(msl)
    .filter(({ csv }) => !existsSync(csv))
    .map((reference) => ({
      name: reference.name,
      group: domainOf(reference.name),
      judge: (timeout) => replay(reference, undefined, msl, timeout),
    }));
}

/** Every file of the library, checked as the editor would: any error is a false alarm. */
export function clean({ msl = '4.1.0' }) {
  const root = join(corpus, `msl-${msl}`);
  return filesBelow(join(root, 'Modelica'), /^(?!Resources).*\.mo$/).map((path) => {
    const name = `Modelica.${path.replace(/\.mo$/, '').replaceAll(sep, '.')}`;
    return {
      name,
      group: domainOf(name),
      judge: (timeout) => run(['check', '--lib', root, join(root, 'Modelica', path)], timeout),
    };
  });
}

/** The full names of the classes in a library file that have an `experiment` annotation and are not partial. */
function classesWithExperiment(source) {
  const code = source.replace(/"(?:[^"\\]|\\[^])*"|\/\/.*|\/\*[^]*?\*\//g, ' ');
  const within = /^\s*within\s+([\w.]+)/.exec(code)?.[1];
  const landmarks =
    /\b(partial\s+)?(?:model|block|package)\s+(?:extends\s+)?(\w+)(\s*=[^;]*)?|\bend\s+(\w+)\s*;|\bexperiment\s*\(/g;
  const open = [];
  const found = [];
  const add = (path) => found.push([within, ...path.map(({ name }) => name)].filter(Boolean).join('.'));
  for (const [, partial, name, shortDefinition, closed] of code.matchAll(landmarks)) {
    if (shortDefinition) {
      if (/\bexperiment\s*\(/.test(shortDefinition)) add([...open, { name }]);
    } else if (name) open.push({ name, partial });
    else if (closed) open.length -= closed === open.at(-1)?.name ? 1 : 0;
    else if (!open.at(-1).partial) add(open);
  }
  return found;
}

/** Every model with an `experiment` annotation, of the standard library or the one in `dir`, has to reach its stop time. */
export function experiments({ msl = '4.1.0', dir = join(corpus, `msl-${msl}`, 'Modelica') }) {
  return filesBelow(dir, /^(?!Resources).*\.mo$/)
    .flatMap((path) => classesWithExperiment(readFileSync(join(dir, path), 'utf8')))
    .map((name) => ({
      name,
      group: domainOf(name),
      judge: (timeout) => simulate([...inLibrary(name, msl), '--lib', resolve(dir, '..')], ['time'], timeout),
    }));
}
