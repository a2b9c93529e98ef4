// The variables behind the operators that remember something: `pre`, `sample`, `reinit`, `delay`, `spatialDistribution`.
import { fail } from '../../../language/diagnostics';
import type { Origin } from '../../../language/flat/flat-model';
import { binary, conditional, ONE, real, TRUE, unary } from '../../../language/typed/build';
import type { BuiltinCall, Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { CompiledDelay, CompiledReinit, CompiledSample, CompiledTransport } from './compiled-model';
import { ExpressionKeys } from './expression-key';
import { assign, callHost, DELAYED_VALUE, TRANSPORTED_VALUE } from './statements';
import type { Storage } from './storage';
import type { Variation } from './variation';

/** A value that the run time records after every step. It is computed after all blocks, so it closes no loop. */
export interface Recording {
  readonly target: Variable;
  readonly value: Expr;
  readonly origin: Origin;
}

export class OperatorState {
  readonly pre = new Map<Variable, Variable>();
  readonly samples: CompiledSample[] = [];
  readonly sampleStatements: Statement[] = [];
  readonly reinits: CompiledReinit[] = [];
  readonly delays: CompiledDelay[] = [];
  readonly transports: CompiledTransport[] = [];
  readonly recordings: Recording[] = [];
  private readonly keys = new ExpressionKeys();
  private readonly ticks = new Map<string, Variable>();
  private readonly histories = new Map<string, number>();

  constructor(
    private readonly storage: Storage,
    private readonly variation: Variation,
  ) {}

  preOf(variable: Variable): Variable {
    let pre = this.pre.get(variable);
    if (!pre) {
      pre = this.storage.create('', variable.type);
      this.pre.set(variable, pre);
      this.variation.markPre(pre, variable);
    }
    return pre;
  }

  tickOf(start: Expr, interval: Expr, origin: Origin): Variable {
    const key = `${this.keys.of(start)};${this.keys.of(interval)}`;
    let tick = this.ticks.get(key);
    if (!tick) {
      tick = this.storage.create('', BOOLEAN);
      this.ticks.set(key, tick);
      this.variation.markPulse(tick);
      const [startSlot, intervalSlot] = [start, interval].map((value) => {
        const variable = this.storage.create();
        this.sampleStatements.push(assign(variable, value));
        return this.storage.slotOf(variable);
      });
      this.samples.push({ tick: this.storage.slotOf(tick), start: startSlot, interval: intervalSlot, origin });
    }
    return tick;
  }

  /** The state changes only after the pass, so that all equations of one pass see the same value (specification 8.3.6). */
  reinit(state: Variable, value: Expr): Statement[] {
    const { slotOf } = this.storage;
    const [next, isPending] = [this.storage.create(), this.storage.create('', BOOLEAN)];
    this.reinits.push({ state: slotOf(state), value: slotOf(next), isPending: slotOf(isPending) });
    return [assign(next, value), assign(isPending, TRUE)];
  }

  /** `delayTime` is the call's second argument, lowered. */
  delayed(call: BuiltinCall, delayTime: Expr, origin: Origin): Expr {
    const index = this.historyOf(call, () => {
      const [input, time, maxDelay] = [call.args[0], call.args[1], call.args[2] ?? call.args[1]].map((value) =>
        this.record(value, origin),
      );
      return this.delays.push({ input, delayTime: time, maxDelay, origin }) - 1;
    });
    return callHost(DELAYED_VALUE, [real(index), delayTime]);
  }

  /** `args` are the call's arguments, lowered. A value keeps the coordinate `z - x` while it travels. */
  transported(call: BuiltinCall, args: readonly Expr[], origin: Origin): Expr {
    const index = this.historyOf(call, () => {
      const [left, right, position, movesRight] = call.args.slice(0, 4).map((value) => this.record(value, origin));
      const [initialPoints, initialValues] = [4, 5].map((argument) =>
        this.storage.slotsOf(initialProfile(call, argument, origin).map((value) => this.storage.attribute(value, 0))),
      );
      return this.transports.push({ left, right, position, movesRight, initialPoints, initialValues }) - 1;
    });
    const [left, right, position, movesRight] = args;
    const at = (coordinate: Expr): Expr => callHost(TRANSPORTED_VALUE, [real(index), coordinate]);
    const elements = [
      conditional(movesRight, left, at(unary('-', position))),
      conditional(movesRight, at(binary('-', ONE, position)), right),
    ];
    return { kind: 'array', type: call.type, elements };
  }

  private historyOf(call: BuiltinCall, create: () => number): number {
    const key = this.keys.of(call);
    if (!this.histories.has(key)) this.histories.set(key, create());
    return this.histories.get(key)!;
  }

  private record(value: Expr, origin: Origin): number {
    const target = this.storage.create();
    this.recordings.push({ target, value, origin });
    return this.storage.slotOf(target);
  }
}

/** The `initialPoints` (argument 4) or `initialValues` (argument 5) of a `spatialDistribution`. */
export function initialProfile(call: BuiltinCall, argument: number, origin: Origin): readonly Expr[] {
  const given: Expr | undefined = call.args[argument];
  if (!given) return argument === 4 ? [real(0), ONE] : [real(0), real(0)];
  if (given.kind === 'array') return given.elements;
  return fail('unsupported', 'The initial profile of spatialDistribution must be a plain vector.', origin.range);
}
