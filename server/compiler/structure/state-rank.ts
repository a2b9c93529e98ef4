import type { Variable } from '../../../language/typed/variable';
import type { Workspace } from './workspace';

/** How much a variable is wanted as a state (specification 4.9.7.1). */
export const enum Rank {
  never,
  /** Not differentiated in the model, so it is a state only where that makes the constraints explicit. */
  algebraic,
  avoid,
  default,
  prefer,
  always,
}

export type RankOf = (variable: Variable) => Rank;

/** `derivatives` are those that the model's own equations name. */
export function createRanking(workspace: Workspace, derivatives: readonly Variable[]): RankOf {
  const isDifferentiated = new Uint8Array(workspace.variables.length);
  for (const derivative of derivatives) {
    for (let lower = workspace.integralOf(derivative); lower; lower = workspace.integralOf(lower))
      isDifferentiated[lower.index] = 1;
  }
  return (variable) => {
    const { stateSelect } = variable.attributes;
    if (stateSelect === 'always' || workspace.reinitialized.has(variable)) return Rank.always;
    if (stateSelect === 'prefer') return Rank.prefer;
    if (stateSelect === 'never') return Rank.never;
    if (!isDifferentiated[variable.index]) return Rank.algebraic;
    return stateSelect === 'avoid' ? Rank.avoid : Rank.default;
  };
}

/** Within a rank: a variable with a start value makes the better state, and a derivative the worse one. */
export function startMerit({ attributes, range }: Variable): number {
  if (attributes.fixed) return 3;
  return attributes.start ? 2 : range ? 1 : 0;
}
