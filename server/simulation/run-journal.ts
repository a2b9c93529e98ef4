import type { SourceRange } from '../../language/diagnostics';
import { formatNumber } from './failures';
import type { LogLevel, RunDiagnostic, RunHost } from './run';

/** More warnings than this tell the user nothing new. */
const MAX_WARNINGS = 100;

/** The diagnostics and the log of one run. */
export class RunJournal {
  readonly diagnostics: RunDiagnostic[] = [];
  /** Absent while nobody listens, so that `log?.(...)` does not even build the message. */
  readonly log?: (level: LogLevel, message: string, component?: string) => void;
  private readonly seen = new Set<string>();

  constructor(
    host: RunHost,
    private readonly clock: () => number,
    private readonly modelRange: SourceRange,
  ) {
    const { log } = host;
    this.log = log && ((level, message, component = '') => log({ level, time: clock(), component, message }));
  }

  /** A warning is kept only the first time that it arises at its place. */
  report(diagnostic: RunDiagnostic, when = `At time ${formatNumber(this.clock())}`): void {
    const { severity, code, message, range = this.modelRange, variable } = diagnostic;
    const component = diagnostic.component ?? variable?.slice(0, Math.max(0, variable.lastIndexOf('.')));
    if (severity !== 'error') {
      const key = `${code} ${range.file} ${range.start} ${component} ${variable && message}`;
      if (this.seen.has(key) || this.seen.size >= MAX_WARNINGS) return;
      this.seen.add(key);
    }
    this.diagnostics.push({ ...diagnostic, message: `${when}: ${message}`, range, time: this.clock() });
    this.log?.(severity, message, component);
  }
}
