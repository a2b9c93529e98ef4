import { parentPort, workerData } from 'node:worker_threads';
import { inputAt, readSamples, tryInput } from './inputs';

const samples = readSamples();
for (let number = workerData.from; number < workerData.to; number++) {
  const input = inputAt(samples, number);
  parentPort!.postMessage({ number, input });
  try {
    parentPort!.postMessage({ outcome: tryInput(input) });
  } catch (thrown) {
    parentPort!.postMessage({ fault: (thrown as Error).stack });
  }
}
