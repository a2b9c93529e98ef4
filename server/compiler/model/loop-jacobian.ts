import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { contains } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { SparsityPattern } from '../../numerics/ode';
import { partialDerivative } from '../symbolic/differentiate';
import type { JacobianPlan } from './compiled-model';
import { type Columns, patternOfRows, unionOf } from './sparsity';
import { assign } from './statements';
import type { Storage } from './storage';
import type { Task } from './task';

/** A longer plan would cost more memory than differences cost time. */
const MAX_OPERATIONS = 4_000_000;

export interface LoopDerivatives {
  readonly pattern: SparsityPattern;
  /** Absent where a step is an algorithm or calls a function of the loop's variables. */
  readonly exact?: { readonly statements: Statement[]; readonly plan: Omit<JacobianPlan, 'routine' | 'varies'> };
}

interface Term {
  readonly source: Variable;
  readonly slope: Expr;
}

/** `tasks` are the loop's steps followed by one assignment for each residual. */
export function differentiateLoop(
  unknowns: readonly Variable[],
  tasks: readonly Task[],
  storage: Storage,
): LoopDerivatives {
  const columnsOf = new Map<Variable, Columns>(unknowns.map((unknown, column) => [unknown, [column]]));
  let operationCount = 0;
  for (const { reads, writes } of tasks) {
    const inputs = reads.map((read) => columnsOf.get(read) ?? []);
    for (const input of inputs) operationCount += input.length;
    const columns = unionOf(inputs);
    for (const written of writes) if (written.type.kind === 'Real') columnsOf.set(written, columns);
  }
  const residuals = tasks.slice(tasks.length - unknowns.length).map((task) => task.writes[0]);
  const pattern = patternOfRows(residuals.map((residual) => columnsOf.get(residual)!));
  if (operationCount > MAX_OPERATIONS) return { pattern };

  const isDependent = (variable: Variable): boolean => !!columnsOf.get(variable)?.length;
  const termsOf = new Map<Variable, Term[]>();
  for (const task of tasks) {
    if (!task.writes.some(isDependent)) continue;
    const terms = slopesOf(task, isDependent);
    if (!terms) return { pattern };
    termsOf.set(task.writes[0], terms);
  }
  return { pattern, exact: chainRule(unknowns, residuals, termsOf, columnsOf, pattern, storage) };
}

function slopesOf(task: Task, isDependent: (variable: Variable) => boolean): Term[] | undefined {
  const [statement] = task.statements;
  if (task.statements.length !== 1 || statement.kind !== 'assign' || task.writes.length !== 1) return undefined;
  const dependsOnLoop = (node: Expr): boolean => node.kind === 'variable' && isDependent(node.variable);
  if (contains(statement.value, (node) => node.kind === 'call' && contains(node, dependsOnLoop))) return undefined;
  const terms: Term[] = [];
  for (const source of task.reads.filter(isDependent)) {
    const slope = partialDerivative(statement.value, source);
    if (!slope) return undefined;
    if (slope.kind !== 'number' || slope.value !== 0) terms.push({ source, slope });
  }
  return terms;
}

function chainRule(
  unknowns: readonly Variable[],
  residuals: readonly Variable[],
  termsOf: ReadonlyMap<Variable, readonly Term[]>,
  columnsOf: ReadonlyMap<Variable, Columns>,
  pattern: SparsityPattern,
  storage: Storage,
): LoopDerivatives['exact'] {
  const cellsOf = new Map<Variable, readonly number[]>(unknowns.map((unknown) => [unknown, [0]]));
  const nextInColumn = pattern.columnStarts.slice();
  for (const residual of residuals) {
    cellsOf.set(
      residual,
      columnsOf.get(residual)!.map((column) => 1 + nextInColumn[column]++),
    );
  }

  const varyingTerms = [...termsOf.values()].flat().filter((term) => term.slope.kind !== 'number');
  const coefficientOf = new Map(varyingTerms.map((term) => [term, storage.create()]));
  const coefficients = storage.place([...coefficientOf.values()]);
  const statements = varyingTerms.map((term) => assign(coefficientOf.get(term)!, term.slope));

  let cellCount = 1 + pattern.rows.length;
  const operations: number[] = [];
  const cellOfColumn = new Int32Array(unknowns.length);
  for (const [target, terms] of termsOf) {
    const columns = columnsOf.get(target)!;
    if (!cellsOf.has(target)) {
      cellsOf.set(
        target,
        columns.map(() => cellCount++),
      );
    }
    cellsOf.get(target)!.forEach((cell, position) => (cellOfColumn[columns[position]] = cell));
    for (const term of terms) {
      const slot = storage.slotOf(coefficientOf.get(term) ?? storage.attribute(term.slope, 0));
      const sourceCells = cellsOf.get(term.source)!;
      columnsOf.get(term.source)!.forEach((column, position) => {
        operations.push(cellOfColumn[column], slot, sourceCells[position]);
      });
    }
  }
  return { statements, plan: { coefficients, cellCount, operations: Int32Array.from(operations) } };
}
