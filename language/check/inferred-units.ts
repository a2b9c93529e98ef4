// Units for hovers and inlay hints.
import type { SourceRange } from '../diagnostics';
import type { ClassScope } from '../instance/environment';
import { inferModelUnits } from '../units/check-units';
import { describeMeasure } from '../units/measure';
import { flattenLocally } from './check-class';
import type { CheckContext } from './check-types';
import { sourcesOf, unitOptionsOf } from './sources';

export interface InferredUnit {
  /** The flat name in the class, such as `speed` or `gain.y`; of an array, that of its first element. */
  readonly name: string;
  /** The name in its declaration. */
  readonly range: SourceRange;
  /** Declared by the class itself or a base class, and not by one of its components. */
  readonly isOwn: boolean;
  readonly unit: string;
  /** A bare factor in the equation was taken to have no unit. */
  readonly isTentative: boolean;
  /** The equation that gives it. */
  readonly reason: SourceRange;
}

/** The variables of a model or block that declare no unit, and get one from its equations. */
export function inferredUnits(context: CheckContext, scope: ClassScope): InferredUnit[] {
  const found = new Map<string, InferredUnit>();
  flattenLocally(context, scope, (model) => {
    const { measures, reasons } = inferModelUnits(
      model,
      unitOptionsOf(
        context,
        sourcesOf(context, scope, () => false),
      ),
    );
    for (const [variable, measure] of measures) {
      const { name, range, owner } = variable;
      const key = name.replace(/\[[^\]]*\]$/, '');
      if (!range || found.has(key)) continue;
      const unit = describeMeasure(measure);
      found.set(key, {
        name,
        range,
        isOwn: !owner?.parent,
        unit,
        isTentative: measure.isLoose,
        reason: reasons.get(variable)!,
      });
    }
    return model;
  });
  return [...found.values()];
}
