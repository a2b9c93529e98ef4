// Writes small linear loops as plain assignments, which run several times faster than a call of the loop solver.
import type { Origin } from '../../../language/flat/flat-model';
import { ONE, real, reference, relation, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { contains } from '../../../language/typed/traverse';
import { REAL } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block, Loop, SortedSystem } from '../sorted-system';
import { Differentiator } from '../symbolic/differentiate';
import { createRewrite } from '../symbolic/rewrite';
import { choose, divide, multiply, negate, sum } from '../symbolic/simplify';

/** Cramer's rule needs no pivots, but its work grows fast. */
const MAX_VARYING_SIZE = 3;
const MAX_CONSTANT_SIZE = 12;
const MAX_STEPS = 300;
/** A worse matrix needs the solver's refinement, or its message. Rows are scaled to a largest entry of 1. */
const SMALLEST_PIVOT = 1e-6;

/** The initialization keeps its loops: it runs once, and there a singular system gets explained. */
export function unrollLinearLoops(system: SortedSystem): SortedSystem {
  const variables = system.variables.slice();
  const blocks = system.blocks.flatMap((block): Block | Block[] => {
    if (block.kind !== 'loop' || !isPlainLinear(block)) return block;
    const count = variables.length;
    const assignments = new Unrolling(block, variables).run();
    if (!assignments) variables.length = count;
    return assignments ?? block;
  });
  return { ...system, variables, blocks };
}

/** Without discrete variables, and without relations on its own variables. */
function isPlainLinear({ isLinear, unknowns, steps, residuals }: Loop): boolean {
  if (!isLinear || unknowns.length === 0 || unknowns.length > MAX_CONSTANT_SIZE || steps.length > MAX_STEPS)
    return false;
  if (!steps.every((step): step is Assignment => step.kind === 'assignment' && step.target.type.kind === 'Real'))
    return false;
  const own = new Set([...unknowns, ...steps.map(({ target }) => target)]);
  const isOwn = (node: Expr): boolean => node.kind === 'variable' && own.has(node.variable);
  const isOpaque = (node: Expr): boolean => node.kind === 'relation' || node.kind === 'builtin' || node.kind === 'call';
  return ![...steps, ...residuals].some(({ value }) =>
    contains(value, (node) => isOpaque(node) && contains(node, isOwn)),
  );
}

class Unrolling {
  private readonly assignments: Assignment[] = [];
  private origin: Origin;

  constructor(
    private readonly loop: Loop,
    private readonly variables: Variable[],
  ) {
    this.origin = loop.residuals[0].origin;
  }

  run(): Assignment[] | undefined {
    const { unknowns, residuals } = this.loop;
    const steps = this.loop.steps as readonly Assignment[];
    const columns = unknowns.map((unknown) => {
      const slopes = new Map<Variable, Expr>([[unknown, ONE]]);
      const ofLeaf = (leaf: Expr): Expr | undefined =>
        leaf.kind === 'variable' ? slopes.get(leaf.variable) : undefined;
      const differentiator = new Differentiator({ ofLeaf, isTotal: false });
      return this.follow(slopes, (value) => differentiator.orZero(value));
    });
    const matrix = residuals.map((_, row) => columns.map((column) => column[row]));
    const isConstant = matrix.flat().every((entry) => entry.kind === 'number');
    // A switch may leave the matrix singular in some position, which only the solver copes with.
    const hasSwitch = this.assignments.some(({ value }) => contains(value, ({ kind }) => kind === 'if'));
    if (!isConstant && (unknowns.length > MAX_VARYING_SIZE || hasSwitch)) return undefined;

    const atZero = new Map<Variable, Expr>(unknowns.map((unknown) => [unknown, ZERO]));
    const substitute = createRewrite({
      replace: (node) => (node.kind === 'variable' ? atZero.get(node.variable) : undefined),
      isSimplified: true,
    });
    const sides = this.follow(atZero, substitute).map(negate);
    const solution = isConstant ? solveConstant(matrix, sides) : this.solveByCramer(matrix, sides);
    const solved = solution?.map((value, i): Assignment => ({
      kind: 'assignment',
      target: unknowns[i],
      value,
      origin: residuals[i].origin,
    }));
    return solved && [...this.assignments, ...solved, ...steps];
  }

  /** Carries a quantity from the unknowns through the steps, and gives it for each residual. */
  private follow(known: Map<Variable, Expr>, map: (value: Expr) => Expr): Expr[] {
    for (const { target, value, origin } of this.loop.steps as readonly Assignment[]) {
      this.origin = origin;
      known.set(target, this.stored(map(value)));
    }
    return this.loop.residuals.map(({ value, origin }) => {
      this.origin = origin;
      return this.stored(map(value));
    });
  }

  private stored(value: Expr): Expr {
    if (value.kind === 'number' || value.kind === 'variable') return value;
    if (value.kind === 'unary' && value.operand.kind === 'variable') return value;
    const index = this.variables.length;
    const target: Variable = { name: '', type: REAL, variability: 'continuous', index, attributes: {} };
    this.variables.push(target);
    this.assignments.push({ kind: 'assignment', target, value, origin: this.origin });
    return reference(target);
  }

  private solveByCramer(matrix: readonly Expr[][], sides: readonly Expr[]): Expr[] | undefined {
    const minor = (rows: readonly Expr[][], row: number, column: number): Expr[][] =>
      rows.toSpliced(row, 1).map((entries) => entries.toSpliced(column, 1));
    const cofactor = (rows: readonly Expr[][], row: number, column: number): Expr => {
      const rest = minor(rows, row, column);
      const value = rest.length === 0 ? ONE : sum(rest[0].map((entry, i) => multiply(entry, cofactor(rest, 0, i))));
      return (row + column) % 2 === 0 ? value : negate(value);
    };
    const cofactors = matrix.map((entries, row) =>
      entries.map((_, column) => this.stored(cofactor(matrix, row, column))),
    );
    const determinant = this.stored(sum(matrix[0].map((entry, column) => multiply(entry, cofactors[0][column]))));
    if (determinant.kind === 'number' && determinant.value === 0) return undefined;
    // Zero solves `a*x = 0` also where `a` vanishes.
    if (sides.length === 1) return [choose(relation('==', sides[0], ZERO), ZERO, divide(sides[0], determinant))];
    return sides.map((_, column) =>
      divide(sum(sides.map((side, row) => multiply(cofactors[row][column], side))), determinant),
    );
  }
}

/** Gauss-Jordan elimination gives the inverse, which is applied to the sides. */
function solveConstant(matrix: readonly Expr[][], sides: readonly Expr[]): Expr[] | undefined {
  const size = sides.length;
  const rows = matrix.map((entries, row) => {
    const values = entries.map((entry) => (entry.kind === 'number' ? entry.value : NaN));
    const scale = Math.max(...values.map(Math.abs));
    return [...values, ...sides.map((_, i) => Number(i === row))].map((value) => value / scale);
  });
  const scales = sides.map((_, column) => Math.max(...rows.map((row) => Math.abs(row[column]))));
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column; row < size; row++)
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    const pivot = rows[best][column];
    if (!(Math.abs(pivot) > SMALLEST_PIVOT * scales[column])) return undefined;
    const scaled = rows[best].map((value) => value / pivot);
    rows[best] = rows[column];
    for (let row = 0; row < size; row++) {
      const factor = rows[row][column];
      rows[row] = row === column ? scaled : rows[row].map((value, i) => value - factor * scaled[i]);
    }
  }
  return rows.map((row) => sum(sides.map((side, i) => multiply(real(row[size + i]), side))));
}
