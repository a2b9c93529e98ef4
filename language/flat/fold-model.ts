import type { Expr } from '../typed/expression';
import type { Variable } from '../typed/variable';
import type { Action, Equality, Equation, FlatModel, FlattenOptions } from './flat-model';
import { requireDefined, type Folder } from './fold';
import type { Problems } from './problems';

const FOLDED_ATTRIBUTES = ['start', 'min', 'max', 'nominal'] as const;

/** Folds every expression of the model. The variables are changed in place. */
export function foldModel(
  model: FlatModel,
  folder: Folder,
  problems: Problems,
  { checkOnly, checkpoint }: FlattenOptions,
): FlatModel {
  const { fold } = folder;

  function foldVariable(variable: Variable): void {
    if (variable.binding) {
      const own: Expr = { kind: 'variable', type: variable.type, variable };
      const value = fold(own);
      variable.binding = value === own ? fold(variable.binding) : value;
    }
    for (const name of FOLDED_ATTRIBUTES) {
      const written = variable.attributes[name];
      const folded = written && fold(written);
      if (folded !== written) variable.attributes = { ...variable.attributes, [name]: folded };
    }
  }

  function foldEquation(equation: Equation, isCertain: boolean, into: Equation[]): void {
    switch (equation.kind) {
      case 'equality': {
        const { faultCount } = folder;
        const left = fold(equation.left);
        const right = fold(equation.right);
        if (isCertain && folder.faultCount > faultCount) [left, right].forEach(requireDefined);
        into.push(
          left === equation.left && right === equation.right
            ? equation
            : { kind: 'equality', left, right, origin: equation.origin },
        );
        break;
      }
      case 'action':
        for (const statement of folder.statements([equation.statement])) into.push({ ...equation, statement });
        break;
      case 'algorithm':
        into.push({ ...equation, statements: folder.statements(equation.statements) });
        break;
      case 'when': {
        const branches = equation.branches.map(({ condition, body }) => ({
          condition: fold(condition),
          body: foldAll(body, false) as (Equality | Action)[],
        }));
        into.push({ ...equation, branches });
      }
    }
  }

  function foldAll(equations: readonly Equation[], isCertain = !checkOnly): Equation[] {
    const folded: Equation[] = [];
    for (const equation of equations) {
      if (folded.length % 1024 === 0) checkpoint?.();
      try {
        foldEquation(equation, isCertain, folded);
      } catch (problem) {
        problems.caught(problem, equation.origin.range);
      }
    }
    return folded;
  }

  for (const variable of model.variables) {
    try {
      foldVariable(variable);
    } catch (problem) {
      problems.caught(problem, variable.range);
    }
  }
  const stateMachines = model.stateMachines && {
    ...model.stateMachines,
    transitions: model.stateMachines.transitions.map((transition) => ({
      ...transition,
      condition: fold(transition.condition),
    })),
  };
  return {
    ...model,
    equations: foldAll(model.equations),
    initialEquations: foldAll(model.initialEquations),
    stateMachines,
  };
}
