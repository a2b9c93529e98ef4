// Unit expressions: those of the specification (19.1), and what people type, such as `m/s^2`, `m**2` and `N*m`.
import { multiplyUnits, ONE, raiseUnit, type Unit } from './unit';

/** Why a text is no unit. `symbol` is set where the syntax is right and that symbol is unknown. */
export class UnitFault {
  constructor(
    readonly message: string,
    readonly symbol?: string,
    /** The whole text, with the nearest known symbol in place of the unknown one. */
    readonly suggestion?: string,
  ) {}
}

const MAX_LENGTH = 200;
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻';
const SYMBOL = /(?:[\p{L}_°℃℉$€£¥]+|%)/uy;
const EXPONENT =
  /\s*(?:\^|\*\*)\s*(?:([+-]?\d+(?:\.\d+)?)|\(([+-]?\d+(?:\.\d+)?)(?:\/([1-9]\d*))?\))|([+-]?\d+)|([+-]?)\((\d+)\/([1-9]\d*)\)/y;

export function parseUnit(text: string, findSymbol: (symbol: string) => Unit | undefined): Unit | UnitFault {
  if (text.length > MAX_LENGTH) return new UnitFault(`A unit has at most ${MAX_LENGTH} characters.`);
  const plain = text.trim().replace(/[⁰¹²³⁴-⁹⁻]/g, (raised) => '0123456789-'[SUPERSCRIPTS.indexOf(raised)]);
  let position = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = position;
    const match = pattern.exec(plain);
    if (match) position = pattern.lastIndex;
    return match;
  }

  function expected(what: string): UnitFault {
    const place = position < plain.length ? `at '${plain.slice(position)}'` : 'at its end';
    return new UnitFault(`'${text}' is not a unit: expected ${what} ${place}.`);
  }

  function operand(): Unit {
    if (take(/1(?!\d)/y)) return ONE;
    if (take(/\(\s*/y)) {
      const inner = quotient();
      if (!take(/\s*\)/y)) throw expected("')'");
      return inner;
    }
    const symbol = take(SYMBOL)?.[0];
    if (!symbol) throw expected('a symbol');
    const unit = findSymbol(symbol);
    if (!unit) throw new UnitFault(`Unknown unit '${symbol}'.`, symbol);
    return unit;
  }

  function factor(): Unit {
    const unit = operand();
    const match = take(EXPONENT);
    if (!match) return unit;
    const numerator = match[1] ?? match[2] ?? match[4] ?? match[5] + match[6];
    return raiseUnit(unit, Number(numerator) / Number(match[3] ?? match[7] ?? 1));
  }

  function quotient(): Unit {
    let unit = factor();
    let hasDivided = false;
    for (let match; (match = take(/\s*(\/)\s*|\s*[.*·⋅×]\s*|\s+(?=[^\s)])/y));) {
      if (hasDivided && !match[1]) {
        throw new UnitFault(`'${text}' is ambiguous: put brackets around the denominator, as in 'J/(kg.K)'.`);
      }
      hasDivided ||= !!match[1];
      unit = multiplyUnits(unit, factor(), match[1] ? -1 : 1);
    }
    return unit;
  }

  try {
    const unit = quotient();
    if (position < plain.length) return expected("'.' or '/'");
    return unit.scale > 0 && unit.scale < Infinity ? unit : new UnitFault(`The scale of '${text}' is out of range.`);
  } catch (thrown) {
    if (thrown instanceof UnitFault) return thrown;
    throw thrown;
  }
}
