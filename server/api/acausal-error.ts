import type { Diagnostic } from './types';

/** A model, a study or a request is at fault. The message is that of the first error. */
export class AcausalError extends Error {
  override readonly name: string = 'AcausalError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const { file, line, column, message } = diagnostics.find(({ severity }) => severity === 'error') ?? diagnostics[0];
    super(file === undefined ? message : `${file}:${line}:${column}: ${message}`);
    this.diagnostics = diagnostics;
  }
}
