// Small inputs that state their own right answers. The notation is in README.md.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { corpus, run, simulate } from './product.mjs';

function judgeDiagnostics(lines, report) {
  const raised = report.diagnostics.filter((d) => d.severity === 'error' || d.severity === 'warning');
  for (const [index, text] of lines.entries()) {
    const [, severity, code] = /\/\/! (error|warning) ([\w-]+)/.exec(text) ?? [];
    const here = raised.filter((d) => d.line === index + 1);
    if (code && !here.some((d) => d.severity === severity && d.code === code)) {
      return `line ${index + 1}: no ${severity} ${code}; got ${raised.map((d) => `${d.code}@${d.line}`).join(' ') || 'nothing'}`;
    }
    if (text.includes('//! fine') && here.length) return `line ${index + 1}: false alarm: ${here[0].message}`;
  }
  return undefined;
}

/** The value at `time`, interpolated; after the event where there is one at that time. */
function valueAt(times, values, time) {
  const i = times.findLastIndex((t) => t <= time + 1e-12);
  if (i < 0 || Math.abs(times[i] - time) < 1e-9) return values[i];
  return values[i] + ((values[i + 1] - values[i]) * (time - times[i])) / (times[i + 1] - times[i]);
}

async function judgeModel(file, timeout) {
  const lines = readFileSync(file, 'utf8').split(/\r\n?|\n/);
  const stated = (pattern) => lines.map((line) => pattern.exec(line)).filter(Boolean);
  const args = [file, ...stated(/^\/\/! args (.*)/).flatMap((m) => m[1].replace('$CORPUS', corpus).split(' '))];
  const values = stated(/^\/\/! value (\S+) @ (\S+) = (\S+) \+- (\S+)/);
  const [counts] = stated(/^\/\/! counts (\d+) (\d+)/);
  const outcome =
    values.length || stated(/^\/\/! simulate/).length
      ? await simulate(args, [...new Set(values.map((m) => m[1]))], timeout)
      : await run(['check', ...args], timeout);
  const { report, table } = outcome;
  const fail = (problem) => ({ ...outcome, problem });
  if (outcome.exit !== (stated(/\/\/! (error|rejected)/).length ? 1 : 0)) return fail(outcome.problem ?? 'accepted');
  if (counts && (report.equations !== Number(counts[1]) || report.unknowns !== Number(counts[2]))) {
    return fail(`${report.equations} equations, ${report.unknowns} unknowns; expected ${counts[1]}, ${counts[2]}`);
  }
  for (const [, words] of stated(/^\/\/! says (.*)/)) {
    if (!report.diagnostics.some((d) => d.message.includes(words))) return fail(`no message names ${words}`);
  }
  for (const [, name, time, expected, tolerance] of values) {
    const found = table?.has(name) ? valueAt(table.get('time'), table.get(name), Number(time)) : undefined;
    if (!(Math.abs(found - expected) <= tolerance)) return fail(`${name} at ${time} is ${found}, not ${expected}`);
  }
  return fail(judgeDiagnostics(lines, report));
}

async function judgeStudy(file, timeout) {
  const outcome = await run(['study', file], timeout);
  if (outcome.problem) return outcome;
  const expectations = JSON.parse(readFileSync(file.replace('.study.', '.expect.'), 'utf8'));
  for (const [path, [expected, tolerance]] of Object.entries(expectations)) {
    const found = path.split('/').reduce((node, key) => node?.[key], outcome.report.result);
    if (typeof found !== 'number' || !(Math.abs(found - expected) <= tolerance)) {
      return { ...outcome, problem: `${path} is ${found}, not ${expected}` };
    }
  }
  return outcome;
}

export function cases({ dir = join(import.meta.dirname, 'cases') }) {
  return readdirSync(dir, { recursive: true })
    .sort()
    .flatMap((name) => {
      const file = resolve(dir, name);
      const isModel = name.endsWith('.mo') && readFileSync(file, 'utf8').includes('//!');
      const judge = name.endsWith('.study.json') ? judgeStudy : isModel && judgeModel;
      return judge ? [{ name, group: dirname(name), judge: (timeout) => judge(file, timeout) }] : [];
    });
}
