/** The root of a rising function between two bounds, by bisection. */
function rootOf(rising: (x: number) => number, lower: number, upper: number): number {
  for (let count = 0; count < 100; count++) {
    const middle = (lower + upper) / 2;
    if (rising(middle) < 0) lower = middle;
    else upper = middle;
  }
  return (lower + upper) / 2;
}

const normalDensity = (x: number): number => Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);

/** The probability beyond `x ≥ 0`: by its Taylor series near the centre, and by Laplace's continued fraction outside. */
function normalTail(x: number): number {
  if (x > 3) {
    let fraction = x;
    for (let k = 60; k >= 1; k--) fraction = x + k / fraction;
    return normalDensity(x) / fraction;
  }
  let total = 0;
  for (let k = 1, term = x; total + term !== total; k += 2, term *= (x * x) / k) total += term;
  return 0.5 - normalDensity(x) * total;
}

/** By Newton's method on the logarithm of the tail, which is concave. */
export function normalQuantile(probability: number): number {
  const tail = Math.min(probability, 1 - probability);
  let x = Math.sqrt(-2 * Math.log(2 * tail));
  for (let count = 0, change = 1; count < 20 && Math.abs(change) > 1e-9; count++) {
    const beyond = normalTail(Math.max(0, x));
    x += change = (Math.log(beyond / tail) * beyond) / normalDensity(x);
  }
  return probability < 0.5 ? -x : x;
}

/** The probability that Student's t is within ±√ν tan(angle): a finite sum for whole ν (Abramowitz and Stegun 26.7.3). */
function studentCoverage(angle: number, degreesOfFreedom: number): number {
  const isOdd = degreesOfFreedom % 2 === 1;
  const square = Math.cos(angle) ** 2;
  let total = 0;
  for (let k = isOdd ? 1 : 0, term = isOdd ? Math.cos(angle) : 1; k <= degreesOfFreedom - 2; k += 2) {
    total += term;
    term *= (square * (k + 1)) / (k + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * total) : Math.sin(angle) * total;
}

/** The half-width, in standard errors, of the two-sided interval with this confidence. */
export function studentHalfWidth(confidence: number, degreesOfFreedom: number): number {
  const angle = rootOf((trial) => studentCoverage(trial, degreesOfFreedom) - confidence, 0, Math.PI / 2);
  return Math.sqrt(degreesOfFreedom) * Math.tan(angle);
}
