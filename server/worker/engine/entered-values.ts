// What the user has typed for a parameter, as a number for the compiled model or as text for the source.
import { fail } from '../../../language/diagnostics';
import { parseExpression } from '../../../language/syntax/parse';
import { enteredValue, splitQuantity } from '../../../language/units/quantity';
import type { UnitTable } from '../../../language/units/unit-table';
import type { ResultVariable } from '../../compiler/result-variable';
import { ENTERED_TEXT } from '../../project/overrides';
import type { RunRequest } from '../../protocol/panel';
import { SOLVERS, type ExperimentSettings } from '../../protocol/results';

/** Undefined for an expression, which only a translation can evaluate. Throws for a wrong unit. */
export function literalValue(text: string, parameter: ResultVariable, units: UnitTable): number | undefined {
  const { type, name } = parameter;
  const trimmed = text.trim();
  if (type.kind === 'Boolean') return trimmed === 'true' ? 1 : trimmed === 'false' ? 0 : undefined;
  if (type.kind === 'enumeration') {
    return type.literals.findIndex((literal) => trimmed === `${type.name}.${literal}`) + 1 || undefined;
  }
  if (!splitQuantity(trimmed)) return undefined;
  const value = enteredValue(trimmed, parameter, units);
  if (type.kind === 'Integer' && !Number.isInteger(value)) {
    fail('invalid-value', `'${name}' is an Integer, and ${trimmed} is not a whole number.`);
  }
  return value;
}

/** Modelica source has no units, so a quantity becomes a number in the parameter's own. */
export function sourceText(text: string, parameter: ResultVariable, units: UnitTable): string {
  const isQuantity = splitQuantity(text) && (parameter.type.kind === 'Real' || parameter.type.kind === 'Integer');
  if (isQuantity) return String(literalValue(text, parameter, units));
  if (!parseExpression(ENTERED_TEXT, text).expression) fail('invalid-value', `'${text}' is no Modelica expression.`);
  return text.trim();
}

export function enteredSettings(entered: RunRequest['settings'], units: UnitTable): Partial<ExperimentSettings> {
  const numberOf = (text: string | undefined, name: string, unit = 's'): number | undefined =>
    text === undefined ? undefined : enteredValue(text, { name, unit }, units);
  return {
    startTime: numberOf(entered.startTime, 'Start time'),
    stopTime: numberOf(entered.stopTime, 'Stop time'),
    interval: numberOf(entered.interval, 'Output interval'),
    tolerance: numberOf(entered.tolerance, 'Tolerance', '1'),
    solver: SOLVERS.find((name) => name === entered.solver),
  };
}
