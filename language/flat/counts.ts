import type { Equation } from './flat-model';

/** How many scalar equations these count as (specification 4.7). */
export function countEquations(equations: readonly Equation[]): number {
  let count = 0;
  for (const equation of equations) {
    if (equation.kind === 'equality') count++;
    else if (equation.kind === 'algorithm') count += equation.outputs.length;
    else if (equation.kind === 'when') count += countEquations(equation.branches[0].body);
  }
  return count;
}
