// Reorders a routine, within what its dependencies allow, so that statements of one shape follow each other.
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachChild } from '../../../language/typed/traverse';
import type { Program } from './program';

/** Statements that differ only in their variables and numbers. */
export interface Group {
  readonly statements: Statement[];
  /** For each statement in turn, the slots of its variables and the values of its numbers, in the order of `mapLeaves`. */
  readonly leaves: number[];
  /** Whether some depend on others of the group, so that their order matters. */
  isOrdered: boolean;
}

/** A node of a trie over the tokens of statements. */
interface ShapeNode {
  next?: Map<unknown, ShapeNode>;
  /** The last step taken from here, which the next statement mostly takes too. */
  lastToken?: unknown;
  lastNode?: ShapeNode;
  /** The positions of the groups of this shape, in rising order. */
  groups?: number[];
}

const BRANCH = Symbol();
const END = Symbol();
/** Larger statements gain nothing from a loop. */
const MAX_TOKENS = 400;

/** Reads one statement: its shape, its leaves, and the slots that it reads and writes. */
class StatementReader {
  readonly leaves: number[] = [];
  readonly reads: number[] = [];
  readonly writes: number[] = [];
  /** Undefined if the statement cannot be rolled. */
  shape: ShapeNode | undefined;
  /** Whether it has effects that are not known. */
  isBarrier = false;
  private tokens = 0;
  private readonly root: ShapeNode = {};

  constructor(private readonly program: Program) {}

  read(statement: Statement): void {
    this.leaves.length = this.reads.length = this.writes.length = this.tokens = 0;
    this.shape = this.root;
    this.isBarrier = false;
    this.statement(statement);
  }

  private token(token: unknown): void {
    const { shape } = this;
    if (!shape) return;
    if (++this.tokens > MAX_TOKENS) return (this.shape = undefined);
    if (shape.lastToken !== token || !shape.lastNode) {
      if (shape.lastNode) (shape.next ??= new Map()).set(shape.lastToken, shape.lastNode);
      shape.lastNode = shape.next?.get(token) ?? {};
      shape.lastToken = token;
    }
    this.shape = shape.lastNode;
  }

  private statement(statement: Statement): void {
    this.token(statement.kind);
    if (statement.kind === 'assign' && statement.target.kind === 'variable') {
      const { variable } = statement.target;
      // The like parts of an array of components lie evenly spaced in memory.
      this.token(variable.range?.start);
      this.token(variable.owner?.range.start);
      this.writes.push(this.program.slotOf(variable));
      this.leaves.push(this.writes.at(-1)!);
      this.expression(statement.value);
    } else if (statement.kind === 'if') {
      for (const { condition, body } of statement.branches) {
        this.token(BRANCH);
        this.expression(condition);
        for (const inner of body) this.statement(inner);
      }
      this.token(END);
      for (const inner of statement.otherwise) this.statement(inner);
      this.token(END);
    } else if (statement.kind === 'assert') {
      this.token(statement.level);
      this.token(statement.range?.file);
      this.token(statement.range?.start);
      this.expression(statement.condition);
      this.expression(statement.message);
    } else this.isBarrier = true;
  }

  private readonly expression = (expr: Expr): void => {
    switch (expr.kind) {
      case 'variable':
        this.reads.push(this.program.slotOf(expr.variable));
        this.leaves.push(this.reads.at(-1)!);
        return this.token(expr.type.kind === 'enumeration' ? expr.type.name : expr.type.kind);
      case 'number':
        this.leaves.push(expr.value);
        this.token(expr.kind);
        return this.token(expr.type.kind === 'enumeration' ? expr.type.name : expr.type.kind);
      case 'string':
        this.token(expr.kind);
        return this.token(expr.value);
      case 'time':
        this.reads.push(this.program.timeSlot);
        return this.token(expr.kind);
      case 'binary':
      case 'relation':
        this.token(expr.operator);
        // The code for a power depends on its exponent.
        if (expr.operator === '^' && expr.right.kind === 'number') this.token(expr.right.value);
        if (this.tokens > MAX_TOKENS) return void (this.isBarrier = true);
        this.expression(expr.left);
        return this.expression(expr.right);
      case 'unary':
        this.token(expr.kind);
        this.token(expr.operator);
        break;
      case 'if':
        this.token(expr.kind);
        break;
      case 'builtin':
        this.token(expr.name);
        if (expr.type.kind === 'enumeration') this.token(expr.type.name);
        break;
      case 'call':
        if (expr.callee.isImpure) this.isBarrier = true;
        this.token(expr.callee);
        this.token(expr.output);
        break;
      case 'array':
      case 'record':
      case 'field':
        this.token(expr.kind);
        this.token(expr.kind === 'field' ? expr.field : undefined);
        break;
      default:
        this.shape = undefined;
    }
    forEachChild(expr, this.expression);
    this.token(END);
  };
}

/** Running the groups in turn has the effect of running `body`, except for which of several faults is met first. */
export function groupStatements(body: readonly Statement[], program: Program): Group[] {
  const groups: Group[] = [];
  const reader = new StatementReader(program);
  // Positions of groups, counted from 1.
  const lastWriter = new Int32Array(program.slotCount);
  const lastUser = new Int32Array(program.slotCount);
  let afterBarrier = 0;
  for (const statement of body) {
    reader.read(statement);
    const { shape, reads, writes, leaves, isBarrier } = reader;
    let needed = 0;
    for (const slot of reads) needed = Math.max(needed, lastWriter[slot]);
    for (const slot of writes) needed = Math.max(needed, lastUser[slot]);
    const candidates = shape && !isBarrier ? (shape.groups ??= []) : [];
    let position = firstFrom(candidates, Math.max(needed, afterBarrier));
    if (position === undefined)
      candidates.push((position = groups.push({ statements: [], leaves: [], isOrdered: false })));
    const group = groups[position - 1];
    group.statements.push(statement);
    for (const leaf of leaves) group.leaves.push(leaf);
    group.isOrdered ||= position === needed;
    for (const slot of reads) lastUser[slot] = Math.max(lastUser[slot], position);
    for (const slot of writes) lastUser[slot] = lastWriter[slot] = position;
    if (isBarrier) afterBarrier = position + 1;
  }
  return groups;
}

/** The first of the rising numbers that is at least `least`. */
function firstFrom(numbers: readonly number[], least: number): number | undefined {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (numbers[middle] < least) low = middle + 1;
    else high = middle;
  }
  return numbers[low];
}
