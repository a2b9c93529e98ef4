// What goes into a check and what comes out of it.
import type { Counts } from '../balance/local-balance';
import type { Diagnostic } from '../diagnostics';
import type { FlatModel } from '../flat/flat-model';
import type { ClassScope, Environment } from '../instance/environment';
import type { Libraries } from '../library/libraries';
import type { Externals } from '../typed/value';
import type { UnitTable } from '../units/unit-table';

export const UNIT_MODES = ['off', 'warn', 'strict'] as const;
export type UnitMode = (typeof UNIT_MODES)[number];

export interface CheckContext {
  readonly libraries: Libraries;
  readonly environment: Environment;
  readonly units: UnitMode;
  readonly convertUnits: boolean;
  readonly unitTable: UnitTable;
  readonly externals?: Externals;
  /** Looks for what only the compiler can find, in a balanced model that could be run. */
  readonly analyze?: (model: FlatModel) => readonly Diagnostic[];
  /** Called often; it may throw `Cancelled`. */
  readonly checkpoint?: () => void;
}

/** A model, block or class of a file. */
export interface ClassCheck {
  readonly scope: ClassScope;
  /** By the specification's rules for one class (4.7). */
  readonly local?: Counts;
  /** Of the flat model, after the `whole` stage, for a class that can stand alone. */
  readonly flat?: Counts;
  /** Why there are no counts although nothing need be wrong. */
  readonly undecided?: string;
  /** The text of the lens. */
  readonly summary: string;
}

export interface FileCheck {
  /** All lie in the file. */
  readonly diagnostics: readonly Diagnostic[];
  readonly classes: readonly ClassCheck[];
}

/** Cheap checks come first: syntax, then each class by itself, then whole models. */
export type CheckStage = 'syntax' | 'local' | 'whole';

export interface CheckProgress {
  /** The stage that the last step belonged to. */
  readonly stage: CheckStage;
  /** Set on the last step of a stage: what is known so far. */
  readonly result?: FileCheck;
}
