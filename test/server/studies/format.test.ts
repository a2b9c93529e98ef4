import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project } from '../../../server/project/project';
import { STUDY_KINDS } from '../../../server/protocol/study';
import { checkStudyText } from '../../../server/studies/check-study';
import { exportStudy } from '../../../server/studies/export-study';
import { studyReport, studySummary } from '../../../server/studies/report/study-report';
import { runStudyFile } from '../../../server/studies/run-study-file';
import { studyTemplate } from '../../../server/studies/template';
import { scratch } from '../../support/scratch';
import { expectNear, LAG, runStudy, tryStudy } from './run-study';

const BODY = `parameter Integer n = 2; parameter Real z[n] = ones(n); final parameter Real fixed = 1; ${LAG}`;
const sweep = (more) => ({ kind: 'sweep', grid: { gain: [1] }, outputs: ['y'], ...more });

test.each([
  ['', /^syntax at : Expected a value/],
  ['{"kind": "steady" "file": "M.mo"}', /^syntax at "file": Expected a comma/],
  ['{"kind": "steady", "file": "M.mo", "file": "M.mo"}', /at "file": 'file' is given twice/],
  ['[]', /must be an object/],
  [{}, /needs 'kind'/],
  [{ kind: 'swep' }, /at "swep": .*Did you mean 'sweep'/],
  [{ kind: 'steady', version: 2, future: true }, /at 2: .*Update Acausal/],
  [{ kind: 'steady', requires: [] }, /at "requires": .*Did you mean 'require'/],
  [{ kind: 'steady', file: 'Gone.mo' }, /^not-found at "Gone.mo"/],
  [{ kind: 'steady', model: 'N' }, /^not-found at "N"/],
  [{ kind: 'steady', set: { gian: 1 } }, /at 1: .*gian/],
  [{ kind: 'steady', set: { gain: '1 kg' } }, /^unit-mismatch at "1 kg"/],
  [{ kind: 'steady', free: { gain: { min: 2, max: 1 } }, require: ['y = 1'] }, /at "gain": .*no room/],
  [{ kind: 'steady', require: ['y'] }, /at "y": .*needs =/],
  [{ kind: 'steady', require: ['y > 1'] }, /needs a study of the kind "optimize"/],
  [{ kind: 'optimize', minimize: 'y', free: { gain: {} }, require: ['0 < y < 1'] }, /more than one relation/],
  [{ kind: 'optimize', minimize: 'y', controls: { gain: {} } }, /must be an input/],
  [sweep({ outputs: ['y + w'] }), /^unresolved-name at "y \+ w"/],
  [sweep({ outputs: ['y +'] }), /^syntax at "y \+"/],
  [sweep({ grid: { gaim: [1] } }), /at "gaim": .*Did you mean 'gain'/],
  [sweep({ grid: { z: [1] } }), /such as 'z\[1\]'/],
  [sweep({ grid: { n: [1] } }), /shapes the equations/],
  [sweep({ grid: { y: [1] } }), /the model computes it/],
  [sweep({ grid: { fixed: [1] } }), /it is final/],
  [sweep({ grid: { gain: { from: 0, to: 1 } } }), /needs 'count'/],
  [sweep({ grid: { gain: { from: 0, to: 1, count: 1001 }, rate: { from: 0, to: 1, count: 1000 } } }), /^limit/],
  [sweep({ random: { rate: { uniform: [1, 2] } } }), /needs 'samples'/],
  [sweep({ at: 'stedy' }), /"steady" or a time/],
  [sweep({ experiment: { stopTime: -1 } }), /at "experiment": The stop time/],
])('%j has one error, at its place', async (study, pattern) => {
  expect((await tryStudy(BODY, study)).messages).toEqual([expect.stringMatching(pattern)]);
});

test('a study of version 1 still runs, as Windows saves it', async () => {
  const text = '// Größe\r\n{"version": 1, "kind": "steady", "file": ".\\\\M.mo", "set": {"gain": "20 cm"},}';
  const files = { 'a.study.json': Buffer.from(`\ufeff${text}`, 'utf16le') };
  expectNear((await runStudy(LAG, text, { files })).values, { y: 0.2 });
});

test('without trust, a study reads nothing outside the workspace', async () => {
  const outside = scratch({ 'd.csv': 'time,y\n1,1' });
  const path = scratch({ 'M.mo': `model M ${LAG} end M;` });
  const text = JSON.stringify({
    kind: 'estimate',
    file: 'M.mo',
    free: { gain: {} },
    data: [{ file: outside('d.csv') }],
  });
  const project = new Project({ trusted: false, workspaceFolders: [path()] });
  expect(checkStudyText(project, path('a.study.json'), text)).toMatchObject([{ code: 'not-allowed' }]);
});

test.each(STUDY_KINDS)('the starting file for %s checks and runs', async (kind) => {
  const path = scratch({ 'M.mo': `model M ${LAG} end M;`, 'measured.csv': 'time,y\n1,1.2\n2,1.7\n3,1.9' });
  const [project, studyFile] = [new Project(), path('a.study.json')];
  const text = studyTemplate(kind, { project, scope: project.findModel({ file: path('M.mo') }), studyFile });
  expect(checkStudyText(project, studyFile, text)).toEqual([]);
  expect(await runStudyFile(studyFile, { project, text })).toMatchObject({ diagnostics: [], result: { kind } });
});

test.each(readdirSync('examples/studies').filter((name) => name.endsWith('.study.json')))(
  'the example %s runs, and has something to show',
  async (name) => {
    const path = scratch();
    cpSync('examples/studies', path(), { recursive: true });
    const { result, diagnostics } = await runStudyFile(path(name));
    expect(diagnostics).toEqual([]);
    expect(studyReport(result).charts[0].series[0].x.length).toBeGreaterThan(0);
    expect(studySummary(result).join('\n')).not.toMatch(/undefined|NaN/);
  },
);

test('text stays text in a spreadsheet', async () => {
  const [result, file] = [await runStudy(LAG, sweep({ outputs: ['-y'] })), scratch()('runs.csv')];
  exportStudy(result, file);
  expect(readFileSync(file, 'utf8')).toMatch(/^run,gain \[m\],'-y\r\n0,1,-0\.632\d+\r\n$/);
});
