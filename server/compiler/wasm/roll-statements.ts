// Statements of one shape become a loop, so that code grows with the number of shapes and not of equations.
import { localReference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { mapChildren, mapStatements } from '../../../language/typed/traverse';
import { branchIf, type Code, I32, type Local, loop } from '../../numerics/wasm/code';
import { i32 } from '../../numerics/wasm/instructions';
import { compileStatement } from './compile-statement';
import { CELL_BYTES } from './compiled-program';
import type { Frame } from './frame';
import { type Group, groupStatements } from './group-statements';
import { inCell, type ScalarOperand } from './operands';
import type { Program } from './program';

/** Shorter routines are quickest as they are. */
const MIN_ROUTINE_LENGTH = 100;
const MIN_PASSES = 12;

export interface RolledLoop {
  readonly statements: readonly Statement[];
  /** For each leaf of the statement, its slot or value in each pass. */
  readonly columns: readonly (readonly number[])[];
}

export function rollStatements(body: readonly Statement[], program: Program): readonly (Statement | RolledLoop)[] {
  if (body.length < MIN_ROUTINE_LENGTH) return body;
  const groups = groupStatements(body, program);
  if (groups.every((group) => group.statements.length < MIN_PASSES)) return body;
  return groups.flatMap((group) => (group.statements.length < MIN_PASSES ? group.statements : loopsOf(group)));
}

/** Maps variables and numbers in the order in which they are written. */
function mapLeaves(statement: Statement, map: (leaf: Expr) => Expr): Statement {
  const visit = (expr: Expr): Expr =>
    expr.kind === 'variable' || expr.kind === 'number' ? map(expr) : mapChildren(expr, visit);
  return mapStatements([statement], visit)[0];
}

/** Evenly spaced slots need no table, so a group is cut where the spacing changes, unless that leaves short pieces. */
function loopsOf({ statements, leaves, isOrdered }: Group): (Statement | RolledLoop)[] {
  const width = leaves.length / statements.length;
  const slotColumns: number[] = [];
  let column = 0;
  mapLeaves(statements[0], (leaf) => (leaf.kind === 'variable' && slotColumns.push(column), column++, leaf));
  const rows = [...statements.keys()];
  if (!isOrdered && slotColumns.length > 0) {
    rows.sort((a, b) => leaves[a * width + slotColumns[0]] - leaves[b * width + slotColumns[0]]);
  }
  const at = (row: number, leaf: number): number => leaves[rows[row] * width + leaf];
  const keepsSpacing = (row: number): boolean =>
    slotColumns.every((leaf) => at(row, leaf) - at(row - 1, leaf) === at(row - 1, leaf) - at(row - 2, leaf));
  const pieces: number[][] = [];
  for (let start = 0, end; start < rows.length; start = end) {
    for (end = Math.min(start + 2, rows.length); end < rows.length && keepsSpacing(end);) end++;
    if (end - start < MIN_PASSES) end = start + 1;
    pieces.push(rows.slice(start, end));
  }
  const isRegular = pieces.length <= 4 + rows.length / MIN_PASSES;
  return (isRegular ? pieces : [rows]).map((piece) => {
    if (piece.length === 1) return statements[piece[0]];
    const columns = Array.from({ length: width }, (_, leaf) => piece.map((row) => leaves[row * width + leaf]));
    return { statements: piece.map((row) => statements[row]), columns };
  });
}

export function compileRolledLoop(frame: Frame, { statements, columns }: RolledLoop): Code {
  const passes = statements.length;
  const offsets = new Map<number, Local>();
  /** A local that moves by `stride` bytes in each pass, and is 0 in the first pass, or in the last if it falls. */
  const offsetBy = (stride: number): Local => {
    if (!offsets.has(stride)) offsets.set(stride, frame.hold(i32.const(Math.max(0, -stride * (passes - 1))), I32));
    return offsets.get(stride)!;
  };
  const operandFor = (leaf: Expr, column: readonly number[]): ScalarOperand => {
    if (leaf.kind === 'number') return inCell(offsetBy(CELL_BYTES), frame.module.constantCells(column));
    const stride = column[1] - column[0];
    if (column.every((slot, pass) => slot === column[0] + pass * stride)) {
      return inCell(offsetBy(stride * CELL_BYTES), Math.min(column[0], column[passes - 1]) * CELL_BYTES);
    }
    return inCell(i32.load(offsetBy(4), frame.module.constantIntegers(column.map((slot) => slot * CELL_BYTES))));
  };
  return frame.statement(() => {
    let next = 0;
    const template = mapLeaves(statements[0], (leaf) => {
      const column = columns[next++];
      if (column.every((value) => value === column[0])) return leaf;
      const local = { name: '', type: leaf.type };
      frame.bindings.set(local, operandFor(leaf, column));
      return localReference(local);
    });
    const [stride = 1] = offsets.keys();
    const end = stride < 0 ? stride : stride * passes;
    const isUnfinished = i32.ne(offsetBy(stride), end);
    const body = compileStatement(frame, template);
    const steps = [...offsets].map(([step, offset]) => offset.set(i32.add(offset, step)));
    return loop((again) => [body, steps, branchIf(again, isUnfinished)]);
  });
}
