// One declared name in one instance. Its class, sizes, elements and binding are each worked out on first use.
import { fail } from '../diagnostics';
import type * as syntax from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import type { ElementType } from '../typed/types';
import type { Value } from '../typed/value';
import type { Attributes } from '../typed/variable';
import { bindingOf } from './bindings';
import { ClassNode, newTree } from './class-node';
import type { ClassScope, Dimension } from './class-scope';
import { conditionHolds, sizeOfDimension, type Extent } from './dimensions';
import { createInstances, createVariables, type ModelVariable } from './elements';
import type { Environment } from './environment';
import { innerComponentOf, innerOfConstant } from './inner-outer';
import type { Binding, Component } from './instance-tree';
import type { Layer } from './layers';
import { lookUpClass } from './lookup';
import { isProtected, type DeclaredComponent } from './members';

/** For components that no declaration of their owner gives. */
export interface Derivation {
  /** The outer component that an automatic inner was made for. */
  readonly standsFor?: ComponentNode;
  /** Of a member that a connection adds to an expandable connector. */
  readonly name?: string;
  readonly sizes?: readonly number[];
}

type Prefixes = Pick<syntax.ComponentDeclaration, 'variability' | 'causality' | 'connection' | 'isInner' | 'isOuter'>;

/** A redeclaration keeps the prefixes that it does not state (specification 7.3). */
function prefixesOf(declarations: readonly DeclaredComponent[]): Prefixes {
  let prefixes: Prefixes = declarations[0].element;
  for (let i = 1; i < declarations.length; i++) {
    const { variability, causality, connection, isInner, isOuter } = declarations[i].element;
    prefixes = {
      variability: variability ?? prefixes.variability,
      causality: causality ?? prefixes.causality,
      connection: connection ?? prefixes.connection,
      isInner: isInner || (!isOuter && prefixes.isInner),
      isOuter: isOuter || (!isInner && prefixes.isOuter),
    };
  }
  return prefixes;
}

const NONE: readonly never[] = [];
const VARIABILITIES: readonly (syntax.Variability | undefined)[] = ['constant', 'parameter', 'discrete', undefined];

export class ComponentNode implements Component {
  readonly kind = 'component';
  readonly name: string;
  readonly declaration: syntax.ComponentDeclaration;
  readonly isProtected: boolean;
  readonly prefixes: Prefixes;
  readonly variability?: syntax.Variability;
  readonly connection?: 'flow' | 'stream';
  /** These three are filled when the model is complete. */
  inner?: ComponentNode;
  binding?: Binding;
  equalityConstraint?: TypedFunction;
  /** Caches of the modules that work on components. */
  isVisited = false;
  whole?: Expr;
  local?: Local;
  attributes?: readonly Attributes[];
  scalarBindings?: readonly (Expr | undefined)[];
  values?: (Value | null | undefined)[];
  #classScope?: ClassScope;
  #dimensions?: readonly Dimension[];
  #extents?: (Extent | null | undefined)[];
  #sizes?: readonly number[];
  #variables?: readonly ModelVariable[];
  #instances?: readonly ClassNode[];
  #sample?: ClassNode;
  #target?: ComponentNode;
  #isPresent?: boolean | null;
  #typedBinding?: Binding | 'none' | 'unfinished';

  constructor(
    readonly owner: ClassNode,
    /** The original declaration, then each redeclaration. */
    readonly declarations: readonly DeclaredComponent[],
    readonly layers: readonly Layer[],
    readonly derivation?: Derivation,
  ) {
    this.declaration = declarations[declarations.length - 1].element;
    this.name = derivation?.name ?? this.declaration.name;
    this.isProtected = !derivation && isProtected(declarations);
    this.#sizes = derivation?.sizes;
    const { variability, connection } = (this.prefixes = prefixesOf(declarations));
    const outer = owner.component;
    const isOuterLower =
      outer?.variability && VARIABILITIES.indexOf(outer.variability) < VARIABILITIES.indexOf(variability);
    this.variability = isOuterLower ? outer.variability : variability;
    this.connection = connection ?? outer?.connection;
  }

  get isInner(): boolean {
    return this.prefixes.isInner;
  }

  get isOuter(): boolean {
    return this.prefixes.isOuter && !this.derivation;
  }

  get declaredVariability(): syntax.Variability | undefined {
    return this.prefixes.variability;
  }

  get declaredCausality(): syntax.Causality | undefined {
    return this.prefixes.causality;
  }

  get declaredConnection(): 'flow' | 'stream' | undefined {
    return this.prefixes.connection;
  }

  get condition(): DeclaredComponent | undefined {
    if (this.derivation || (this.declarations.length === 1 && !this.declaration.condition)) return undefined;
    return this.declarations.findLast(({ element }) => element.condition);
  }

  get environment(): Environment {
    return this.owner.scope.environment;
  }

  get path(): string {
    return this.owner.pathOf(this.name);
  }

  get classScope(): ClassScope {
    return (this.#classScope ??= lookUpClass(
      this.declaration.type,
      this.declarations[this.declarations.length - 1].frame,
    ));
  }

  get restriction(): syntax.Restriction {
    return this.classScope.restriction;
  }

  get isConnector(): boolean {
    return this.classScope.isConnector;
  }

  get primitive(): ElementType | undefined {
    return this.classScope.shape.primitive;
  }

  /** An `inner outer output` only hands the outer variable on to the states inside (specification 17.3.6). */
  get isOnlyOuter(): boolean {
    if (!this.isOuter || this.owner.tree.mode !== 'model') return false;
    return !this.isInner || (this.causality === 'output' && this.owner.parent !== undefined);
  }

  /** The component that the name means: the inner one for an outer component, and otherwise this. */
  get target(): ComponentNode {
    if (!this.isOuter) return this;
    return (this.#target ??= this.owner.tree.mode === 'model' ? innerComponentOf(this) : innerOfConstant(this));
  }

  get causality(): syntax.Causality | undefined {
    if (this.derivation?.sizes) return undefined;
    const outer = this.owner.holdsOnlyData ? this.owner.component?.causality : undefined;
    return outer ?? this.declaredCausality ?? this.classScope.shape.causality;
  }

  get isFinal(): boolean {
    for (const { tree } of this.layers) if (tree.isFinal) return true;
    return this.owner.component?.isFinal ?? false;
  }

  /** False for a variable of an expandable connector that no connection names. */
  get exists(): boolean {
    const { owner } = this;
    return (
      !owner.isExpandable || owner.present?.has(this) || ['constant', 'parameter'].includes(this.variability ?? '')
    );
  }

  get isPresent(): boolean {
    if (this.#isPresent === null) this.failCycle('condition');
    if (this.#isPresent !== undefined) return this.#isPresent;
    const { condition } = this;
    let holds: boolean | undefined;
    this.#isPresent = null;
    try {
      return (holds = !condition || conditionHolds(this, condition));
    } finally {
      this.#isPresent = holds;
    }
  }

  /** The declaration's dimensions, then those of its type. */
  get dimensions(): readonly Dimension[] {
    if (this.#dimensions) return this.#dimensions;
    if (this.declarations.length === 1 && this.declaration.dimensions.length === 0)
      return this.classScope.shape.dimensions;
    const declared = this.declarations.findLast(({ element }) => element.dimensions.length > 0);
    const ofType = this.classScope.shape.dimensions;
    const own = declared?.element.dimensions.map((subscript) => ({ subscript, frame: declared.frame }));
    return (this.#dimensions = own ? [...own, ...ofType] : ofType);
  }

  get rank(): number {
    return this.#sizes?.length ?? this.dimensions.length;
  }

  /** Each dimension stands alone, since one may depend on another, as in `A[:, size(A, 1)]`. */
  extent(dimension: number): Extent {
    if (this.derivation?.sizes) return { size: this.derivation.sizes[dimension] };
    const extents = (this.#extents ??= []);
    const known = extents[dimension];
    if (known === null) this.failCycle('size');
    if (known) return known;
    let extent: Extent | undefined;
    extents[dimension] = null;
    try {
      return (extent = sizeOfDimension(this, dimension));
    } finally {
      extents[dimension] = extent;
    }
  }

  get sizes(): readonly number[] {
    return (this.#sizes ??= this.rank === 0 ? NONE : this.dimensions.map((_, i) => this.extent(i).size));
  }

  get hasElements(): boolean {
    return this.#variables !== undefined;
  }

  private create(): void {
    const { isOnlyOuter, primitive } = this;
    const variables = isOnlyOuter || !primitive ? NONE : createVariables(this, primitive);
    const instances = isOnlyOuter || primitive ? NONE : createInstances(this);
    // Finding a size may have needed the elements, and made them already.
    if (this.#variables) return;
    this.#variables = variables;
    this.#instances = instances;
    if (this.owner.tree.mode === 'model') this.owner.tree.created.push(this);
  }

  get variables(): readonly ModelVariable[] {
    if (!this.#variables) this.create();
    return this.#variables!;
  }

  get instances(): readonly ClassNode[] {
    if (!this.#instances) this.create();
    return this.#instances!;
  }

  /** An instance that shows what any element is like, without the sizes or the elements being needed. */
  get sample(): ClassNode {
    const tree = this.owner.tree.mode === 'model' ? newTree('sample') : this.owner.tree;
    return (this.#sample ??= new ClassNode(this.classScope, tree, this, this.path));
  }

  get typedBinding(): Binding | undefined {
    if (this.#typedBinding === 'unfinished') this.failCycle('value');
    if (!this.#typedBinding) {
      let binding: Binding | 'none' | undefined;
      this.#typedBinding = 'unfinished';
      try {
        binding = bindingOf(this) ?? 'none';
      } finally {
        this.#typedBinding = binding;
      }
    }
    return this.#typedBinding === 'none' ? undefined : this.#typedBinding;
  }

  failCycle(aspect: string): never {
    return fail('cyclic', `The ${aspect} of '${this.name}' depends on itself.`, this.declaration.nameRange);
  }
}
