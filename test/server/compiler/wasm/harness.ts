import { DiagnosticError } from '../../../../language/diagnostics';
import { execute } from '../../../../language/evaluation/evaluate';
import type { Statement } from '../../../../language/typed/statement';
import type { Externals } from '../../../../language/typed/value';
import { compileProgram } from '../../../../server/compiler/wasm/compile-program';
import { instantiateProgram } from '../../../../server/compiler/wasm/instantiate';
import { flatModelOf } from '../../../support/flatten-text';

type Values = Record<string, number | string>;

/** The values of all variables, or the code of the fault. */
function outcomeOf(run: () => Values): Values | string {
  try {
    return run();
  } catch (problem) {
    if (problem instanceof DiagnosticError) return problem.diagnostic.code;
    throw problem;
  }
}

/** Runs the algorithm section of a model, both as generated code and in the evaluator. Variables start at 0 or as given. */
export function prepare(modelBody: string, externals: Externals = { find: () => undefined }) {
  const { variables, equations } = flatModelOf(modelBody);
  const body: Statement[] = equations.flatMap((each) => (each.kind === 'algorithm' ? each.statements : []));
  const slots = new Map(variables.map((variable, slot) => [variable, slot + 1]));
  const program = compileProgram({
    slotCount: slots.size + 1,
    slotOf: (variable) => slots.get(variable)!,
    timeSlot: 0,
    routines: [{ body }],
    hostFunctions: [],
  });
  const warnings: string[] = [];
  const instance = instantiateProgram(structuredClone(program), {
    hostFunctions: [],
    externals,
    warn: ({ message }) => warnings.push(message),
    terminate: () => {},
  });
  const compiled = (given: Values = {}) =>
    outcomeOf(() => {
      for (const [{ name }, slot] of slots) instance.slots[slot] = (given[name] as number) ?? 0;
      instance.routines[0]();
      const valueOf = (type, slot) => (type.kind === 'String' ? instance.stringAt(slot) : instance.slots[slot]);
      return Object.fromEntries([...slots].map(([{ name, type }, slot]) => [name, valueOf(type, slot)]));
    });
  const evaluated = (given: Values = {}) =>
    outcomeOf(() => {
      const values = Object.fromEntries(
        variables.map(({ name, type }) => [name, given[name] ?? (type.kind === 'String' ? '' : 0)]),
      );
      execute(body, {
        externals,
        valueOf: ({ name }) => values[name],
        assign: ({ name }, value) => (values[name] = value as number),
      });
      return values;
    });
  return { program, instance, warnings, compiled, evaluated };
}
