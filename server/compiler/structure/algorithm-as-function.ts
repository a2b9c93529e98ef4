import { localReference, reference, TIME } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Local, TypedFunction } from '../../../language/typed/function';
import { contains } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { createRewrite, rewriteStatements } from '../symbolic/rewrite';
import { equality, type Algorithm, type Equality } from './equation';
import { CannotDifferentiate } from './pantelides';
import { inInstance } from './wording';
import type { Workspace } from './workspace';

const PASSED_AS_ARGUMENTS = new Set(['pre', 'initial', 'terminal', 'sample']);

/** An algorithm as equations `output = f(inputs)`, which can be differentiated. */
export function algorithmAsEquations(workspace: Workspace, section: Algorithm): Equality[] {
  const { origin } = section;
  if (!section.outputs.every((output) => workspace.isContinuous(output))) {
    throw new CannotDifferentiate(section, 'an algorithm that also gives discrete variables');
  }
  const outputs = section.outputs.map(({ name, type }): Local => ({ name, type }));
  const locals = new Map<Variable | Expr, Local>(section.outputs.map((output, i) => [output, outputs[i]]));
  const inputs: Local[] = [];
  const args: Expr[] = [];
  const localFor = (key: Variable | Expr, value: Expr): Expr => {
    if (!locals.has(key)) {
      inputs.push({ name: `input${inputs.length}`, type: value.type });
      args.push(value);
      locals.set(key, inputs.at(-1)!);
    }
    return localReference(locals.get(key)!);
  };
  const isOwn = (node: Expr): boolean =>
    node.kind === 'local' || (node.kind === 'variable' && section.outputs.includes(node.variable));
  const rewrite = createRewrite({
    replace: (node) => {
      if (node.kind === 'variable') return localFor(node.variable, node);
      if (node.kind === 'time') return localFor(TIME, node);
      if (node.kind === 'builtin' && PASSED_AS_ARGUMENTS.has(node.name)) return localFor(node, node);
      // A relation on the inputs stays outside, where it still triggers its events.
      if (node.kind === 'relation' && !contains(node, isOwn)) return localFor(node, node);
      if (node.kind !== 'builtin') return undefined;
      if (node.name === 'delay' || node.name === 'spatialDistribution')
        throw new CannotDifferentiate(section, `'${node.name}' in an algorithm`);
      return node.name === 'homotopy' ? rewrite(node.args[0]) : undefined;
    },
  });
  const body = rewriteStatements(section.statements, rewrite);
  const callee: TypedFunction = {
    name: `the algorithm${inInstance(origin)}`,
    range: origin.range,
    inputs,
    outputs,
    locals: outputs,
    body,
    isImpure: false,
    inline: 'always',
    derivatives: [],
    inverses: [],
  };
  return section.outputs.map((variable, output) =>
    equality(
      reference(variable),
      workspace.calls.resolve({ kind: 'call', type: variable.type, callee, args, output }),
      origin,
    ),
  );
}
