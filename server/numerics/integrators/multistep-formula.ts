// The coefficients of variable-step BDF and Adams-Moulton methods in Nordsieck form (Byrne and Hindmarsh, 1975).
// The solution is a polynomial in x = (t - tₙ)/h. A step adds `correction * Λ(x)` to the last polynomial, where Λ
// keeps the past values (BDF) or the past slopes (Adams) at x = -ξ₁, -ξ₂, … as they are.

export const MAX_BDF_ORDER = 5;
export const MAX_ADAMS_ORDER = 10;
const CAPACITY = MAX_ADAMS_ORDER + 3;

export class MultistepFormula {
  isAdams = false;
  /** The coefficients of Λ. */
  readonly weights = new Float64Array(CAPACITY);
  /** Times the correction, the next Taylor term `hᵠ⁺¹ y⁽ᵠ⁺¹⁾ / (q + 1)!`. */
  termFactor = 0;
  /** Times the correction, the error of the step. */
  errorFactor = 0;
  /** Times the change of the next Taylor term over a step, the term after it. */
  differenceFactor = 0;
  private readonly pastSteps = new Float64Array(CAPACITY);
  private readonly distances = new Float64Array(CAPACITY);
  private readonly polynomial = new Float64Array(CAPACITY);
  private equalSteps = 0;
  /** The order for which the coefficients are those of equal steps; else 0. */
  private settledOrder = 0;

  get maxOrder(): number {
    return this.isAdams ? MAX_ADAMS_ORDER : MAX_BDF_ORDER;
  }

  /** The first point counts twice, with its value and its slope. */
  forgetPast(): void {
    this.pastSteps.fill(0);
    this.equalSteps = this.settledOrder = 0;
  }

  useAdams(isAdams: boolean): void {
    this.isAdams = isAdams;
    this.settledOrder = 0;
  }

  recordStep(step: number): void {
    const { pastSteps } = this;
    this.equalSteps = step === pastSteps[0] ? this.equalSteps + 1 : 1;
    for (let i = this.equalSteps <= CAPACITY ? CAPACITY - 1 : 0; i > 0; i--) pastSteps[i] = pastSteps[i - 1];
    pastSteps[0] = step;
  }

  prepare(order: number, step: number): void {
    const { distances, pastSteps } = this;
    const isSettled = step === pastSteps[0] && this.equalSteps > order;
    if (isSettled && this.settledOrder === order) return;
    this.settledOrder = isSettled ? order : 0;
    distances[1] = 1;
    const inverse = 1 / step;
    for (let i = 2; i <= order + 2; i++) distances[i] = distances[i - 1] + pastSteps[i - 2] * inverse;
    if (this.isAdams) this.prepareAdams(order);
    else this.prepareBdf(order);
  }

  /** Times the Taylor term of degree `order + 1`, the error of equal steps at that order. */
  errorConstant(order: number): number {
    return (this.isAdams ? ADAMS_ERROR_CONSTANTS : BDF_ERROR_CONSTANTS)[order];
  }

  /** The monic polynomial of this degree that changes nothing which the method of one order less has to keep. */
  orderChange(degree: number): Float64Array {
    const { polynomial } = this;
    expandProduct(polynomial, this.distances, this.isAdams ? degree - 2 : degree - 1);
    if (this.isAdams) for (let j = degree; j >= 2; j--) polynomial[j] = (degree * polynomial[j - 2]) / j;
    else for (let j = degree; j >= 1; j--) polynomial[j] = polynomial[j - 1];
    polynomial[0] = 0;
    if (this.isAdams) polynomial[1] = 0;
    return polynomial;
  }

  /** The error that counts is the one that stays in the solution, which is Λ'(0) times that of the formula. */
  private prepareBdf(order: number): void {
    const { weights, distances } = this;
    expandProduct(weights, distances, order);
    const inverse = 1 / weights[0];
    for (let j = 0; j <= order; j++) weights[j] *= inverse;
    this.errorFactor = 1 / distances[order + 1];
    this.termFactor = inverse * this.errorFactor;
    this.differenceFactor = 1 / distances[order + 2];
  }

  private prepareAdams(order: number): void {
    const { weights, distances, polynomial } = this;
    expandProduct(polynomial, distances, order - 1);
    const inverse = 1 / integrateOverStep(polynomial, order - 1, 0);
    weights[0] = 1;
    for (let j = 1; j <= order; j++) weights[j] = (inverse * polynomial[j - 1]) / j;
    this.termFactor = inverse / ((order + 1) * distances[order]);
    this.errorFactor = (inverse * Math.abs(integrateOverStep(polynomial, order - 1, 1))) / distances[order];
    this.differenceFactor = (order + 1) / ((order + 2) * distances[order + 1]);
  }
}

/** The coefficients of (x + ξ₁)…(x + ξ_count). */
function expandProduct(result: Float64Array, distances: Float64Array, count: number): void {
  result[0] = 1;
  for (let i = 1; i <= count; i++) {
    result[i] = 1;
    for (let j = i - 1; j > 0; j--) result[j] = result[j - 1] + distances[i] * result[j];
    result[0] *= distances[i];
  }
}

/** The integral of `x^power` times the polynomial from -1 to 0, but for its sign. */
function integrateOverStep(polynomial: Float64Array, degree: number, power: number): number {
  let sum = 0;
  for (let j = 0; j <= degree; j++) sum += (j % 2 === 0 ? polynomial[j] : -polynomial[j]) / (j + power + 1);
  return sum;
}

function errorConstants(constantOf: (polynomial: Float64Array, order: number) => number): Float64Array {
  const equalDistances = Float64Array.from({ length: CAPACITY }, (_, i) => i);
  return equalDistances.map((order) => {
    const polynomial = new Float64Array(CAPACITY);
    expandProduct(polynomial, equalDistances, order - 1);
    return constantOf(polynomial, order);
  });
}

const BDF_ERROR_CONSTANTS = errorConstants((polynomial, order) => order * polynomial[0]);
const ADAMS_ERROR_CONSTANTS = errorConstants(
  (polynomial, order) => (order + 1) * Math.abs(integrateOverStep(polynomial, order - 1, 1)),
);
