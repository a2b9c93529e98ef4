// A clocked partition with derivatives in state-space form, by the compiler's own index reduction and sorting.
import { DiagnosticError, fail, type Diagnostic } from '../../../language/diagnostics';
import { isParameterExpression } from '../../../language/evaluation/variability';
import type { Equation, FlatModel, Origin } from '../../../language/flat/flat-model';
import { forEachExpressionIn, mapEquation } from '../../../language/flat/equation-expressions';
import { isUnknown } from '../../../language/flat/instances';
import { binary, numberOf, real, reference, unary, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { createMapper } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { Alias, Block, State } from '../sorted-system';
import { sortModel } from '../structure/sort-model';
import { forEachCurrentVariable } from './causalize';
import { define } from './clocked-equation';

/** Its variables are copies: `originals` and `inputs` tell by name what they stand for. Any other is new. */
export interface StateSpace {
  readonly states: readonly State[];
  /** Give all other variables from the states and inputs. */
  readonly equations: readonly Equation[];
  /** The part of `equations` that the derivatives need. */
  readonly derivativeEquations: readonly Equation[];
  /** Give the states from the inputs. */
  readonly initialEquations: readonly Equation[];
  readonly originals: ReadonlyMap<string, Variable>;
  /** A parameter, a variable of another partition, or a `pre`. */
  readonly inputs: ReadonlyMap<string, Expr>;
}

export interface ContinuousPartition {
  readonly variables: readonly Variable[];
  readonly equations: readonly Equation[];
  readonly initialEquations: readonly Equation[];
  readonly origin: Origin;
}

function equationsOf(block: Block): Equation[] {
  if (block.kind === 'assignment') return [define(block.target, block.value, block.origin)];
  if (block.kind === 'procedure') return [{ ...block, kind: 'algorithm' }];
  const residuals = block.residuals.map(({ value, origin }): Equation => ({
    kind: 'equality',
    left: ZERO,
    right: value,
    origin,
  }));
  return [...block.steps.flatMap(equationsOf), ...residuals];
}

function outputsOf(block: Block): readonly Variable[] {
  if (block.kind === 'assignment') return [block.target];
  return block.kind === 'procedure' ? block.outputs : [...block.unknowns, ...block.steps.flatMap(outputsOf)];
}

function equationsGiving(wanted: readonly Variable[], blocks: readonly Block[]): Equation[] {
  const needed = new Set(wanted);
  return blocks.toReversed().flatMap((block) => {
    if (!outputsOf(block).some((output) => needed.has(output))) return [];
    const equations = equationsOf(block);
    for (const equation of equations)
      forEachExpressionIn(equation, (expr) => forEachCurrentVariable(expr, (variable) => needed.add(variable)));
    return equations;
  });
}

function valueOfAlias({ variable, target, factor, offset }: Alias): Expr {
  if (!target) return numberOf(offset, variable.type);
  if (factor === 1 && offset === 0) return reference(target);
  if (variable.type.kind === 'Boolean') return unary('not', reference(target));
  const { type } = variable;
  return binary('+', binary('*', numberOf(factor, type), reference(target)), numberOf(offset, type));
}

export function stateSpaceOf(partition: ContinuousPartition, model: FlatModel, warnings: Diagnostic[]): StateSpace {
  const variables = partition.variables.map((variable, index): Variable => ({ ...variable, index, isTopLevel: false }));
  const copies = new Map(partition.variables.map((variable, i) => [variable, variables[i]]));
  const inputs = new Map<string, Expr>();
  const inputVariables = new Map<string, Variable>();
  const inputFor = (expr: Expr, name: string): Expr => {
    if (!inputs.has(name)) {
      const input: Variable = {
        name,
        type: expr.type as Variable['type'],
        variability: expr.type.kind === 'Real' && !isParameterExpression(expr) ? 'continuous' : 'discrete',
        index: variables.length,
        attributes: { start: expr.type.kind === 'Real' ? real(1) : undefined },
        causality: 'input',
        isTopLevel: true,
      };
      variables.push(input);
      inputs.set(name, expr);
      inputVariables.set(name, input);
    }
    return reference(inputVariables.get(name)!);
  };
  const map = createMapper((node) => {
    if (node.kind === 'builtin' && node.name === 'pre' && node.args[0].kind === 'variable')
      return inputFor(node, `previous(${node.args[0].variable.name})`);
    if (node.kind !== 'variable') return undefined;
    const copy = copies.get(node.variable);
    return copy ? reference(copy) : inputFor(node, node.variable.name);
  });
  for (const copy of copies.values()) {
    const { start, fixed, stateSelect, startDepth } = copy.attributes;
    copy.attributes = { start: start && map(start), fixed, stateSelect, startDepth };
  }
  const equations = partition.equations.map((equation) => mapEquation(equation, map));
  const initialEquations = partition.initialEquations.map((equation) => mapEquation(equation, map));
  const unknowns = [...copies.values()].filter(isUnknown).length;
  const { system, diagnostics } = sortModel(
    {
      ...model,
      variables,
      equations,
      initialEquations,
      inputs: [...inputVariables.values()],
      stateMachines: undefined,
      counts: { equations: unknowns, unknowns },
    },
    { tunable: new Set() },
  );
  if (!system) throw new DiagnosticError(diagnostics.find(({ severity }) => severity === 'error')!);
  warnings.push(...diagnostics);
  const { origin } = partition;
  if (system.stateSets.length > 0)
    fail(
      'unsupported',
      'Clocked differential equations that need a changing choice of states are not supported.',
      origin.range,
    );
  const { states, parameters } = system;
  const blocks = [...parameters, ...system.blocks];
  return {
    states,
    equations: [
      ...blocks.flatMap(equationsOf),
      ...system.aliases.map((alias) => define(alias.variable, valueOfAlias(alias), origin)),
    ],
    derivativeEquations: equationsGiving(
      states.map(({ derivative }) => derivative),
      blocks,
    ),
    initialEquations: equationsGiving(
      states.map(({ variable }) => variable),
      [...parameters, ...system.initialization],
    ),
    originals: new Map(partition.variables.map((variable) => [variable.name, variable])),
    inputs,
  };
}
