// From a class to its typed instance tree (specification 5.6).
import { error, warning } from '../diagnostics';
import type { ComponentDeclaration, Expression } from '../syntax/tree';
import type { Variable } from '../typed/variable';
import { ClassNode, newTree } from './class-node';
import { checkClassText, checkLocalClasses } from './check-text';
import type { ClassScope } from './class-scope';
import { completeComponent } from './complete-component';
import { ComponentNode } from './component-node';
import { referenceToInstance, typeOfComponent } from './component-values';
import type { Environment } from './environment';
import { Expansion } from './expandable';
import type { Frame } from './frame';
import type { FunctionInstance } from './functions';
import type { InstanceAlgorithm, InstanceEquation, InstantiateOptions, InstantiateResult } from './instance-tree';
import { layersOf, NO_STEPS } from './layers';
import { treeOfElement } from './modifier-tree';
import { checkParameterCycles } from './parameter-cycles';
import { NO_PREFIXES } from './predefined';
import { Reporter } from './reporter';
import { EquationTyper } from './type-equations';
import { StatementTyper } from './type-statements';
import { Typer } from './typer';
import { valueOfVariable } from './values';

export function instantiate(
  environment: Environment,
  scope: ClassScope,
  options: InstantiateOptions = {},
): InstantiateResult {
  environment.prepare(options, options.checkOnly ?? false);
  return new Instantiation(scope, options).run();
}

/** The class texts of an instance, base classes first. One that is inherited twice counts once. */
function textsOf(frame: Frame, into: Frame[] = []): Frame[] {
  for (const base of frame.bases) textsOf(base, into);
  if (frame.long && !into.some(({ definition }) => definition === frame.definition)) into.push(frame);
  return into;
}

class Instantiation {
  private readonly root: ClassNode;
  private readonly reporter: Reporter;
  /** The instances whose components have been visited. */
  private readonly nodes: ClassNode[] = [];

  private isOverLimit = false;

  constructor(
    private readonly scope: ClassScope,
    private readonly options: InstantiateOptions,
  ) {
    this.root = new ClassNode(scope, newTree('model'));
    this.reporter = new Reporter(scope, options.checkOnly ?? false);
    for (const { name, value } of options.overrides ?? []) this.root.tree.overrides.set(name, value);
  }

  run(): InstantiateResult {
    const { root, reporter, options } = this;
    if (reporter.guard(root, () => this.checkRoot()) && !reporter.hasErrors) this.build();
    const { diagnostics, undecided } = reporter;
    if (reporter.hasErrors || undecided !== undefined)
      return { undecided: reporter.hasErrors ? undefined : undecided, diagnostics };
    const variables: Variable[] = [];
    this.collect(root, variables);
    checkParameterCycles(variables, reporter);
    if (!options.shallow) this.checkCalledFunctions();
    if (reporter.hasErrors) return { diagnostics };
    const model = {
      root,
      variables,
      operands: [...root.tree.operands.keys()],
      valueOf: valueOfVariable,
      referenceTo: (instance: unknown) => referenceToInstance(instance as ClassNode),
      typeOf: (component: unknown) => typeOfComponent(component as ComponentNode),
    };
    return { model, diagnostics };
  }

  private checkRoot(): void {
    const { scope, options, reporter, root } = this;
    const refuse = (reason: string): void =>
      reporter.add(
        error('restriction', `'${scope.name}' cannot be simulated: ${reason}.`, scope.definition.nameRange),
        root,
      );
    void scope.shape;
    if (options.checkOnly) return;
    if (!['model', 'block', 'class'].includes(scope.restriction))
      refuse(`it is a ${scope.restriction}, not a model or block`);
    else if (scope.isPartial) refuse('it is partial');
  }

  private build(): void {
    const { root, reporter, nodes } = this;
    const { tree } = root;
    for (const probe of this.options.probes ?? []) root.add(probeComponent(root, probe));
    this.visit(root);
    if (this.isOverLimit) return;
    this.expandConnectors();
    // Typing equations and bindings may call for further components, so the lists grow meanwhile.
    for (let typed = 0, completed = 0; typed < nodes.length || completed < tree.created.length;) {
      if (completed < tree.created.length) this.complete(tree.created[completed++]);
      else this.typeEquations(nodes[typed++]);
    }
    for (const { part, node } of tree.conditionalUses) {
      const message = `'${part.name}' is a conditional component, so only 'connect' may name it. This fails when it is switched off.`;
      reporter.add(warning('restriction', message, part.range), node);
    }
    if (!this.options.checkOnly) checkLocalClasses(root, reporter);
    for (const [name, { range }] of tree.overrides) {
      if (tree.usedOverrides.has(name) || reporter.hasErrors) continue;
      reporter.add(error('unresolved-name', `'${this.scope.name}' has no parameter '${name}'.`, range), root);
    }
  }

  /** Under `shallow`, the models and blocks inside the root are not looked into. */
  private isOpaque(node: ClassNode): boolean {
    return (
      this.options.shallow === true && node.parent !== undefined && (!node.holdsOnlyData || this.isOpaque(node.parent))
    );
  }

  private isWanted(component: ComponentNode): boolean {
    const { owner } = component;
    if (owner.isExpandable && owner.parent) return component.exists;
    if (owner.holdsOnlyData || !this.isOpaque(owner)) return true;
    if (component.layers.some(({ frame }) => frame.node === this.root)) return true;
    return owner.depth === 1 && !component.isProtected && (component.isConnector || component.causality === 'input');
  }

  private visit(node: ClassNode): void {
    const { reporter } = this;
    this.nodes.push(node);
    if (this.nodes.length % 64 === 0) this.options.checkpoint?.();
    reporter.guard(node, () => checkClassText(node, reporter));
    for (const component of node.declaredComponents) this.visitComponent(component, false);
  }

  private visitComponent(component: ComponentNode, isNeeded: boolean): void {
    if (this.isOverLimit || component.isVisited) return;
    try {
      if (!isNeeded && !(this.isWanted(component) && component.isPresent)) return;
      component.isVisited = true;
      for (const instance of component.instances) this.visit(instance);
      if (component.isOuter) this.visitComponent(component.target, true);
    } catch (problem) {
      this.reporter.caught(problem, component);
      this.isOverLimit = this.reporter.diagnostics.at(-1)?.code === 'limit';
    }
  }

  private expandConnectors(): void {
    const { nodes, reporter } = this;
    if (!nodes.some(({ isExpandable }) => isExpandable)) return;
    const expansion = new Expansion();
    const holders = nodes.filter((node) => !node.holdsOnlyData && !this.isOpaque(node));
    // Faults are found again, and reported, when the equations are typed.
    const options = {
      report: (problem: unknown) => new Reporter(this.scope, true).caught(problem, this.root),
      onConnect: expansion.connect,
    };
    for (let isGrowing = true; isGrowing;) {
      for (const frame of holders.flatMap((node) => textsOf(node.frame))) {
        new EquationTyper(new Typer(frame), options).all(frame.long!.equations, []);
      }
      isGrowing = false;
      reporter.guard(this.root, () => (isGrowing = expansion.finishRound()));
    }
    for (const node of nodes) for (const member of node.present ?? []) this.visitComponent(member, true);
  }

  private complete(component: ComponentNode): void {
    const { reporter } = this;
    this.visitComponent(component, true);
    reporter.guard(component, () => completeComponent(component, reporter, this.options));
    const outer = component.derivation?.standsFor;
    if (!outer || this.options.checkOnly) return;
    const message = `'${outer.path}' is outer, but the model has no inner '${outer.name}'. One with default values is used.`;
    reporter.add(warning('inner-outer', message, this.scope.definition.nameRange), this.root);
  }

  private typeEquations(node: ClassNode): void {
    if (this.isOpaque(node) || (node.holdsOnlyData && node.parent)) return;
    this.options.checkpoint?.();
    const report = (problem: unknown): void => this.reporter.caught(problem, node);
    const equations: InstanceEquation[] = (node.equations = []);
    const initialEquations: InstanceEquation[] = (node.initialEquations = []);
    const algorithms: InstanceAlgorithm[] = (node.algorithms = []);
    const initialAlgorithms: InstanceAlgorithm[] = (node.initialAlgorithms = []);
    for (const frame of textsOf(node.frame)) {
      const text = frame.long!;
      if (text.equations.length > 0) new EquationTyper(new Typer(frame), { report }).all(text.equations, equations);
      if (text.initialEquations.length > 0) {
        new EquationTyper(new Typer(frame), { report, isInitial: true }).all(text.initialEquations, initialEquations);
      }
      for (const { statements, range } of text.algorithms) {
        algorithms.push({ statements: new StatementTyper(new Typer(frame), report).all(statements), range });
      }
      for (const { statements, range } of text.initialAlgorithms) {
        initialAlgorithms.push({
          statements: new StatementTyper(new Typer(frame), report, true).all(statements),
          range,
        });
      }
    }
  }

  private collect(node: ClassNode, variables: Variable[]): void {
    const isListed = ({ hasElements, exists }: ComponentNode): boolean => hasElements && exists;
    const all = node.declaredComponents;
    const declared = all.every(isListed) ? all : all.filter(isListed);
    node.components = node.parent ? declared : [...node.tree.automaticInners.values(), ...declared];
    for (const component of node.components) {
      for (const variable of component.variables) variable.index = variables.push(variable) - 1;
      for (const instance of component.instances) this.collect(instance, variables);
    }
  }

  private checkCalledFunctions(): void {
    const { root, reporter } = this;
    const called = new Set<FunctionInstance>(root.tree.calls);
    for (const instance of called) {
      this.options.checkpoint?.();
      if (!instance.typed.partialDerivativeOf) reporter.guard(root, () => instance.soundBody);
      for (const callee of instance.node.tree.calls) called.add(callee);
    }
  }
}

function probeComponent(root: ClassNode, { name, value }: { name: string; value: Expression }): ComponentNode {
  const { range } = value;
  const element: ComponentDeclaration = {
    kind: 'component',
    name,
    range,
    nameRange: range,
    clauseRange: range,
    type: { isGlobal: true, parts: [{ name: 'Real', range }], range },
    dimensions: [],
    modification: { arguments: [], value, range },
    ...NO_PREFIXES,
  };
  const declaration = { element, frame: root.frame, steps: NO_STEPS, isInModifier: false };
  return new ComponentNode(root, [declaration], layersOf(treeOfElement(element), root.frame));
}
