// The server's side of the checker thread. Checks run there, so that no model can keep the editor from answering.
import { Worker } from 'node:worker_threads';
import { Deferred } from 'langium';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { ClassReference, ResultOf } from '../../protocol/lsp';
import { uriOfFile } from '../source';
import { RECEIVED, SENT } from './messages';
import type { CheckerOptions, FromChecker, Hint, ModelRequest, Report, ToChecker } from './messages';

/** A checker that has not looked at a message for this long is replaced. */
const PATIENCE_MS = 5000;
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 32, stackSizeMb: 8 };
const START = { line: 0, character: 0 };

/** What is known of one version of a document. Whoever waits gets undefined when a newer one comes. */
interface Checks {
  readonly text: string;
  readonly version: number;
  readonly counted: Deferred<void>;
  readonly hinted: Deferred<void>;
  report?: Report;
  hints?: readonly Hint[];
}

export interface CheckListener {
  onReport(file: string, report: Report, before: Report | undefined): void;
  onHints(): void;
}

export class Checker {
  private worker?: Worker;
  private counters: Int32Array = new Int32Array();
  private watchdog?: NodeJS.Timeout;
  private options: CheckerOptions = {};
  private readonly documents = new Map<string, Checks>();
  private readonly requests = new Map<number, { message: ToChecker; answer: Deferred<unknown> }>();
  private lastId = 0;
  private hasStartedWork = false;
  /** Undefined while a request is answered. */
  private fileAtWork?: string;

  constructor(private readonly listener: CheckListener) {}

  configure(options: CheckerOptions): void {
    this.options = options;
    if (this.worker) this.send({ kind: 'configure', options });
    else this.start();
  }

  setText(file: string, text: string, version: number): void {
    this.release(file);
    this.documents.set(file, { text, version, counted: new Deferred(), hinted: new Deferred() });
    this.send({ kind: 'text', file, text, version });
  }

  close(file: string): void {
    this.release(file);
    this.send({ kind: 'close', file });
  }

  changedOnDisk(paths: readonly string[]): void {
    this.send({ kind: 'disk', paths });
  }

  /** Waits until the classes of the present text are counted. Undefined if the text changes first. */
  async reportOf(file: string): Promise<Report | undefined> {
    const checks = this.documents.get(file);
    await checks?.counted.promise;
    return checks === this.documents.get(file) ? checks?.report : undefined;
  }

  async hintsOf(file: string): Promise<readonly Hint[] | undefined> {
    const checks = this.documents.get(file);
    await checks?.hinted.promise;
    return checks === this.documents.get(file) ? checks?.hints : undefined;
  }

  /** Those that have arrived for the present text. */
  knownHints(file: string): readonly Hint[] {
    return this.documents.get(file)?.hints ?? [];
  }

  request<Name extends ModelRequest>(name: Name, reference: ClassReference): Promise<ResultOf<Name>> {
    const message = { kind: 'request', id: ++this.lastId, name, reference } as const;
    const answer = new Deferred<unknown>();
    this.requests.set(message.id, { message, answer });
    this.send(message);
    return answer.promise as Promise<ResultOf<Name>>;
  }

  private release(file: string): void {
    const checks = this.documents.get(file);
    this.documents.delete(file);
    checks?.counted.resolve();
    checks?.hinted.resolve();
  }

  private send(message: ToChecker): void {
    // A checker that has died is started again by the next change.
    if (!this.worker) return this.start();
    Atomics.add(this.counters, SENT, 1);
    this.worker.postMessage(message);
    // A request can wait for a long job, but an edit cannot.
    if (message.kind !== 'request') this.watchdog ??= this.watch();
  }

  private watch(): NodeJS.Timeout {
    const { counters } = this;
    const sent = Atomics.load(counters, SENT);
    return setTimeout(() => {
      const received = Atomics.load(counters, RECEIVED);
      const isWaiting = this.worker && counters === this.counters && received < Atomics.load(counters, SENT);
      this.watchdog = undefined;
      if (isWaiting && received < sent && this.hasStartedWork) this.start();
      else if (isWaiting) this.watchdog = this.watch();
    }, PATIENCE_MS).unref();
  }

  private start(): void {
    void this.worker
      ?.removeAllListeners()
      .on('error', () => {})
      .terminate();
    this.hasStartedWork = false;
    this.counters = new Int32Array(new SharedArrayBuffer(8));
    // Standard output carries the protocol, so the thread gets its own.
    this.worker = new Worker(__filename, { workerData: this.counters, stdout: true, resourceLimits: RESOURCE_LIMITS })
      .on('message', (message: FromChecker) => this.receive(message))
      .on('error', (problem: Error) => this.recover(problem));
    this.worker.unref();
    this.send({ kind: 'configure', options: this.options });
    for (const [file, { text, version }] of this.documents) {
      this.send({ kind: 'text', file, text, version });
    }
    for (const { message } of this.requests.values()) this.send(message);
  }

  /** Says why the job at hand has failed. */
  private recover(problem: Error & { code?: string }): void {
    const isMemory = problem.code === 'ERR_WORKER_OUT_OF_MEMORY';
    const message = isMemory
      ? `Checking this model needs more than the limit of ${RESOURCE_LIMITS.maxOldGenerationSizeMb} MB of memory.`
      : `Internal error: ${problem.message}`;
    const file = this.fileAtWork;
    const checks = file === undefined ? undefined : this.documents.get(file);
    if (file === undefined) {
      for (const id of this.requests.keys()) this.receive({ kind: 'answer', id, failure: message });
    } else if (checks) {
      const { version, report } = checks;
      const diagnostic = {
        source: 'acausal',
        code: isMemory ? 'limit' : 'internal',
        message,
        range: { start: START, end: START },
      };
      const findings = [...(report?.findings ?? []), { uri: uriOfFile(file), diagnostic, fixes: [] }];
      this.receive({
        kind: 'report',
        file,
        version,
        report: { stage: 'whole', findings, summaries: report?.summaries ?? new Map() },
      });
      this.receive({ kind: 'hints', file, version, hints: [] });
    }
    this.worker = undefined;
    if (this.requests.size > 0) this.start();
  }

  private receive(message: FromChecker): void {
    if (message.kind === 'started') {
      this.hasStartedWork = true;
      this.fileAtWork = message.file;
    } else if (message.kind === 'answer') {
      const { answer } = this.requests.get(message.id)!;
      this.requests.delete(message.id);
      if (message.failure === undefined) answer.resolve(message.result);
      else answer.reject(new ResponseError(LSPErrorCodes.RequestFailed, message.failure));
    } else {
      const checks = this.documents.get(message.file);
      if (checks?.version !== message.version) return;
      if (message.kind === 'report') this.takeReport(message.file, checks, message.report);
      else this.takeHints(checks, message.hints);
    }
  }

  private takeReport(file: string, checks: Checks, report: Report): void {
    const before = checks.report;
    // A document that is checked again keeps its full report until the new one is as full.
    if (before?.stage === 'whole' && report.stage !== 'whole') return;
    checks.report = report;
    if (report.stage !== 'syntax') checks.counted.resolve();
    this.listener.onReport(file, report, before);
  }

  private takeHints(checks: Checks, hints: readonly Hint[]): void {
    const hasChanged = checks.hints !== undefined && JSON.stringify(checks.hints) !== JSON.stringify(hints);
    checks.hints = hints;
    checks.hinted.resolve();
    if (hasChanged) this.listener.onHints();
  }
}
