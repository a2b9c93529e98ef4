// The known units and those of a project, and conversion between them.
import { distance } from 'fastest-levenshtein';
import { BINARY_PREFIXES, DECIMAL_PREFIXES, KNOWN_UNITS } from './known-units';
import { parseUnit, UnitFault } from './parse-unit';
import { BASE_UNITS, baseUnit, conversionBetween, tidy, type Conversion, type Unit } from './unit';

/** `x` in the unit `name` is `factor * x + offset` in `unit`. */
export interface UnitDefinition {
  readonly name: string;
  readonly factor: number;
  readonly unit: string;
  readonly offset?: number;
  /** Whether it takes `k`, `m` and the like. */
  readonly prefixes?: boolean;
}

const TAKES_BINARY_PREFIXES = new Set(['bit', 'B', 'byte']);

export class UnitTable {
  private readonly symbols = new Map<string, { unit: Unit; prefixes: boolean }>();
  private readonly parsed = new Map<string, Unit | UnitFault>();

  constructor() {
    for (const name of BASE_UNITS) this.symbols.set(name, { unit: baseUnit(name), prefixes: name !== 'kg' });
    for (const definition of KNOWN_UNITS) this.add(definition, this.parse(definition.unit) as Unit);
  }

  /** Adds a project's unit, or says why not. */
  define(definition: UnitDefinition): UnitFault | undefined {
    const { name } = definition;
    if (this.symbols.has(name)) return new UnitFault(`The unit '${name}' is already defined.`);
    if (!/^[\p{L}_°$€£¥]+$/u.test(name))
      return new UnitFault(`'${name}' cannot name a unit: use only letters and '_'.`);
    const base = this.parse(definition.unit);
    if (base instanceof UnitFault) return base;
    this.add(definition, base);
    this.parsed.clear();
    return undefined;
  }

  parse(text: string): Unit | UnitFault {
    let unit = this.parsed.get(text);
    if (!unit) {
      unit = parseUnit(text, (symbol) => this.find(symbol));
      if (unit instanceof UnitFault && unit.symbol) unit = this.withSuggestion(text, unit.symbol);
      this.parsed.set(text, unit);
    }
    return unit;
  }

  /** Undefined for no text, and for one that is no unit. */
  unitOf(text: string | undefined): Unit | undefined {
    const unit = text ? this.parse(text) : undefined;
    return unit instanceof UnitFault ? undefined : unit;
  }

  /** Undefined where a unit is unknown or the dimensions differ. `isDifference` is `absoluteValue = false`. */
  conversion(from: string, to: string, isDifference = false): Conversion | undefined {
    const [source, target] = [this.unitOf(from), this.unitOf(to)];
    return source && target && conversionBetween(source, target, isDifference);
  }

  /** Every symbol, without prefixes. */
  names(): string[] {
    return [...this.symbols.keys()];
  }

  private add({ name, factor, offset = 0, prefixes = false }: UnitDefinition, base: Unit): void {
    const unit = { ...base, scale: tidy(factor * base.scale), offset: base.offset + offset * base.scale };
    this.symbols.set(name, { unit, prefixes });
  }

  /** A whole symbol comes before a prefixed one (specification 19.1). */
  private find(symbol: string): Unit | undefined {
    const whole = this.symbols.get(symbol);
    if (whole) return whole.unit;
    for (const length of [1, 2]) {
      const [prefix, name] = [symbol.slice(0, length), symbol.slice(length)];
      const entry = this.symbols.get(name);
      const binary = TAKES_BINARY_PREFIXES.has(name) ? BINARY_PREFIXES.get(prefix) : undefined;
      const factor = DECIMAL_PREFIXES.get(prefix) ?? binary;
      if (entry?.prefixes && factor) return { ...entry.unit, scale: tidy(entry.unit.scale * factor) };
    }
    return undefined;
  }

  private withSuggestion(text: string, symbol: string): UnitFault {
    const prefixed = [...this.symbols].flatMap(([name, { prefixes }]) =>
      prefixes ? [...'kMGmcun'].map((prefix) => prefix + name) : [],
    );
    const cost = (name: string): number =>
      distance(name.toLowerCase(), symbol.toLowerCase()) + distance(name, symbol) / 10;
    const nearest = [...this.symbols.keys(), ...prefixed].reduce((a, b) => (cost(b) < cost(a) ? b : a));
    const isNear = Math.floor(cost(nearest)) <= Math.floor(symbol.length / 3);
    const suggestion = isNear ? text.replace(symbol, () => nearest) : undefined;
    const hint = suggestion ? ` Did you mean '${suggestion}'?` : '';
    return new UnitFault(`Unknown unit '${symbol}'.${hint}`, symbol, suggestion);
  }
}

let standard: UnitTable | undefined;

/** The table without a project's units. Nobody may `define` in it. */
export function standardUnits(): UnitTable {
  return (standard ??= new UnitTable());
}
