#!/usr/bin/env node
// Feeds damaged models and data files to the product, and keeps those that give an internal error or a hang.
// Input number N is always the same for the same samples. Run it from the project's root.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { withBundle } from '../support/run-typescript.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({
  options: { from: text('0'), count: text('20000'), timeout: text('30'), keep: text('out/fuzz') },
});
const to = Number(values.from) + Number(values.count);
const outcomes = {};
const seen = new Set();
let current = { number: Number(values.from) - 1 };

function record({ outcome = 'FAULT', fault }) {
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  const place = fault?.split('\n')[1] ?? current.number;
  if (!fault || seen.has(place)) return;
  seen.add(place);
  const file = join(values.keep, `${current.number}-${basename(current.input.file)}`);
  mkdirSync(values.keep, { recursive: true });
  writeFileSync(file, current.input.bytes);
  console.log(
    `${file}${current.input.convertUnits ? ' --convert-units' : ''}: ${fault.split('\n').slice(0, 4).join('\n')}`,
  );
}

/** Ends when the inputs do, or when one has hung or killed the worker. */
function work(bundle) {
  return new Promise((resolve) => {
    const worker = new Worker(bundle, { workerData: { from: current.number + 1, to } });
    const watchdog = setTimeout(
      () => {
        record({ fault: `no answer in ${values.timeout} s` });
        void worker.terminate();
      },
      1000 * Number(values.timeout),
    );
    worker.on('message', (message) => {
      watchdog.refresh();
      if (message.input) current = message;
      else record(message);
    });
    worker.on('error', (fault) => record({ fault: fault.stack }));
    worker.on('exit', () => resolve(clearTimeout(watchdog)));
  });
}

await withBundle(join(import.meta.dirname, 'worker.ts'), async (bundle) => {
  while (current.number + 1 < to) await work(bundle);
});
console.log(
  `${values.count} inputs: ${Object.entries(outcomes)
    .map(([outcome, count]) => `${count} ${outcome}`)
    .join(', ')}`,
);
process.exitCode = outcomes.FAULT ? 1 : 0;
