// Decides for each call whether it is evaluated, inlined or kept.
import { DiagnosticError } from '../../../language/diagnostics';
import { callFunction, evaluate, NO_VARIABLES, type EvaluationContext } from '../../../language/evaluation/evaluate';
import { isLiteral, literalOf } from '../../../language/evaluation/values';
import type { Call, Expr } from '../../../language/typed/expression';
import type { Local, TypedFunction } from '../../../language/typed/function';
import { contains, forEachExpression } from '../../../language/typed/traverse';
import type { Externals } from '../../../language/typed/value';
import { holdsReal } from './derivative-values';
import { defineByPartialDerivative } from './differentiate-function';
import { inlineCall } from './inline';
import { createRewrite, type Rewrite } from './rewrite';

/** In nodes for each scalar result. */
const MAX_SIZE_ON_REQUEST = 4000;
const MAX_SIZE_UNASKED = 300;
const MAX_STATEMENTS_UNASKED = 3;
/** Longer work is left to the compiled code, which is many times faster than the evaluator. */
const MAX_EVALUATED_STEPS = 1_000_000;

type Outputs = readonly Expr[] | undefined;

export class CallResolver {
  /** Simplifies, and resolves every call. */
  readonly simplify: Rewrite = createRewrite({ finishCall: (call) => this.resolve(call) });
  private readonly resolved = new Map<readonly Expr[], { callee: TypedFunction; outputs: Outputs }>();
  private readonly beingInlined = new Set<TypedFunction>();
  private readonly tooLong = new Set<TypedFunction>();
  private readonly context: EvaluationContext;

  /** @param isLate Nothing will be differentiated any more, so `derivative` annotations need not be kept. */
  constructor(
    externals: Externals | undefined,
    checkpoint: (() => void) | undefined,
    private readonly isLate = false,
  ) {
    this.context = { ...NO_VARIABLES, externals, checkpoint };
  }

  /** Takes a call whose arguments are simplified. */
  readonly resolve = (call: Call): Expr => {
    const { callee, args } = call;
    if (callee.isImpure || call.type.kind === 'external-object') return call;
    let known = this.resolved.get(args);
    if (known?.callee !== callee) {
      defineByPartialDerivative(callee);
      known = { callee, outputs: args.every(isLiteral) ? this.evaluated(call) : this.inlined(call) };
      this.resolved.set(args, known);
    }
    return known.outputs?.[call.output] ?? call;
  };

  /** A call that fails is kept: it fails again when the model runs, unless a condition keeps it from being made. */
  private evaluated({ callee, args }: Call): Outputs {
    if (this.tooLong.has(callee)) return undefined;
    try {
      const values = args.map((arg) => evaluate(arg, this.context));
      // Each scalar of a parameter array would repeat a call that is left to the run.
      const isScalar = callee.outputs.every(({ type }) => type.kind !== 'array' && type.kind !== 'record');
      const context = isScalar ? { ...this.context, maxSteps: MAX_EVALUATED_STEPS } : this.context;
      return callFunction(callee, values, context).map((value, i) => literalOf(value, callee.outputs[i].type));
    } catch (problem) {
      if (!(problem instanceof DiagnosticError)) throw problem;
      if (problem.diagnostic.code === 'limit') this.tooLong.add(callee);
      return undefined;
    }
  }

  private inlined({ callee, args }: Call): Outputs {
    if (!this.mayInline(callee) || args.some((arg) => contains(arg, isBoundOrImpure))) return undefined;
    const maxSize = callee.inline || callee.generatesEvents ? MAX_SIZE_ON_REQUEST : MAX_SIZE_UNASKED;
    this.beingInlined.add(callee);
    const outputs = inlineCall(callee, args, { maxSize, simplify: this.simplify });
    this.beingInlined.delete(callee);
    return outputs;
  }

  private mayInline(callee: TypedFunction): boolean {
    if (callee.external || this.beingInlined.has(callee)) return false;
    if (callee.generatesEvents) return true;
    if (callee.inline === 'never' || callee.inverses.length > 0) return false;
    const isSimple = callee.body.length <= MAX_STATEMENTS_UNASKED && callee.body.every(({ kind }) => kind === 'assign');
    if (!callee.inline && !isSimple) return false;
    if (this.isLate) return true;
    return callee.derivatives.length > 0 ? isPlainAlgebra(callee) : callee.inline !== 'late' || isPlainAlgebra(callee);
  }
}

const isBoundOrImpure = (node: Expr): boolean =>
  node.kind === 'local' || (node.kind === 'call' && node.callee.isImpure);

const LINEAR_ALGEBRA = new Set(['matrixProduct', 'transpose', 'cross', 'skew', 'outerProduct', 'identity']);

/**
 * Whether the body only adds and multiplies, and uses every input that a `derivative` annotation differentiates.
 * The annotation then says no more than the body, which shows exactly which scalars an equation holds.
 */
function isPlainAlgebra(callee: TypedFunction): boolean {
  const used = new Set<Local>();
  const isOther = (node: Expr): boolean => {
    if (node.kind === 'local') used.add(node.local);
    if (node.kind === 'builtin') return !LINEAR_ALGEBRA.has(node.name);
    if (node.kind === 'call') return node.callee === callee || !!node.callee.external || !isPlainAlgebra(node.callee);
    return node.kind === 'if' || (node.kind === 'binary' && (node.operator === '/' || node.operator === '^'));
  };
  let isPlain = callee.body.length > 0 && callee.body.every(({ kind }) => kind === 'assign');
  if (isPlain) forEachExpression(callee.body, (expr) => (isPlain &&= !contains(expr, isOther)));
  const isIgnored = (i: number): boolean => callee.derivatives.some((rule) => rule.noDerivative.includes(i));
  return isPlain && callee.inputs.every((input, i) => used.has(input) || !holdsReal(input.type) || isIgnored(i));
}
