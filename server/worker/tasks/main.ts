// The thread that runs one study, or installs libraries.
import { dirname } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { Cancelled } from '../../../language/diagnostics';
import { installLibraries, STANDARD_LIBRARY_URL, STANDARD_LIBRARY_VERSION } from '../../project/install';
import { installFolder } from '../../project/library-path';
import type { LocatedDiagnostic } from '../../project/report';
import { connect, notify, threadPort } from '../../protocol/channel';
import type { RunProblem, SourcePlace } from '../../protocol/results';
import type { StudyProgress } from '../../protocol/study';
import type { TaskApi, TaskListener } from '../../protocol/tasks';
import { exportFormats, exportStudy } from '../../studies/export-study';
import { studyReport } from '../../studies/report/study-report';
import { runStudyFile } from '../../studies/run-study-file';
import { studyTemplate } from '../../studies/template';
import { findTarget } from '../engine/translator';
import { Workspace } from '../engine/workspace';

const REPORT_MILLISECONDS = 100;
const cancelFlag = workerData as Int32Array;
const download = new AbortController();
const workspace = new Workspace((text) => notify(remote.printed(text)));
let lastReport = -Infinity;

function progress(report: StudyProgress): void {
  if (performance.now() - lastReport < REPORT_MILLISECONDS) return;
  lastReport = performance.now();
  notify(remote.progressed(report));
}

function checkpoint(): void {
  if (Atomics.load(cancelFlag, 0) === 1) throw new Cancelled();
}

const orIfCancelled =
  <T>(value: T) =>
  (thrown: unknown): T => {
    if (thrown instanceof Cancelled) return value;
    throw thrown;
  };

function problemOf({
  severity,
  code,
  message,
  related,
  fixes,
  time,
  variable,
  ...place
}: LocatedDiagnostic): RunProblem {
  return {
    severity,
    code,
    message,
    place: place.file === undefined ? undefined : (place as SourcePlace),
    related: related?.map(({ message, ...at }) => ({ message, place: at })),
  };
}

const tasks: TaskApi = {
  async runStudy({ file, text, sources }) {
    const project = workspace.update(sources, file);
    const outcome = await runStudyFile(file, { project, text, progress, checkpoint }).catch(orIfCancelled(undefined));
    const result = outcome?.result;
    const formats = result ? exportFormats(result).map((ending) => ending.slice(1)) : [];
    return {
      problems: outcome?.diagnostics.map(problemOf) ?? [],
      finished: result && { result, report: studyReport(result), formats },
    };
  },

  exportStudy: ({ result, file }) => exportStudy(result, file),

  studyTemplate({ kind, target, studyFile, sources }) {
    const project = workspace.update(sources, studyFile);
    // A model beside the study is named by its file too, so that the command line finds it without a library path.
    const isBeside = dirname(target.file) === dirname(studyFile);
    const scope = isBeside ? project.findModel({ file: target.file, model: target.name }) : findTarget(project, target);
    return studyTemplate(kind, { project, scope, studyFile });
  },

  standardLibrary: () => ({ version: STANDARD_LIBRARY_VERSION, url: STANDARD_LIBRARY_URL, folder: installFolder() }),

  install(source) {
    const received = (done: number, total?: number): void =>
      progress({ message: `${(done / 1e6).toFixed(1)} MB`, done, total });
    return installLibraries({ source, progress: received, signal: download.signal }).then(
      ({ libraries }) => libraries,
      orIfCancelled([]),
    );
  },

  cancelInstall: () => download.abort(),
};

const { remote } = connect<TaskListener>(threadPort(parentPort!), tasks);
