// Where the local unknowns and equations of a class come from.
import type { SourceRange } from '../diagnostics';
import { countEquations } from '../flat/counts';
import type { Equation } from '../flat/flat-model';
import { isConnector, isModelLike } from './components';
import { targetOf, type LocalBalance, type Share } from './local-balance';
import { rangeKey } from './suspects';

export interface BreakdownEntry {
  readonly label: string;
  readonly count: number;
  readonly range?: SourceRange;
}

export interface Breakdown {
  readonly unknowns: readonly BreakdownEntry[];
  readonly equations: readonly BreakdownEntry[];
}

const LABEL_LENGTH = 80;

function kindsIn({ variables }: Share): string {
  const flows = variables.filter(({ connection }) => connection === 'flow').length;
  return flows === 0 ? 'inputs' : flows === variables.length ? 'flows' : 'inputs and flows';
}

function labelOf(equation: Equation, textOf: (file: string) => string | undefined): string {
  const { kind, range } = equation.origin;
  if (equation.kind === 'algorithm') return 'algorithm';
  const name = targetOf(equation)?.name.replace(/\[[^\]]*\]$/, '');
  if (kind === 'binding') return `binding of ${name}`;
  if (kind === 'unconnected-flow') return `${name} = 0, since it is not connected`;
  const text = (textOf(range.file) ?? '')
    .slice(range.start, range.end)
    .replace(/\s*\bannotation\b[^]*/, '')
    .replace(/\s+/g, ' ');
  return text.length > LABEL_LENGTH ? `${text.slice(0, LABEL_LENGTH)}…` : text;
}

/** The counts of each list add up to the local counts. */
export function breakdownOf(balance: LocalBalance, textOf: (file: string) => string | undefined): Breakdown {
  const entry = (label: string, { component, variables }: Share): BreakdownEntry => ({
    label,
    count: variables.length,
    range: component.declaration.nameRange,
  });
  const unknowns = balance.unknowns.map((share) =>
    entry(isModelLike(share.component) ? `${kindsIn(share)} of ${share.component.name}` : share.component.name, share),
  );
  const statements = new Map<string, { label: string; count: number; range: SourceRange }>();
  for (const equation of balance.equations) {
    const { range, kind } = equation.origin;
    const key = `${kind} ${rangeKey(range)}`;
    if (!statements.has(key)) statements.set(key, { label: labelOf(equation, textOf), count: 0, range });
    statements.get(key)!.count += countEquations([equation]);
  }
  const supplied = balance.supplied.map((share) => {
    const { name } = share.component;
    return entry(
      isConnector(share.component)
        ? `${kindsIn(share)} of ${name}, from its connections`
        : `${name}, given from outside`,
      share,
    );
  });
  const roots = { label: 'overdetermined connectors, from the choice of roots', count: balance.rootEquations };
  return { unknowns, equations: [...statements.values(), ...supplied, roots].filter(({ count }) => count !== 0) };
}
