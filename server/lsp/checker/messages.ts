// What the server and its checker thread say to each other.
import type { Diagnostic, InlayHint, WorkspaceEdit } from 'vscode-languageserver';
import type { ProjectOptions } from '../../project/project';
import type { ClassReference, ResultOf } from '../../protocol/lsp';

/** The requests that may take long, since they flatten a model. */
export const MODEL_REQUESTS = [
  'acausal/checkClass',
  'acausal/flatModel',
  'acausal/balance',
  'acausal/equationStructure',
] as const;
export type ModelRequest = (typeof MODEL_REQUESTS)[number];

export type CheckerOptions = Omit<ProjectOptions, 'print' | 'fileSystem'>;

/** Each of these interrupts the work at hand. */
export type ToChecker =
  | { readonly kind: 'configure'; readonly options: CheckerOptions }
  | { readonly kind: 'text'; readonly file: string; readonly text: string; readonly version: number }
  | { readonly kind: 'close'; readonly file: string }
  | { readonly kind: 'disk'; readonly paths: readonly string[] }
  | { readonly kind: 'request'; readonly id: number; readonly name: ModelRequest; readonly reference: ClassReference };

/** Positions in the `Int32Array` that both threads share. Both count the messages to the checker. */
export const SENT = 0;
export const RECEIVED = 1;

export interface Finding {
  readonly uri: string;
  readonly diagnostic: Diagnostic;
  readonly fixes: readonly { readonly title: string; readonly edit: WorkspaceEdit }[];
}

export interface Report {
  /** `syntax` is followed by more; `local` has the lenses; `whole` is the last. */
  readonly stage: 'syntax' | 'local' | 'whole';
  readonly findings: readonly Finding[];
  /** The texts of the lenses, by the offset of the class's name. */
  readonly summaries: ReadonlyMap<number, string>;
}

/** An evaluated value or an inferred unit. */
export interface Hint {
  readonly kind: 'value' | 'unit';
  /** The offset of the name in the declaration. */
  readonly declaration: number;
  readonly text: string;
  readonly position: InlayHint['position'];
}

export type FromChecker =
  | { readonly kind: 'started'; readonly file?: string }
  | { readonly kind: 'report'; readonly file: string; readonly version: number; readonly report: Report }
  | { readonly kind: 'hints'; readonly file: string; readonly version: number; readonly hints: readonly Hint[] }
  | {
      readonly kind: 'answer';
      readonly id: number;
      readonly result?: ResultOf<ModelRequest>;
      readonly failure?: string;
    };
