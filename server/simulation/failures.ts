// Puts what went wrong in a run into a modeller's words, at the line of the equation.
import { type Diagnostic, DiagnosticError, error, type RelatedInformation, warning } from '../../language/diagnostics';
import type { Origin } from '../../language/flat/flat-model';
import type { CompiledLoop, CompiledModel, Trace } from '../compiler/model/compiled-model';
import { LoopFailure } from './loops/loop-context';
import type { RunDiagnostic } from './run';
import { areFinite } from './slots';

const MAX_LISTED = 8;

/** A fault of the model at one point, which a shorter step or another guess may avoid. */
export function isModelFault(thrown: unknown): thrown is DiagnosticError | LoopFailure {
  return (
    thrown instanceof LoopFailure || (thrown instanceof DiagnosticError && thrown.diagnostic.code !== 'unsupported')
  );
}

export function formatNumber(value: number): string {
  return Number.isFinite(value) ? String(Number(value.toPrecision(6))) : String(value);
}

function listed(items: readonly string[]): string {
  const rest = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

const within = (origin: Origin | undefined): string => (origin?.instance.path ? ` in ${origin.instance.path}` : '');
const isNamed = (name: string): boolean => name !== '' && !name.startsWith('$');

/** The declarations through which the user's model reaches an equation. */
function pathTo(origin: Origin | undefined): RelatedInformation[] {
  const related: RelatedInformation[] = [];
  for (let instance = origin?.instance; instance?.parent; instance = instance.parent) {
    related.push({ message: `${instance.path} is declared here.`, range: instance.range });
  }
  return related;
}

function taskWriting({ origins, writeStarts, writes }: Trace, slot: number): number {
  const position = writes.indexOf(slot);
  return position < 0 ? -1 : origins.findIndex((_, task) => writeStarts[task + 1] > position);
}

export function writerOf(trace: Trace, slot: number): Origin | undefined {
  return trace.origins[taskWriting(trace, slot)];
}

function readsOf({ readStarts, reads }: Trace, task: number): number[] {
  return task < 0 ? [] : Array.from(reads.subarray(readStarts[task], readStarts[task + 1]));
}

function valuesText(model: CompiledModel, slots: Float64Array, involved: readonly number[]): string {
  const named = involved.filter((slot) => isNamed(model.slotNames[slot]));
  return listed(named.map((slot) => `${model.slotNames[slot]} = ${formatNumber(slots[slot])}`));
}

/** Follows a value that is not finite back to the equation that first made one. */
export function explainNonFinite(
  model: CompiledModel,
  slots: Float64Array,
  slot: number,
  isInitial: boolean,
): Diagnostic {
  const visited = new Set<number>();
  let subject = model.slotNames[slot];
  for (;;) {
    visited.add(slot);
    const isComputedInRun = !isInitial && model.traces.running.writes.includes(slot);
    const trace = isComputedInRun ? model.traces.running : model.traces.initialization;
    const task = taskWriting(trace, slot);
    const reads = readsOf(trace, task);
    const earlier = reads.find((read) => !Number.isFinite(slots[read]) && !visited.has(read));
    if (isNamed(model.slotNames[slot])) subject = model.slotNames[slot];
    if (earlier !== undefined) {
      slot = earlier;
      continue;
    }
    const origin = trace.origins[task];
    const outcome = Number.isNaN(slots[slot])
      ? 'has no value: look for 0/0, or a root, logarithm or power of a number outside its domain'
      : 'is infinite: look for a division by zero or an overflow';
    const values = valuesText(model, slots, reads);
    const message = `${isNamed(subject) ? `'${subject}'` : `An expression${within(origin)}`} ${outcome}.`;
    return error('not-finite', values ? `${message} Here ${values}.` : message, origin?.range, {
      related: pathTo(origin),
    });
  }
}

export function explainLoopFailure(model: CompiledModel, slots: Float64Array, failure: LoopFailure): Diagnostic {
  const { loop, fault, values, residuals, obstacle } = failure;
  const isInitial = slots[model.control.initial] === 1;
  if (!areFinite(residuals) && !obstacle) {
    const trace = isInitial ? model.traces.initialization : model.traces.running;
    const spoiled = readsOf(trace, taskWriting(trace, loop.unknowns[0])).find((read) => Number.isNaN(slots[read]));
    if (spoiled !== undefined) return explainNonFinite(model, slots, spoiled, isInitial);
  }
  const size = (row: number): number => (Number.isNaN(residuals[row]) ? Infinity : Math.abs(residuals[row]));
  const worst = Array.from(residuals.keys())
    .sort((a, b) => size(b) - size(a) || 0)
    .slice(0, MAX_LISTED);
  const unknowns = listed(
    Array.from(loop.unknowns, (slot, i) => `${model.slotNames[slot]} = ${formatNumber(values[i])}`),
  );
  const largest = listed(worst.map((row) => formatNumber(residuals[row]) + within(loop.origins[row])));
  const sentences = [
    {
      'no-convergence': 'A system of nonlinear equations does not converge.',
      singular: 'A system of linear equations is singular, and has no solution.',
      'no-consistent-switches': 'No combination of the switches in a system of equations agrees with its solution.',
    }[fault],
    unknowns && `Iteration variables: ${unknowns}.`,
    obstacle ? `It cannot be evaluated there: ${obstacle.message}` : largest && `Largest residuals: ${largest}.`,
    fault === 'no-convergence' && isInitial && 'Better start values for the iteration variables may help.',
  ];
  const origin = loop.origins[worst[0] ?? 0];
  const related = worst.map((row) => ({
    message: `Residual ${formatNumber(residuals[row])}${within(loop.origins[row])}.`,
    range: loop.origins[row].range,
  }));
  const code = fault === 'singular' ? 'singular' : 'no-convergence';
  return error(code, sentences.filter(Boolean).join(' '), origin?.range, { related: [...related, ...pathTo(origin)] });
}

export function singularLoopWarning(model: CompiledModel, loop: CompiledLoop): Diagnostic {
  const names = listed(Array.from(loop.unknowns, (slot) => model.slotNames[slot]));
  const message = `The equations for ${names} have many solutions here. The one nearest to the last values was taken.`;
  return warning('singular', message, loop.origins[0].range, { related: pathTo(loop.origins[0]) });
}

/** Adds the instance and the values that the condition read, where the assertion stands outside functions. */
export function withAssertionValues(model: CompiledModel, slots: Float64Array, failed: Diagnostic): RunDiagnostic {
  const assertion = model.assertions.at(slots[model.control.failedAssertion]);
  const isIt = assertion?.range.file === failed.range?.file && assertion?.range.start === failed.range?.start;
  if (failed.code !== 'assertion' || !assertion || !isIt) return failed;
  const { origin, reads } = assertion;
  const details = [within(origin).trim(), valuesText(model, slots, reads)].filter(Boolean).join(', where ');
  const message = details ? `${failed.message.trim()} (${details})` : failed.message;
  return { ...failed, message, component: origin.instance.path, related: pathTo(origin) };
}
