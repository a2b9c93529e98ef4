// A sorted system as an incidence matrix, for showing to a user.
import type { SourceRange } from '../../../language/diagnostics';
import type { Origin } from '../../../language/flat/flat-model';
import type { Expr } from '../../../language/typed/expression';
import { forEachChild, forEachExpression } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Procedure, SortedSystem } from '../sorted-system';
import { isDifferentiated } from './equation';
import { inInstance, shortText } from './wording';

export interface DescribedRow {
  readonly label: string;
  readonly range: SourceRange;
  /** Positions in `columns`. */
  readonly columns: readonly number[];
  /** Added by index reduction. */
  readonly isDifferentiated: boolean;
}

export interface DescribedColumn {
  readonly label: string;
  readonly range?: SourceRange;
  readonly role?: 'state' | 'derivative' | 'iteration';
}

/** After alias removal, in block-triangular order: row `i` gives column `i`. The states come last. */
export interface DescribedStructure {
  readonly rows: readonly DescribedRow[];
  readonly columns: readonly DescribedColumn[];
  readonly loops: readonly { readonly start: number; readonly size: number; readonly isLinear: boolean }[];
}

interface Entry {
  readonly variable: Variable;
  readonly label: string;
  readonly reads: readonly Expr[];
  readonly origin: Origin;
  readonly isResidual?: boolean;
}

function entriesOf(step: Assignment | Procedure): Entry[] {
  const { origin } = step;
  if (step.kind === 'assignment') {
    return [
      { variable: step.target, label: `${step.target.name} = ${shortText(step.value)}`, reads: [step.value], origin },
    ];
  }
  const reads: Expr[] = [];
  forEachExpression(step.statements, (expr) => reads.push(expr));
  return step.outputs.map((variable) => ({
    variable,
    label: `${variable.name} from an algorithm or call${inInstance(origin)}`,
    reads,
    origin,
  }));
}

export function describeStructure(system: SortedSystem): DescribedStructure {
  const entries: Entry[] = [];
  const loops: DescribedStructure['loops'][number][] = [];
  for (const block of system.blocks) {
    const start = entries.length;
    for (const step of block.kind === 'loop' ? block.steps : [block])
      for (const entry of entriesOf(step)) entries.push(entry);
    if (block.kind !== 'loop') continue;
    block.residuals.forEach(({ value, origin }, i) =>
      entries.push({
        variable: block.unknowns[i],
        label: `0 = ${shortText(value)}`,
        reads: [value],
        origin,
        isResidual: true,
      }),
    );
    loops.push({ start, size: entries.length - start, isLinear: block.isLinear });
  }

  const derivatives = new Set(system.states.map(({ derivative }) => derivative));
  const states = system.states.map(({ variable }) => variable);
  const positions = new Map(
    [...entries.map(({ variable }) => variable), ...states].map((variable, position) => [variable, position]),
  );
  const rows = entries.map(({ label, reads, origin, isResidual }, position): DescribedRow => {
    const columns = new Set(isResidual ? [] : [position]);
    const visit = (node: Expr): void => {
      if (node.kind === 'variable' && positions.has(node.variable)) columns.add(positions.get(node.variable)!);
      else if (node.kind !== 'builtin' || node.name !== 'pre') forEachChild(node, visit);
    };
    reads.forEach(visit);
    return { label, range: origin.range, columns: [...columns], isDifferentiated: isDifferentiated(origin) };
  });
  const columns = entries.map(({ variable, isResidual, origin }): DescribedColumn => ({
    label: variable.name,
    range: variable.range ?? origin.range,
    role: isResidual ? 'iteration' : derivatives.has(variable) ? 'derivative' : undefined,
  }));
  return {
    rows,
    columns: [...columns, ...states.map(({ name, range }): DescribedColumn => ({ label: name, range, role: 'state' }))],
    loops,
  };
}
