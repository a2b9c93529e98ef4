import { setFlagsFromString } from 'node:v8';

/**
 * Checking and translating run much code a short time each. Inlining it costs V8's optimizer a quarter of the whole
 * process's CPU time and gains nothing. The solvers do gain from it, so it is switched on again afterwards.
 */
export function withoutInlining<T>(work: () => T): T {
  setFlagsFromString('--no-turbo-inlining');
  try {
    return work();
  } finally {
    setFlagsFromString('--turbo-inlining');
  }
}
