// The checker thread. It checks the open documents, the last edited first, and drops its work when a message waits.
import type { MessagePort } from 'node:worker_threads';
import { Cancelled } from '../../../language/diagnostics';
import { Project } from '../../project/project';
import { diagnosticOf } from '../../project/report';
import { STUDY_SUFFIX } from '../../protocol/lsp';
import { fileOfUri } from '../source';
import { answer } from './answers';
import { DocumentCheck } from './document-check';
import { RECEIVED, SENT, type CheckerOptions, type FromChecker, type Hint, type ToChecker } from './messages';

/** After a keystroke. It can be short, because a check that starts too early is cancelled by the next one. */
const TYPING_DELAY_MS = 15;
/** Before the other open documents are checked again, since the edit may have changed what they use. */
const IDLE_DELAY_MS = 300;

type Request = Extract<ToChecker, { kind: 'request' }>;

export function runChecker(port: MessagePort, counters: Int32Array): void {
  const queue = new CheckQueue((message) => port.postMessage(message), counters);
  port.on('message', (message: ToChecker) => queue.receive(message));
}

class CheckQueue {
  private project = new Project();
  private readonly documents = new Map<string, { text: string; version: number }>();
  /** Both have the most urgent file last. */
  private readonly edited = new Set<string>();
  private affected = new Set<string>();
  private readonly requests: Request[] = [];
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly post: (message: FromChecker) => void,
    private readonly counters: Int32Array,
  ) {}

  receive(message: ToChecker): void {
    Atomics.add(this.counters, RECEIVED, 1);
    if (message.kind === 'request') this.requests.push(message);
    else {
      this.apply(message);
      this.affected = new Set(this.documents.keys());
    }
    this.schedule(message.kind === 'text' ? TYPING_DELAY_MS : 0);
  }

  private apply(message: Exclude<ToChecker, Request>): void {
    if (message.kind === 'configure') return this.configure(message.options);
    if (message.kind === 'disk') {
      for (const path of message.paths) this.project.forget(path);
      return;
    }
    const { file } = message;
    this.documents.delete(file);
    this.edited.delete(file);
    if (message.kind === 'close') return this.project.forget(file);
    this.documents.set(file, message);
    this.edited.add(file);
  }

  private configure(options: CheckerOptions): void {
    this.project = new Project({ ...options, print: () => {} });
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.work(), delay);
  }

  private readonly checkpoint = (): void => {
    if (Atomics.load(this.counters, SENT) !== Atomics.load(this.counters, RECEIVED)) throw new Cancelled();
  };

  /** Does one job. One that is cancelled stays in the queue, and the message that cancelled it schedules the next. */
  private work(): void {
    const file = [...this.edited].at(-1) ?? [...this.affected].at(-1);
    const wasEdited = this.edited.size > 0;
    try {
      this.checkpoint();
      for (const [name, { text }] of this.documents) if (!name.endsWith(STUDY_SUFFIX)) this.project.open(name, text);
      if (this.requests.length > 0) {
        this.answer(this.requests[0]);
        this.requests.shift();
      } else if (file === undefined) return;
      else {
        this.check(file);
        this.edited.delete(file);
        this.affected.delete(file);
      }
      this.schedule(wasEdited && this.edited.size === 0 && this.requests.length === 0 ? IDLE_DELAY_MS : 0);
    } catch (thrown) {
      if (!(thrown instanceof Cancelled)) throw thrown;
    }
  }

  private answer({ id, name, reference }: Request): void {
    const file = reference.uri === undefined ? undefined : fileOfUri(reference.uri);
    this.post({ kind: 'started' });
    try {
      const scope = this.project.findClass({ file, model: reference.name });
      this.post({ kind: 'answer', id, result: answer(name, this.project, scope, this.checkpoint) });
    } catch (thrown) {
      this.post({ kind: 'answer', id, failure: diagnosticOf(thrown).message });
    } finally {
      if (file !== undefined && !this.documents.has(file)) this.project.forget(file);
    }
  }

  private check(file: string): void {
    const { text, version } = this.documents.get(file)!;
    this.post({ kind: 'started', file });
    const check = new DocumentCheck(this.project, file, text, this.checkpoint);
    let hints: Hint[] | undefined;
    for (const report of check.reports()) {
      this.post({ kind: 'report', file, version, report });
      // They are cheap, and need not wait for the whole models.
      if (report.stage !== 'syntax' && !hints)
        this.post({ kind: 'hints', file, version, hints: (hints = check.hints()) });
    }
  }
}
