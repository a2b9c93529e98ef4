#!/usr/bin/env node
// Scores the built project on one suite. Run it from the project's root; usage is in README.md.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { cases } from './cases.mjs';
import * as publicSuites from './suites.mjs';

const suites = { ...publicSuites, cases };
const text = (fallback) => ({ type: 'string', default: fallback });
const {
  values: options,
  positionals: [suite],
} = parseArgs({
  allowPositionals: true,
  options: {
    only: text(''),
    every: text('1'),
    timeout: text('120'),
    jobs: text(String(availableParallelism())),
    min: text('100'),
    msl: text(),
    dir: text(),
    out: text(),
  },
});
if (!suites[suite]) {
  console.error(
    `usage: score.mjs ${Object.keys(suites).join('|')} [--only REGEX] [--every N] [--min PERCENT] [--out FILE]`,
  );
  process.exit(2);
}

const chosen = suites[suite](options)
  .filter(({ name, group }) => new RegExp(options.only).test(`${name} ${group}`))
  .filter((_, index) => index % Number(options.every) === 0);

const results = [];
const queue = chosen.values();
await Promise.all(
  Array.from({ length: Number(options.jobs) }, async () => {
    for (const { name, group, judge } of queue) {
      const { problem, seconds, report } = await judge(Number(options.timeout));
      results.push({ name, group, problem, seconds, times: report?.times });
      if (problem) console.log(`FAIL ${name}: ${problem.replace(/\s+/g, ' ').slice(0, 240)}`);
    }
  }),
);

function summary(rows) {
  const seconds = rows
    .filter((row) => !row.problem)
    .map((row) => row.seconds)
    .sort((a, b) => a - b);
  const share = (100 * seconds.length) / rows.length;
  const median = seconds.length ? `, median ${seconds[seconds.length >> 1].toFixed(2)} s` : '';
  return { share, line: `${seconds.length}/${rows.length} (${share.toFixed(1)}%)${median}` };
}

for (const group of [...new Set(results.map((row) => row.group))].sort()) {
  console.log(`  ${group.padEnd(28)} ${summary(results.filter((row) => row.group === group)).line}`);
}
const total = summary(results);
console.log(`${suite}: ${total.line}`);
if (options.out) writeFileSync(options.out, JSON.stringify(results, null, 1));
process.exit(total.share >= Number(options.min) ? 0 : 1);
