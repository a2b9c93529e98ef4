// What the user has typed for a parameter, as a number for the compiled model or as text for the source.
import { fail } from '../../../language/diagnostics';
import type { ClassScope } from '../../../language/instance/environment';
import { frameOf, resolveParts } from '../../../language/instance/navigation';
import { parseExpression } from '../../../language/syntax/parse';
import type { EnumerationType } from '../../../language/typed/types';
import { enteredValue, splitQuantity } from '../../../language/units/quantity';
import type { UnitTable } from '../../../language/units/unit-table';
import type { ResultVariable } from '../../compiler/result-variable';
import { ENTERED_TEXT } from '../../project/overrides';
import type { RunRequest } from '../../protocol/panel';
import { SOLVERS, type ExperimentSettings } from '../../protocol/results';
import { splitName } from '../names';

/** Undefined for an expression, which only a translation can evaluate. Throws for a wrong unit. */
export function literalValue(text: string, parameter: ResultVariable, units: UnitTable): number | undefined {
  const { type, name } = parameter;
  const trimmed = text.trim();
  if (type.kind === 'Boolean') return trimmed === 'true' ? 1 : trimmed === 'false' ? 0 : undefined;
  if (type.kind === 'enumeration') return type.literals.indexOf(trimmed) + 1 || undefined;
  if (!splitQuantity(trimmed)) return undefined;
  const value = enteredValue(trimmed, parameter, units);
  if (type.kind === 'Integer' && !Number.isInteger(value)) {
    fail('invalid-value', `'${name}' is an Integer, and ${trimmed} is not a whole number.`);
  }
  return value;
}

/** The shortest name under which the class can reach an enumeration type (specification 5.3.2). */
function typeNameIn(scope: ClassScope, { name }: EnumerationType): string {
  const parts = splitName(name).map((part) => ({ name: part, range: scope.definition.range }));
  for (let first = parts.length - 1; first >= 0; first--) {
    const members = resolveParts(frameOf(scope), parts.slice(first));
    const [found] = members.splice(parts.length - first - 1);
    const isReachable = members.every((member) => member.kind === 'class' && member.restriction === 'package');
    if (isReachable && found?.kind === 'class' && found.qualifiedName === name)
      return parts
        .slice(first)
        .map((part) => part.name)
        .join('.');
  }
  return fail(
    'usage',
    `${scope.qualifiedName} cannot name the type ${name}, which is not in a package. Edit the value where it is declared.`,
  );
}

/** As it must be written in `scope`. Modelica source has no units, so a quantity becomes a number in the parameter's own. */
export function sourceText(text: string, parameter: ResultVariable, units: UnitTable, scope: ClassScope): string {
  const { type } = parameter;
  if (type.kind === 'enumeration' && type.literals.includes(text)) return `${typeNameIn(scope, type)}.${text}`;
  const isQuantity = splitQuantity(text) && (type.kind === 'Real' || type.kind === 'Integer');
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
