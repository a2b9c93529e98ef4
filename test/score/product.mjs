// Runs the project's command line as docs/cli.md describes it, and reads what it writes.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const corpus = process.env.MODELICA_CORPUS ?? join(homedir(), '.cache', 'modelica-corpus');

export function entryPoint() {
  return resolve(process.env.ACAUSAL_CLI ?? JSON.parse(readFileSync('package.json', 'utf8')).bin.acausal);
}

/** Resolves to { exit, report, seconds, problem }; `problem` is set unless the exit status is 0. */
export function run(args, timeoutSeconds, cwd) {
  const started = performance.now();
  const options = { cwd, timeout: timeoutSeconds * 1000, killSignal: 'SIGKILL', maxBuffer: 2 ** 28 };
  return new Promise((done) => {
    execFile(process.execPath, [entryPoint(), ...args, '--json'], options, (error, stdout, stderr) => {
      const seconds = (performance.now() - started) / 1000;
      if (error?.killed) return done({ exit: null, seconds, problem: `no answer in ${timeoutSeconds} s` });
      let report;
      try {
        report = JSON.parse(stdout);
      } catch {
        return done({ exit: null, seconds, problem: `no JSON report: ${stderr.trim().slice(0, 200)}` });
      }
      const exit = error ? error.code : 0;
      const first = errorsOf(report)[0];
      const problem = exit === 0 ? undefined : `exit ${exit}: ${first?.code}: ${first?.message}`;
      done({ exit, report, seconds, problem });
    });
  });
}

export const errorsOf = (report) => (report?.diagnostics ?? []).filter((d) => d.severity === 'error');

/** Like `run` for `simulate`, with the result file read into `table` where the run succeeded. */
export async function simulate(args, variables, timeoutSeconds) {
  const scratch = mkdtempSync(join(tmpdir(), 'score-'));
  const output = join(scratch, 'result.csv');
  try {
    const selection = variables.flatMap((name) => ['--var', name]);
    const outcome = await run(['simulate', ...args, ...selection, '--output', output], timeoutSeconds, scratch);
    if (outcome.problem) return outcome;
    try {
      return { ...outcome, table: readTable(output) };
    } catch (error) {
      return { ...outcome, problem: `unreadable result: ${error.message}` };
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** A result file as a Map from name, without spaces, to its column. */
export function readTable(file) {
  const [header, ...lines] = readFileSync(file, 'utf8').trim().split(/\r?\n/);
  const names = header.match(/"(?:[^"]|"")*"|[^,]+/g).map((name) => name.replace(/^"|"$|\s/g, ''));
  const rows = lines.map((line) => line.split(',').map((cell) => (cell === '' ? NaN : Number(cell))));
  return new Map(names.map((name, column) => [name, rows.map((row) => row[column])]));
}
