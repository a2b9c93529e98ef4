// Values that the user gives on top of a model.
import type { CheckContext } from '../../language/check/check-types';
import { type Diagnostic, fail, type SourceRange } from '../../language/diagnostics';
import { located } from '../../language/evaluation/evaluation-context';
import type { FlattenOptions } from '../../language/flat/flat-model';
import type { ClassScope } from '../../language/instance/environment';
import { instantiate } from '../../language/instance/instantiate';
import { parseExpression } from '../../language/syntax/parse';
import type { Expression } from '../../language/syntax/tree';
import { enteredValue, splitQuantity } from '../../language/units/quantity';
import { didYouMean } from './choose-model';

/** By flat name: a number, a Boolean, a Modelica expression, or a number with a unit. */
export type ParameterValues = Readonly<Record<string, string | number | boolean>>;
export type NamedExpressions = NonNullable<FlattenOptions['overrides']>;

/** The "file" of expressions that come from no file. A diagnostic there is moved to the model's name. */
export const ENTERED_TEXT = '<entered>';

/** Entered text has no line to show, so the message has to say that the fault is in it. */
export function awayFromEnteredText(diagnostic: Diagnostic, modelName: SourceRange): Diagnostic {
  const { range, related, message } = diagnostic;
  if (!range || range.file === ENTERED_TEXT) return { ...diagnostic, range: modelName };
  if (related?.[0]?.range.file !== ENTERED_TEXT) return diagnostic;
  return { ...diagnostic, message: message.replace(/^In /, 'In the value given for '), related: related.slice(1) };
}

export function parseEntered(name: string, text: string): { name: string; value: Expression } {
  const { expression, diagnostics } = parseExpression(ENTERED_TEXT, text);
  if (!expression)
    fail('usage', `'${text}', given for '${name}', is no Modelica expression. ${diagnostics[0]?.message ?? ''}`);
  return { name, value: expression };
}

const hasUnit = (text: string): boolean =>
  splitQuantity(text)?.unit !== undefined &&
  (/^\s*\S+\s+1\//.test(text) || !parseExpression(ENTERED_TEXT, text).expression);

/** A value with a unit needs its parameter's unit, which takes an instantiation of its own. */
export function resolveOverrides(context: CheckContext, scope: ClassScope, values: ParameterValues): NamedExpressions {
  const entries = Object.entries(values).map(([name, value]) => ({ name: name.trim(), text: String(value) }));
  const plain = entries.filter(({ text }) => !hasUnit(text)).map(({ name, text }) => parseEntered(name, text));
  if (plain.length === entries.length) return plain;
  const { environment, externals, checkpoint, unitTable } = context;
  const { model } = instantiate(environment, scope, { overrides: plain, checkOnly: true, externals, checkpoint });
  const converted = entries
    .filter(({ text }) => hasUnit(text))
    .map(({ name, text }) => {
      // Flattening will say what is wrong with the model.
      if (!model) return parseEntered(name, String(splitQuantity(text)!.value));
      const variable = model.variables.find((each) => each.name === name.replace(/\.start$/, ''));
      if (!variable) {
        const hint = didYouMean(
          name,
          model.variables.map((each) => each.name),
        );
        fail(
          'unresolved-name',
          `${scope.qualifiedName} has no scalar parameter '${name}'.${hint}`,
          scope.definition.nameRange,
        );
      }
      try {
        return parseEntered(name, String(enteredValue(text, { name, ...variable.attributes }, unitTable)));
      } catch (thrown) {
        throw located(thrown, variable.range);
      }
    });
  return [...plain, ...converted];
}
