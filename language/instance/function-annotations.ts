// The annotations of functions that the compiler acts on (specification 12.7, 12.8 and 18.3).
import { fail } from '../diagnostics';
import { booleanAnnotation, literalNumber, numberAnnotation } from '../syntax/annotation-values';
import type { Annotation, ElementModification, Expression } from '../syntax/tree';
import type { DerivativeRule, InverseRule, TypedFunction } from '../typed/function';
import type { ClassNode } from './class-node';
import type { Frame } from './frame';
import { functionOf, type FunctionInstance } from './functions';
import { lookUpClass } from './lookup';
import { Typer } from './typer';

type Options = Pick<TypedFunction, 'isImpure' | 'inline' | 'generatesEvents' | 'smoothOrder'>;

/** A function has the annotations of its base classes, unless it states them itself. */
function inherited<T>(
  frames: readonly Frame[],
  read: (annotation: Annotation | undefined) => T | undefined,
): T | undefined {
  for (const { definition } of frames) {
    const value = read(definition.content.annotation);
    if (value !== undefined) return value;
  }
  return undefined;
}

export function optionsOf(node: ClassNode): Options {
  const frames = node.frame.withBases();
  const flag = (name: string): boolean | undefined =>
    inherited(frames, (annotation) => booleanAnnotation(annotation, name));
  const generatesEvents = flag('GenerateEvents');
  const isInlined = flag('Inline') ?? (generatesEvents || undefined);
  const isLate = flag('LateInline') || flag('InlineAfterIndexReduction');
  return {
    isImpure: frames.some(({ definition }) => definition.purity === 'impure'),
    inline: isLate ? 'late' : isInlined === undefined ? undefined : isInlined ? 'always' : 'never',
    generatesEvents,
    smoothOrder: inherited(frames, (annotation) => numberAnnotation(annotation, 'smoothOrder')),
  };
}

function entriesOf({ node }: FunctionInstance, name: string): { frame: Frame; entry: ElementModification }[] {
  for (const frame of node.frame.withBases()) {
    const entries = frame.definition.content.annotation?.find(name) ?? [];
    if (entries.length > 0) return entries.map((entry) => ({ frame, entry }));
  }
  return [];
}

const argumentsOf = ({ modification }: ElementModification): ElementModification[] =>
  modification?.arguments.filter((argument) => argument.kind === 'modify') ?? [];

function inputNamed(instance: FunctionInstance, name: string | undefined, entry: ElementModification): number {
  const position = instance.inputs.findIndex((input) => input.name === name);
  if (position >= 0) return position;
  return fail('unresolved-name', `This annotation must name an input of ${instance.scope.name}.`, entry.range);
}

const nameIn = (value: Expression | undefined): string | undefined =>
  value?.kind === 'reference' ? value.parts[0].name : undefined;

export function derivativeRules(instance: FunctionInstance): DerivativeRule[] {
  return entriesOf(instance, 'derivative').flatMap(({ frame, entry }) => {
    const value = entry.modification?.value;
    if (value?.kind !== 'reference') return [];
    const scope = lookUpClass(value, frame);
    if (!scope.isFunction) fail('type-mismatch', `'${scope.name}' is not a function.`, value.range);
    const named = (name: string): ElementModification[] =>
      argumentsOf(entry).filter((argument) => argument.name.parts[0].name === name);
    // `noDerivative(y = g(x))` is the form of older libraries.
    const inputs = (name: string): number[] =>
      named(name).map((argument) =>
        inputNamed(
          instance,
          nameIn(argument.modification?.value) ?? argumentsOf(argument)[0]?.name.parts[0].name,
          argument,
        ),
      );
    return {
      order: literalNumber(named('order')[0]?.modification?.value) ?? 1,
      callee: functionOf(scope).typed,
      noDerivative: inputs('noDerivative'),
      zeroDerivative: inputs('zeroDerivative'),
    };
  });
}

export function inverseRules(instance: FunctionInstance): InverseRule[] {
  return entriesOf(instance, 'inverse').flatMap(({ frame, entry }) =>
    argumentsOf(entry).flatMap((argument) => {
      const value = argument.modification?.value;
      if (!value) return [];
      return {
        input: inputNamed(instance, argument.name.parts[0].name, argument),
        value: new Typer(frame).type(value),
      };
    }),
  );
}
