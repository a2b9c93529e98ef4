// The text of one class within an instance: the instance's own class, or one of its base classes.
import { DiagnosticError, fail, type Diagnostic } from '../diagnostics';
import type { ClassDefinition, Expression, ExtendsClause, LongClass } from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import { indexOf, type DefinitionIndex } from './definition-index';
import { layersOf, NO_LAYERS, withSteps, type Layer } from './layers';
import { MAX_INHERITANCE_DEPTH } from './limits';
import { lookUpClass } from './lookup';
import { treeOfArguments, type NamedElement } from './modifier-tree';

const NO_FRAMES: readonly Frame[] = [];

export class Frame {
  readonly index: DefinitionIndex;
  /** The modifiers that enter at this class: `clauseLayers`, then those on the class itself. */
  readonly layers: readonly Layer[];
  /** Why a base class is missing. Names that cannot be found are then no news. */
  faults?: Diagnostic[];
  /** The typed values of the modifiers written here, and those of them that had to be taken apart. */
  values?: Map<Expression, Expr>;
  expandedValues?: Map<Expression, Expr>;
  #bases?: readonly Frame[];

  constructor(
    readonly node: ClassNode,
    readonly scope: ClassScope,
    /** From the extends clause, or for the instance's own class from the component. */
    readonly clauseLayers: readonly Layer[],
    readonly derived?: Frame,
    readonly clause?: ExtendsClause,
  ) {
    this.index = indexOf(scope.definition);
    const ownDimensions = node.steps.length > 0 && scope.layers.length > 0 ? scope.shape.dimensions.length : 0;
    const own = ownDimensions > 0 ? withSteps(scope.layers, node.steps.slice(-ownDimensions)) : scope.layers;
    this.layers = own.length === 0 ? clauseLayers : [...clauseLayers, ...own];
  }

  get definition(): ClassDefinition {
    return this.scope.definition;
  }

  get long(): LongClass | undefined {
    const { content } = this.scope.definition;
    return content.kind === 'long' ? content : undefined;
  }

  /** Inherited through a protected extends clause. */
  get isProtected(): boolean {
    return this.derived !== undefined && (this.clause?.isProtected || this.derived.isProtected);
  }

  /** Empty while they are looked up, since a base class cannot be found through inheritance (specification 5.6.1). */
  get bases(): readonly Frame[] {
    if (this.#bases) return this.#bases;
    const { environment, definition } = this.scope;
    this.#bases = NO_FRAMES;
    if (this.index.extendsClauses.length === 0 && this.long && !definition.isClassExtends) return NO_FRAMES;
    let bases: Frame[] | undefined;
    environment.unfinishedClasses++;
    try {
      return (bases = this.findBases());
    } finally {
      environment.unfinishedClasses--;
      this.#bases = bases;
    }
  }

  private findBases(): Frame[] {
    const { scope } = this;
    const bases: Frame[] = [];
    const add = (find: () => ClassScope | undefined, layers: readonly Layer[], clause?: ExtendsClause): void => {
      try {
        const base = find();
        if (base) bases.push(this.baseFrame(base, layers, clause));
      } catch (problem) {
        if (!(problem instanceof DiagnosticError)) throw problem;
        (this.faults ??= []).push(problem.diagnostic);
      }
    };
    if (!this.long) add(() => scope.base, NO_LAYERS);
    else if (scope.replaced) add(() => scope.replaced, layersOf(treeOfArguments(this.long.extendsArguments), this));
    for (const clause of this.index.extendsClauses) {
      add(() => lookUpClass(clause.base, this), layersOf(treeOfArguments(clause.arguments), this), clause);
    }
    return bases;
  }

  private baseFrame(base: ClassScope, layers: readonly Layer[], clause?: ExtendsClause): Frame {
    const range = clause?.base.range ?? this.definition.nameRange;
    const chain = this.derivation();
    if (chain.some(({ scope }) => scope === base)) fail('cyclic', `The class '${base.name}' extends itself.`, range);
    if (chain.length > MAX_INHERITANCE_DEPTH) {
      fail('limit', `Base classes are nested more than ${MAX_INHERITANCE_DEPTH} deep here.`, range);
    }
    return new Frame(this.node, base, layers, this, clause);
  }

  /** This frame and those that inherit from it. */
  derivation(): Frame[] {
    return this.derived ? [this, ...this.derived.derivation()] : [this];
  }

  /** An element in this class's own text or folder. */
  own(name: string): NamedElement | undefined {
    const { index, scope } = this;
    return (
      index.named.get(name) ??
      (index.mayHaveFolder ? scope.environment.libraries.storedChild(scope.definition, name) : undefined)
    );
  }

  /** Whether the extends clause that brings this class in leaves the element out (specification 7.4). */
  breaks(name: string): boolean {
    return this.clause !== undefined && this.clause.breaks.some((item) => 'name' in item && item.name === name);
  }

  /** The first base class that brings an element of this name. */
  baseWith(name: string): Frame | undefined {
    for (const base of this.bases) if (base.declares(name) && !base.breaks(name)) return base;
    return undefined;
  }

  declares(name: string): boolean {
    return this.own(name) !== undefined || this.baseWith(name) !== undefined;
  }

  /** This frame and those of all base classes, derived classes first. */
  withBases(into: Frame[] = []): Frame[] {
    into.push(this);
    for (const base of this.bases) base.withBases(into);
    return into;
  }

  /** In declaration order, with inherited elements at the place of their extends clause. */
  names(kind: 'component' | 'all', into = new Set<string>()): Set<string> {
    const inherit = (base: Frame | undefined): void => {
      if (!base?.clause?.breaks.length) base?.names(kind, into);
      else for (const name of base.names(kind)) if (!base.breaks(name)) into.add(name);
    };
    inherit(this.bases.find(({ clause }) => !clause));
    for (const element of this.index.elements) {
      if (element.kind === 'extends') inherit(this.bases.find(({ clause }) => clause === element));
      else if (element.kind === 'component' || (element.kind === 'class' && kind === 'all')) into.add(element.name);
    }
    if (kind === 'all') {
      for (const name of this.scope.environment.libraries.storedChildNames(this.definition)) into.add(name);
    }
    return into;
  }
}
