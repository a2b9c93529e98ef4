// The `experiment` annotation (specification 18.4).
import { warning } from '../diagnostics';
import type * as syntax from '../syntax/tree';
import type { Experiment } from './flat-model';
import type { Problems } from './problems';

const SETTINGS = new Map<string, keyof Experiment>([
  ['StartTime', 'startTime'],
  ['StopTime', 'stopTime'],
  ['Interval', 'interval'],
  ['Tolerance', 'tolerance'],
]);

/** NaN for anything but arithmetic on numbers. */
function numberOf(expression: syntax.Expression): number {
  if (expression.kind === 'number') return expression.value;
  if (expression.kind === 'unary') return (expression.operator === '-' ? -1 : 1) * numberOf(expression.operand);
  if (expression.kind !== 'binary') return NaN;
  const left = numberOf(expression.left);
  const right = numberOf(expression.right);
  const results: Partial<Record<syntax.BinaryOperator, number>> = {
    '+': left + right,
    '-': left - right,
    '*': left * right,
    '/': left / right,
    '^': left ** right,
  };
  return results[expression.operator] ?? NaN;
}

/** `definitions` are the model's class and then those it extends; the first to state a setting decides it. */
export function readExperiment(definitions: readonly syntax.ClassDefinition[], problems: Problems): Experiment {
  const experiment: Partial<Record<keyof Experiment, number>> = {};
  for (const { content } of definitions) {
    for (const argument of content.annotation
      ?.find('experiment')
      .flatMap((entry) => entry.modification?.arguments ?? []) ?? []) {
      if (argument.kind !== 'modify' || !argument.modification?.value) continue;
      const { name } = argument.name.parts[0];
      const setting = SETTINGS.get(name);
      if (!setting) continue;
      const value = numberOf(argument.modification.value);
      if (Number.isFinite(value)) experiment[setting] ??= value;
      else
        problems.add(
          warning(
            'annotation',
            `${name} in the experiment annotation is ignored, since it is not a number.`,
            argument.range,
          ),
        );
    }
  }
  return experiment;
}
