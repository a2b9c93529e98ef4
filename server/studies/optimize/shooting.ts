// An optimization as a nonlinear program: each evaluation is one run, and path constraints are held at chosen points.
import { evenlySpaced, largest, type Vector } from '../../numerics/optimization/arrays';
import { observe } from '../model/observe';
import type { Plant } from '../model/plant';
import { differenceOf, type Relation } from '../model/relation';
import type { Reading } from '../model/subject';
import type { Decisions } from './decisions';

const PATH_POINTS = 41;
const CHECK_POINTS = 2001;
/** Between its points, a path constraint may be passed by this share of the range of its margin. */
const PATH_TOLERANCE = 1e-4;
/** How far before a node, as a share of the run, the value before a control's jump is taken. */
const JUST_BEFORE = 1e-9;

/** One constraint of the program. `share` is the point of a path constraint, as a share of the run. */
export interface Row {
  readonly relation: Relation;
  readonly share?: number;
}

/** 1 where the left side must be the larger. */
export const directionOf = ({ operator }: Relation): number => (operator === '<=' ? -1 : 1);

export class Shooting {
  /** The path constraints in the order of time, then those at the end. */
  rows: Row[];

  constructor(
    private readonly plant: Plant,
    private readonly decisions: Decisions,
    private readonly objective: Reading,
    private readonly sign: number,
    private readonly always: readonly Relation[],
    atEnd: readonly Relation[],
  ) {
    const nodes = decisions.controls.flatMap(({ elements, shape }) =>
      evenlySpaced(0, 1, elements + 1).flatMap((node) =>
        shape === 'constant' && node > 0 && node < 1 ? [node - JUST_BEFORE, node] : [node],
      ),
    );
    const grid = evenlySpaced(0, 1, PATH_POINTS).filter((share) =>
      nodes.every((node) => Math.abs(node - share) > 1e-3),
    );
    const shares = [...new Set([...grid, ...nodes])];
    this.rows = atEnd.map((relation) => ({ relation }));
    this.addRows(always.flatMap((relation) => shares.map((share) => ({ relation, share }))));
  }

  /** The objective to minimize, then each row's margin. */
  evaluate(x: Vector, rows: readonly Row[] = this.rows): number[] {
    const { plant, decisions } = this;
    const scenario = decisions.scenarioAt(x);
    decisions.apply(plant, x);
    if (scenario.isSteady) observe(plant, scenario, []);
    else plant.initialize(scenario.settings);
    const valueAt = (share: number, read: () => number): number => {
      if (!scenario.isSteady) plant.advanceTo(this.timeOf(x, share));
      return read();
    };
    const margins = rows.map(({ relation, share = 1 }) =>
      valueAt(share, () => directionOf(relation) * differenceOf(plant, relation)),
    );
    return [valueAt(1, () => this.sign * plant.simulation.value(this.objective.variable)), ...margins];
  }

  timeOf(x: Vector, share: number): number {
    const { startTime, stopTime } = this.decisions.scenarioAt(x).settings;
    return share === 1 ? stopTime : startTime + share * (stopTime - startTime);
  }

  /** The deepest point of each dip in which a path constraint is passed between its rows. */
  findBreaches(x: Vector): Row[] {
    const shares = evenlySpaced(0, 1, CHECK_POINTS);
    return this.always.flatMap((relation) => {
      const rows = shares.map((share) => ({ relation, share }));
      const margins = this.evaluate(x, rows).slice(1);
      const allowed = PATH_TOLERANCE * (relation.reference ?? Math.max(largest(margins), 1e-3));
      return rows.filter(
        (_, i) => margins[i] < -allowed && margins[i] < margins[i - 1] && margins[i] <= margins[i + 1],
      );
    });
  }

  addRows(rows: readonly Row[]): void {
    this.rows = [...this.rows, ...rows].sort((a, b) => (a.share ?? 2) - (b.share ?? 2));
  }
}
