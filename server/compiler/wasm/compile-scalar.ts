// Scalar expressions become self-contained code that leaves one value on the stack.
import { isArrayBuiltin } from '../../../language/evaluation/array-algebra';
import { MAX_MULTIPLIED_EXPONENT } from '../../../language/evaluation/elementary';
import type { Binary, BuiltinCall, Expr, Relation } from '../../../language/typed/expression';
import { choose, type Code, F64, I32, select, when } from '../../numerics/wasm/code';
import { f64, i32 } from '../../numerics/wasm/instructions';
import { arrayBuiltin } from './array-builtins';
import { scalarCall } from './compile-call';
import { evaluateInHost, operandOf } from './compile-operand';
import { CELL_BYTES } from './compiled-program';
import type { Frame } from './frame';
import { scalarOperand, type ScalarOperand } from './operands';

const ARITHMETIC = { '+': f64.add, '-': f64.sub, '*': f64.mul, '/': f64.div };
const COMPARISONS = { '<': f64.lt, '<=': f64.le, '>': f64.gt, '>=': f64.ge, '==': f64.eq, '<>': f64.ne };

export function scalar(frame: Frame, expr: Expr): Code {
  frame.size++;
  const { module } = frame;
  switch (expr.kind) {
    case 'number':
      return f64.const(expr.value);
    case 'string':
      return f64.const(module.stringHandle(expr.value));
    case 'variable':
      return f64.load(0, module.program.slotOf(expr.variable) * CELL_BYTES);
    case 'time':
      return f64.load(0, module.program.timeSlot * CELL_BYTES);
    case 'unary':
      // Subtracting gives no negative zero, which `atan2` would tell apart.
      return f64.sub(expr.operator === 'not' ? 1 : 0, scalar(frame, expr.operand));
    case 'binary':
      return expr.type.kind === 'String' ? inHost(frame, expr) : binary(frame, expr);
    case 'relation':
      return f64.fromI32(relation(frame, expr));
    case 'if':
      return choose(F64, condition(frame, expr.condition), scalar(frame, expr.then), scalar(frame, expr.otherwise));
    case 'builtin':
      return builtin(frame, expr);
    case 'call':
      return frame.capture(() => scalarCall(frame, expr));
    default:
      return frame.capture(() => (operandOf(frame, expr) as ScalarOperand).value);
  }
}

/** A Boolean as an i32. */
export function condition(frame: Frame, expr: Expr): Code {
  if (expr.kind === 'relation') return relation(frame, expr);
  if (expr.kind === 'unary') return i32.eqz(condition(frame, expr.operand));
  if (expr.kind !== 'binary') return f64.ne(scalar(frame, expr), 0);
  const [left, right] = [condition(frame, expr.left), condition(frame, expr.right)];
  return expr.operator === 'and' ? choose(I32, left, right, i32.const(0)) : choose(I32, left, i32.const(1), right);
}

function inHost(frame: Frame, expr: Expr): Code {
  return frame.capture(() => (evaluateInHost(frame, expr) as ScalarOperand).value);
}

function relation(frame: Frame, expr: Relation): Code {
  const { operator, left, right } = expr;
  // Equal strings have one handle, but handles have no order.
  if (left.type.kind === 'String' && operator !== '==' && operator !== '<>') return f64.ne(inHost(frame, expr), 0);
  return COMPARISONS[operator](scalar(frame, left), scalar(frame, right));
}

const isSum = (expr: Expr): expr is Binary & { operator: '+' | '-' } =>
  expr.kind === 'binary' && (expr.operator === '+' || expr.operator === '-');

function binary(frame: Frame, expr: Binary): Code {
  const { operator, left, right } = expr;
  if (operator === 'and' || operator === 'or') return f64.fromI32(condition(frame, expr));
  if (operator === '^') return frame.capture(() => power(frame, left, right));
  if (!isSum(expr) || !isSum(left)) return ARITHMETIC[operator](scalar(frame, left), scalar(frame, right));
  // A sum may have more terms than the call stack has room for.
  const steps: Code[] = [];
  let first: Expr = expr;
  for (; isSum(first); first = first.left) steps.push(ARITHMETIC[first.operator]([], scalar(frame, first.right)));
  return [scalar(frame, first), steps.reverse()];
}

function power(frame: Frame, base: Expr, exponent: Expr): Code {
  const value = exponent.kind === 'number' ? exponent.value : NaN;
  if (value === 0.5) return f64.sqrt(scalar(frame, base));
  if (!Number.isInteger(value) || value === 0 || Math.abs(value) > MAX_MULTIPLIED_EXPONENT) {
    return frame.module.math('pow', [scalar(frame, base), scalar(frame, exponent)]);
  }
  // The same products as `pow` would form.
  const factors: Code[] = [];
  let x = frame.hold(scalar(frame, base));
  for (let n = Math.abs(value); n > 0; n >>= 1) {
    if (n & 1) factors.push(x);
    if (n > 1) x = frame.hold(f64.mul(x, x));
  }
  const product = factors.reduce((a, b) => f64.mul(a, b));
  return value > 0 ? product : f64.div(1, product);
}

function builtin(frame: Frame, expr: BuiltinCall): Code {
  const { name } = expr;
  if (isArrayBuiltin(name)) return frame.capture(() => (arrayBuiltin(frame, name, expr) as ScalarOperand).value);
  const argument = (position: number): Code => scalar(frame, expr.args[position]);
  switch (name) {
    case 'abs':
    case 'sqrt':
    case 'ceil':
    case 'floor':
      return f64[name](argument(0));
    case 'integer':
      return f64.floor(argument(0));
    case 'min':
    case 'max':
      return expr.type.kind === 'String' ? inHost(frame, expr) : f64[name](argument(0), argument(1));
    case 'div':
      return f64.trunc(f64.div(argument(0), argument(1)));
    case 'smooth':
      return argument(1);
    case 'homotopy':
      return argument(0);
    case 'sin':
    case 'cos':
    case 'tan':
    case 'asin':
    case 'acos':
    case 'atan':
    case 'atan2':
    case 'sinh':
    case 'cosh':
    case 'tanh':
    case 'exp':
    case 'log':
    case 'log10':
      return frame.module.math(
        name,
        expr.args.map((arg) => scalar(frame, arg)),
      );
    case 'sign':
    case 'mod':
    case 'rem':
    case 'semiLinear':
    case 'convert':
      return frame.capture(() => withRepeatedArgument(frame, expr, frame.hold(argument(0))));
    default:
      return inHost(frame, expr);
  }
}

function withRepeatedArgument(frame: Frame, expr: BuiltinCall, x: Code): Code {
  const { name, type, args } = expr;
  switch (name) {
    case 'sign':
      return select(f64.gt(f64.abs(x), 0), f64.copysign(1, x), x);
    case 'semiLinear':
      return f64.mul(x, select(f64.ge(x, 0), scalar(frame, args[1]), scalar(frame, args[2])));
    case 'convert': {
      if (type.kind !== 'enumeration') return x;
      // The evaluator words the fault.
      const fault = frame.capture(() => void evaluateInHost(frame, expr, [scalarOperand(x)]));
      return [when(i32.eqz(i32.and(f64.ge(x, 1), f64.le(x, type.literals.length))), fault), x];
    }
    default: {
      const y = frame.hold(scalar(frame, args[1]));
      return f64.sub(x, f64.mul((name === 'mod' ? f64.floor : f64.trunc)(f64.div(x, y)), y));
    }
  }
}
