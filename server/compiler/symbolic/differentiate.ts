// Derivatives of expressions. Zero is `undefined` here, which also serves for arrays whose size is not known.
import { expand } from '../../../language/evaluation/expand';
import { hasKnownSizes } from '../../../language/evaluation/values';
import { builtin, ONE, real, relation, ZERO } from '../../../language/typed/build';
import type { Binary, BuiltinCall, Call, Expr } from '../../../language/typed/expression';
import type { Local } from '../../../language/typed/function';
import { arrayOf, REAL, sizesOf, type RecordType } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { holdsReal, NotDifferentiable, zeroLike, type Direction } from './derivative-values';
import { differentiateCall } from './differentiate-function';
import { add, choose, divide, isZero, multiply, negate, power, simplifyNode, subtract } from './simplify';

/** The derivative by one variable, with all others held. Undefined where it cannot be formed. */
export function partialDerivative(expr: Expr, variable: Variable): Expr | undefined {
  const ofLeaf = (leaf: Expr): Expr | undefined =>
    leaf.kind === 'variable' && leaf.variable === variable ? ONE : undefined;
  try {
    return new Differentiator({ ofLeaf, isTotal: false }).orZero(expr);
  } catch (problem) {
    if (problem instanceof NotDifferentiable) return undefined;
    throw problem;
  }
}

type Slope = Expr | undefined;

const plus = (a: Slope, b: Slope): Slope => (a && b ? add(a, b) : (a ?? b));
const minus = (a: Slope, b: Slope): Slope => (a && b ? subtract(a, b) : (a ?? (b && negate(b))));
const square = (x: Expr): Expr => power(x, real(2));
const apply = (name: BuiltinCall['name'], x: Expr): Expr => builtin(name, [x], arrayOf(REAL, sizesOf(x.type)));

/** For the functions of one argument: the derivative, from the argument, its derivative and the function's value. */
const CHAIN_RULES: Partial<Record<BuiltinCall['name'], (x: Expr, dx: Expr, value: Expr) => Expr>> = {
  abs: (x, dx) =>
    x.type.kind === 'array' ? multiply(apply('sign', x), dx) : choose(relation('>=', x, ZERO), dx, negate(dx)),
  sqrt: (_, dx, value) => divide(dx, multiply(real(2), value)),
  sin: (x, dx) => multiply(apply('cos', x), dx),
  cos: (x, dx) => negate(multiply(apply('sin', x), dx)),
  tan: (x, dx) => divide(dx, square(apply('cos', x))),
  asin: (x, dx) => divide(dx, apply('sqrt', subtract(ONE, square(x)))),
  acos: (x, dx) => negate(divide(dx, apply('sqrt', subtract(ONE, square(x))))),
  atan: (x, dx) => divide(dx, add(ONE, square(x))),
  sinh: (x, dx) => multiply(apply('cosh', x), dx),
  cosh: (x, dx) => multiply(apply('sinh', x), dx),
  tanh: (_, dx, value) => multiply(subtract(ONE, square(value)), dx),
  exp: (_, dx, value) => multiply(value, dx),
  log: (x, dx) => divide(dx, x),
  log10: (x, dx) => divide(dx, multiply(real(Math.LN10), x)),
};

const PIECEWISE_CONSTANT = new Set(['sign', 'div', 'ceil', 'floor', 'integer', 'pre', 'identity', 'size']);
const BILINEAR = new Set(['cross', 'outerProduct', 'matrixProduct']);
/** Linear in their Real arguments. The others give sizes and dimensions. */
const LINEAR = new Set([
  ...['fill', 'diagonal', 'linspace', 'cat', 'promote', 'scalar', 'vector', 'matrix', 'transpose', 'symmetric'],
  ...['skew', 'sum', 'homotopy', 'convert'],
]);

function isSizeArgument(name: string, position: number): boolean {
  if (name === 'cat') return position === 0;
  return name === 'linspace' ? position === 2 : (name === 'fill' || name === 'promote') && position > 0;
}

export class Differentiator {
  /** By arguments and output, so that the derivatives of picks from one call share one call too. */
  private slopesOfCalls?: Map<readonly Expr[], Map<Local, Slope>>;

  constructor(readonly direction: Direction) {}

  orZero(expr: Expr): Expr {
    return this.of(expr) ?? zeroLike(expr);
  }

  /** Throws `NotDifferentiable`. */
  of(expr: Expr): Slope {
    if (expr.kind === 'number' || !holdsReal(expr.type)) return undefined;
    const slope = this.ofNode(expr);
    return slope && isZero(slope) ? undefined : slope;
  }

  private ofNode(expr: Expr): Slope {
    switch (expr.kind) {
      case 'variable':
      case 'local':
      case 'time':
        return this.direction.ofLeaf(expr);
      case 'unary':
        return minus(undefined, this.of(expr.operand));
      case 'binary':
        return this.ofBinary(expr);
      case 'if': {
        const branches = this.ofAll([expr.then, expr.otherwise]);
        return branches && simplifyNode({ ...expr, then: branches[0], otherwise: branches[1] });
      }
      case 'builtin':
        return this.ofBuiltin(expr);
      case 'call':
        return this.ofCall(expr);
      case 'closure-call':
        if (this.direction.isInFunction || this.ofAll(expr.args)) {
          throw new NotDifferentiable('a function that is passed as an argument');
        }
        return undefined;
      case 'array': {
        const elements = this.ofAll(expr.elements);
        return elements && { ...expr, elements };
      }
      case 'record': {
        const declared = (expr.type as RecordType).fields;
        const fields = this.ofAll(expr.fields)?.map((slope, i) =>
          holdsReal(declared[i].type) ? slope : expr.fields[i],
        );
        return fields && { ...expr, fields };
      }
      case 'comprehension': {
        if (this.of(expr.values)) throw new NotDifferentiable('a loop over values that vary');
        const body = this.of(expr.body);
        return body && { ...expr, body };
      }
      case 'index':
      case 'field': {
        const base = this.of(expr.base);
        return base && simplifyNode({ ...expr, base });
      }
      case 'range':
        if (this.ofAll([expr.start, expr.step ?? ONE])) throw new NotDifferentiable('a range that varies');
        return undefined;
      default:
        return undefined;
    }
  }

  /** Undefined where all are zero. */
  private ofAll(list: readonly Expr[]): Expr[] | undefined {
    const slopes = list.map((entry) => this.of(entry));
    return slopes.some(Boolean) ? slopes.map((slope, i) => slope ?? zeroLike(list[i])) : undefined;
  }

  private ofBinary(expr: Binary): Slope {
    const { left, right } = expr;
    const dLeft = this.of(left);
    const dRight = this.of(right);
    if (!dLeft && !dRight) return undefined;
    switch (expr.operator) {
      case '*':
        return plus(dLeft && multiply(dLeft, right), dRight && multiply(left, dRight));
      case '/':
        return divide(minus(dLeft, dRight && multiply(expr, dRight))!, right);
      case '^':
        return plus(
          dLeft && multiply(multiply(right, power(left, subtract(right, ONE))), dLeft),
          dRight && multiply(multiply(expr, simplifyNode(apply('log', left))), dRight),
        );
      default: {
        const slope = (expr.operator === '+' ? plus : minus)(dLeft, dRight)!;
        return slope.type.kind !== 'array' && expr.type.kind === 'array' ? add(zeroLike(expr), slope) : slope;
      }
    }
  }

  private ofBuiltin(expr: BuiltinCall): Slope {
    const { name, args } = expr;
    if (PIECEWISE_CONSTANT.has(name)) return undefined;
    if (name === 'der') return this.direction.ofLeaf(expr);
    const isOfThePast = name === 'delay' || name === 'spatialDistribution';
    if (isOfThePast && !this.direction.isTotal) return undefined;
    if (name === 'spatialDistribution') throw new NotDifferentiable(`'${name}'`);
    const slopes = args.map((arg) => this.of(arg));
    if (!slopes.some(Boolean)) return undefined;
    const [x, y] = args;
    const [dx, dy] = slopes;
    const chainRule = CHAIN_RULES[name];
    if (chainRule) return chainRule(x, dx!, expr);
    if (BILINEAR.has(name)) return plus(dx && { ...expr, args: [dx, y] }, dy && { ...expr, args: [x, dy] });
    if (LINEAR.has(name)) {
      const linear = args.map((arg, i) => (isSizeArgument(name, i) ? arg : (slopes[i] ?? zeroLike(arg))));
      return simplifyNode({ ...expr, args: linear });
    }
    if (name === 'smooth') return dy;
    if (name === 'delay') return dx && multiply({ ...expr, args: args.with(0, dx) }, subtract(ONE, dy ?? ZERO));
    if (name === 'atan2') {
      return divide(minus(dx && multiply(y, dx), dy && multiply(x, dy))!, add(square(x), square(y)));
    }
    if (name === 'mod' || name === 'rem') {
      return minus(dx, dy && multiply(divide(subtract(x, expr), y), dy));
    }
    if (expr.type.kind !== 'array') {
      if (name === 'min' || name === 'max')
        return choose(relation(name === 'min' ? '<' : '>', x, y), dx ?? ZERO, dy ?? ZERO);
      if (name === 'semiLinear') return this.of(multiply(x, choose(relation('>=', x, ZERO), y, args[2])));
    }
    const expanded = args.every((arg) => hasKnownSizes(arg.type)) ? expand(expr) : expr;
    if (expanded.kind === 'builtin' && expanded.name === name) throw new NotDifferentiable(`'${name}'`);
    return this.of(expanded);
  }

  private ofCall(call: Call): Slope {
    let known = this.slopesOfCalls?.get(call.args);
    if (!known) (this.slopesOfCalls ??= new Map()).set(call.args, (known = new Map()));
    const key = call.callee.outputs[call.output];
    if (!known.has(key)) known.set(key, differentiateCall(call, this));
    return known.get(key);
  }
}
