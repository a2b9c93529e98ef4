// From a class to scalar variables and equations.
import { DiagnosticError, hasErrors } from '../diagnostics';
import { evaluate, isNotEvaluable } from '../evaluation/evaluate';
import { Expander } from '../evaluation/expand';
import { isParameterExpression } from '../evaluation/variability';
import type { ClassScope, Environment } from '../instance/environment';
import type { Instance, InstanceModel } from '../instance/instance-tree';
import { instantiate } from '../instance/instantiate';
import type { Expr } from '../typed/expression';
import { contains } from '../typed/traverse';
import type { Value } from '../typed/value';
import type { Variable } from '../typed/variable';
import { Connections } from './connections';
import { countEquations } from './counts';
import { checkDiscreteEquations, checkDiscreteReals } from './discrete-time';
import { readExperiment } from './experiment';
import { failedAssertions } from './failed-assertions';
import type { Equation, FlatModel, FlattenOptions, FlattenResult } from './flat-model';
import { Folder } from './fold';
import { foldModel } from './fold-model';
import { instancesBelow, isUnknown } from './instances';
import { mergeStateOutputs } from './merge-state-outputs';
import { Problems } from './problems';
import { Scalarizer } from './scalarize';
import { collectStateMachines, stateFinder } from './state-machines';
import { usesClocks } from './uses-clocks';

export function flatten(environment: Environment, classScope: ClassScope, options: FlattenOptions = {}): FlattenResult {
  const { model, undecided, diagnostics } = instantiate(environment, classScope, options);
  if (!model) return { undecided, diagnostics };
  const flattening = new Flattening(model, classScope, options);
  return { model: flattening.run(), diagnostics: [...diagnostics, ...flattening.problems.diagnostics] };
}

class Flattening {
  readonly problems = new Problems();
  private readonly instances: readonly Instance[];
  private readonly stateMachines: FlatModel['stateMachines'];
  private readonly connections: Connections;
  private readonly folder: Folder;
  private readonly scalarizer: Scalarizer;

  constructor(
    private readonly tree: InstanceModel,
    private readonly classScope: ClassScope,
    private readonly options: FlattenOptions,
  ) {
    this.instances = instancesBelow(tree.root);
    this.stateMachines = collectStateMachines(tree, this.instances);
    const stateOf = stateFinder(this.stateMachines);
    this.connections = new Connections(tree, this.problems, {
      needsRoots: !options.checkOnly,
      knownValue: (expr) => expr && (this.structuralValue(expr) as number | undefined),
      isInState: (variable) => stateOf(variable.owner) !== undefined,
    });
    this.folder = new Folder({
      valueOf: (variable) => this.foldedValue(variable),
      resolve: (call, triggersEvents) => this.connections.resolve(call, triggersEvents),
    });
    this.scalarizer = new Scalarizer(new Expander({ evaluate: (expr) => this.structuralValue(expr) }));
  }

  run(): FlatModel | undefined {
    const { options, problems } = this;
    this.connect();
    if (hasErrors(problems.diagnostics)) return undefined;
    const scalar = mergeStateOutputs(this.scalarize());
    if (hasErrors(problems.diagnostics)) return undefined;
    this.checkDiscreteTime(scalar);
    const errorCount = problems.diagnostics.length;
    const folded = foldModel(options.beforeFolding?.(scalar) ?? scalar, this.folder, problems, options);
    if (problems.diagnostics.length > errorCount) return undefined;
    if (!options.checkOnly) this.reportFailedAssertions(folded);
    return folded;
  }

  /** The value of a parameter expression. The parameters that it needs become structural. */
  private structuralValue(expr: Expr): Value | undefined {
    if (expr.kind === 'number') return expr.value;
    if (!isParameterExpression(expr)) return undefined;
    const { externals, checkpoint } = this.options;
    try {
      const resolved =
        this.tree.operands.length > 0 && contains(expr, ({ kind }) => kind === 'builtin')
          ? this.folder.fold(expr)
          : expr;
      return evaluate(resolved, { valueOf: (variable) => this.tree.valueOf(variable), externals, checkpoint });
    } catch (problem) {
      if (problem instanceof DiagnosticError) return undefined;
      throw problem;
    }
  }

  private foldedValue(variable: Variable): Value | undefined {
    if (variable.binding?.kind === 'number') return variable.binding.value;
    if (variable.type.kind === 'external-object' || (!variable.binding && this.options.checkOnly)) return undefined;
    try {
      return this.tree.valueOf(variable);
    } catch (problem) {
      const code = problem instanceof DiagnosticError && problem.diagnostic.code;
      const isLeftToTheRun = isNotEvaluable(problem) || code === 'unsupported';
      if (isLeftToTheRun || (code === 'missing-value' && this.options.checkOnly)) return undefined;
      throw problem;
    }
  }

  private connect(): void {
    for (const instance of this.instances) {
      for (const equation of instance.equations) {
        try {
          this.connections.add(equation, instance);
        } catch (problem) {
          this.problems.caught(problem, equation.range);
        }
      }
    }
    if (!hasErrors(this.problems.diagnostics)) this.connections.finish(this.instances);
  }

  private scalarize(): FlatModel {
    const { scalarizer, problems, tree } = this;
    const equations: Equation[] = [];
    const initialEquations: Equation[] = [];
    const inputs: Variable[] = [];
    const addEquations = (instance: Instance, section: 'plain' | 'initial', into: Equation[]): void => {
      for (const equation of section === 'plain' ? instance.equations : instance.initialEquations) {
        try {
          scalarizer.equation(equation, { instance, section }, into);
        } catch (problem) {
          problems.caught(problem, equation.range);
        }
      }
      for (const algorithm of section === 'plain' ? instance.algorithms : instance.initialAlgorithms) {
        into.push(scalarizer.algorithm(algorithm, instance));
      }
    };
    for (const instance of this.instances) {
      this.options.checkpoint?.();
      for (const component of instance.components) {
        try {
          scalarizer.binding(component, equations);
        } catch (problem) {
          problems.caught(problem, component.binding?.range);
        }
        if (component.binding || component.causality !== 'input') continue;
        for (const variable of component.variables)
          if (variable.isTopLevel && isUnknown(variable)) inputs.push(variable);
      }
      addEquations(instance, 'plain', equations);
      addEquations(instance, 'initial', initialEquations);
    }
    for (const equation of this.connections.equations) equations.push(equation);
    const { definition, qualifiedName } = this.classScope;
    return {
      name: qualifiedName,
      definition,
      root: tree.root,
      variables: tree.variables,
      equations,
      initialEquations,
      inputs,
      stateMachines: this.stateMachines,
      counts: {
        equations: countEquations(equations),
        unknowns: tree.variables.filter(isUnknown).length - inputs.length,
      },
      experiment: readExperiment([definition], problems),
    };
  }

  private checkDiscreteTime(model: FlatModel): void {
    const { assignedInWhen, discreteEquations } = this.scalarizer;
    const found = new Problems();
    if (!this.options.checkOnly) checkDiscreteReals(model.variables, assignedInWhen, found);
    for (const variable of assignedInWhen) if (variable.variability === 'continuous') variable.variability = 'discrete';
    checkDiscreteEquations(discreteEquations, found);
    // A clocked variable is discrete-time whatever its declaration says.
    if (found.diagnostics.length > 0 && !usesClocks(model))
      for (const problem of found.diagnostics) this.problems.add(problem);
  }

  private reportFailedAssertions(model: FlatModel): void {
    for (const failure of failedAssertions(model, (message) => this.structuralValue(message)))
      this.problems.add(failure);
  }
}
