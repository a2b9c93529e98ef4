// A class as a name finds it: its text, the place of that text, and the modifiers on the class itself.
import { fail } from '../diagnostics';
import { booleanAnnotation } from '../syntax/annotation-values';
import type { Causality, ClassDefinition, Name, Restriction, Subscript } from '../syntax/tree';
import type { ElementType } from '../typed/types';
import type { Attributes } from '../typed/variable';
import { ClassNode, newTree, type Layout } from './class-node';
import type { Environment } from './environment';
import type { Frame } from './frame';
import type { FunctionInstance } from './functions';
import { NO_LAYERS, type Layer } from './layers';
import { lookUpClass } from './lookup';
import type { Declaration, Member } from './members';
import { EXTERNAL_OBJECT, PRIMITIVES } from './predefined';

export interface Dimension {
  readonly subscript: Subscript;
  readonly frame: Frame;
}

/** What a class hands to its components, gathered along short definitions and single base classes. */
export interface Shape {
  /** Set for a simple type. */
  readonly primitive?: ElementType;
  readonly dimensions: readonly Dimension[];
  /** Of a simple type: the modifiers of its attributes. */
  readonly layers: readonly Layer[];
  readonly causality?: Causality;
  readonly absoluteValue?: boolean;
}

const PLAIN_SHAPE: Shape = { dimensions: [], layers: NO_LAYERS };

export class ClassScope {
  readonly kind = 'class';
  /** Names that this class's text finds outside itself. Null where there is none. */
  readonly outerNames = new Map<string, Member | null>();
  /** The original declaration and each redeclaration up to this one. */
  declarations: readonly Declaration[] = [];
  isProtected = false;
  readonly isConnector: boolean;
  /** A record or connector, as opposed to a model or block. */
  readonly holdsOnlyData: boolean;
  /** The classes that this class's text names outside itself, which are the same for all its instances. */
  readonly outerClasses = new Map<Name, ClassScope>();
  /** Shared by its instances. */
  layout?: Layout;
  /** Shared by the components of a simple type that modify no attribute. */
  plainAttributes?: readonly Attributes[];
  functionInstance?: FunctionInstance;
  #base?: ClassScope;
  #long?: ClassScope;
  #shape?: Shape;
  #node?: ClassNode;
  #fields?: ClassNode;
  #isFindingBase = false;
  #isFindingShape = false;

  constructor(
    readonly environment: Environment,
    readonly definition: ClassDefinition,
    /** Absent only for the class around the top level. */
    readonly enclosing: Frame | undefined,
    /** Those of a short definition included. */
    readonly layers: readonly Layer[] = NO_LAYERS,
    /** The inherited class that a class extends builds on. */
    readonly replaced?: ClassScope,
  ) {
    this.isConnector = definition.restriction.endsWith('connector');
    this.holdsOnlyData = this.isConnector || definition.restriction.endsWith('record');
  }

  get name(): string {
    return this.definition.name;
  }

  get restriction(): Restriction {
    return this.definition.restriction;
  }

  get qualifiedName(): string {
    const outer = this.enclosing?.node.className;
    return outer ? `${outer}.${this.name}` : this.name;
  }

  get isFunction(): boolean {
    return this.restriction === 'function' || this.restriction === 'operator function';
  }

  /** The class on the right of a short definition. */
  get base(): ClassScope | undefined {
    const { content } = this.definition;
    if (this.#base || content.kind !== 'short') return this.#base;
    if (this.#isFindingBase) this.failCycle();
    this.#isFindingBase = true;
    try {
      const base = lookUpClass(content.base, this.enclosing!);
      void base.base;
      return (this.#base = base);
    } finally {
      this.#isFindingBase = false;
    }
  }

  /** The class at the end of a chain of short definitions. */
  get long(): ClassScope {
    return (this.#long ??= this.base?.long ?? this);
  }

  /** The class that this is only another name for, or else itself. They share constants and functions. */
  get unaliased(): ClassScope {
    return this.layers.length === 0 ? (this.base?.unaliased ?? this) : this;
  }

  get isPartial(): boolean {
    return this.definition.isPartial || (this.base?.isPartial ?? false);
  }

  get isRecord(): boolean {
    return this.long.restriction.endsWith('record');
  }

  /** The class's own instance, in which `Class.name` is looked up. */
  get node(): ClassNode {
    if (this.#node) return this.#node;
    const { unaliased } = this;
    if (unaliased !== this) return (this.#node = unaliased.node);
    return (this.#node = new ClassNode(this, newTree(this.isFunction ? 'function' : 'package')));
  }

  /** An instance of a record whose components are locals, as its constructor and the functions that use it need. */
  get fields(): ClassNode {
    const { unaliased } = this;
    return (this.#fields ??= unaliased === this ? new ClassNode(this, newTree('function')) : unaliased.fields);
  }

  get shape(): Shape {
    if (this.#shape) return this.#shape;
    if (this.#isFindingShape) this.failCycle();
    this.#isFindingShape = true;
    try {
      return (this.#shape = this.findShape());
    } finally {
      this.#isFindingShape = false;
    }
  }

  failCycle(): never {
    return fail('cyclic', `The class '${this.name}' is defined in terms of itself.`, this.definition.nameRange);
  }

  private findShape(): Shape {
    const { content } = this.definition;
    const own = (primitive: ElementType): Shape => ({ ...PLAIN_SHAPE, primitive, layers: this.layers });
    const primitive = PRIMITIVES.get(this.definition);
    if (primitive) return own(primitive);
    if (content.kind === 'enumeration') {
      const literals = content.literals?.map(({ name }) => name) ?? [];
      return own({ kind: 'enumeration', name: this.qualifiedName, literals });
    }
    if (content.kind === 'short') {
      const inner = this.base!.shape;
      const dimensions = content.dimensions.map((subscript) => ({ subscript, frame: this.enclosing! }));
      return {
        primitive: inner.primitive,
        dimensions: [...dimensions, ...inner.dimensions],
        layers: [...this.layers, ...inner.layers],
        causality: content.causality ?? inner.causality,
        absoluteValue: booleanAnnotation(content.annotation, 'absoluteValue') ?? inner.absoluteValue,
      };
    }
    for (const { scope, clauseLayers } of this.node.frame.bases) {
      if (scope.definition === EXTERNAL_OBJECT) return own({ kind: 'external-object', name: this.qualifiedName });
      const inner = scope.shape;
      if (inner.primitive || inner.dimensions.length > 0 || inner.causality) {
        return { ...inner, layers: [...this.layers, ...clauseLayers, ...inner.layers] };
      }
    }
    return PLAIN_SHAPE;
  }
}
