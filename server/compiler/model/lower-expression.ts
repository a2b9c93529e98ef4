// Replaces the operators that mean something only in a model by variables and callbacks.
import type { Origin } from '../../../language/flat/flat-model';
import type { RelationalOperator } from '../../../language/syntax/tree';
import { binary, conditional, FALSE, ONE, reference, relation, unary, ZERO } from '../../../language/typed/build';
import type { BuiltinCall, Call, Conditional, Expr, Relation } from '../../../language/typed/expression';
import { contains, mapChildren, mapList } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { ExpressionKeys } from './expression-key';
import { lineInTime } from './line-in-time';
import { initialProfile, type OperatorState } from './operator-state';
import { protectsDomain } from './protected-domain';
import type { Variation } from './variation';
import type { Control, Watch, WatchBuilder, WatchPlace } from './watches';

/** Where an expression stands. */
export interface Site {
  readonly origin: Origin;
  readonly isInitial: boolean;
  /** Takes each watch that has to be computed before the expression. Without it, nothing triggers events. */
  readonly onWatch?: (watch: Watch) => void;
  /** In an algorithm, the same text may have another value at each place, so watches are not shared. */
  readonly isInAlgorithm?: boolean;
  /** Real variables of the enclosing loop. Relations on them are held, so that the loop's equations stay smooth. */
  readonly loopVariables?: ReadonlySet<Variable>;
}

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '==': '==', '<>': '<>' } as const;

export class ExpressionLowering {
  usesTerminal = false;
  private readonly keys = new ExpressionKeys();
  private readonly sharedWatches = new Map<string, Watch>();
  private readonly announced = { initial: new Set<Watch>(), running: new Set<Watch>() };
  /** Keeps the arguments of one call shared between its uses. */
  private readonly loweredArguments = new Map<readonly Expr[], readonly Expr[]>();
  private site!: Site;
  private guard: Expr | undefined;

  constructor(
    private readonly control: Control,
    private readonly variation: Variation,
    private readonly operators: OperatorState,
    private readonly watches: WatchBuilder,
  ) {}

  lower(expr: Expr, site: Site): Expr {
    this.site = site;
    this.guard = undefined;
    if (this.loweredArguments.size > 0) this.loweredArguments.clear();
    return this.visit(expr);
  }

  private readonly visit = (expr: Expr): Expr => {
    switch (expr.kind) {
      case 'number':
      case 'variable':
        return expr;
      case 'relation':
        return this.relation(expr);
      case 'if':
        return this.conditional(expr);
      case 'builtin':
        return this.builtin(expr);
      case 'call':
        return this.call(expr);
      default:
        return mapChildren(expr, this.visit);
    }
  };

  private call(expr: Call): Expr {
    let args = this.loweredArguments.get(expr.args);
    if (!args) this.loweredArguments.set(expr.args, (args = mapList(expr.args, this.visit)));
    return args === expr.args ? expr : { ...expr, args };
  }

  private conditional(expr: Conditional): Expr {
    const { guard, site } = this;
    const condition = this.visit(expr.condition);
    const under = (added: Expr): Expr => (guard ? binary('and', guard, added) : added);
    this.guard = under(condition);
    if (this.variation.isFalseBetweenEvents(condition)) this.site = { ...site, onWatch: undefined };
    const then = this.visit(expr.then);
    this.site = site;
    this.guard = under(unary('not', condition));
    const otherwise = this.visit(expr.otherwise);
    this.guard = guard;
    if (condition.kind === 'variable' && expr.condition.kind === 'relation' && !this.dependsOnLoop(expr.condition)) {
      // An event is found only once the relation has passed its limit, and there a root behind it has no value.
      const protectsThen = protectsDomain(expr.condition, then);
      if (protectsThen || protectsDomain(expr.condition, otherwise)) {
        const live = this.visit({ ...expr.condition, triggersEvents: false });
        return { ...expr, condition: binary(protectsThen ? 'and' : 'or', condition, live), then, otherwise };
      }
    }
    const same = condition === expr.condition && then === expr.then && otherwise === expr.otherwise;
    return same ? expr : { ...expr, condition, then, otherwise };
  }

  private builtin(expr: BuiltinCall): Expr {
    const { origin, isInitial } = this.site;
    const [first, second] = expr.args;
    switch (expr.name) {
      case 'pre':
        return this.pre(first);
      case 'initial':
        return reference(this.control.initial);
      case 'terminal':
        this.usesTerminal = true;
        return reference(this.control.terminal);
      case 'sample':
        return isInitial ? FALSE : reference(this.operators.tickOf(this.visit(first), this.visit(second), origin));
      case 'smooth':
        return this.visit(second);
      case 'homotopy':
        return isInitial ? this.homotopy(this.visit(first), this.visit(second)) : this.visit(first);
      case 'delay':
        return isInitial ? this.visit(first) : this.operators.delayed(expr, this.visit(second), origin);
      case 'spatialDistribution':
        return this.spatialDistribution(expr);
    }
    const lowered = mapChildren(expr, this.visit) as BuiltinCall;
    return expr.triggersEvents && expr.type.kind !== 'array' && this.needsWatch(lowered)
      ? this.rounding(lowered, expr)
      : lowered;
  }

  private pre(argument: Expr): Expr {
    if (argument.kind !== 'variable') return mapChildren(argument, (child) => this.pre(child));
    const { variability } = argument.variable;
    const isFixed = variability === 'parameter' || variability === 'constant';
    return isFixed ? argument : reference(this.operators.preOf(argument.variable));
  }

  private homotopy(actual: Expr, simplified: Expr): Expr {
    const share = reference(this.control.homotopy);
    const blend = binary('+', binary('*', share, actual), binary('*', binary('-', ONE, share), simplified));
    // At either end the other expression is not evaluated, since it may not be defined there.
    return conditional(relation('>=', share, ONE), actual, conditional(relation('<=', share, ZERO), simplified, blend));
  }

  private spatialDistribution(expr: BuiltinCall): Expr {
    const { origin, isInitial } = this.site;
    const args = mapList(expr.args, this.visit);
    if (!isInitial) return this.operators.transported(expr, args, origin);
    const values = initialProfile(expr, 5, origin);
    const elements = [conditional(args[3], args[0], values[0]), conditional(args[3], values.at(-1)!, args[1])];
    return { kind: 'array', type: expr.type, elements };
  }

  private relation(expr: Relation): Expr {
    const lowered = mapChildren(expr, this.visit) as Relation;
    const { operator, left, right } = lowered;
    if (!expr.triggersEvents || operator === '==' || operator === '<>' || !this.needsWatch(lowered)) return lowered;
    return this.watch(lowered, expr, (place) => {
      const timed = place.guard && this.changes(place.guard) ? undefined : this.isolateTime(operator, left, right);
      return timed
        ? this.watches.timeRelation(timed.operator, timed.threshold, place)
        : this.watches.stateRelation(operator, left, right, place);
    });
  }

  /** Rewrites a relation on sums as `time operator threshold`, whose instant is then known in advance. */
  private isolateTime(
    operator: RelationalOperator,
    left: Expr,
    right: Expr,
  ): { operator: RelationalOperator; threshold: Expr } | undefined {
    if (this.changes(right)) return this.changes(left) ? undefined : this.isolateTime(MIRRORED[operator], right, left);
    if (left.kind === 'time') return { operator, threshold: right };
    if (left.kind === 'unary') return this.isolateTime(MIRRORED[operator], left.operand, unary('-', right));
    if (left.kind !== 'binary' || (left.operator !== '+' && left.operator !== '-')) return undefined;
    const inverse = left.operator === '+' ? '-' : '+';
    if (!this.changes(left.right)) return this.isolateTime(operator, left.left, binary(inverse, right, left.right));
    if (left.operator === '+') return this.isolateTime(operator, left.right, binary('-', right, left.left));
    return this.isolateTime(MIRRORED[operator], left.right, binary('-', left.left, right));
  }

  private rounding(call: BuiltinCall, source: Expr): Expr {
    const floor = (value: Expr): Expr =>
      this.watch({ ...call, name: 'floor', args: [value] }, source, (place) => {
        const line =
          place.guard && this.changes(place.guard) ? undefined : lineInTime(value, (part) => this.changes(part));
        return line ? this.watches.floorOfTime(line, place) : this.watches.floor(value, place);
      });
    const ceil = (value: Expr): Expr => unary('-', floor(unary('-', value)));
    const truncate = (value: Expr): Expr => {
      const isPositive = this.watch(relation('>=', value, ZERO), source, (place) =>
        this.watches.stateRelation('>=', value, ZERO, place),
      );
      return conditional(isPositive, floor(value), ceil(value));
    };
    const [x, y] = call.args;
    switch (call.name) {
      case 'ceil':
        return ceil(x);
      case 'div':
        return truncate(binary('/', x, y));
      case 'mod':
        return binary('-', x, binary('*', floor(binary('/', x, y)), y));
      case 'rem':
        return binary('-', x, binary('*', truncate(binary('/', x, y)), y));
      default:
        return { ...floor(x), type: call.type };
    }
  }

  private changes(expr: Expr): boolean {
    return this.variation.varies(expr) || this.dependsOnLoop(expr);
  }

  private dependsOnLoop(expr: Expr): boolean {
    const { loopVariables } = this.site;
    return !!loopVariables && contains(expr, (node) => node.kind === 'variable' && loopVariables.has(node.variable));
  }

  private needsWatch(expr: Expr): boolean {
    return !!this.site.onWatch && this.changes(expr) && !contains(expr, (node) => node.kind === 'local');
  }

  private watch(lowered: Expr, source: Expr, create: (place: WatchPlace) => Watch): Expr {
    const { origin, isInitial, isInAlgorithm, onWatch } = this.site;
    // A guard that changes between events would make the margin jump, so it is kept only where it prevents a fault.
    const mayThrow = contains(lowered, (node) => node.kind === 'call' || node.kind === 'index');
    const guard = this.guard && (mayThrow || !this.changes(this.guard)) ? this.guard : undefined;
    const key = isInAlgorithm ? undefined : `${this.keys.of(lowered)}?${guard ? this.keys.of(guard) : ''}`;
    const watch =
      (key && this.sharedWatches.get(key)) || create({ source, origin, guard, isInLoop: this.dependsOnLoop(lowered) });
    if (key) this.sharedWatches.set(key, watch);
    const announced = isInitial ? this.announced.initial : this.announced.running;
    if (!announced.has(watch)) {
      announced.add(watch);
      onWatch?.(watch);
    }
    return reference(watch.held);
  }
}
