// Strictly convex quadratic programs, by the dual active-set method of Goldfarb and Idnani (1983).
import { cholesky, dot, norm, plus, type Rows, solveLower, solveLowerTransposed, type Vector } from './arrays';
import { unitVector } from './arrays';

/** `normal · d + offset` is zero, or at least zero. */
export interface LinearConstraint {
  readonly normal: Vector;
  readonly offset: number;
  readonly isEquality?: boolean;
}

export interface QuadraticSolution {
  readonly step: number[];
  /** `hessian * step + gradient` is the sum of the normals times these. */
  readonly multipliers: number[];
}

/** A normal with less than this share outside the span of the active ones depends on them. */
const DEPENDENT_BELOW = 1e-7;
const FEASIBLE_WITHIN = 1e-12;

/** `lower ≤ d ≤ upper`, as two constraints for each unknown. An infinite bound never binds. */
export function boundConstraints(lower: Vector, upper: Vector): LinearConstraint[] {
  return lower.flatMap((_, i) => [
    { normal: unitVector(lower.length, i), offset: -lower[i] },
    { normal: unitVector(lower.length, i, -1), offset: upper[i] },
  ]);
}

/** The QR factorization of the active normals. */
class ActiveSet {
  members: { index: number; normal: Vector; sign: number; multiplier: number }[] = [];
  private basis: Vector[] = [];
  /** Rᵀ */
  private triangle: Vector[] = [];

  /** The coordinates of the normal in the basis, and its rest. Projecting twice keeps the rest orthogonal. */
  project(normal: Vector): { coordinates: number[]; rest: number[] } {
    const rest = [...normal];
    const coordinates = this.basis.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      this.basis.forEach((direction, k) => {
        const share = dot(direction, rest);
        coordinates[k] += share;
        for (let i = 0; i < rest.length; i++) rest[i] -= share * direction[i];
      });
    }
    return { coordinates, rest };
  }

  sharesOf(coordinates: Vector): number[] {
    return solveLowerTransposed(this.triangle, coordinates);
  }

  add(member: ActiveSet['members'][number]): void {
    const { coordinates, rest } = this.project(member.normal);
    const length = norm(rest);
    this.members.push(member);
    this.basis.push(rest.map((value) => value / length));
    this.triangle.push([...coordinates, length]);
  }

  drop(position: number): void {
    const later = this.members.slice(position + 1);
    this.members.length = this.basis.length = this.triangle.length = position;
    for (const member of later) this.add(member);
  }
}

/** Minimizes `½ dᵀ hessian d + gradientᵀ d`. Undefined where the constraints contradict each other. */
export function solveQuadraticProgram(
  hessian: Rows,
  gradient: Vector,
  constraints: readonly LinearConstraint[],
): QuadraticSolution | undefined {
  const factor = cholesky(hessian);
  if (!factor) return undefined;
  // In the coordinates w = Lᵀ d, the Hessian is the identity.
  const normals = constraints.map(({ normal, offset }) => (offset < Infinity ? solveLower(factor, normal) : []));
  const lengths = normals.map(norm);
  const active = new ActiveSet();
  const isSettled = constraints.map(() => false);
  let point = solveLower(factor, gradient).map((value) => -value);
  const valueOf = (index: number): number => dot(normals[index], point) + constraints[index].offset;

  const mostViolated = (): number => {
    let [worst, distance] = [-1, FEASIBLE_WITHIN * norm(point)];
    for (let index = 0; index < constraints.length; index++) {
      if (isSettled[index]) continue;
      if (constraints[index].isEquality) return index;
      const violation = -valueOf(index) / lengths[index];
      if (violation > distance) [worst, distance] = [index, violation];
    }
    return worst;
  };

  const enforce = (index: number): boolean => {
    const sign = valueOf(index) > 0 ? -1 : 1;
    const entering = { index, normal: normals[index].map((value) => sign * value), sign, multiplier: 0 };
    isSettled[index] = true;
    for (;;) {
      const { coordinates, rest } = active.project(entering.normal);
      const shares = active.sharesOf(coordinates);
      const shortfall = -sign * valueOf(index);
      const isDependent = norm(rest) <= DEPENDENT_BELOW * lengths[index];
      const isMet = shortfall <= DEPENDENT_BELOW * lengths[index] * norm(point) + FEASIBLE_WITHIN;
      if (isDependent && isMet && entering.multiplier === 0) return true;
      let [length, leaving] = [isDependent ? Infinity : shortfall / dot(rest, rest), -1];
      active.members.forEach(({ index: other, multiplier }, k) => {
        const canLeave = !constraints[other].isEquality && shares[k] > 0;
        if (canLeave && multiplier / shares[k] < length) [length, leaving] = [multiplier / shares[k], k];
      });
      if (!(length < Infinity)) return false;
      if (!isDependent) point = plus(point, length, rest);
      active.members.forEach((member, k) => (member.multiplier -= length * shares[k]));
      entering.multiplier += length;
      if (leaving < 0) break;
      isSettled[active.members[leaving].index] = false;
      active.drop(leaving);
    }
    active.add(entering);
    return true;
  };

  for (let count = 0, index = mostViolated(); index >= 0; index = mostViolated()) {
    if (++count > 10 * constraints.length || !enforce(index)) return undefined;
  }
  const multipliers = constraints.map(() => 0);
  for (const { index, sign, multiplier } of active.members) multipliers[index] = sign * multiplier;
  return { step: solveLowerTransposed(factor, point), multipliers };
}
