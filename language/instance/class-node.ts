// A class with all its modifiers applied. Its elements come into being when they are first asked for.
import type { SourceRange } from '../diagnostics';
import type { ClassDefinition, Expression, Identifier, Restriction } from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { Frame } from './frame';
import type { FunctionInstance } from './functions';
import type { Element, Instance, InstanceAlgorithm, InstanceEquation } from './instance-tree';
import { NO_LAYERS, NO_STEPS, withSteps, type IndexStep, type Layer } from './layers';
import { createMember, type Member } from './members';

/**
 * What the components of a tree stand for. `model`: variables. `package`: constants, used by value. `function`: locals.
 * `sample`: nothing, since the tree only shows the types in an element of an empty array.
 */
export type Mode = 'model' | 'package' | 'function' | 'sample';

/** What a node shares with the nodes of its components. */
export interface Tree {
  readonly mode: Mode;
  /** The functions that its expressions call. */
  readonly calls: Set<FunctionInstance>;
  /** Of a model: every component whose elements exist, in the order in which they were needed. */
  readonly created: ComponentNode[];
  /** Of a model: the inner components made for outer ones that have none. */
  readonly automaticInners: Map<string, ComponentNode>;
  /** Of a model: the arguments of `cardinality` and its like, with their positions. */
  readonly operands: Map<Element, number>;
  /** Of a model: values from outside by flat name, and the names among them that were found. */
  readonly overrides: Map<string, Expression>;
  readonly usedOverrides: Set<string>;
  /** Where a conditional component that is present is named outside `connect`. */
  readonly conditionalUses: { readonly part: Identifier; readonly node: ClassNode }[];
  elementCount: number;
  loopPasses: number;
}

export function newTree(mode: Mode): Tree {
  return {
    mode,
    calls: new Set(),
    created: [],
    automaticInners: new Map(),
    operands: new Map(),
    overrides: new Map(),
    usedOverrides: new Set(),
    conditionalUses: [],
    elementCount: 0,
    loopPasses: 0,
  };
}

/** The names of a class's components in order, and the class texts that they were found in. */
export interface Layout {
  readonly definitions: readonly ClassDefinition[];
  readonly names: readonly string[];
  readonly positions: ReadonlyMap<string, number>;
}

/** Instances of one class differ in their base classes only where those depend on a redeclaration. */
function layoutOf(frame: Frame): Layout {
  const frames = frame.withBases();
  const { layout } = frame.scope;
  if (
    layout?.definitions.length === frames.length &&
    frames.every(({ definition }, i) => definition === layout.definitions[i])
  )
    return layout;
  const names = [...frame.names('component')];
  const definitions = frames.map(({ definition }) => definition);
  return (frame.scope.layout = { definitions, names, positions: new Map(names.map((name, i) => [name, i])) });
}

const NONE: readonly never[] = [];

export class ClassNode implements Instance {
  readonly kind = 'instance';
  readonly frame: Frame;
  readonly parent?: ClassNode;
  readonly depth: number;
  components: readonly ComponentNode[] = NONE;
  equations: readonly InstanceEquation[] = NONE;
  initialEquations: readonly InstanceEquation[] = NONE;
  algorithms: readonly InstanceAlgorithm[] = NONE;
  initialAlgorithms: readonly InstanceAlgorithm[] = NONE;
  /** The instance as a record value, once it was needed. */
  value?: Expr;
  /** Of an expandable connector: the members that connections have brought into being. */
  present?: Set<ComponentNode>;
  #declared?: ComponentNode[];
  /** Where `#declared` has each name. Other members, and all until `#declared` is there, are kept by name. */
  #positions?: ReadonlyMap<string, number>;
  #members?: Map<string, Member>;

  constructor(
    readonly scope: ClassScope,
    readonly tree: Tree,
    readonly component?: ComponentNode,
    readonly path = '',
    /** Its position in an array of components. */
    readonly steps: readonly IndexStep[] = NO_STEPS,
    layers: readonly Layer[] = component?.layers ?? NO_LAYERS,
  ) {
    this.parent = component?.owner;
    this.depth = this.parent ? this.parent.depth + 1 : 0;
    this.frame = new Frame(this, scope, withSteps(layers, steps));
  }

  get className(): string {
    return this.scope.unaliased.qualifiedName;
  }

  get definition(): ClassDefinition {
    return this.scope.long.definition;
  }

  get restriction(): Restriction {
    return this.scope.restriction;
  }

  get range(): SourceRange {
    return this.component?.declaration.nameRange ?? this.scope.definition.nameRange;
  }

  get root(): ClassNode {
    return this.parent?.root ?? this;
  }

  get isExpandable(): boolean {
    return this.scope.long.restriction === 'expandable connector';
  }

  /** A record or connector, as opposed to a model or block. */
  get holdsOnlyData(): boolean {
    return this.scope.holdsOnlyData;
  }

  member(name: string): Member | undefined {
    const position = this.#positions?.get(name);
    if (position !== undefined) return this.#declared![position];
    let member = this.#members?.get(name);
    if (!member && this.frame.declares(name))
      (this.#members ??= new Map()).set(name, (member = createMember(this, name)));
    return member;
  }

  /** In declaration order, conditional ones included. */
  get declaredComponents(): readonly ComponentNode[] {
    if (this.#declared) return this.#declared;
    const { names, positions } = layoutOf(this.frame);
    const members = names.map((name) => this.#members?.get(name) ?? createMember(this, name));
    if (members.every((member) => member.kind === 'component')) {
      this.#positions = positions;
      return (this.#declared = members);
    }
    // A faulty text has a class and a component of one name.
    this.#members = new Map([...(this.#members ?? []), ...members.map((member) => [member.name, member] as const)]);
    return (this.#declared = members.filter((member) => member.kind === 'component'));
  }

  /** For a member of an expandable connector, or a probe. It takes the place of a declared one of its name. */
  add(component: ComponentNode): void {
    const declared = (this.#declared = [
      ...this.declaredComponents.filter(({ name }) => name !== component.name),
      component,
    ]);
    this.#positions = new Map(declared.map(({ name }, i) => [name, i]));
  }

  pathOf(name: string): string {
    return this.path ? `${this.path}.${name}` : name;
  }
}
