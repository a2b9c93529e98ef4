// Resolved, typed expressions: one form for equations, algorithms and function bodies, from typing to code generation.
// Nodes are immutable plain data and may be shared. An Integer may stand wherever a Real is expected, with no conversion.
// Overloaded operators, named and default arguments, vectorized calls, `end` and matrix brackets are resolved by now.
import type { SourceRange } from '../diagnostics';
import type { RelationalOperator } from '../syntax/tree';
import type { Local, TypedFunction } from './function';
import type { Type } from './types';
import type { Variable } from './variable';

interface Typed {
  readonly type: Type;
  /** Where the user wrote it. Passes that rebuild a node may drop it. */
  readonly range?: SourceRange;
}

/** A Real, an Integer, a Boolean (0 or 1) or an enumeration value (from 1). */
export interface NumberLiteral extends Typed {
  readonly kind: 'number';
  readonly value: number;
  /** Of the package constant that it stands for. */
  readonly unit?: string;
}

export interface StringLiteral extends Typed {
  readonly kind: 'string';
  readonly value: string;
}

/** One scalar of the model. A whole array or record of the model is an `array` or `record` node of these. */
export interface VariableReference extends Typed {
  readonly kind: 'variable';
  readonly variable: Variable;
}

/** A component of a function, or a loop index. It may be an array or a record. */
export interface LocalReference extends Typed {
  readonly kind: 'local';
  readonly local: Local;
}

export interface Time extends Typed {
  readonly kind: 'time';
}

export interface Unary extends Typed {
  readonly kind: 'unary';
  readonly operator: '-' | 'not';
  readonly operand: Expr;
}

/**
 * Always element by element, with a scalar operand applied to every element; `+` also joins strings.
 * Matrix products and powers are the built-ins `matrixProduct` and `matrixPower`.
 */
export interface Binary extends Typed {
  readonly kind: 'binary';
  readonly operator: '+' | '-' | '*' | '/' | '^' | 'and' | 'or';
  readonly left: Expr;
  readonly right: Expr;
}

export interface Relation extends Typed {
  readonly kind: 'relation';
  readonly operator: RelationalOperator;
  readonly left: Expr;
  readonly right: Expr;
  /** False in functions and under `noEvent`, which leaves no node of its own. */
  readonly triggersEvents: boolean;
}

export interface Conditional extends Typed {
  readonly kind: 'if';
  readonly condition: Expr;
  readonly then: Expr;
  readonly otherwise: Expr;
}

/** Functions of scalars. Given arrays, they apply element by element. `min` and `max` take two arguments here. */
export type ScalarBuiltin =
  | 'abs'
  | 'sign'
  | 'sqrt'
  | 'sin'
  | 'cos'
  | 'tan'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'atan2'
  | 'sinh'
  | 'cosh'
  | 'tanh'
  | 'exp'
  | 'log'
  | 'log10'
  | 'min'
  | 'max'
  | 'div'
  | 'mod'
  | 'rem'
  | 'ceil'
  | 'floor'
  | 'integer'
  | 'semiLinear'
  /** The same number as the node's type: `Integer(e)`, `E(i)`, and a Boolean subscript as 0 or 1. */
  | 'convert'
  /** `String(value, minimumLength, leftJustified, significantDigits)`, with every argument given. */
  | 'String'
  /** `String(value, format = ...)`, as `(value, format)`. */
  | 'formatString';

/** `zeros` and `ones` become `fill`; brackets become `cat` and `promote`; `size` has one argument or two. */
export type ArrayBuiltin =
  | 'size'
  | 'fill'
  | 'identity'
  | 'diagonal'
  | 'linspace'
  | 'cat'
  | 'promote'
  | 'scalar'
  | 'vector'
  | 'matrix'
  | 'transpose'
  | 'symmetric'
  | 'cross'
  | 'skew'
  | 'outerProduct'
  | 'matrixProduct'
  | 'matrixPower'
  | 'sum'
  | 'product'
  | 'minElement'
  | 'maxElement';

/**
 * Operators that mean something only in a model, with their arguments in the specification's order.
 * `der` may hold any expression. `sample` is the event operator `(start, interval)`.
 * `spatialDistribution` gives its two results as a vector.
 */
export type ModelBuiltin =
  | 'der'
  | 'pre'
  | 'edge'
  | 'change'
  | 'initial'
  | 'terminal'
  | 'sample'
  | 'smooth'
  | 'homotopy'
  | 'delay'
  | 'spatialDistribution';

/** Resolved by flattening; never in a flat model. */
export type ConnectionBuiltin = 'inStream' | 'actualStream' | 'cardinality' | 'isRoot' | 'rooted';

/** Chapters 16 and 17. The compiler lowers them to when-equations before anything else. */
const CLOCK_BUILTINS = [
  'inferredClock',
  'rationalClock',
  'realClock',
  'eventClock',
  'solverClock',
  'clockedSample',
  'hold',
  'subSample',
  'superSample',
  'shiftSample',
  'backSample',
  'noClock',
  'previous',
  'firstTick',
  'interval',
  'activeState',
  'ticksInState',
  'timeInState',
] as const;

export type ClockBuiltin = (typeof CLOCK_BUILTINS)[number];

const CLOCK_BUILTIN_NAMES: ReadonlySet<string> = new Set(CLOCK_BUILTINS);

export const isClockBuiltin = (name: BuiltinName): name is ClockBuiltin => CLOCK_BUILTIN_NAMES.has(name);

export type BuiltinName = ScalarBuiltin | ArrayBuiltin | ModelBuiltin | ConnectionBuiltin | ClockBuiltin;

export interface BuiltinCall extends Typed {
  readonly kind: 'builtin';
  readonly name: BuiltinName;
  readonly args: readonly Expr[];
  /** Set on `div`, `mod`, `rem`, `ceil`, `floor` and `integer` outside functions and `noEvent`. */
  readonly triggersEvents?: boolean;
}

/** A call with one argument for each input. Its value is the output numbered `output`, from 0. */
export interface Call extends Typed {
  readonly kind: 'call';
  readonly callee: TypedFunction;
  /** Scalar equations that take parts of one call's results share this array, so the call is made once. */
  readonly args: readonly Expr[];
  readonly output: number;
}

/** A function as an argument. `bound` has an entry for each input; the open ones are undefined. */
export interface Closure extends Typed {
  readonly kind: 'closure';
  readonly callee: TypedFunction;
  readonly bound: readonly (Expr | undefined)[];
}

/** A call of a function that was passed as an input. `args` fill its open inputs in order; the value is its first output. */
export interface ClosureCall extends Typed {
  readonly kind: 'closure-call';
  readonly closure: Expr;
  readonly args: readonly Expr[];
}

/** `elements` run along the first dimension. */
export interface ArrayConstructor extends Typed {
  readonly kind: 'array';
  readonly elements: readonly Expr[];
}

/** `fields` are in the order of the type's fields. */
export interface RecordConstructor extends Typed {
  readonly kind: 'record';
  readonly fields: readonly Expr[];
}

export interface Range extends Typed {
  readonly kind: 'range';
  readonly start: Expr;
  readonly step?: Expr;
  readonly stop: Expr;
}

/** `{body for index in values}`. Several indices nest, and a reduction is `sum`, `minElement`, ... of one. */
export interface Comprehension extends Typed {
  readonly kind: 'comprehension';
  readonly index: Local;
  readonly values: Expr;
  readonly body: Expr;
}

/** Subscripts are numbers from 1 or vectors of them. Undefined, or left off at the end, means `:`. */
export interface Index extends Typed {
  readonly kind: 'index';
  readonly base: Expr;
  readonly subscripts: readonly (Expr | undefined)[];
}

/** `base` is one record; a field of an array of records is a comprehension. */
export interface Field extends Typed {
  readonly kind: 'field';
  readonly base: Expr;
  /** The position among the record type's fields. */
  readonly field: number;
}

export type Expr =
  | NumberLiteral
  | StringLiteral
  | VariableReference
  | LocalReference
  | Time
  | Unary
  | Binary
  | Relation
  | Conditional
  | BuiltinCall
  | Call
  | Closure
  | ClosureCall
  | ArrayConstructor
  | RecordConstructor
  | Range
  | Comprehension
  | Index
  | Field;
