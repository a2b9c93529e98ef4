// The syntax tree that the rest of the project reads: plain data, lowered from Langium's parse result.
// Names keep their quotes ('a b'); strings are unescaped. Nodes are immutable and shared between instances.
import type { Diagnostic, SourceRange } from '../diagnostics';

export interface Node {
  readonly range: SourceRange;
}

export interface Identifier extends Node {
  readonly name: string;
}

/** A dotted name without subscripts, such as a type specifier. */
export interface Name extends Node {
  /** Written with a leading dot. */
  readonly isGlobal: boolean;
  readonly parts: readonly Identifier[];
}

export interface StoredDefinition {
  readonly file: string;
  /** Absent for no `within` clause; without parts for `within ;`. */
  readonly within?: Name;
  readonly classes: readonly ClassDefinition[];
  /** Of the whole file where it was parsed whole; otherwise only what lies outside its classes. */
  readonly diagnostics: readonly Diagnostic[];
}

export type Restriction =
  | 'class'
  | 'model'
  | 'block'
  | 'record'
  | 'operator record'
  | 'connector'
  | 'expandable connector'
  | 'type'
  | 'package'
  | 'function'
  | 'operator function'
  | 'operator';

export type Variability = 'constant' | 'parameter' | 'discrete';
export type Causality = 'input' | 'output';

export interface ElementPrefixes {
  readonly isProtected: boolean;
  readonly isFinal: boolean;
  readonly isInner: boolean;
  readonly isOuter: boolean;
  readonly isRedeclare: boolean;
  readonly isReplaceable: boolean;
}

export interface Described {
  readonly description?: string;
  readonly annotation?: Annotation;
}

export interface ConstrainingClause extends Node, Described {
  readonly type: Name;
  readonly arguments: readonly Argument[];
}

/** Reading anything but `content` and `constrainedBy` is free; those two parse a library class on first use. */
export interface ClassDefinition extends Node, ElementPrefixes {
  readonly kind: 'class';
  readonly name: string;
  readonly nameRange: SourceRange;
  readonly restriction: Restriction;
  readonly isPartial: boolean;
  readonly isEncapsulated: boolean;
  readonly purity?: 'pure' | 'impure';
  /** Written as `model extends Name`. */
  readonly isClassExtends: boolean;
  readonly constrainedBy?: ConstrainingClause;
  readonly content: ClassContent;
}

export type ClassContent = LongClass | ShortClass | EnumerationClass | DerClass;

interface ContentBase extends Described {
  /** Syntax errors and warnings in this class's own text, without those of nested classes. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface LongClass extends ContentBase {
  readonly kind: 'long';
  /** The modification in `model extends Name(...)`. */
  readonly extendsArguments: readonly Argument[];
  /** In source order. Classes stored in files of their own are not here: ask `Libraries`. */
  readonly elements: readonly Element[];
  readonly equations: readonly Equation[];
  readonly initialEquations: readonly Equation[];
  readonly algorithms: readonly AlgorithmSection[];
  readonly initialAlgorithms: readonly AlgorithmSection[];
  readonly external?: ExternalClause;
  readonly endName?: Identifier;
}

export interface ShortClass extends ContentBase {
  readonly kind: 'short';
  readonly causality?: Causality;
  readonly base: Name;
  readonly dimensions: readonly Subscript[];
  readonly arguments: readonly Argument[];
}

export interface EnumerationClass extends ContentBase {
  readonly kind: 'enumeration';
  /** Absent for `enumeration(:)`. */
  readonly literals?: readonly (Identifier & Described)[];
}

export interface DerClass extends ContentBase {
  readonly kind: 'der';
  readonly base: Name;
  readonly inputs: readonly Identifier[];
}

export interface AlgorithmSection extends Node {
  readonly statements: readonly Statement[];
}

export interface ExternalClause extends Node {
  readonly language?: string;
  readonly call?: { readonly result?: Reference; readonly name: string; readonly arguments: readonly Expression[] };
  readonly annotation?: Annotation;
}

export type Element = ClassDefinition | ComponentDeclaration | ExtendsClause | ImportClause;

/** One declared name: `Real a, b;` gives two. `range` runs from the name to the end of its comment. */
export interface ComponentDeclaration extends Node, ElementPrefixes, Described {
  readonly kind: 'component';
  readonly name: string;
  readonly nameRange: SourceRange;
  /** The whole clause from its first prefix, without the semicolon. Shared by the names of one clause. */
  readonly clauseRange: SourceRange;
  readonly type: Name;
  readonly connection?: 'flow' | 'stream';
  readonly variability?: Variability;
  readonly causality?: Causality;
  /** Those after the name, then those after the type. */
  readonly dimensions: readonly Subscript[];
  readonly modification?: Modification;
  readonly condition?: Expression;
  readonly constrainedBy?: ConstrainingClause;
}

export interface ExtendsClause extends Node {
  readonly kind: 'extends';
  readonly isProtected: boolean;
  readonly base: Name;
  readonly arguments: readonly Argument[];
  /** `break name` and `break connect(a, b)`. */
  readonly breaks: readonly (Identifier | ConnectEquation)[];
  readonly annotation?: Annotation;
}

/** `import A.{b, c}` gives one clause for each name. */
export interface ImportClause extends Node {
  readonly kind: 'import';
  readonly path: Name;
  /** The name that the import introduces; absent for `import A.*`. */
  readonly alias?: Identifier;
}

export interface Modification extends Node {
  readonly arguments: readonly Argument[];
  readonly value?: Expression;
  /** Written as `= break`. */
  readonly breaksValue?: boolean;
}

export type Argument = ElementModification | Redeclaration;

export interface ElementModification extends Node {
  readonly kind: 'modify';
  readonly isEach: boolean;
  readonly isFinal: boolean;
  readonly name: Name;
  readonly modification?: Modification;
  readonly description?: string;
}

/** `redeclare ...` or `replaceable ...` in a modification; `final` is on the element. */
export interface Redeclaration extends Node {
  readonly kind: 'redeclare';
  readonly isEach: boolean;
  readonly element: ClassDefinition | ComponentDeclaration;
}

/** Lexed as one token, and parsed when it is read. */
export interface Annotation extends Node {
  /** The top-level entries of this name. Parses only those, so it is cheap beside large graphics and documentation. */
  find(name: string): readonly ElementModification[];
  readonly arguments: readonly Argument[];
}

export interface Branch<T> {
  readonly condition: Expression;
  readonly body: readonly T[];
}

export interface ForIndex extends Identifier {
  /** Absent where the range is deduced from the subscripts in the body. */
  readonly values?: Expression;
}

interface IfClause<T> {
  readonly kind: 'if';
  readonly branches: readonly Branch<T>[];
  readonly otherwise?: readonly T[];
}

interface ForClause<T> {
  readonly kind: 'for';
  readonly indices: readonly ForIndex[];
  readonly body: readonly T[];
}

interface WhenClause<T> {
  readonly kind: 'when';
  readonly branches: readonly Branch<T>[];
}

export interface ConnectEquation extends Node, Described {
  readonly kind: 'connect';
  readonly left: Reference;
  readonly right: Reference;
}

/** The range of an equation or statement includes its comment, and not its semicolon. */
export type Equation = Node &
  Described &
  (
    | { readonly kind: 'equality'; readonly left: Expression; readonly right: Expression }
    | { readonly kind: 'call'; readonly call: Call }
    | ConnectEquation
    | IfClause<Equation>
    | ForClause<Equation>
    | WhenClause<Equation>
  );

export type Statement = Node &
  Described &
  (
    | { readonly kind: 'assign'; readonly target: Reference | Tuple; readonly value: Expression }
    | { readonly kind: 'call'; readonly call: Call }
    | { readonly kind: 'while'; readonly condition: Expression; readonly body: readonly Statement[] }
    | { readonly kind: 'break' }
    | { readonly kind: 'return' }
    | IfClause<Statement>
    | ForClause<Statement>
    | WhenClause<Statement>
  );

export type Subscript = Expression | (Node & { readonly kind: 'colon' });

export interface ReferencePart extends Identifier {
  readonly subscripts: readonly Subscript[];
}

export interface Reference extends Node {
  readonly kind: 'reference';
  readonly isGlobal: boolean;
  readonly parts: readonly ReferencePart[];
}

export interface NamedArgument extends Identifier {
  readonly value: Expression;
}

/** `der`, `initial` and `pure` are called like any other name. */
export interface Call extends Node {
  readonly kind: 'call';
  readonly callee: Reference;
  readonly positional: readonly Expression[];
  readonly named: readonly NamedArgument[];
  /** Present in a reduction, `sum(x[i] for i in 1:n)`, which has one positional argument. */
  readonly indices?: readonly ForIndex[];
}

/** `(a, , b)`. Parentheses around one expression leave no node. */
export interface Tuple extends Node {
  readonly kind: 'tuple';
  readonly elements: readonly (Expression | undefined)[];
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '^' | '.+' | '.-' | '.*' | './' | '.^';
export type RelationalOperator = '<' | '<=' | '>' | '>=' | '==' | '<>';
export type BinaryOperator = ArithmeticOperator | RelationalOperator | 'and' | 'or';
export type UnaryOperator = '-' | '+' | '.-' | '.+' | 'not';

/** Very long sums and products are regrouped as balanced trees, so that every pass may recurse. */
export type Expression =
  | Reference
  | Call
  | Tuple
  | (Node &
      (
        | { readonly kind: 'number'; readonly value: number; readonly isInteger: boolean }
        | { readonly kind: 'string'; readonly value: string }
        | { readonly kind: 'boolean'; readonly value: boolean }
        | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
        | {
            readonly kind: 'binary';
            readonly operator: BinaryOperator;
            readonly left: Expression;
            readonly right: Expression;
          }
        | {
            readonly kind: 'if';
            readonly condition: Expression;
            readonly then: Expression;
            readonly otherwise: Expression;
          }
        | { readonly kind: 'range'; readonly start: Expression; readonly step?: Expression; readonly stop: Expression }
        | { readonly kind: 'array'; readonly elements: readonly Expression[] }
        | { readonly kind: 'comprehension'; readonly body: Expression; readonly indices: readonly ForIndex[] }
        | { readonly kind: 'matrix'; readonly rows: readonly (readonly Expression[])[] }
        | { readonly kind: 'subscripted'; readonly base: Expression; readonly subscripts: readonly Subscript[] }
        | { readonly kind: 'partial-application'; readonly callee: Name; readonly named: readonly NamedArgument[] }
        | { readonly kind: 'end' }
        /** Stands where a syntax error, already reported, left no expression. */
        | { readonly kind: 'missing' }
      ));
