// An equation as it reads in the initialization, and as it reads afterwards (specification 8.6).
import { assignedVariables } from '../../../language/flat/algorithm-outputs';
import type { Statement } from '../../../language/typed/statement';
import { FALSE, reference, TRUE } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { createRewrite, type Rewrite } from '../symbolic/rewrite';
import { isSameExpr } from '../symbolic/same-expression';
import { algorithm, equality, rewriteAlgorithm, type Algorithm, type Equation } from './equation';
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

  of(equation: Equation): Equation[] {
    if (equation.kind === 'procedure') return this.withHeldOutputsApart(rewriteAlgorithm(equation, this.rewrite));
    const [left, right] = [this.rewrite(equation.left), this.rewrite(equation.right)];
    // Of a when-equation that is not active, `v = pre(v)` is left, which may give either side.
    const pre = equation.target && this.pre.get(equation.target);
    const target = pre && isSameExpr(right, reference(pre)) ? undefined : equation.target;
    return [equality(left, right, equation.origin, { ...equation, target })];
  }

  /** An output that only inactive when-statements assign is left with `v := pre(v)`, which may give either side too. */
  private withHeldOutputsApart(section: Algorithm): Equation[] {
    const { outputs, statements, origin } = section;
    const held = new Map<Statement, Variable>();
    for (const statement of statements) {
      if (statement.kind !== 'assign' || statement.target.kind !== 'variable' || statement.value.kind !== 'variable')
        break;
      if (this.pre.get(statement.target.variable) === statement.value.variable)
        held.set(statement, statement.target.variable);
    }
    const assigned = assignedVariables(statements.filter((statement) => !held.has(statement))).all;
    for (const [statement, output] of held) if (assigned.has(output)) held.delete(statement);
    const apart = new Set(held.values());
    const rest = algorithm(
      outputs.filter((output) => !apart.has(output)),
      statements.filter((statement) => !held.has(statement)),
      origin,
    );
    return [...[...apart].map((output) => equality(reference(output), reference(this.pre.get(output)!), origin)), rest];
  }
}
