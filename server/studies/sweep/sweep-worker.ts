// The entry point of a sweep's further threads.
import { parentPort, workerData } from 'node:worker_threads';
import { Project } from '../../project/project';
import { sweepRunner, takeRuns, type WorkerReport, type WorkerTask } from './sweep-job';

const REPORT_MILLISECONDS = 100;

const task: WorkerTask = workerData;
const printed: string[] = [];
const project = new Project({ ...task.projectOptions, print: (text) => printed.push(text) });
if (task.openFile !== undefined) project.libraries.open(task.openFile);
const run = sweepRunner(task.job, { externals: project.createExternals(task.job.model.range.file) });
for (let runs; (runs = takeRuns(task, run, REPORT_MILLISECONDS)).length > 0;) {
  parentPort!.postMessage({ runs, printed: printed.splice(0) } satisfies WorkerReport);
}
