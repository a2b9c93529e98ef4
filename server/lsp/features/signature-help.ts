import type { SignatureHelp } from 'vscode-languageserver';
import { cursorAt } from '../names/cursor';
import { descriptionOf, inputsOf, outputsOf, parameterText } from '../names/describe';
import { resolvePath } from '../names/occurrences';
import type { Target } from '../names/targets';
import { BUILTINS } from '../names/vocabulary';
import { frameAt, type Source } from '../source';

interface Callable {
  readonly parameters: readonly { readonly name: string; readonly label: string; readonly documentation?: string }[];
  readonly result?: string;
  readonly documentation?: string;
}

export function signatureAt(source: Source, offset: number): SignatureHelp | undefined {
  const call = cursorAt(source, offset)?.levels.findLast(({ kind }) => kind === 'call');
  const callable = call && callableOf(resolvePath(frameAt(source, offset), call.head));
  if (!callable) return undefined;

  let label = `${call.head.at(-1)}(`;
  const parameters = callable.parameters.map((parameter, at) => {
    const start = (label += at > 0 ? ', ' : '').length;
    label += parameter.label;
    return { label: [start, label.length] as [number, number], documentation: parameter.documentation };
  });
  label += callable.result ? `) → ${callable.result}` : ')';
  const named = call.isInValue ? callable.parameters.findIndex(({ name }) => name === call.names[0]?.[0]) : -1;
  const last = callable.parameters.at(-1)?.name === '...' ? parameters.length - 1 : Infinity;
  return {
    signatures: [{ label, parameters, documentation: callable.documentation }],
    activeSignature: 0,
    activeParameter: named >= 0 ? named : Math.min(call.earlier.length, last),
  };
}

function callableOf(target: Target | undefined): Callable | undefined {
  if (target?.kind === 'builtin') {
    const { parameters, description } = BUILTINS.get(target.name)!;
    return parameters && { parameters: parameters.map((name) => ({ name, label: name })), documentation: description };
  }
  if (target?.kind !== 'class' || !(target.isFunction || target.restriction.endsWith('record'))) return undefined;
  return {
    parameters: inputsOf(target).map((input) => ({
      name: input.name,
      label: parameterText(input),
      documentation: descriptionOf(input),
    })),
    result: target.isFunction ? outputsOf(target).map(parameterText).join(', ') : undefined,
    documentation: descriptionOf(target),
  };
}
