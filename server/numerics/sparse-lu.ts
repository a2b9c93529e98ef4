// Sparse LU. The ordering is found once, and pivots are kept for as long as they stay sound.
import type { SparsityPattern } from './ode';
import { inversePermutation, symmetricElimination, symmetricGraph } from './sparse/fill-pattern';
import { minimumDegreeOrder } from './sparse/minimum-degree';
import { PivotingLu } from './sparse/pivoting-lu';
import { SupernodalLu } from './sparse/supernodal-lu';
import { matchRows } from './sparsity';

/** With rows scaled to size 1, pivots are kept while no entry of L or U is larger than this. */
const MAX_ENTRY = 1e5;
/** A smaller matrix is not worth a WebAssembly module, and a memory of which a process can have only so many. */
const COMPILED_FROM_SIZE = 400;
/** Nor is one whose pivots change all the time. */
const MAX_COMPILATIONS = 8;

export class SparseLu {
  /** In the order of the pattern. `factor` leaves them as they are. */
  readonly values: Float64Array;
  private readonly rowScales: Float64Array;
  /** Absent for a pattern that is singular whatever its values. */
  private readonly plan?: {
    readonly graph: SparsityPattern;
    readonly pivotRows: Int32Array;
    readonly columnOrder: Int32Array;
  };
  private pivoting?: PivotingLu;
  private hasPivots = false;
  private compiled?: SupernodalLu;
  private compilations = 0;

  constructor(private readonly pattern: SparsityPattern) {
    this.values = new Float64Array(pattern.rows.length);
    this.rowScales = new Float64Array(pattern.size);
    const pivotRows = matchRows(pattern);
    if (!pivotRows) return;
    const graph = symmetricGraph(pattern, inversePermutation(pivotRows));
    const columnOrder = minimumDegreeOrder(graph);
    this.plan = { graph, pivotRows, columnOrder };
    if (pattern.size >= COMPILED_FROM_SIZE) this.compileForOwnRows();
  }

  /** False where the matrix is singular or not finite. */
  factor(): boolean {
    const { plan, pattern, values, rowScales } = this;
    if (!plan || !this.scaleRows()) return false;
    if (this.compiled) {
      if (this.compiled.factor(values, rowScales, MAX_ENTRY)) return true;
    } else if (this.hasPivots && this.pivoting!.refactor(MAX_ENTRY)) return true;
    const pivoting = (this.pivoting ??= new PivotingLu(pattern, plan.columnOrder, values, rowScales));
    this.hasPivots = pivoting.factorWithPivoting(plan.pivotRows);
    if (!this.hasPivots || !this.compiled) return this.hasPivots;
    this.compiled =
      ++this.compilations < MAX_COMPILATIONS ? new SupernodalLu(pattern, pivoting.elimination()) : undefined;
    return this.compiled?.factor(values, rowScales, Infinity) ?? true;
  }

  /** Makes the next factorization independent, to the last bit, of those before it. */
  forgetPivots(): void {
    this.hasPivots = false;
    if (this.compilations > 0) this.compileForOwnRows();
  }

  /** Replaces the right-hand side by the solution. */
  solve(x: Float64Array): void {
    if (this.compiled) this.compiled.solve(x);
    else this.pivoting!.solve(x);
  }

  /** An integrator's matrix seldom needs other pivots than its diagonal. */
  private compileForOwnRows(): void {
    const { graph, columnOrder, pivotRows } = this.plan!;
    this.compiled = new SupernodalLu(this.pattern, symmetricElimination(graph, columnOrder, pivotRows));
    this.compilations = 0;
  }

  private scaleRows(): boolean {
    const { rowScales, values } = this;
    const { rows } = this.pattern;
    rowScales.fill(0);
    for (let entry = 0; entry < rows.length; entry++) rowScales[rows[entry]] += Math.abs(values[entry]);
    for (let row = 0; row < rowScales.length; row++) {
      if (!(rowScales[row] > 0 && rowScales[row] < Infinity)) return false;
      rowScales[row] = 1 / rowScales[row];
    }
    return true;
  }
}
