import type { Expr } from '../typed/expression';
import type { Statement } from '../typed/statement';
import type { Variable } from '../typed/variable';

function collectTargets(target: Expr, into: Set<Variable>): void {
  switch (target.kind) {
    case 'variable':
      into.add(target.variable);
      break;
    case 'array':
      for (const element of target.elements) collectTargets(element, into);
      break;
    case 'record':
      for (const field of target.fields) collectTargets(field, into);
      break;
    case 'index':
      collectTargets(target.base, into);
      break;
    case 'field':
      for (const record of recordsOf(target.base)) collectTargets(record.fields[target.field], into);
      break;
    case 'comprehension':
      if (target.body.kind === 'field') collectTargets({ ...target.body, base: target.values }, into);
  }
}

/** Every record that a target may select. */
function recordsOf(target: Expr): (Expr & { kind: 'record' })[] {
  switch (target.kind) {
    case 'record':
      return [target];
    case 'array':
      return target.elements.flatMap(recordsOf);
    case 'index':
      return recordsOf(target.base);
    case 'field':
      return recordsOf(target.base).flatMap((record) => recordsOf(record.fields[target.field]));
    default:
      return [];
  }
}

/**
 * The variables that statements assign, and those among them that a when-statement assigns.
 * A subscript that is not a literal makes the whole array an output (specification 11.1.2).
 */
export function assignedVariables(statements: readonly Statement[]): { all: Set<Variable>; inWhen: Set<Variable> } {
  const all = new Set<Variable>();
  const inWhen = new Set<Variable>();
  const visit = (body: readonly Statement[], isInWhen: boolean): void => {
    for (const statement of body) {
      const targets =
        statement.kind === 'assign' ? [statement.target] : statement.kind === 'call' ? statement.targets : [];
      for (const target of targets) {
        if (target) collectTargets(target, all);
        if (target && isInWhen) collectTargets(target, inWhen);
      }
      if ('branches' in statement)
        for (const branch of statement.branches) visit(branch.body, isInWhen || statement.kind === 'when');
      if ('otherwise' in statement) visit(statement.otherwise, isInWhen);
      if ('body' in statement) visit(statement.body, isInWhen);
    }
  };
  visit(statements, false);
  return { all, inWhen };
}
