// Drives the built language server over LSP, with the standard library on the path. docs/editor.md has the targets.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LanguageClient, uriOf } from '../support/language-client.mjs';
import { corpus, median, scratch } from './measure.mjs';

const server = join(import.meta.dirname, '..', '..', 'dist', 'server.cjs');
const library = join(corpus, 'msl-4.1.0');
const fileOf = (name) => join(library, 'Modelica', `${name}.mo`);

const CAUER = fileOf('Electrical/Analog/Examples/CauerLowPassAnalog');
const PENDULUM = fileOf('Mechanics/MultiBody/Examples/Elementary/DoublePendulum');
const HEATING = fileOf('Fluid/Examples/HeatingSystem');
const MATH = fileOf('Math/package');
const ENGINE = fileOf('Mechanics/MultiBody/Examples/Loops/EngineV6');
const TYPED = 'parameter Real benchmarkGain = 2*sin(1) + 0.5 "Gain"; ';
/** The pause between keystrokes, after the answer has come. Whole-model checks start in it, and must give way. */
const TYPING_PAUSE_MS = 60;

const percentile95 = (times) => times.toSorted((a, b) => a - b)[Math.ceil(0.95 * times.length) - 1];

async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function withServer(workspace, work) {
  const client = new LanguageClient([server, '--stdio'], { MODELICAPATH: '' });
  try {
    await client.initialize([workspace], { libraryPaths: [library], trusted: true });
    return await work(client);
  } finally {
    await client.stop();
  }
}

/** What an editor asks after every change, besides the lenses. An answer that a newer change spoils is dropped. */
function askAsEditorDoes(client, file) {
  const range = { start: { line: 0, character: 0 }, end: { line: 80, character: 0 } };
  const answers = ['semanticTokens/full', 'documentSymbol', 'foldingRange', 'inlayHint'].map((method) =>
    client.ask(method, file, undefined, { range }),
  );
  return Promise.allSettled(answers);
}

const checked = (client, file) => Promise.all([client.diagnostics(file), client.ask('codeLens', file)]);

async function open(client, file) {
  client.open(file, readFileSync(file, 'utf8'));
  const others = askAsEditorDoes(client, file);
  await checked(client, file);
  return { others };
}

/** The start of a declaration in the last class that has one. */
const typingPlace = (client, file) =>
  [
    ...client
      .documentOf(file)
      .getText()
      .matchAll(/(?<=; *\r?\n) +(?=(output|parameter|Modelica\.\S+) \w)/g),
  ].at(-1).index;

/** Types a declaration letter by letter, so that the text is broken most of the time, as it is in use. */
async function type(client, file, count, pause) {
  const place = typingPlace(client, file);
  const times = [];
  for (let stroke = 0; stroke < count; stroke++) {
    const at = stroke % (TYPED.length + 1);
    if (at < TYPED.length) client.edit(file, place + at, place + at, TYPED[at]);
    else client.edit(file, place, place + at, '');
    times.push(await timed(() => checked(client, file)));
    client.received.length = 0;
    // An editor asks for the rest only when typing pauses.
    if (stroke % 10 === 9) await askAsEditorDoes(client, file);
    await sleep(pause);
  }
  return times;
}

async function start({ rounds }) {
  const times = [];
  while (times.length < rounds) {
    const started = performance.now();
    await withServer(scratch, async (client) => {
      const { others } = await open(client, CAUER);
      times.push(performance.now() - started);
      await others;
    });
  }
  return median(times);
}

const keystrokes = (file) => () =>
  withServer(scratch, async (client) => {
    await (
      await open(client, file)
    ).others;
    return percentile95(await type(client, file, 2 * (TYPED.length + 1), TYPING_PAUSE_MS));
  });

/** Each request follows an edit, so that it finds no lookup cached and the checker at work. */
const whileChecking = (method) => () =>
  withServer(scratch, async (client) => {
    await (
      await open(client, ENGINE)
    ).others;
    const text = client.documentOf(ENGINE).getText();
    const code = text
      .slice(0, text.lastIndexOf('annotation'))
      .replace(/"[^"]*"/g, (string) => ' '.repeat(string.length));
    const places = [...code.matchAll(/(?<=[a-z]\w*\.)[A-Za-z]/g)].map(({ index }) => index);
    const times = [];
    for (let round = 0; round < 100; round++) {
      client.edit(ENGINE, text.length + round, text.length + round, ' ');
      await sleep(TYPING_PAUSE_MS);
      times.push(await timed(() => client.ask(method, ENGINE, places[(7 * round) % places.length])));
    }
    return percentile95(times);
  });

const megabytesOf = ({ process: { pid } }) =>
  Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) / 1024;

const memory = (edits) => () =>
  withServer(library, async (client) => {
    const examples = readdirSync(library, { recursive: true })
      .filter((name) => /Examples.*(?<!package)\.mo$/.test(name))
      .sort();
    const spread = Array.from({ length: 16 }, (_, at) =>
      join(library, examples[Math.floor((at * examples.length) / 16)]),
    );
    for (const file of [...spread, MATH, HEATING, PENDULUM, CAUER]) await (await open(client, file)).others;
    await client.request('workspace/symbol', { query: 'Resistor' });
    await type(client, CAUER, edits, 0);
    // The other documents are checked again when typing has stopped, the first one last.
    client.received.length = 0;
    client.edit(CAUER, 0, 0, ' ');
    await client.message('textDocument/publishDiagnostics', ({ uri }) => uri === uriOf(spread[0]));
    return megabytesOf(client);
  });

const MEASURES = [
  ['start to first diagnostics and lenses, CauerLowPassAnalog', start, 2000, 'ms'],
  ['keystroke, CauerLowPassAnalog', keystrokes(CAUER), 150, 'ms'],
  ['keystroke, DoublePendulum', keystrokes(PENDULUM), 500, 'ms'],
  ['keystroke, HeatingSystem', keystrokes(HEATING), 500, 'ms'],
  ['keystroke, Math/package.mo', keystrokes(MATH), 500, 'ms'],
  ...['completion', 'hover', 'definition'].map((method) => [
    `${method} while EngineV6 is checked`,
    whileChecking(method),
    50,
    'ms',
  ]),
  ['memory, 20 files open', memory(0), 500, 'MB'],
  ['memory, after 1,000 edits', memory(1000), 500, 'MB'],
];

export async function editor(options) {
  if (!existsSync(CAUER)) {
    console.error(
      `The benchmark needs version 4.1.0 of the standard library in ${library}. Set MODELICA_CORPUS to the folder above it.`,
    );
    return false;
  }
  let holds = true;
  for (const [name, measure, target, unit] of MEASURES.filter(([name]) => options.only.test(name))) {
    const figure = await measure(options);
    holds &&= figure <= target;
    console.log(
      `${name.padEnd(60)}${figure.toFixed(0).padStart(6)} ${unit}  (target ${target})${figure <= target ? '' : '  MISSED'}`,
    );
  }
  return holds;
}
