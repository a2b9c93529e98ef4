// Runs the built command line, as a user would.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..', '..');
const cli = join(root, JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).bin.acausal);
const REPORT_USAGE = `if (isMainThread) process.on('exit', () => fs.writeSync(3, JSON.stringify(process.resourceUsage())))`;
const preload = `data:text/javascript,import fs from 'node:fs';import { isMainThread } from 'node:worker_threads';${REPORT_USAGE}`;

export const corpus = process.env.MODELICA_CORPUS ?? join(homedir(), '.cache', 'modelica-corpus');
export const scratch = mkdtempSync(join(tmpdir(), 'acausal-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const seconds = (value) => `${value.toFixed(2)} s`;

/** Gives `{ problem }`, or the JSON report's counts and times with the whole process's wall time, CPU time and memory. */
export function acausal(args, timeoutSeconds) {
  const started = performance.now();
  const { output, status, error } = spawnSync(process.execPath, ['--import', preload, cli, ...args, '--json'], {
    cwd: scratch,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    timeout: timeoutSeconds * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 28,
    encoding: 'utf8',
  });
  const wall = (performance.now() - started) / 1000;
  if (error) return { problem: error.code === 'ETIMEDOUT' ? `no answer in ${timeoutSeconds} s` : error.message };
  if (!output[1] || !output[3]) return { problem: `crashed: ${output[2].trim().slice(0, 200)}` };
  const { equations, times, diagnostics } = JSON.parse(output[1]);
  if (status !== 0) return { equations, problem: diagnostics.find(({ severity }) => severity === 'error')?.message };
  const usage = JSON.parse(output[3]);
  const cpu = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { equations, ...times, wall, cpu, megabytes: usage.maxRSS / 1024 };
}

/** Like `acausal`, storing one variable; `last` is its final value. */
export function simulate(args, variable, timeoutSeconds) {
  const file = join(scratch, 'result.csv');
  const run = acausal(
    ['simulate', ...args, ...(variable ? ['--var', variable] : []), '--output', file],
    timeoutSeconds,
  );
  if (run.problem || !variable) return run;
  return { ...run, last: Number(readFileSync(file, 'utf8').trim().split(',').at(-1)) };
}

/** The median of each figure over several runs, or the first problem. */
export function repeated(rounds, measure) {
  const runs = [];
  while (runs.length < rounds) {
    runs.push(measure());
    if (runs.at(-1).problem) return runs.at(-1);
  }
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]));
}

export function describe(run) {
  if (run.problem) return `FAILED: ${run.problem.replace(/\s+/g, ' ').slice(0, 200)}`;
  const times = ['translate', 'simulate', 'wall', 'cpu'].map((key) => `${key} ${seconds(run[key])}`);
  return `${String(run.equations).padStart(7)} equations  ${times.join(', ')}, ${run.megabytes.toFixed(0)} MB`;
}
