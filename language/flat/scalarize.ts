// The equations, bindings and algorithms of instances as scalar equations (specification chapter 8).
import { fail, type SourceRange } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { leavesOf, picksOf, type Expander } from '../evaluation/expand';
import { printExpr } from '../evaluation/print';
import type { Component, Instance, InstanceAlgorithm, InstanceEquation } from '../instance/instance-tree';
import { builtin, integer, numberOf, reference, relation, string } from '../typed/build';
import type { Expr, RecordConstructor } from '../typed/expression';
import type { Branch, Statement } from '../typed/statement';
import { contains } from '../typed/traverse';
import { arrayOf, BOOLEAN, elementOf, INTEGER, sizesOf, UNKNOWN_SIZE } from '../typed/types';
import type { Variable } from '../typed/variable';
import { assignedVariables } from './algorithm-outputs';
import type { Action, Equality, Equation, Origin } from './flat-model';
import { liveBranches } from './fold';
import { isUnknown } from './instances';
import { mergeBranches } from './merge-branches';

type EquationOf<Kind> = Extract<InstanceEquation, { kind: Kind }>;

/** Where an equation stands. */
export interface Place {
  readonly instance: Instance;
  readonly section: 'plain' | 'initial' | 'when' | 'clocked';
}

export class Scalarizer {
  /** The variables that a when-equation or a when-statement gives. */
  readonly assignedInWhen = new Set<Variable>();
  /** Equations outside `when` between Integers, Booleans or enumerations: both sides must be discrete-time. */
  readonly discreteEquations: Equality[] = [];

  constructor(private readonly expander: Expander) {}

  equation(equation: InstanceEquation, place: Place, into: Equation[]): void {
    const origin: Origin = { kind: 'written', range: equation.range, instance: place.instance };
    switch (equation.kind) {
      case 'equality': {
        const first = into.length;
        this.pair(
          this.expander.expandFully(equation.left),
          this.expander.expandFully(equation.right),
          origin,
          place,
          into,
        );
        if (place.section === 'plain') this.noteDiscrete(equation.left, equation.right, into, first);
        return;
      }
      case 'outputs':
        return this.outputs(equation, origin, place, into);
      case 'action':
        into.push({ kind: 'action', statement: equation.statement, origin });
        return;
      case 'if':
        return this.ifEquation(equation, origin, place, into);
      case 'when':
        return this.whenEquation(equation, origin, place, into);
    }
  }

  binding({ variables, binding, owner, sizes }: Component, into: Equation[]): void {
    if (!binding || variables.length === 0 || !isUnknown(variables[0])) return;
    const origin: Origin = { kind: 'binding', range: binding.range, instance: binding.writtenIn };
    const value = this.expander.expandFully(binding.value);
    const values = leavesOf(sizes.length > 0 ? withSizes(value, sizes, origin, into) : value);
    if (values.length !== variables.length) {
      fail(
        'type-mismatch',
        `'${variables[0].name}' is one of ${variables.length} elements, but their binding has ${values.length}.`,
        binding.range,
      );
    }
    const first = into.length;
    variables.forEach((variable, i) =>
      into.push({ kind: 'equality', left: reference(variable), right: values[i], origin }),
    );
    // Libraries bind whole records with an Integer field to functions of continuous values.
    if (!owner.restriction.endsWith('record')) this.noteDiscrete(reference(variables[0]), binding.value, into, first);
  }

  algorithm({ statements, range }: InstanceAlgorithm, instance: Instance): Equation {
    const { all, inWhen } = assignedVariables(statements);
    for (const variable of inWhen) this.assignedInWhen.add(variable);
    return { kind: 'algorithm', statements, outputs: [...all], origin: { kind: 'written', range, instance } };
  }

  private noteDiscrete(left: Expr, right: Expr, equations: readonly Equation[], first: number): void {
    const isDiscrete = ({ type }: Expr): boolean =>
      ['Integer', 'Boolean', 'enumeration'].includes(elementOf(type).kind);
    if (!isDiscrete(left) || !isDiscrete(right)) return;
    for (const equation of equations.slice(first))
      if (equation.kind === 'equality') this.discreteEquations.push(equation);
  }

  /** Equates corresponding scalars of two expanded sides. */
  private pair(left: Expr, right: Expr, origin: Origin, place: Place, into: Equation[]): void {
    if (left.kind === 'record' && right.kind === 'record') {
      left.fields.forEach((field, i) => {
        const isIdle = place.section !== 'initial' && (isFixedField(left, right, i) || isFixedField(right, left, i));
        if (!isIdle) this.pair(field, right.fields[i], origin, place, into);
      });
    } else if (left.type.kind === 'array') {
      const a = withSizes(left, sizesOf(right.type), origin, into);
      const b = withSizes(right, sizesOf(left.type), origin, into);
      if (a.kind !== 'array' || b.kind !== 'array')
        fail('unsupported', 'The size of this equation is not known before the run.');
      if (sizesOf(a.type)[0] !== sizesOf(b.type)[0]) {
        fail(
          'type-mismatch',
          `The sides of this equation have different sizes, ${describeType(a.type)} and ${describeType(b.type)}.`,
        );
      }
      a.elements.forEach((element, i) => this.pair(element, b.elements[i], origin, place, into));
    } else {
      into.push({ kind: 'equality', left, right, origin });
    }
  }

  private outputs({ targets, call }: EquationOf<'outputs'>, origin: Origin, place: Place, into: Equation[]): void {
    const args = this.expander.arguments(call.args);
    targets.forEach((written, output) => {
      if (!written) return;
      const target = this.expander.expand(written);
      const declared = call.callee.outputs[output].type;
      const type = declared.kind === 'array' ? { ...declared, sizes: sizesOf(target.type) } : declared;
      this.pair(target, picksOf({ ...call, type, args, output }), origin, place, into);
    });
  }

  private all(equations: readonly InstanceEquation[], place: Place): Equation[] {
    const scalars: Equation[] = [];
    for (const equation of equations) this.equation(equation, place, scalars);
    return scalars;
  }

  private ifEquation(equation: EquationOf<'if'>, origin: Origin, place: Place, into: Equation[]): void {
    const decided: Branch<InstanceEquation>[] = [];
    for (const { condition: written, body } of equation.branches) {
      const condition = this.expander.expand(written);
      const value = this.expander.knownNumber(condition);
      decided.push({ condition: value === undefined ? condition : numberOf(value, BOOLEAN), body });
      if (value) break;
    }
    const { branches, otherwise } = liveBranches(decided, equation.otherwise);
    const bodies = [...branches.map(({ body }) => body), otherwise].map((body) => this.all(body, place));
    if (branches.length > 0 && place.section === 'when') requireSameTargets(bodies, 'if', origin.range);
    const merged =
      branches.length === 0
        ? bodies[0]
        : mergeBranches(
            branches.map(({ condition }) => condition),
            bodies,
            origin,
          );
    for (const scalar of merged) into.push(scalar);
  }

  private whenEquation(
    equation: EquationOf<'when'>,
    origin: Origin,
    { instance, section }: Place,
    into: Equation[],
  ): void {
    const isClocked = equation.branches.some(({ condition }) => condition.type.kind === 'Clock');
    if (isClocked && equation.branches.length > 1)
      fail('when-equation', "A when-equation on a clock cannot have 'elsewhen'.");
    if (section === 'when' || section === 'clocked')
      fail('when-equation', 'A when-equation cannot stand inside another.', origin.range);
    const branches = equation.branches.map(({ condition, body }) => ({
      condition: this.expander.expand(condition),
      body: this.all(body, { instance, section: isClocked ? 'clocked' : 'when' }) as (Equality | Action)[],
    }));
    if (!isClocked) {
      for (const variable of requireSameTargets(
        branches.map(({ body }) => body),
        'when',
        origin.range,
      ))
        this.assignedInWhen.add(variable);
    }
    into.push({ kind: 'when', branches, origin });
  }
}

/** An expanded array as scalars. Where only the run tells its size, it is taken to have these, and the run checks that. */
function withSizes(array: Expr, sizes: readonly number[], origin: Origin, into: Equation[]): Expr {
  if (array.kind === 'array' || sizes.includes(UNKNOWN_SIZE)) return array;
  const isRepeatable = !contains(array, (node) => node.kind === 'call' && node.callee.isImpure);
  sizesOf(array.type).forEach((size, i) => {
    if (size !== UNKNOWN_SIZE || !isRepeatable) return;
    const statement: Statement = {
      kind: 'assert',
      condition: relation('==', builtin('size', [array, integer(i + 1)], INTEGER), integer(sizes[i])),
      message: string(`The sides of this equation have different sizes: one has the size [${sizes.join(', ')}].`),
      level: 'error',
      range: origin.range,
    };
    into.push({ kind: 'action', statement, origin });
  });
  return picksOf(array, arrayOf(elementOf(array.type), sizes));
}

/** The variable that a part of an expanded side is, or begins with. */
function firstVariable(part: Expr): Variable | undefined {
  while (part.kind === 'array' && part.elements.length > 0) part = part.elements[0];
  return part.kind === 'variable' ? part.variable : undefined;
}

function holdsUnknown(part: Expr): boolean {
  if (part.kind === 'record') return part.fields.some(holdsUnknown);
  const variable = firstVariable(part);
  return variable !== undefined && isUnknown(variable);
}

/** A parameter among the unknowns of a record: equating whole records says nothing about it. */
function isFixedField(record: RecordConstructor, other: RecordConstructor, field: number): boolean {
  const variable = firstVariable(record.fields[field]);
  if (!variable || isUnknown(variable) || holdsUnknown(other.fields[field])) return false;
  return record.fields.some((part) => holdsUnknown(part) && firstVariable(part)?.owner === variable.owner);
}

/** Specification 8.3.5.2. Gives the variables. */
function requireSameTargets(
  bodies: readonly (readonly Equation[])[],
  keyword: string,
  range: SourceRange,
): Set<Variable> {
  const targets = bodies.map((body) => {
    const variables = new Set<Variable>();
    for (const equation of body) {
      if (equation.kind !== 'equality') continue;
      const { left, origin } = equation;
      if (left.kind !== 'variable' || !isUnknown(left.variable)) {
        fail(
          'when-equation',
          `An equation in 'when' must have the variable that it gives on its left, but this has '${printExpr(left)}'.`,
          origin.range,
        );
      }
      if (variables.has(left.variable))
        fail('when-equation', `'${left.variable.name}' is given twice in this when-equation.`, origin.range);
      variables.add(left.variable);
    }
    return variables;
  });
  for (const variables of targets.slice(1)) {
    const odd =
      [...variables].find((variable) => !targets[0].has(variable)) ??
      [...targets[0]].find((variable) => !variables.has(variable));
    if (odd)
      fail(
        'when-equation',
        `All branches of this ${keyword}-equation must give the same variables, but only some give '${odd.name}'.`,
        range,
      );
  }
  return targets[0];
}
