// An if-equation whose condition varies, as equations of if-expressions (specification 8.3.4).
import { fail } from '../diagnostics';
import { binary, conditional, ZERO } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Statement } from '../typed/statement';
import { isNumeric } from '../evaluation/compatibility';
import { isParameterExpression } from '../evaluation/variability';
import type { Action, Equality, Equation, Origin } from './flat-model';
import { isUnknown } from './instances';

/** Equal for two sides that name the same unknown or its derivative. */
function keyOf(side: Expr): number | undefined {
  if (side.kind === 'variable') return isUnknown(side.variable) ? side.variable.index * 2 : undefined;
  const operand = side.kind === 'builtin' && side.name === 'der' ? side.args[0] : undefined;
  return operand?.kind === 'variable' ? operand.variable.index * 2 + 1 : undefined;
}

/** The equations of one branch, to be taken out one by one. */
class Pool {
  readonly remaining: Set<Equality>;
  private readonly byKey = new Map<number | undefined, Equality[]>();

  constructor(equalities: readonly Equality[], side: 'left' | 'right', remaining?: Set<Equality>) {
    this.remaining = remaining ?? new Set(equalities);
    for (const equality of equalities) {
      const key = keyOf(equality[side]);
      if (!this.byKey.has(key)) this.byKey.set(key, []);
      this.byKey.get(key)!.push(equality);
    }
  }

  giving(key: number | undefined): Equality | undefined {
    return key === undefined ? undefined : this.byKey.get(key)?.find((equality) => this.remaining.has(equality));
  }
}

function choice(conditions: readonly Expr[], values: readonly Expr[]): Expr {
  return conditions.reduceRight(
    (otherwise, condition, i) => conditional(condition, values[i], otherwise),
    values.at(-1)!,
  );
}

function mergeEqualities(conditions: readonly Expr[], branches: readonly Equality[][], origin: Origin): Equality[] {
  const byLeft = branches.map((branch) => new Pool(branch, 'left'));
  const byRight = branches.map((branch, i) => new Pool(branch, 'right', byLeft[i].remaining));
  const merged: Equality[] = [];
  const mergeOn = (target: Expr, find: (branch: number, key: number | undefined) => Equality | undefined): void => {
    const key = keyOf(target);
    const chosen = branches.map((_, i) => find(i, key));
    if (!chosen.every((equality) => equality !== undefined)) return;
    chosen.forEach((equality, i) => byLeft[i].remaining.delete(equality));
    const values = chosen.map(({ left, right }) => (keyOf(left) === key ? right : left));
    merged.push({ kind: 'equality', left: target, right: choice(conditions, values), origin: chosen[0].origin });
  };
  for (const { left } of branches[0]) mergeOn(left, (i, key) => byLeft[i].giving(key));
  for (const { left, right } of [...byLeft[0].remaining]) {
    for (const side of [left, right]) mergeOn(side, (i, key) => byLeft[i].giving(key) ?? byRight[i].giving(key));
  }
  // What is left is paired in order, Real equations first, since only equations of one type can be merged.
  const isReal = ({ left, right }: Equality): number => Number(left.type.kind === 'Real' || right.type.kind === 'Real');
  const rests = byLeft.map(({ remaining }) => [...remaining].sort((a, b) => isReal(b) - isReal(a)));
  rests[0].forEach((first, position) => {
    const row = rests.map((rest) => rest[position]);
    if (row.every(({ left }) => isNumeric(left.type))) {
      const residuals = row.map(({ left, right }) => binary('-', left, right));
      merged.push({ kind: 'equality', left: ZERO, right: choice(conditions, residuals), origin: first.origin });
    } else if (row.every(({ left }) => left.type.kind === first.left.type.kind)) {
      const [left, right] = (['left', 'right'] as const).map((side) =>
        choice(
          conditions,
          row.map((equality) => equality[side]),
        ),
      );
      merged.push({ kind: 'equality', left, right, origin: first.origin });
    } else {
      fail(
        'if-equation',
        'The branches of this if-equation must have equations of the same types, since its condition varies.',
        origin.range,
      );
    }
  });
  return merged;
}

function guarded(conditions: readonly Expr[], position: number, action: Action): Action {
  const branches = conditions
    .slice(0, position + 1)
    .map((condition, i) => ({ condition, body: i === position ? [action.statement] : [] }));
  const otherwise = position === conditions.length ? [action.statement] : [];
  const statement: Statement = { kind: 'if', branches, otherwise, range: action.origin.range };
  return { ...action, statement };
}

/** `branches` has one more entry than `conditions`, for `else`. */
export function mergeBranches(
  conditions: readonly Expr[],
  branches: readonly Equation[][],
  origin: Origin,
): Equation[] {
  const equalities = branches.map((branch) => branch.filter((equation) => equation.kind === 'equality'));
  const when = branches.flat().find((equation) => equation.kind === 'when');
  if (when && conditions.every(isParameterExpression))
    fail(
      'unsupported',
      'A when-equation in an if-equation needs a condition that is known before the run.',
      when.origin.range,
    );
  if (when)
    fail('if-equation', 'A when-equation cannot stand in an if-equation whose condition varies.', when.origin.range);
  if (equalities.some(({ length }) => length !== equalities[0].length)) {
    const counts = equalities.map(({ length }) => length);
    const found = `${counts.slice(0, -1).join(', ')} and ${counts.at(-1)}${branches.at(-1)!.length === 0 ? " (a missing 'else' has none)" : ''}`;
    fail(
      'if-equation',
      `The branches of this if-equation must have equally many equations, since its condition varies, but they have ${found}.`,
      origin.range,
    );
  }
  const actions = branches.flatMap((branch, position) =>
    branch.filter((equation) => equation.kind === 'action').map((action) => guarded(conditions, position, action)),
  );
  return [...mergeEqualities(conditions, equalities, origin), ...actions];
}
