const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? (a < 0n ? -a : a) : gcd(b, a % b));

/** Exact fractions: sub-sampling factors may accumulate to 2^63 (specification 16.7.5). */
export class Rational {
  readonly numerator: bigint;
  readonly denominator: bigint;

  /** The denominator must be positive. */
  constructor(numerator: number | bigint, denominator: number | bigint = 1n) {
    const common = gcd(BigInt(numerator), BigInt(denominator));
    this.numerator = BigInt(numerator) / common;
    this.denominator = BigInt(denominator) / common;
  }

  plus({ numerator, denominator }: Rational): Rational {
    return new Rational(this.numerator * denominator + numerator * this.denominator, this.denominator * denominator);
  }

  minus({ numerator, denominator }: Rational): Rational {
    return this.plus(new Rational(-numerator, denominator));
  }

  times({ numerator, denominator }: Rational): Rational {
    return new Rational(this.numerator * numerator, this.denominator * denominator);
  }

  over({ numerator, denominator }: Rational): Rational {
    return new Rational(this.numerator * denominator, this.denominator * numerator);
  }

  equals({ numerator, denominator }: Rational): boolean {
    return this.numerator === numerator && this.denominator === denominator;
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  get value(): number {
    return Number(this.numerator) / Number(this.denominator);
  }

  toString(): string {
    return this.isInteger ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}

/** The least number of equal parts of 1 that each of the fractions is a whole number of. */
export function commonDenominator(fractions: readonly Rational[]): bigint {
  return fractions.reduce((least, { denominator }) => (least * denominator) / gcd(least, denominator), 1n);
}
