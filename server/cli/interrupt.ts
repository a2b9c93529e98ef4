import { runInThisContext } from 'node:vm';
import { fail } from '../../language/diagnostics';

/** Lets Ctrl+C end a computation that never returns to the event loop, and still lets the caller clean up. */
export function interruptibly<T>(work: () => T): T {
  const key = Symbol.for('acausal.work');
  Reflect.set(globalThis, key, work);
  try {
    return runInThisContext("globalThis[Symbol.for('acausal.work')]()", { breakOnSigint: true, displayErrors: false });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw thrown;
    return fail('cancelled', 'The run was cancelled. No file was changed.');
  } finally {
    Reflect.deleteProperty(globalThis, key);
  }
}
