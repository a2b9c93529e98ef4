// Splits a model into its continuous-time equations and its sub-clock partitions (specification 16.7.2 to 16.7.4).
import { fail } from '../../../language/diagnostics';
import { DisjointSets } from '../../../language/flat/disjoint-sets';
import { forEachExpressionIn } from '../../../language/flat/equation-expressions';
import type { Equation, Origin } from '../../../language/flat/flat-model';
import { isUnknown } from '../../../language/flat/instances';
import { isClockBuiltin, type BuiltinCall, type Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { ClockedEquation } from './clocked-equation';
import { SUB_CLOCK_OPERATORS } from './name-operands';

/** A clock constructor or conversion operator, and the equation that it stands in. */
export interface Use {
  readonly call: BuiltinCall;
  readonly origin: Origin;
}

/** A sub-clock operator, from the partition of its operand to that of its result. */
export interface Conversion extends Use {
  readonly from: Partition;
  readonly to: Partition;
}

export interface Partition {
  readonly variables: Variable[];
  readonly equations: ClockedEquation[];
  readonly constructors: Use[];
  /** Those that lead here, and those that lead away. */
  readonly conversions: Conversion[];
  readonly origin: Origin;
}

export interface Partitioning {
  readonly continuous: Equation[];
  readonly partitions: Partition[];
}

const WRITTEN_NAMES: Partial<Record<BuiltinCall['name'], string>> = { clockedSample: 'sample' };
const writtenName = ({ name, type }: BuiltinCall): string =>
  WRITTEN_NAMES[name] ?? (type.kind === 'Clock' && name.endsWith('Clock') ? 'Clock' : name);

/** What makes a node clocked or continuous-time. */
interface Evidence {
  readonly node: number;
  readonly reason: string;
  readonly origin: Origin;
}

/** The nodes of the graph are the variables, and then the equations. */
class Incidence {
  readonly sets: DisjointSets;
  readonly clocked: Evidence[] = [];
  readonly continuous: Evidence[] = [];
  readonly constructors: (Use & { node: number })[] = [];
  readonly conversions: (Use & { from: number; to: number })[] = [];

  constructor(nodeCount: number) {
    this.sets = new DisjointSets(nodeCount);
  }

  add({ equation, clock, guard }: ClockedEquation, node: number): void {
    const { origin } = equation;
    const visit = (expr: Expr): void => {
      if (expr.kind === 'variable' && isUnknown(expr.variable)) {
        this.sets.join(node, expr.variable.index);
        if (expr.type.kind === 'Clock') this.clocked.push({ node, reason: 'a clock', origin });
      } else if (expr.kind === 'builtin' && isClockBuiltin(expr.name)) {
        this.operator(expr, node, origin).forEach(visit);
      } else {
        forEachChild(expr, visit);
      }
    };
    forEachExpressionIn(equation, visit);
    if (clock) this.sets.join(node, clock.index);
    if (guard) visit(guard);
  }

  /** Gives the arguments that are on the clock of the result. */
  private operator(call: BuiltinCall, node: number, origin: Origin): readonly Expr[] {
    const { name, args } = call;
    const operand = args[0]?.kind === 'variable' && isUnknown(args[0].variable) ? args[0].variable.index : undefined;
    const result: Evidence = { node, reason: `${writtenName(call)}()`, origin };
    const ofOperand = (): Evidence => ({ node: operand!, reason: `the argument of ${result.reason}`, origin });
    (name === 'hold' ? this.continuous : this.clocked).push(result);
    if (name === 'rationalClock' || name === 'realClock' || name === 'eventClock')
      this.constructors.push({ call, origin, node });
    if (name === 'clockedSample' || name === 'eventClock') {
      if (operand !== undefined) this.continuous.push(ofOperand());
    } else if (name === 'hold' || SUB_CLOCK_OPERATORS.has(name)) {
      this.clocked.push(ofOperand());
      if (name !== 'hold') this.conversions.push({ call, origin, from: operand!, to: node });
    } else {
      return args;
    }
    return args.slice(1);
  }
}

function refuseMixture(continuous: Evidence, clocked: Evidence, variables: readonly Variable[]): never {
  const named = variables.find(({ name, type }) => !name.startsWith('$') && type.kind !== 'Clock');
  const subject = named ? `'${named.name}'` : 'This equation';
  const message = `${subject} is tied to ${continuous.reason}, which is continuous-time, and to ${clocked.reason}, which is clocked. Only sample() and hold() pass values between the two.`;
  const related = [{ message: `${clocked.reason} is clocked`, range: clocked.origin.range }];
  return fail('clock', message, continuous.origin.range, { related });
}

export function partitionModel(equations: readonly ClockedEquation[], variables: readonly Variable[]): Partitioning {
  const incidence = new Incidence(variables.length + equations.length);
  equations.forEach((equation, i) => incidence.add(equation, variables.length + i));
  const { sets } = incidence;
  const byRoot = new Map<number, Partition>();
  const partitionAt = (node: number): Partition | undefined => byRoot.get(sets.find(node));
  for (const { node, origin } of incidence.clocked) {
    if (!partitionAt(node))
      byRoot.set(sets.find(node), { variables: [], equations: [], constructors: [], conversions: [], origin });
  }
  for (const variable of variables) partitionAt(variable.index)?.variables.push(variable);
  for (const evidence of incidence.continuous) {
    const partition = partitionAt(evidence.node);
    if (!partition) continue;
    refuseMixture(
      evidence,
      incidence.clocked.find(({ node }) => partitionAt(node) === partition)!,
      partition.variables,
    );
  }
  for (const { node, ...use } of incidence.constructors) partitionAt(node)!.constructors.push(use);
  for (const use of incidence.conversions) {
    const conversion = { ...use, from: partitionAt(use.from)!, to: partitionAt(use.to)! };
    for (const end of new Set([conversion.from, conversion.to])) end.conversions.push(conversion);
  }
  const continuous: Equation[] = [];
  equations.forEach((item, i) => {
    const partition = partitionAt(variables.length + i);
    if (partition) partition.equations.push(item);
    else continuous.push(item.equation);
  });
  return { continuous, partitions: [...byRoot.values()] };
}
