#!/usr/bin/env node
// Times the built language server (docs/editor.md) and command line (docs/performance.md).
import { parseArgs } from 'node:util';
import { editor } from './editor.mjs';
import { examples } from './examples.mjs';
import { native } from './native.mjs';
import { scalable } from './scalable.mjs';
import { sweep } from './sweep.mjs';
import { translation } from './translation.mjs';

const BENCHMARKS = { editor, translation, native, examples, scalable, sweep };
const text = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: text(''), rounds: text('3'), every: text('1'), timeout: text('300') },
});
const [name = 'editor'] = positionals;
if (!Object.hasOwn(BENCHMARKS, name)) {
  const names = Object.keys(BENCHMARKS).join('|');
  console.error(`usage: run.mjs [${names}] [--only REGEX] [--rounds N] [--every N] [--timeout SECONDS]`);
  process.exit(2);
}
const { only, ...numbers } = values;
const options = Object.fromEntries(Object.entries(numbers).map(([key, value]) => [key, Number(value)]));
process.exitCode = (await BENCHMARKS[name]({ ...options, only: new RegExp(only) })) ? 0 : 1;
