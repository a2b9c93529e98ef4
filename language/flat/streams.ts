// Stream variables (specification 15.2 and 15.3).
import { fail } from '../diagnostics';
import { sumOf } from '../evaluation/expand';
import type { Instance } from '../instance/instance-tree';
import { binary, builtin, conditional, real, reference, relation, unary, ZERO } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Variable } from '../typed/variable';
import type { ConnectionSet, Terminal } from './connection-sets';
import type { Equality } from './flat-model';

/** Relative to the nominal flow: the least weight in a mixture, which keeps it defined when nothing flows. */
const SMALLEST_FLOW = 1e-8;

export function flowOf(stream: Variable): Variable {
  for (let owner = stream.owner as Instance | undefined; owner; owner = owner.parent) {
    const flow = owner.components.find(({ connection }) => connection === 'flow');
    if (flow?.variables.length === 1) return flow.variables[0];
  }
  return fail(
    'connection',
    `The connector of the stream variable '${stream.name}' needs exactly one scalar flow variable.`,
    stream.range,
  );
}

export class Streams {
  private readonly inflows = new Map<Variable, Expr>();

  constructor(
    private readonly setOf: (terminal: Terminal) => ConnectionSet | undefined,
    private readonly knownValue: (expr: Expr | undefined) => number | undefined,
  ) {}

  inStream(variable: Variable): Expr {
    let value = this.inflows.get(variable);
    if (!value) {
      const set = this.setOf({ variable, isInside: true });
      value = (set && this.mixture(set, { variable, isInside: true })) ?? reference(variable);
      this.inflows.set(variable, value);
    }
    return value;
  }

  actualStream(variable: Variable, triggersEvents: boolean): Expr {
    if (!this.canDeliver({ variable, isInside: true })) return this.inStream(variable);
    if (!this.canDeliver({ variable, isInside: false })) return reference(variable);
    const entersComponent = relation('>', reference(flowOf(variable)), ZERO, triggersEvents);
    return conditional(entersComponent, this.inStream(variable), reference(variable));
  }

  /** One equation for each outside connector. */
  equationsOf(set: ConnectionSet): Equality[] {
    return set.terminals
      .filter(({ isInside }) => !isInside)
      .map((terminal) => {
        const right = this.mixture(set, terminal) ?? this.delivered(set.terminals.find((other) => other !== terminal)!);
        return { kind: 'equality', left: reference(terminal.variable), right, origin: set.origin };
      });
  }

  /** Whether `min` and `max` let anything flow from this connector into the connection point. */
  private canDeliver({ variable, isInside }: Terminal): boolean {
    const { min, max } = flowOf(variable).attributes;
    return isInside ? (this.knownValue(min) ?? -1) < 0 : (this.knownValue(max) ?? 1) > 0;
  }

  private delivered({ variable, isInside }: Terminal): Expr {
    return isInside ? reference(variable) : this.inStream(variable);
  }

  /** What arrives at `receiver` from the other members; undefined if none of several can deliver. */
  private mixture({ terminals }: ConnectionSet, receiver: Terminal): Expr | undefined {
    const others = terminals.filter(
      ({ variable, isInside }) => variable !== receiver.variable || isInside !== receiver.isInside,
    );
    const sources = others.length === 1 ? others : others.filter((terminal) => this.canDeliver(terminal));
    if (sources.length <= 1) return sources[0] && this.delivered(sources[0]);
    const weights = sources.map(({ variable, isInside }) => {
      const flow = flowOf(variable);
      const least = real(SMALLEST_FLOW * Math.abs(this.knownValue(flow.attributes.nominal) ?? 1));
      return builtin('max', [isInside ? unary('-', reference(flow)) : reference(flow), least]);
    });
    return binary(
      '/',
      sumOf(sources.map((source, i) => binary('*', weights[i], this.delivered(source)))),
      sumOf(weights),
    );
  }
}
