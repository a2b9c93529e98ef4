// Carries out what generated code leaves to JavaScript: faults, strings, external functions, and the evaluator.
import { fail, warning } from '../../../language/diagnostics';
import { checkSubscript, rangeLength } from '../../../language/evaluation/array-algebra';
import { callFunction, evaluate, execute, NO_VARIABLES } from '../../../language/evaluation/evaluate';
import { type EvaluationContext, located } from '../../../language/evaluation/evaluation-context';
import { checkedCount } from '../../../language/evaluation/limits';
import type { ExternalFunction, Value } from '../../../language/typed/value';
import { type CompiledProgram, type HostAction, type HostOperation, MAX_LOOP_PASSES } from './compiled-program';
import type { ProgramHost } from './program';
import { failForMemory, type ProgramMemory } from './program-memory';
import { isScalar } from './shapes';

/** Takes the number of the operation, followed by its arguments. */
type Operation = (numbers: readonly number[]) => number | number[] | undefined;

export class HostOperations {
  private readonly prepared: (Operation | undefined)[];
  private readonly context: EvaluationContext;

  constructor(
    private readonly program: CompiledProgram,
    private readonly memory: ProgramMemory,
    private readonly host: ProgramHost,
  ) {
    this.prepared = program.operations.map(() => undefined);
    this.context = {
      ...NO_VARIABLES,
      externals: { find: (name) => this.findExternal(name) },
      allowSideEffects: true,
      maxSteps: MAX_LOOP_PASSES,
      warn: (message, range) => host.warn(warning('assertion', message, range)),
    };
  }

  readonly operate = (...numbers: number[]): ReturnType<Operation> => {
    const position = numbers[0];
    try {
      return (this.prepared[position] ??= this.prepare(this.program.operations[position]))(numbers);
    } catch (problem) {
      throw located(problem, this.program.operations[position].range);
    }
  };

  private findExternal(name: string): ExternalFunction | undefined {
    const callback = this.host.hostFunctions[this.program.hostFunctionNames.indexOf(name)];
    if (!callback) return this.host.externals.find(name);
    return { hasSideEffects: true, call: (args) => callback(...(args as number[])) ?? undefined };
  }

  private prepare(operation: HostOperation): Operation {
    const { memory } = this;
    const { action, inputs, outputs } = operation;
    if (action.kind === 'external' && action.written.length === 0 && [...inputs, ...outputs].every(isScalar)) {
      // Table look-ups come this way, many times in each step.
      const external = this.external(action);
      return (numbers) => {
        const args: Value[] = [];
        for (let i = 0; i < inputs.length; i++) args.push(memory.scalarOf(numbers[i + 1], inputs[i]));
        return memory.cellOf(external.call(args) ?? 0);
      };
    }
    return (numbers) => {
      let next = 1;
      const args = inputs.map((shape) => memory.decode(shape, () => numbers[next++]));
      const values = this.perform(operation, args);
      const results: number[] = [];
      outputs.forEach((shape, i) => memory.encode(shape, values![i], results));
      return results.length > 1 ? results : results[0];
    };
  }

  private external({ name, caller }: Extract<HostAction, { kind: 'external' }>): ExternalFunction {
    const external = this.host.externals.find(name);
    return external ?? fail('unsupported', `The external function '${name}' of ${caller} is not supported.`);
  }

  private perform({ action, range }: HostOperation, args: Value[]): Value[] | void {
    const [a, b] = args as number[];
    switch (action.kind) {
      case 'subscript':
        return checkSubscript(a, b);
      case 'sizes':
        return fail('type-mismatch', `The array sizes ${a} and ${b} must be equal here.`);
      case 'step':
        return void rangeLength(0, 0, 0);
      case 'array-size':
        return void checkedCount([a]);
      case 'memory':
        return failForMemory();
      case 'endless-loop':
        return fail('limit', `A loop did not end within ${MAX_LOOP_PASSES} passes.`);
      case 'assertion':
        return fail('assertion', args[0] as string, range);
      case 'warning':
        return this.context.warn!(args[0] as string, range);
      case 'terminate':
        return this.host.terminate(args[0] as string);
      case 'evaluate':
        return [evaluate(action.expr, { ...this.context, locals: new Map(action.locals.map((l, i) => [l, args[i]])) })];
      case 'call':
        return callFunction(action.callee, args, this.context);
      case 'execute':
        return this.execute(action);
      case 'external': {
        const result = this.external(action).call(args);
        return [...action.written.map((position) => args[position]), result ?? 0];
      }
    }
  }

  private execute({ statement, slots }: Extract<HostAction, { kind: 'execute' }>): void {
    const { memory } = this;
    execute([statement], {
      ...this.context,
      valueOf: (variable) => memory.scalarOf(memory.cells[slots.get(variable)!], variable.type),
      assign: (variable, value) => (memory.cells[slots.get(variable)!] = memory.cellOf(value)),
      valueAtRunTime: (expr) => (expr.kind === 'time' ? memory.cells[this.program.timeSlot] : undefined),
    });
  }
}
