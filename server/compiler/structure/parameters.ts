// Folds the parameters that need not stay settable, and puts the others in order.
import { fail } from '../../../language/diagnostics';
import { columnsOf, GraphBuilder } from '../../../language/graph/graph';
import { membersOf, strongComponents } from '../../../language/graph/strong-components';
import { numberOf, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { isNumber } from '../../../language/typed/types';
import type { Attributes, Variable } from '../../../language/typed/variable';
import type { Alias } from '../sorted-system';
import { createRewrite, type Rewrite } from '../symbolic/rewrite';
import { equality } from './equation';
import { listNames } from './wording';
import { forEachVariable, isParameter, startOf, type Workspace } from './workspace';

export interface ImportedVariables {
  /** For each variable of the flat model, at its index: its value, or a reference to its copy in the workspace. */
  readonly replacements: readonly Expr[];
  readonly folded: readonly Alias[];
  readonly tunable: readonly Variable[];
}

const isFree = (parameter: Variable): boolean => parameter.attributes.fixed === false;

function definitionOf(parameter: Variable): Expr | undefined {
  return parameter.binding ?? (isFree(parameter) ? undefined : startOf(parameter));
}

/** `frozen` names parameters that were asked to be tunable, but decide the structure. */
export function importVariables(workspace: Workspace, frozen: ReadonlySet<string>): ImportedVariables {
  const { flat, options } = workspace;
  const replacements = new Array<Expr>(flat.variables.length);
  const folded: Alias[] = [];
  const tunable: Variable[] = [];
  const rewrite = createRewrite({
    replace: (node) => (node.kind === 'variable' ? replacements[node.variable.index] : undefined),
    finishCall: workspace.calls.resolve,
  });
  const isTunable = (parameter: Variable): boolean =>
    (options.tunable === 'all' || options.tunable.has(parameter.name)) &&
    parameter.variability === 'parameter' &&
    isNumber(parameter.type) &&
    !(parameter.isStructural || parameter.isFinal || frozen.has(parameter.name));
  const copy = (declared: Variable): Variable => {
    const variable = workspace.copy(declared);
    replacements[declared.index] = reference(variable);
    return variable;
  };

  for (const declared of flat.variables) if (!isParameter(declared)) copy(declared);
  for (const declared of inBindingOrder(flat.variables)) {
    const definition = definitionOf(declared);
    if (!definition || isFree(declared)) {
      workspace.solvedParameters.add(copy(declared));
      continue;
    }
    const value = rewrite(definition);
    if (value.kind === 'string') {
      replacements[declared.index] = value;
    } else if (value.kind === 'number' && !isTunable(declared)) {
      replacements[declared.index] = value.type === declared.type ? value : numberOf(value.value, declared.type);
      folded.push({ variable: declared, factor: 1, offset: value.value });
    } else {
      const parameter = copy(declared);
      workspace.bind(parameter, value, workspace.originOf(parameter));
      if (isTunable(declared) && !workspace.solvedParameters.has(parameter)) tunable.push(parameter);
    }
  }

  for (const variable of workspace.variables) {
    if (variable.binding && isFree(variable)) {
      const origin = workspace.originOf(variable);
      workspace.solvedBindings.push(equality(reference(variable), rewrite(variable.binding), origin));
    }
    variable.binding = undefined;
    variable.attributes = rewriteAttributes(variable.attributes, rewrite);
  }
  return { replacements, folded, tunable };
}

const EXPRESSION_ATTRIBUTES = ['start', 'min', 'max', 'nominal'] as const;

function rewriteAttributes(attributes: Attributes, rewrite: Rewrite): Attributes {
  for (const name of EXPRESSION_ATTRIBUTES) {
    const written = attributes[name];
    if (written && written.kind !== 'number') attributes = { ...attributes, [name]: rewrite(written) };
  }
  return attributes;
}

/** Each parameter comes after those that its binding names. A cycle is an error (specification 4.4.3). */
function inBindingOrder(variables: readonly Variable[]): Variable[] {
  const builder = new GraphBuilder(variables.length);
  for (const variable of variables) {
    const definition = isParameter(variable) && !isFree(variable) && definitionOf(variable);
    if (definition && definition.kind !== 'number') forEachVariable(definition, (used) => builder.add(used.index));
    builder.endRow();
  }
  const graph = builder.build();
  const components = strongComponents(graph);
  const ordered: Variable[] = [];
  for (let component = 0; component < components.count; component++) {
    const first = variables[components.members[components.offsets[component]]];
    if (!isParameter(first)) continue;
    const members = membersOf(components, component);
    if (members.length > 1 || columnsOf(graph, first.index).includes(first.index)) {
      const names = listNames(Array.from(members, (member) => variables[member].name));
      const message =
        members.length > 1
          ? `The values of ${names} depend on each other.`
          : `The value of ${names} depends on itself.`;
      fail('cyclic-binding', message, first.range);
    }
    ordered.push(first);
  }
  return ordered;
}
