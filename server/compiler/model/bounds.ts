// The limits that a run watches. They come from the flat model, so that a warning names the variable that declares one.
import { binary, real, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { mapChildren } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { CompiledBound } from './compiled-model';
import { isParameter, type Places } from './describe-variables';
import type { Storage } from './storage';

export function boundsOf(declared: readonly Variable[], places: Places, storage: Storage): CompiledBound[] {
  const bounds = new Map<string, CompiledBound>();
  const slotOf = (value: Expr | undefined, fallback: number): number =>
    storage.slotOf(storage.attribute(value && inSystem(value, places), fallback));
  const add = (variable: Variable, min: Expr | undefined, max: Expr | undefined, comment?: string): void => {
    const place = places.get(variable.name);
    if (!place || !(min || max)) return;
    const { target, factor, offset } = place;
    const holdsForGood = (limit: Expr | undefined, sign: number): boolean =>
      !limit || (limit.kind === 'number' && sign * (offset - limit.value) >= 0);
    if (!target && holdsForGood(min, 1) && holdsForGood(max, -1)) return;
    const slot = storage.slotOf(target ?? storage.constant(0));
    const [lower, upper] = [slotOf(min, -Infinity), slotOf(max, Infinity)];
    // Connected variables repeat one limit many times.
    const key = `${slot} ${factor} ${offset} ${lower} ${upper} ${comment}`;
    if (bounds.has(key)) return;
    const { name, range, attributes } = variable;
    const nominal = slotOf(attributes.nominal, 1);
    bounds.set(key, {
      name,
      slot,
      factor,
      offset,
      isParameter: !target || isParameter(target),
      lower,
      upper,
      nominal,
      range,
      comment,
    });
  };
  const literal = (value: number | undefined): Expr | undefined => (value === undefined ? undefined : real(value));
  for (const variable of declared) {
    const { range, type, attributes, validRange } = variable;
    if (!range || (type.kind !== 'Real' && type.kind !== 'Integer')) continue;
    add(variable, attributes.min, attributes.max);
    if (validRange) add(variable, literal(validRange.min), literal(validRange.max), validRange.comment ?? '');
  }
  return [...bounds.values()];
}

/** An expression of the flat model in terms of the sorted system's variables. */
function inSystem(expr: Expr, places: Places): Expr {
  if (expr.kind !== 'variable') return mapChildren(expr, (child) => inSystem(child, places));
  const { target, factor, offset } = places.get(expr.variable.name) ?? { factor: 1, offset: NaN };
  if (!target) return { kind: 'number', type: expr.type, value: offset };
  return factor === 1 && offset === 0
    ? reference(target)
    : binary('+', binary('*', real(factor), reference(target)), real(offset));
}
