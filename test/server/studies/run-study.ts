import { expect } from 'vitest';
import { studyReport } from '../../../server/studies/report/study-report';
import { runStudyFile } from '../../../server/studies/run-study-file';
import { scratch } from '../../support/scratch';

/** Runs a study of the model `M` with this body, in a folder of its own. */
export async function tryStudy(body: string, study, { files = {}, ...options } = {}) {
  const text = typeof study === 'string' ? study : JSON.stringify({ file: 'M.mo', ...study }, undefined, 1);
  const path = scratch({ 'M.mo': `model M\n${body}\nend M;`, 'a.study.json': text, ...files });
  const { result, diagnostics } = await runStudyFile(path('a.study.json'), options);
  if (result) expect(studyReport(result).title).toContain('M');
  const lines = text.split('\n');
  /** Each as `code at <the study's text there>: message`. */
  const messages = diagnostics.map(({ code, file, line, column, endColumn, message }) => {
    const place = file?.endsWith('.json') ? lines[line - 1].slice(column - 1, endColumn - 1) : `line ${line}`;
    return `${code} at ${place}: ${message}`;
  });
  return { result, messages, path };
}

/** The result of a study that must have nothing to say. */
export async function runStudy(body: string, study, options = {}) {
  const { result, messages } = await tryStudy(body, study, options);
  expect(messages).toEqual([]);
  return result;
}

/** Compares every number of `expected`, at any depth, to a relative tolerance; numbers below 1 count as 1. */
export function expectNear(actual, expected, tolerance = 1e-6) {
  const near = (value) => {
    if (typeof value === 'number')
      return expect.closeTo(value, -Math.log10(2 * tolerance * Math.max(1, Math.abs(value))));
    if (typeof value !== 'object' || value === null) return value;
    return Array.isArray(value)
      ? value.map(near)
      : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, near(each)]));
  };
  expect({ value: actual }).toMatchObject({ value: near(expected) });
}

export const LAG = `parameter Real gain(unit = "m") = 2, rate(unit = "1/s") = 1;
  Real y(unit = "m", start = 0, fixed = true);
equation
  der(y) = rate*(gain - y);`;
