import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { block, branch, type Code, I32, loop, NOTHING, when } from '../../numerics/wasm/code';
import { i32 } from '../../numerics/wasm/instructions';
import { assignTo, compileAssignment } from './assignment';
import { callResults } from './compile-call';
import { passingOperand } from './compile-operand';
import { condition } from './compile-scalar';
import { MAX_LOOP_PASSES } from './compiled-program';
import type { Frame } from './frame';
import { inLocal, operate } from './operands';
import { sequenceOf } from './sequences';
import { NotCompilable } from './shapes';

type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

export function compileStatements(frame: Frame, statements: readonly Statement[]): Code {
  return statements.map((statement) => compileStatement(frame, statement));
}

export function compileStatement(frame: Frame, statement: Statement): Code {
  const outer = frame.range;
  frame.range = statement.range ?? outer;
  const code = frame.statement(() => write(frame, statement));
  frame.range = outer;
  return code;
}

function write(frame: Frame, statement: Statement): Code | void {
  switch (statement.kind) {
    case 'assign':
      return compileAssignment(frame, statement.target, statement.value);
    case 'call': {
      const results = callResults(frame, statement.call);
      return statement.targets.forEach((target, i) => target && assignTo(frame, target, results[i]));
    }
    case 'if':
      return statement.branches.reduceRight(
        (otherwise: Code | undefined, { condition: test, body }) =>
          when(condition(frame, test), compileStatements(frame, body), otherwise),
        statement.otherwise.length > 0 ? compileStatements(frame, statement.otherwise) : undefined,
      );
    case 'for':
      return breakable(frame, () => forLoop(frame, statement));
    case 'while':
      return breakable(frame, () => whileLoop(frame, statement));
    case 'break':
    case 'return': {
      const label = statement.kind === 'break' ? frame.breakLabel : frame.returnLabel;
      return label ? branch(label) : NOTHING;
    }
    case 'assert': {
      const failure = report(frame, statement.level === 'error' ? 'assertion' : 'warning', statement.message);
      return when(i32.eqz(condition(frame, statement.condition)), failure);
    }
    case 'terminate':
      return report(frame, 'terminate', statement.message);
    default:
      throw new NotCompilable();
  }
}

function report(frame: Frame, kind: 'assertion' | 'warning' | 'terminate', message: Expr): Code {
  return frame.capture(() => void operate(frame, { kind }, [passingOperand(frame, message)], [message.type], []));
}

function breakable(frame: Frame, writeLoop: () => Code | void): Code {
  const outer = frame.breakLabel;
  const code = block((exit) => {
    frame.breakLabel = exit;
    return frame.capture(writeLoop);
  });
  frame.breakLabel = outer;
  return code;
}

function forLoop(frame: Frame, { index, values, body }: StatementOf<'for'>): void {
  const { count, at } = sequenceOf(frame, values, true);
  frame.repeat(count, (i) => {
    const value = at(i);
    frame.bindings.set(index, value.kind === 'scalar' ? inLocal(frame.hold(value.value)) : value);
    frame.emit(compileStatements(frame, body));
  });
}

function whileLoop(frame: Frame, statement: StatementOf<'while'>): Code {
  const passes = frame.hold(i32.const(0), I32);
  const test = frame.scoped(() => condition(frame, statement.condition));
  const count = when(i32.gt(passes.tee(i32.add(passes, 1)), MAX_LOOP_PASSES), frame.fault('endless-loop', []));
  return loop((again) => when(test, [count, compileStatements(frame, statement.body), branch(again)]));
}
