// An equation as it reads in the initialization, and as it reads afterwards (specification 8.6).
import { FALSE, reference, TRUE } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { createRewrite, type Rewrite } from '../symbolic/rewrite';
import { isSameExpr } from '../symbolic/same-expression';
import { equality, rewriteAlgorithm, type Equation } from './equation';
import type { Workspace } from './workspace';

export function createRunningForm(): Rewrite {
  return createRewrite({
    replace: (node, rewrite) => {
      if (node.kind !== 'builtin') return undefined;
      return node.name === 'homotopy' ? rewrite(node.args[0]) : node.name === 'initial' ? FALSE : undefined;
    },
    isSimplified: true,
  });
}

export class InitialForm {
  /** For each variable under `pre`, the unknown that stands for that. */
  readonly pre = new Map<Variable, Variable>();
  readonly rewrite: Rewrite;

  /** `states` have no value before the initialization: their `pre` is themselves. */
  constructor(
    private readonly workspace: Workspace,
    private readonly states: ReadonlySet<Variable>,
  ) {
    this.rewrite = createRewrite({ replace: (node) => this.replace(node), isSimplified: true });
  }

  private replace(node: Expr): Expr | undefined {
    if (node.kind === 'binary' && node.operator === 'and' && node.left.kind === 'variable') {
      return this.workspace.initialGuards.get(node.left.variable);
    }
    if (node.kind !== 'builtin') return undefined;
    const [first] = node.args;
    if (node.name === 'pre' && first.kind === 'variable') return reference(this.preOf(first.variable));
    if (node.name === 'initial') return TRUE;
    if (node.name === 'sample' || node.name === 'terminal') return FALSE;
    return node.name === 'delay' ? this.rewrite(first) : undefined;
  }

  private preOf(variable: Variable): Variable {
    if (this.states.has(variable)) return variable;
    let standIn = this.pre.get(variable);
    if (!standIn) {
      standIn = this.workspace.create(`$pre(${variable.name})`, variable.type, variable.variability);
      standIn.attributes = { start: variable.attributes.start };
      this.pre.set(variable, standIn);
    }
    return standIn;
  }

  of(equation: Equation): Equation {
    if (equation.kind === 'procedure') return rewriteAlgorithm(equation, this.rewrite);
    const [left, right] = [this.rewrite(equation.left), this.rewrite(equation.right)];
    // Of a when-equation that is not active, `v = pre(v)` is left, which may give either side.
    const pre = equation.target && this.pre.get(equation.target);
    const target = pre && isSameExpr(right, reference(pre)) ? undefined : equation.target;
    return equality(left, right, equation.origin, { ...equation, target });
  }
}
