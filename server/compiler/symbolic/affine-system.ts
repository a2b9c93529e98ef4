// The matrix and the right-hand sides of a torn linear loop, as straight-line code.
import { builtin, ONE, real, reference, relation, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { contains } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { Differentiator } from './differentiate';
import { createRewrite } from './rewrite';
import { divide, multiply, negate, sum } from './simplify';

export interface Definition {
  readonly target: Variable;
  readonly value: Expr;
}

export interface TornLoop {
  readonly unknowns: readonly Variable[];
  readonly steps: readonly Definition[];
  readonly residuals: readonly Expr[];
}

/** Cramer's rule needs no pivots, but its work grows fast. */
export const MAX_CRAMER_SIZE = 3;
/** The code is as long as the steps times the unknowns. */
const MAX_STEPS = 300;
/** A determinant this much smaller than its terms has lost too many digits. */
const MAX_CANCELLATION = 1e-4;

/** Whether the loop is small, and only adds, scales and selects its own variables. */
export function isPlainAffine({ unknowns, steps, residuals }: TornLoop): boolean {
  if (unknowns.length === 0 || steps.length > MAX_STEPS || steps.some(({ target }) => target.type.kind !== 'Real'))
    return false;
  const own = new Set([...unknowns, ...steps.map(({ target }) => target)]);
  const isOwn = (node: Expr): boolean => node.kind === 'variable' && own.has(node.variable);
  const isOpaque = (node: Expr): boolean => node.kind === 'relation' || node.kind === 'builtin' || node.kind === 'call';
  return ![...steps.map(({ value }) => value), ...residuals].some((value) =>
    contains(value, (node) => isOpaque(node) && contains(node, isOwn)),
  );
}

/** Every expression that it gives is valid after `definitions`. */
export class AffineSystem {
  readonly definitions: Definition[] = [];

  constructor(
    private readonly loop: TornLoop,
    private readonly createVariable: () => Variable,
  ) {}

  matrix(): Expr[][] {
    const columns = this.loop.unknowns.map((unknown) => {
      const slopes = new Map<Variable, Expr>([[unknown, ONE]]);
      const ofLeaf = (leaf: Expr): Expr | undefined =>
        leaf.kind === 'variable' ? slopes.get(leaf.variable) : undefined;
      const differentiator = new Differentiator({ ofLeaf, isTotal: false });
      return this.follow(slopes, (value) => differentiator.orZero(value));
    });
    return columns.map((_, row) => columns.map((column) => column[row]));
  }

  sides(): Expr[] {
    const atZero = new Map<Variable, Expr>(this.loop.unknowns.map((unknown) => [unknown, ZERO]));
    const replace = (node: Expr): Expr | undefined =>
      node.kind === 'variable' ? atZero.get(node.variable) : undefined;
    return this.follow(atZero, createRewrite({ replace, isSimplified: true })).map(negate);
  }

  /** The values of the unknowns, which are accurate where `isRegular` holds. */
  solveByCramer(): { isRegular: Expr; solution: Expr[] } {
    const matrix = this.matrix();
    const sides = this.sides();
    const size = (value: Expr): Expr =>
      value.kind === 'number' ? real(Math.abs(value.value)) : builtin('abs', [value]);
    const minor = (rows: readonly Expr[][], row: number, column: number): Expr[][] =>
      rows.toSpliced(row, 1).map((entries) => entries.toSpliced(column, 1));
    const expand = (rows: readonly Expr[][], withSigns: boolean): Expr =>
      rows.length === 0
        ? ONE
        : sum(
            rows[0].map((entry, i) =>
              multiply(withSigns && i % 2 ? negate(entry) : entry, expand(minor(rows, 0, i), withSigns)),
            ),
          );
    const cofactors = matrix.map((entries, row) =>
      entries.map((_, column) =>
        multiply(real((-1) ** (row + column)), this.stored(expand(minor(matrix, row, column), true))),
      ),
    );
    const determinant = this.stored(sum(matrix[0].map((entry, column) => multiply(entry, cofactors[0][column]))));
    const terms = expand(
      matrix.map((entries) => entries.map(size)),
      false,
    );
    return {
      isRegular: relation('>', size(determinant), multiply(real(MAX_CANCELLATION), terms)),
      solution: sides.map((_, column) =>
        divide(sum(sides.map((side, row) => multiply(cofactors[row][column], side))), determinant),
      ),
    };
  }

  /** Carries a quantity from the unknowns through the steps, and gives it for each residual. */
  private follow(known: Map<Variable, Expr>, map: (value: Expr) => Expr): Expr[] {
    for (const { target, value } of this.loop.steps) known.set(target, this.stored(map(value)));
    return this.loop.residuals.map((value) => this.stored(map(value)));
  }

  private stored(value: Expr): Expr {
    if (value.kind === 'number' || value.kind === 'variable') return value;
    if (value.kind === 'unary' && value.operand.kind === 'variable') return value;
    const target = this.createVariable();
    this.definitions.push({ target, value });
    return reference(target);
  }
}
