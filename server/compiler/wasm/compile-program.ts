import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachChild, forEachExpression } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { call, type Code, type FunctionHandle } from '../../numerics/wasm/code';
import { compileStatement } from './compile-statement';
import type { CompiledProgram } from './compiled-program';
import { Frame } from './frame';
import { ModuleContext } from './module-context';
import type { Program, Routine } from './program';
import { compileRolledLoop, type RolledLoop, rollStatements } from './roll-statements';
import { NotCompilable } from './shapes';

export type { CompiledProgram } from './compiled-program';

/** Expression nodes in one function. The optimizing compiler takes more than linear time in a function's size. */
const PART_SIZE = 1500;

export function compileProgram(program: Program): CompiledProgram {
  const module = new ModuleContext(program);
  const needsGuard = program.routines.map((routine, position) => {
    const compiled = compileRoutine(module, routine);
    module.builder.export(String(position), compiled.handle);
    return compiled.needsGuard;
  });
  return {
    module: new WebAssembly.Module(module.builder.encode()),
    slotCount: program.slotCount,
    timeSlot: program.timeSlot,
    constants: module.constants.contents().slice(),
    strings: [...module.strings.keys()],
    operations: module.operations,
    hostFunctionNames: program.hostFunctions.map((host) => host.name),
    usesStack: module.usesStack,
    needsGuard,
  };
}

function compileRoutine(module: ModuleContext, routine: Routine): { handle: FunctionHandle; needsGuard: boolean } {
  const { builder } = module;
  const body = rollStatements(routine.body, module.program);
  const parts: FunctionHandle[] = [];
  let needsGuard = false;
  for (let next = 0; next < body.length;) {
    const frame = new Frame(module);
    const code: Code[] = [];
    while (next < body.length && frame.size < PART_SIZE) code.push(compileStep(frame, body[next++]));
    parts.push(builder.declare([], []));
    builder.define(parts.at(-1)!, frame.locals, code);
    needsGuard ||= frame.needsGuard;
  }
  const handle = parts.length === 1 ? parts[0] : builder.add([], [], () => parts.map((part) => call(part)));
  return { handle, needsGuard };
}

function compileStep(frame: Frame, step: Statement | RolledLoop): Code {
  try {
    return 'columns' in step ? compileRolledLoop(frame, step) : compileStatement(frame, step);
  } catch (problem) {
    if (!(problem instanceof NotCompilable)) throw problem;
    frame.range = frame.breakLabel = undefined;
    return ('columns' in step ? step.statements : [step]).map((statement) => interpret(frame.module, statement));
  }
}

function interpret(module: ModuleContext, statement: Statement): Code {
  const slots = new Map<Variable, number>();
  const visit = (expr: Expr): void => {
    if (expr.kind === 'variable') slots.set(expr.variable, module.program.slotOf(expr.variable));
    else forEachChild(expr, visit);
  };
  forEachExpression([statement], visit);
  return module.operate({ action: { kind: 'execute', statement, slots }, inputs: [], outputs: [] }, []);
}
