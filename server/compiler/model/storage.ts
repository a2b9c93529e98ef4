import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { type ElementType, REAL } from '../../../language/typed/types';
import type { Attributes, Variable } from '../../../language/typed/variable';
import type { SlotRange } from './compiled-model';
import { assign } from './statements';

const NO_ATTRIBUTES: Attributes = {};

/** The system's variables and those that code generation adds, and the slot of each. */
export class Storage {
  readonly variables: Variable[];
  /** Values that are known without running any code. */
  readonly initialValues = new Map<Variable, number>();
  /** Computes the attributes that are no literals. */
  readonly attributeStatements: Statement[] = [];
  private readonly constants = new Map<number, Variable>();
  private readonly slots: number[];
  private slotCount = 0;

  constructor(variables: readonly Variable[]) {
    this.variables = variables.slice();
    this.slots = variables.map(() => -1);
  }

  /** A name that starts with `$` cannot be a model's. Without a name, the variable is left out of snapshots. */
  create(name = '', type: ElementType = REAL): Variable {
    const index = this.variables.length;
    const variable: Variable = { name, type, variability: 'continuous', index, attributes: NO_ATTRIBUTES };
    this.variables.push(variable);
    this.slots.push(-1);
    return variable;
  }

  constant(value: number): Variable {
    let variable = this.constants.get(value);
    if (!variable) {
      variable = this.create();
      this.constants.set(value, variable);
      this.initialValues.set(variable, value);
    }
    return variable;
  }

  /** A variable that holds the value of a parameter expression. */
  attribute(value: Expr | undefined, fallback: number): Variable {
    if (!value) return this.constant(fallback);
    if (value.kind === 'number') return this.constant(value.value);
    if (value.kind === 'variable') return value.variable;
    const variable = this.create();
    this.attributeStatements.push(assign(variable, value));
    return variable;
  }

  isPlaced(variable: Variable): boolean {
    return this.slots[variable.index] >= 0;
  }

  /** Gives adjacent slots to variables that have none yet. */
  place(variables: readonly Variable[]): SlotRange {
    const start = this.slotCount;
    for (const variable of variables) this.slots[variable.index] = this.slotCount++;
    return { start, count: variables.length };
  }

  readonly slotOf = (variable: Variable): number => {
    if (this.slots[variable.index] < 0) this.slots[variable.index] = this.slotCount++;
    return this.slots[variable.index];
  };

  slotsOf(variables: readonly Variable[]): Int32Array {
    return new Int32Array(variables.map(this.slotOf));
  }

  /** Places what is left, and gives the variables by slot. */
  finish(): Variable[] {
    const bySlot = new Array<Variable>(this.variables.length);
    for (const variable of this.variables) bySlot[this.slotOf(variable)] = variable;
    return bySlot;
  }
}
