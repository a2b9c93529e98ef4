// Between events, a small linear loop is solved in the generated code. The solver is left with the singular cases.
import { reference, unary } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import type { Variable } from '../../../language/typed/variable';
import { AffineSystem, isPlainAffine, MAX_CRAMER_SIZE, type Definition } from '../symbolic/affine-system';
import { and } from '../symbolic/simplify';
import { assign, onlyIf } from './statements';
import type { Storage } from './storage';

/** `code` is the loop's steps followed by one assignment for each residual. `solve` calls the solver. */
export function withDirectSolution(
  unknowns: readonly Variable[],
  code: readonly Statement[],
  solve: Statement,
  isInEvent: Variable,
  storage: Storage,
): Statement[] {
  const definitions = code.flatMap((statement): Definition[] =>
    statement.kind === 'assign' && statement.target.kind === 'variable'
      ? [{ target: statement.target.variable, value: statement.value }]
      : [],
  );
  if (definitions.length < code.length || unknowns.length > MAX_CRAMER_SIZE) return [solve];
  const stepCount = code.length - unknowns.length;
  const loop = {
    unknowns,
    steps: definitions.slice(0, stepCount),
    residuals: definitions.slice(stepCount).map(({ value }): Expr => value),
  };
  if (!isPlainAffine(loop)) return [solve];
  const system = new AffineSystem(loop, () => storage.create());
  const { isRegular, solution } = system.solveByCramer();
  const direct = [...unknowns.map((unknown, i) => assign(unknown, solution[i])), ...code.slice(0, stepCount)];
  return [
    ...system.definitions.map(({ target, value }) => assign(target, value)),
    onlyIf(and(unary('not', reference(isInEvent)), isRegular), direct, [solve]),
  ];
}
