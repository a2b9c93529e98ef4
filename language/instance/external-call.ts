// The `external` clause of a function (specification 12.9).
import { fail } from '../diagnostics';
import { isBuiltinFunction, typeBuiltin } from '../evaluation/type-builtins';
import type { ExternalClause } from '../syntax/tree';
import { builtin, integer, localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { ExternalCall, Local } from '../typed/function';
import type { Statement } from '../typed/statement';
import { INTEGER, sizesOf } from '../typed/types';
import type { FunctionInstance } from './functions';
import { localOf } from './locals';
import type { Typer } from './typer';

const LANGUAGES = /^(C|C\d\d|FORTRAN 77|builtin)$/;
/** Functions of C's own library that mean what the built-in function of that name means. */
const SAME_IN_C = new Set('sin cos tan asin acos atan atan2 sinh cosh tanh exp log log10 sqrt ceil floor'.split(' '));

/** Specification 12.9.1.2: each component in order, an array followed by its sizes. */
function defaultArguments({ node }: FunctionInstance, result: Local | undefined): Expr[] {
  return node.declaredComponents.flatMap((component) => {
    const local = localOf(component);
    if (local === result) return [];
    const whole = localReference(local);
    return [whole, ...sizesOf(local.type).map((_, i) => builtin('size', [whole, integer(i + 1)], INTEGER))];
  });
}

function resultOf({ call }: ExternalClause, { typed: { outputs } }: FunctionInstance, typer: Typer): Local | undefined {
  if (!call) return outputs.length === 1 && outputs[0].type.kind !== 'array' ? outputs[0] : undefined;
  if (!call.result) return undefined;
  const result = typer.type(call.result);
  if (result.kind === 'local' && result.type.kind !== 'array') return result.local;
  return fail(
    'restriction',
    'The result of an external call must be a scalar output of the function.',
    call.result.range,
  );
}

export function typeExternal(
  clause: ExternalClause,
  instance: FunctionInstance,
  typer: Typer,
): { external?: ExternalCall; statements?: Statement[] } {
  const { language = 'C', call, range } = clause;
  if (!LANGUAGES.test(language)) {
    fail('restriction', `"${language}" is no external language: Modelica has "C", "FORTRAN 77" and "builtin".`, range);
  }
  const name = call?.name ?? typer.frame.definition.name;
  const result = resultOf(clause, instance, typer);
  const args = call ? call.arguments.map((argument) => typer.type(argument)) : defaultArguments(instance, result);
  const isBuiltin = language === 'builtin' ? isBuiltinFunction(name) : SAME_IN_C.has(name) && !clause.annotation;
  if (!isBuiltin || !result) return { external: { language, name, args, result } };
  const value = typeBuiltin(name, args, [], typer.context(range));
  return { statements: [{ kind: 'assign', target: localReference(result), value, range }] };
}
