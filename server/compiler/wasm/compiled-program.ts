// A compiled program is plain data and a module, so it can be sent to a worker and instantiated many times.
import type { SourceRange } from '../../../language/diagnostics';
import type { Expr } from '../../../language/typed/expression';
import type { Local, TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import type { Variable } from '../../../language/typed/variable';
import type { Shape } from './shapes';

/** Faults that generated code finds by itself. Their arguments are numbers. */
export type Fault = 'subscript' | 'sizes' | 'step' | 'array-size' | 'memory' | 'endless-loop';

export type HostAction =
  | { readonly kind: Fault | 'assertion' | 'warning' | 'terminate' }
  /** `locals` stand for the arguments. */
  | { readonly kind: 'evaluate'; readonly expr: Expr; readonly locals: readonly Local[] }
  | { readonly kind: 'call'; readonly callee: TypedFunction }
  | { readonly kind: 'execute'; readonly statement: Statement; readonly slots: ReadonlyMap<Variable, number> }
  /** Gives the arguments at the positions `written`, and then the C result, if there is one. */
  | { readonly kind: 'external'; readonly name: string; readonly caller: string; readonly written: readonly number[] };

/** Something that generated code leaves to JavaScript. The import `operate…` takes its position and its arguments. */
export interface HostOperation {
  readonly action: HostAction;
  readonly inputs: readonly Shape[];
  readonly outputs: readonly Shape[];
  readonly range?: SourceRange;
}

/** Memory holds the slots, the stack's top and limit (two i32), the constants, and then the stack. */
export interface CompiledProgram {
  readonly module: WebAssembly.Module;
  readonly slotCount: number;
  readonly timeSlot: number;
  readonly constants: Uint8Array;
  /** The first handles. */
  readonly strings: readonly string[];
  readonly operations: readonly HostOperation[];
  readonly hostFunctionNames: readonly string[];
  readonly usesStack: boolean;
  /** For each routine: whether it may leave the stack in use, or overflow the call stack, when it throws. */
  readonly needsGuard: readonly boolean[];
}

export const CELL_BYTES = 8;
export const stackTopAddress = (slotCount: number): number => slotCount * CELL_BYTES;
export const stackLimitAddress = (slotCount: number): number => slotCount * CELL_BYTES + 4;
export const constantsAddress = (slotCount: number): number => (slotCount + 1) * CELL_BYTES;

/** For the arrays of function calls. Pages that are never touched cost nothing. */
export const STACK_BYTES = 256 * 2 ** 20;
/** Passes of one `while` loop. */
export const MAX_LOOP_PASSES = 1_000_000_000;
