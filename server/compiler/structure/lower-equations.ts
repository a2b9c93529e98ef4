// From the flat model's equations to equalities and algorithms, without `when`, `edge`, `change` and `smooth`.
import { assignedVariables } from '../../../language/flat/algorithm-outputs';
import type * as flat from '../../../language/flat/flat-model';
import { builtin, FALSE, reference, relation, TRUE } from '../../../language/typed/build';
import type { BuiltinCall, Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachExpression, mapChildren, mapStatements } from '../../../language/typed/traverse';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { NotDifferentiable } from '../symbolic/derivative-values';
import { Differentiator } from '../symbolic/differentiate';
import { createRewrite, forEachSimpleStatement, rewriteStatements, type Rewrite } from '../symbolic/rewrite';
import { and, anyOf, choose, not } from '../symbolic/simplify';
import { algorithm, equality, type Algorithm, type Equation, type EquationSystem } from './equation';
import { forEachVariable, isParameter, startOf, type Workspace } from './workspace';

const isInitialCall = (node: Expr): boolean => node.kind === 'builtin' && node.name === 'initial';
const assign = (variable: Variable, value: Expr): Statement => ({ kind: 'assign', target: reference(variable), value });

function asksForInitial(condition: Expr): boolean {
  return condition.kind === 'binary'
    ? asksForInitial(condition.left) || asksForInitial(condition.right)
    : isInitialCall(condition);
}

function withoutEvents(expr: Expr): Expr {
  const mapped = mapChildren(expr, withoutEvents);
  const triggers = (mapped.kind === 'relation' || mapped.kind === 'builtin') && mapped.triggersEvents;
  return triggers ? { ...mapped, triggersEvents: false } : mapped;
}

interface Section {
  readonly equations: Equation[];
  readonly actions: Algorithm[];
  readonly isInitial: boolean;
}

export class EquationLowering {
  /** The variables that stand under `der` in the model. */
  readonly differentiated = new Set<Variable>();
  private readonly running: Section = { equations: [], actions: [], isInitial: false };
  private readonly initial: Section = { equations: [], actions: [], isInitial: true };
  private readonly rewrite: Rewrite;
  private readonly whenInitial = createRewrite({ replace: (node) => (isInitialCall(node) ? TRUE : undefined) });
  private origin: flat.Origin;

  constructor(
    private readonly workspace: Workspace,
    private readonly replacements: readonly Expr[],
  ) {
    this.origin = workspace.origin;
    this.rewrite = createRewrite({
      replace: (node) => {
        if (node.kind === 'variable') return replacements[node.variable.index];
        // Inlined, `when f(initial())` would look like `when initial()`.
        if (node.kind === 'call' && node.args.some(isInitialCall)) return mapChildren(node, this.rewrite);
        return node.kind === 'builtin' ? this.operator(node) : undefined;
      },
      finishCall: workspace.calls.resolve,
    });
  }

  run(): EquationSystem {
    const { workspace, running, initial } = this;
    for (const input of workspace.flat.inputs) {
      workspace.inputs.add(this.copyOf(input));
      workspace.pinned.add(this.copyOf(input));
    }
    for (const equation of workspace.flat.equations) this.lower(equation, running);
    for (const equation of workspace.flat.initialEquations) this.lower(equation, initial);
    for (const variable of workspace.variables) {
      const isFixed = variable.attributes.fixed && variable.variability === 'continuous';
      if (!isFixed || !workspace.isContinuous(variable) || workspace.inputs.has(variable)) continue;
      const origin = workspace.originOf(variable);
      initial.equations.push(equality(reference(variable), startOf(variable), origin, { startOf: variable }));
    }
    return {
      equations: running.equations,
      actions: running.actions,
      initialEquations: initial.equations,
      initialActions: initial.actions,
    };
  }

  private copyOf(declared: Variable): Variable {
    return (this.replacements[declared.index] as Expr & { kind: 'variable' }).variable;
  }

  private lower(equation: flat.Equation, section: Section): void {
    const { origin } = equation;
    this.origin = origin;
    switch (equation.kind) {
      case 'equality':
        section.equations.push(equality(this.rewrite(equation.left), this.rewrite(equation.right), origin));
        return;
      case 'action':
        return this.addAlgorithm([], this.statements([equation.statement]), section);
      case 'when':
        return this.whenEquation(equation, section);
      case 'algorithm':
        return this.algorithmSection(equation, section);
    }
  }

  private operator({ name, args }: BuiltinCall): Expr | undefined {
    if (name === 'smooth') return this.rewrite(args[1]);
    if (name === 'der') return this.derivative(this.rewrite(args[0]));
    if (name === 'pre') return this.pre(this.rewrite(args[0]));
    if (name !== 'edge' && name !== 'change') return undefined;
    const changed = (now: Expr): Expr => {
      if (now.kind === 'array')
        return { ...mapChildren(now, changed), type: { ...now.type, element: BOOLEAN } } as Expr;
      return name === 'edge' ? and(now, not(this.pre(now))) : relation('<>', now, this.pre(now));
    };
    return changed(this.rewrite(args[0]));
  }

  private pre(operand: Expr): Expr {
    if (operand.kind === 'index') return { ...operand, base: this.pre(operand.base) };
    if (operand.kind !== 'variable') return mapChildren(operand, (child) => this.pre(child));
    if (isParameter(operand.variable)) return operand;
    this.workspace.pinned.add(operand.variable);
    return builtin('pre', [operand], operand.type);
  }

  /** Moves `der` down to the variables. Where that cannot be done, the expression gets a variable of its own. */
  private derivative(operand: Expr): Expr {
    const ofLeaf = (leaf: Expr): Expr | undefined => {
      if (leaf.kind === 'time') return { kind: 'number', type: leaf.type, value: 1 };
      if (leaf.kind === 'local' || (leaf.kind === 'variable' && isParameter(leaf.variable))) return undefined;
      if (leaf.kind === 'variable') this.differentiated.add(leaf.variable);
      return builtin('der', [leaf]);
    };
    if (operand.kind === 'variable' && !isParameter(operand.variable)) return ofLeaf(operand)!;
    try {
      return this.workspace.calls.simplify(new Differentiator({ ofLeaf, isTotal: true }).orZero(operand));
    } catch (problem) {
      if (!(problem instanceof NotDifferentiable)) throw problem;
      if (operand.kind === 'array') return mapChildren(operand, (element) => this.derivative(element));
      const whole = reference(this.workspace.createNumbered('operand'));
      this.running.equations.push(equality(whole, operand, this.origin));
      return ofLeaf(whole)!;
    }
  }

  /** True in the event at which an element of the condition becomes true. `define` gives each element its variable. */
  private guardOf(condition: Expr, define: (variable: Variable, value: Expr) => void): Expr {
    if (condition.kind === 'array') {
      return anyOf(condition.elements.map((element) => this.guardOf(element, define)));
    }
    if (condition.kind === 'number') return FALSE;
    const variable = this.workspace.createNumbered('when', BOOLEAN, 'discrete');
    const now = reference(variable);
    define(variable, condition);
    // Specification 8.6: only `initial()` makes a when-clause active in the initialization.
    const atStart = asksForInitial(condition) ? this.whenInitial(condition) : FALSE;
    this.workspace.initialGuards.set(variable, atStart.kind === 'number' ? atStart : now);
    return and(now, not(this.pre(now)));
  }

  private whenEquation({ branches, origin }: flat.WhenEquation, section: Section): void {
    const conditions = branches.map(({ condition }) => this.rewrite(condition));
    const guards = conditions.map((condition) =>
      this.guardOf(condition, (target, value) =>
        section.equations.push(equality(reference(target), value, origin, { target })),
      ),
    );
    const values = new Map<Variable, { origin: flat.Origin; byBranch: Expr[] }>();
    const actions = branches.map(({ body }, branch) => {
      const statements: Statement[] = [];
      for (const inner of body) {
        if (inner.kind === 'action') {
          statements.push(...this.statements([{ range: inner.origin.range, ...inner.statement }]));
        } else if (inner.left.kind === 'variable') {
          const target = this.copyOf(inner.left.variable);
          if (!values.has(target)) values.set(target, { origin: inner.origin, byBranch: [] });
          values.get(target)!.byBranch[branch] = withoutEvents(this.rewrite(inner.right));
        }
      }
      return { condition: guards[branch], body: mapStatements(statements, withoutEvents) };
    });
    for (const [target, { origin, byBranch }] of values) {
      this.markAssignedInWhen(target);
      const held = this.pre(reference(target));
      const value = guards.reduceRight((rest, guard, branch) => choose(guard, byBranch[branch] ?? held, rest), held);
      section.equations.push(equality(reference(target), value, origin, { target }));
    }
    const statement: Statement = { kind: 'if', branches: actions, otherwise: [], range: origin.range };
    this.addAlgorithm(
      [],
      rewriteStatements([statement], (expr) => expr),
      section,
    );
    this.addInitialReinits(conditions, actions);
  }

  /** `reinit(x, e)` in a branch that is active in the initialization means `x = e` (specification 8.6). */
  private addInitialReinits(conditions: readonly Expr[], actions: readonly { body: readonly Statement[] }[]): void {
    const isActive = (condition: Expr): boolean =>
      condition.kind === 'array' ? condition.elements.some(isActive) : isInitialCall(condition);
    for (const statement of actions[conditions.findIndex(isActive)]?.body ?? []) {
      if (statement.kind !== 'reinit') continue;
      this.initial.equations.push(equality(reference(statement.variable), statement.value, this.origin));
    }
  }

  private markAssignedInWhen(variable: Variable): void {
    this.workspace.assignedInWhen.add(variable);
    if (variable.variability === 'continuous') variable.variability = 'discrete';
  }

  private statements(written: readonly Statement[]): Statement[] {
    const statements = rewriteStatements(written, this.rewrite);
    forEachSimpleStatement(statements, (statement) => {
      if (statement.kind !== 'reinit') return;
      // `rewriteStatements` has made a new statement, so the flat model's is not touched.
      const variable = this.copyOf(statement.variable);
      Object.assign(statement, { variable });
      this.workspace.pinned.add(variable);
      this.workspace.reinitialized.set(variable, { ...this.origin, range: statement.range ?? this.origin.range });
    });
    return statements;
  }

  private algorithmSection(written: flat.Algorithm, section: Section): void {
    const outputs = written.outputs.map((output) => this.copyOf(output));
    const conditions: Variable[] = [];
    const lowerWhens = (statements: readonly Statement[]): Statement[] =>
      statements.flatMap((statement): Statement[] => {
        if (statement.kind === 'if') {
          const branches = statement.branches.map(({ condition, body }) => ({ condition, body: lowerWhens(body) }));
          return [{ ...statement, branches, otherwise: lowerWhens(statement.otherwise) }];
        }
        if (statement.kind !== 'when') return [statement];
        const definitions: Statement[] = [];
        const branches = statement.branches.map(({ condition, body }) => ({
          condition: this.guardOf(condition, (variable, value) => {
            conditions.push(variable);
            definitions.push(assign(variable, value));
          }),
          body: mapStatements(body, withoutEvents),
        }));
        return [...definitions, { kind: 'if', branches, otherwise: [], range: statement.range }];
      });
    for (const variable of assignedVariables(written.statements).inWhen) this.markAssignedInWhen(this.copyOf(variable));
    const statements = rewriteStatements(lowerWhens(this.statements(written.statements)), (expr) => expr);
    const all = [...outputs, ...conditions];
    // Specification 11.1.2: a discrete output starts from its `pre`, and any other from its start value.
    const isSetFirst = assignedBeforeUse(statements);
    const defaults = all
      .filter((output) => !isSetFirst.has(output))
      .map((output) => {
        const isHeld = output.variability === 'discrete' && !section.isInitial;
        return assign(output, isHeld ? this.pre(reference(output)) : startOf(output));
      });
    for (const output of all) this.workspace.pinned.add(output);
    this.addAlgorithm(all, [...defaults, ...statements], section);
  }

  private addAlgorithm(outputs: readonly Variable[], statements: readonly Statement[], section: Section): void {
    if (statements.length === 0) return;
    (outputs.length > 0 ? section.equations : section.actions).push(algorithm(outputs, statements, this.origin));
  }
}

/** The variables that a statement at the top level assigns before any statement mentions them. */
function assignedBeforeUse(statements: readonly Statement[]): Set<Variable> {
  const mentioned = new Set<Variable>();
  const assigned = new Set<Variable>();
  const mention = (expr: Expr): void => forEachVariable(expr, (variable) => mentioned.add(variable));
  for (const statement of statements) {
    if (statement.kind === 'assign' && statement.target.kind === 'variable') {
      mention(statement.value);
      if (!mentioned.has(statement.target.variable)) assigned.add(statement.target.variable);
    } else {
      forEachExpression([statement], mention);
    }
  }
  return assigned;
}
