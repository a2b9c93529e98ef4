// Names the variable that most likely lacks its equation.
import { error, type SourceRange } from '../diagnostics';
import { outermostConnector } from '../flat/instances';
import { alternatingReach } from '../graph/dulmage-mendelsohn';
import { columnsOf, transpose, type Graph } from '../graph/graph';
import { emptyMatching, extendMatching } from '../graph/matching';
import type { Component, Instance } from '../instance/instance-tree';
import type { Variable } from '../typed/variable';
import { isConnector, modelAround } from './components';
import type { EquationSystem } from './equation-system';
import { addPrefix } from './fixes';
import {
  byScore,
  contains,
  leftOver,
  MAX_EXPLANATIONS,
  MAX_RELATED,
  rangeKey,
  type Cause,
  type Evidence,
} from './suspects';
import { listed } from './wording';

interface Suspect {
  readonly column: number;
  readonly variable: Variable;
  readonly component: Component;
  /** An input of a component, which nothing outside that component mentions. */
  readonly isOpenInput: boolean;
  readonly isUnused: boolean;
  readonly score: readonly number[];
}

function componentFinder(): (variable: Variable) => Component {
  const found = new Map<Variable, Component>();
  return (variable) => {
    if (!found.has(variable)) {
      for (const component of (variable.owner as Instance).components) {
        for (const each of component.variables) found.set(each, component);
      }
    }
    return found.get(variable)!;
  };
}

function suspectsAmong(
  system: EquationSystem,
  rowsOf: Graph,
  columns: readonly number[],
  evidence: Evidence,
): Suspect[] {
  const componentOf = componentFinder();
  return columns.map((column) => {
    const variable = system.variables[column];
    const component = componentOf(variable);
    const model = modelAround(component.owner);
    const rows = [...columnsOf(rowsOf, column)].map((row) => system.rows[row]);
    const equations = rows.filter((equation) => equation !== undefined);
    const isOpenInput =
      component.causality === 'input' &&
      model !== system.root &&
      !outermostConnector(component).isProtected &&
      !equations.some(({ origin }) => origin.instance.path.length < model.path.length);
    const isDefined = equations.some((equation) => {
      if (equation.kind === 'algorithm') return equation.outputs.includes(variable);
      const { left, origin } = equation;
      const target = left.kind === 'builtin' && left.name === 'der' ? left.args[0] : left;
      return origin.kind !== 'connection' && target.kind === 'variable' && target.variable === variable;
    });
    const range = component.declaration.nameRange;
    const score = [
      isOpenInput,
      rows.length === 0,
      evidence.isUsers(range.file) || model === system.root,
      evidence.surplusOf(model) < 0,
      !evidence.isSound(model),
      model === system.root,
      !isDefined,
      component.causality === 'output',
      rows.length === equations.length && component.causality !== 'input',
      !isConnector(outermostConnector(component)),
      -equations.length,
      variable.index,
    ].map(Number);
    return { column, variable, component, isOpenInput, isUnused: rows.length === 0, score };
  });
}

/** One mark serves the scalars of a declaration, and an open input is marked at its component. */
function placeOf({ component, isOpenInput }: Suspect): SourceRange {
  return isOpenInput ? modelAround(component.owner).range : outermostConnector(component).declaration.nameRange;
}

function describe(blamed: readonly Suspect[], others: readonly Suspect[], evidence: Evidence): Cause {
  const [first] = blamed;
  const { component, isOpenInput } = first;
  const names = listed(blamed.map(({ variable }) => variable.name));
  const [it, is, s] = blamed.length === 1 ? ['it', 'is', ''] : ['them', 'are', 's'];
  const alternatives = listed(
    others.map(({ variable }) => variable.name),
    3,
  );
  let message = `No equation is left to determine ${names}.`;
  if (isOpenInput && isConnector(outermostConnector(component)))
    message = `The input${s} ${names} ${is} not connected.`;
  else if (isOpenInput) message = `The input${s} ${names} ${is} given no value. Give ${it} one in a modifier.`;
  else if (first.isUnused) message = `No equation determines ${names}.`;
  else if (others.length > 0)
    message += ` The missing equation could also be one for ${alternatives.replace(' and ', ' or ')}.`;

  const places = new Map(others.map((other) => [rangeKey(other.component.declaration.nameRange), other]));
  places.delete(rangeKey(component.declaration.nameRange));
  const related = [...(isOpenInput ? [] : places.values())].slice(0, MAX_RELATED).map(({ variable, component }) => ({
    message: `An equation for '${variable.name}' would do as well.`,
    range: component.declaration.nameRange,
  }));
  const range = placeOf(first);
  const isWhole = blamed.length >= component.variables.length && component === outermostConnector(component);
  const text = evidence.isUsers(range.file) && isWhole && !isOpenInput ? evidence.textOf(range.file) : undefined;
  const fixes = text === undefined || isConnector(component) ? [] : addPrefix(text, component);
  const model = modelAround(component.owner);
  const instance = isOpenInput ? model.parent! : model;
  const diagnostic = error('underdetermined', message, range, { related, fixes });
  const isSymptom = evidence.isSound(modelAround(instance));
  const clause = isOpenInput ? undefined : clauseThatInherits(model, range);
  // A base class serves other classes too. Only a variable that nothing uses is marked in it.
  if (!clause || (first.isUnused && evidence.isShown(range) && evidence.isUsers(range.file)))
    return { diagnostic, instance, isSymptom };
  const declared = { message: `'${component.name}' is declared here.`, range };
  return {
    diagnostic: { ...diagnostic, range: clause, related: [declared, ...related], fixes: [] },
    instance,
    isSymptom,
  };
}

/** Undefined for a declaration of the class itself. Of several `extends`, the class's name stands for all. */
function clauseThatInherits({ definition }: Instance, declaration: SourceRange): SourceRange | undefined {
  if (contains(definition.range, declaration)) return undefined;
  const clauses =
    definition.content.kind === 'long' ? definition.content.elements.filter(({ kind }) => kind === 'extends') : [];
  return clauses.length === 1 ? clauses[0].range : definition.nameRange;
}

/** `columns` are those of the underdetermined part. */
export function explainUnderdetermined(
  system: EquationSystem,
  columns: readonly number[],
  evidence: Evidence,
): Cause[] {
  if (columns.length === 0) return [];
  const rowsOf = transpose(system.graph);
  const causes: Cause[] = [];
  let suspects = suspectsAmong(system, rowsOf, columns, evidence).sort(byScore);
  while (suspects.length > 0 && causes.length < MAX_EXPLANATIONS) {
    const [place, { isOpenInput }] = [rangeKey(placeOf(suspects[0])), suspects[0]];
    const group = suspects.filter((each) => each.isOpenInput === isOpenInput && rangeKey(placeOf(each)) === place);
    const faulty = new Set(suspects.map(({ column }) => column));
    const undetermined = new Set(leftOver(rowsOf, faulty, group.map(({ column }) => column).reverse()));
    const rest = suspects.filter(({ column }) => !undetermined.has(column));
    const matching = emptyMatching(rowsOf);
    const unmatched = extendMatching(
      rowsOf,
      matching,
      rest.map(({ column }) => column),
    );
    const stillFaulty = new Set(alternatingReach(rowsOf, matching.rowOfColumn, unmatched).rows);
    const blamed = group
      .filter(({ column }) => undetermined.has(column))
      .sort((a, b) => a.variable.index - b.variable.index);
    causes.push(
      describe(
        blamed,
        rest.filter(({ column }) => !stillFaulty.has(column)),
        evidence,
      ),
    );
    suspects = rest.filter(({ column }) => stillFaulty.has(column));
  }
  return causes;
}
