// Turns sorted blocks into tasks of plain statements, and loops into routines for their solver.
import type { Origin } from '../../../language/flat/flat-model';
import { real, reference, TRUE, unary } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { contains, mapChildren } from '../../../language/typed/traverse';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block, Loop, Procedure } from '../sorted-system';
import type { Routine } from '../wasm/program';
import type { CompiledLoop, LoopSwitching } from './compiled-model';
import { isParameter } from './describe-variables';
import { withDirectSolution } from './direct-solution';
import { differentiateLoop } from './loop-jacobian';
import { ExpressionLowering, type Site } from './lower-expression';
import { StatementLowering } from './lower-statements';
import { OperatorState } from './operator-state';
import { assign, callHost, onlyIf, SOLVE_LOOP } from './statements';
import type { Storage } from './storage';
import { readsOf, type Task, taskOf, type Timing } from './task';
import { Variation } from './variation';
import { type Control, type Watch, WatchBuilder } from './watches';

const isReal = (variable: Variable): boolean => variable.type.kind === 'Real';
const outputsOf = (step: Assignment | Procedure): readonly Variable[] =>
  step.kind === 'assignment' ? [step.target] : step.outputs;

export const unknownsOf = (block: Block): readonly Variable[] =>
  block.kind === 'loop' ? [...block.unknowns, ...block.steps.flatMap(outputsOf)] : outputsOf(block);

/** A step of a loop, with the watches that are part of its own statements. */
interface LoweredStep {
  readonly task: Task;
  readonly watches: readonly Watch[];
}

export class BlockLowering {
  readonly variation = new Variation();
  readonly operators: OperatorState;
  readonly expressions: ExpressionLowering;
  readonly routines: Routine[] = [];
  readonly loops: CompiledLoop[] = [];
  /** Those that are watched while the model runs. */
  readonly watches: Watch[] = [];
  readonly statements: StatementLowering;
  private readonly solvedParameters = new Set<Variable>();
  private tasks: Task[] = [];
  private isInitial = false;

  constructor(
    private readonly storage: Storage,
    private readonly control: Control,
  ) {
    this.operators = new OperatorState(storage, this.variation);
    const watches = new WatchBuilder(storage, control);
    this.expressions = new ExpressionLowering(control, this.variation, this.operators, watches);
    this.statements = new StatementLowering(this.expressions, this.variation, this.operators, control.failedAssertion);
    this.variation.markPulse(control.initial);
    this.variation.markPulse(control.terminal);
  }

  /** Comes first, since it finds out which variables vary. */
  lowerRunning(blocks: readonly Block[]): Task[] {
    const tasks = this.lowerAll(blocks, false);
    // A recorded expression may hold another delay, which adds to the list.
    for (const { target, value, origin } of this.operators.recordings) {
      const lowered = this.expressions.lower(value, this.siteOf(origin));
      tasks.push(taskOf([assign(target, lowered)], [target], 'watched', origin));
    }
    return tasks;
  }

  /** What the histories start from, to be computed at the end of the initialization. */
  lowerFirstRecordings(): Task[] {
    const assignments = this.operators.recordings.map((recording): Block => ({ kind: 'assignment', ...recording }));
    return this.lowerAll(assignments, true);
  }

  lowerInitial(blocks: readonly Block[]): Task[] {
    return this.lowerAll(blocks, true);
  }

  addRoutine(body: readonly Statement[], isCold: boolean): number {
    return this.routines.push({ body, isCold }) - 1;
  }

  private lowerAll(blocks: readonly Block[], isInitial: boolean): Task[] {
    this.tasks = [];
    this.isInitial = isInitial;
    this.solvedParameters.clear();
    for (const block of blocks) {
      if (block.kind === 'loop') this.addLoop(block);
      else if (block.kind === 'assignment') this.addAssignment(block);
      else if (block.outputs.length > 0) this.addProcedure(block);
      else this.addAction(block);
      if (isInitial) for (const solved of unknownsOf(block).filter(isParameter)) this.solvedParameters.add(solved);
    }
    return this.tasks;
  }

  private siteOf(origin: Origin): Site {
    return { origin, isInitial: this.isInitial, onWatch: this.addWatch };
  }

  private readonly addWatch = (watch: Watch): void => {
    this.addMeasurement(watch);
    this.tasks.push(taskOf([watch.update], [watch.held], 'event', watch.origin));
  };

  private addMeasurement(watch: Watch): void {
    this.register([watch]);
    this.tasks.push(taskOf(watch.measure, watch.measured, watch.isTimed ? 'event' : 'watched', watch.origin));
  }

  private register(watches: readonly Watch[]): void {
    if (!this.isInitial) for (const watch of watches) this.watches.push(watch);
  }

  private markVarying(variables: readonly Variable[]): void {
    if (!this.isInitial) for (const variable of variables) this.variation.markVarying(variable);
  }

  private addAssignment({ target, value, origin }: Assignment): void {
    const lowered = this.expressions.lower(value, this.siteOf(origin));
    const varies = !this.isInitial && this.variation.varies(lowered);
    if (varies) this.variation.markVarying(target);
    else if (!this.isInitial && this.variation.isFalseBetweenEvents(lowered)) this.variation.markPulse(target);
    this.tasks.push(taskOf([assign(target, lowered)], [target], varies ? 'continuous' : 'event', origin));
  }

  private addProcedure(procedure: Procedure): void {
    const varies = this.variation.statementsVary(procedure.statements);
    if (varies) this.markVarying(procedure.outputs.filter((output) => output.variability === 'continuous'));
    const { task, watches } = this.lowerStep(procedure, this.siteOf(procedure.origin));
    const hasMargins = watches.some((watch) => !watch.isTimed);
    const isContinuous = procedure.outputs.some((output) => this.variation.isVarying(output));
    this.tasks.push({ ...task, timing: hasMargins ? 'watched' : isContinuous ? 'continuous' : 'event' });
  }

  private addAction({ statements, origin }: Procedure): void {
    for (const statement of statements) {
      if (statement.kind === 'assert') {
        const site = this.siteOf(origin);
        const condition = this.expressions.lower(this.withoutOwnEvents(statement.condition), site);
        const timing = this.variation.varies(condition) ? 'check' : 'event-check';
        this.tasks.push(taskOf([this.statements.assertion(statement, condition, site)], [], timing, origin));
        continue;
      }
      const { task, watches } = this.lowerStep(
        { kind: 'procedure', outputs: [], statements: [statement], origin },
        this.siteOf(origin),
      );
      this.tasks.push({ ...task, timing: this.timingOfAction(task, watches) });
    }
  }

  private timingOfAction({ statements }: Task, watches: readonly Watch[]): Timing {
    if (this.isInitial) return 'check';
    if (watches.some((watch) => !watch.isTimed)) return 'watched';
    const { variation } = this;
    if (watches.length > 0 || statements.some((statement) => variation.actsWithinEvents(statement))) return 'event';
    return variation.statementsVary(statements) ? 'check' : 'event-check';
  }

  /** An assertion is tested after every step and its failure is located, so its own relations need no events. */
  private withoutOwnEvents(condition: Expr): Expr {
    if (condition.kind === 'unary' || condition.kind === 'binary') {
      return mapChildren(condition, (operand) => this.withoutOwnEvents(operand));
    }
    const isOnStates = condition.kind === 'relation' && !contains(condition, (node) => node.kind === 'time');
    return isOnStates ? { ...condition, triggersEvents: false } : condition;
  }

  private lowerStep(step: Assignment | Procedure, site: Site): LoweredStep {
    if (step.kind === 'assignment') {
      const statement = assign(step.target, this.expressions.lower(step.value, site));
      return { task: taskOf([statement], [step.target], 'continuous', step.origin), watches: [] };
    }
    const { statements, watches } = this.statements.lower(step.statements, site);
    this.register(watches);
    const writes = [...step.outputs, ...watches.flatMap((watch) => [watch.held, ...watch.measured])];
    return { task: taskOf(statements, writes, 'continuous', step.origin), watches };
  }

  /** A start value may need a `fixed = false` parameter, which only the blocks before the loop have computed. */
  private addLateGuesses(loop: Loop): void {
    const isSolved = (node: Expr): boolean => node.kind === 'variable' && this.solvedParameters.has(node.variable);
    const guesses = loop.unknowns.flatMap((unknown) => {
      const { start } = unknown.attributes;
      return start && contains(start, isSolved) ? [assign(unknown, start)] : [];
    });
    if (guesses.length === 0) return;
    // A homotopy repeats the initialization, and then the last solution is the better guess.
    const isDone = this.storage.create('', BOOLEAN);
    this.tasks.push(
      taskOf([onlyIf(unary('not', reference(isDone)), [...guesses, assign(isDone, TRUE)])], [isDone], 'event'),
    );
  }

  private addLoop(loop: Loop): void {
    if (this.isInitial) this.addLateGuesses(loop);
    const members = new Set(unknownsOf(loop));
    const loopVariables = new Set([...members].filter(isReal));
    const innerWatches: Watch[] = [];
    const onWatch = (watch: Watch): void => {
      if (!readsOf(watch.measure).some((read) => members.has(read))) return this.addWatch(watch);
      innerWatches.push(watch);
      members.add(watch.held);
    };
    const lower = (step: Assignment | Procedure): LoweredStep =>
      this.lowerStep(step, { origin: step.origin, isInitial: this.isInitial, onWatch, loopVariables });
    const residualVariables = loop.residuals.map(() => this.storage.create());
    const residuals = this.storage.place(residualVariables);
    const steps = loop.steps.map(lower);
    const residualTasks = loop.residuals.map(
      ({ value, origin }, row) => lower({ kind: 'assignment', target: residualVariables[row], value, origin }).task,
    );
    const isContinuous = (step: LoweredStep, position: number): boolean => outputsOf(loop.steps[position]).some(isReal);
    const continuous = [...steps.filter(isContinuous).map((step) => step.task), ...residualTasks];
    const discrete = steps.filter((step, position) => !isContinuous(step, position));

    const { pattern, exact } = differentiateLoop(loop.unknowns, continuous, this.storage);
    const residualCode = continuous.flatMap((task) => task.statements);
    const attribute = (name: 'nominal' | 'min' | 'max', fallback: number): Int32Array =>
      this.storage.slotsOf(loop.unknowns.map((unknown) => this.storage.attribute(unknown.attributes[name], fallback)));
    this.loops.push({
      unknowns: this.storage.slotsOf(loop.unknowns),
      scales: {
        nominals: attribute('nominal', 1),
        lower: attribute('min', -Infinity),
        upper: attribute('max', Infinity),
      },
      residualRoutine: this.addRoutine(residualCode, this.isInitial),
      residuals,
      origins: (loop.residuals.length > 0 ? loop.residuals : loop.steps).map(({ origin }) => origin),
      isLinear: loop.isLinear,
      isInitial: this.isInitial,
      pattern,
      jacobian: exact && {
        ...exact.plan,
        routine: this.addRoutine(exact.statements, this.isInitial),
        varies:
          this.isInitial ||
          this.variation.statementsVary(exact.statements) ||
          readsOf(exact.statements).some((read) => loopVariables.has(read)),
      },
      switching: this.switchingOf(loop, steps, discrete, innerWatches),
    });

    const stepWatches = steps.flatMap((step) => step.watches);
    const allCode = [...residualCode, ...discrete.flatMap((step) => step.task.statements)];
    const reads = readsOf([...allCode, ...innerWatches.flatMap((watch) => watch.measure)]);
    const varies = this.variation.statementsVary(allCode);
    if (varies) this.markVarying([...loopVariables].filter((variable) => variable.variability === 'continuous'));
    const solve: Statement = { kind: 'call', targets: [], call: callHost(SOLVE_LOOP, [real(this.loops.length - 1)]) };
    const isDirect = loop.isLinear && varies && !this.isInitial;
    this.tasks.push({
      statements: isDirect
        ? withDirectSolution(loop.unknowns, residualCode, solve, this.control.updatesRelations, this.storage)
        : [solve],
      reads: reads.filter((read) => !members.has(read)),
      writes: [...members, ...stepWatches.flatMap((watch) => [watch.held, ...watch.measured])],
      timing: stepWatches.some((watch) => !watch.isTimed) ? 'watched' : varies ? 'continuous' : 'event',
      origin: this.loops.at(-1)!.origins[0],
      isLoop: true,
    });
    if (this.isInitial) return;
    for (const watch of innerWatches) this.addMeasurement(watch);
    for (const { task, watches } of discrete) {
      // The solver leaves the discrete steps alone between events, but their margins have to be measured.
      const margins = watches.filter((watch) => !watch.isTimed).flatMap((watch) => watch.measured);
      if (margins.length > 0)
        this.tasks.push({ ...task, reads: [...task.reads, ...task.writes], writes: margins, timing: 'watched' });
    }
  }

  private switchingOf(
    loop: Loop,
    steps: readonly LoweredStep[],
    discrete: readonly LoweredStep[],
    innerWatches: readonly Watch[],
  ): LoopSwitching | undefined {
    const withWatches = steps.filter((step) => step.watches.length > 0);
    const held = [...innerWatches, ...withWatches.flatMap((step) => step.watches)].map((watch) => watch.held);
    const values = [...held, ...loop.steps.flatMap(outputsOf).filter((output) => !isReal(output))];
    if (values.length === 0) return undefined;
    const relationCode = [
      ...innerWatches.flatMap((watch) => [...watch.measure, watch.update]),
      ...withWatches.flatMap((step) => step.task.statements),
    ];
    return {
      relationsRoutine: this.addRoutine(relationCode, this.isInitial),
      discreteRoutine: this.addRoutine(
        discrete.flatMap((step) => step.task.statements),
        this.isInitial,
      ),
      relations: this.storage.slotsOf(held.filter((variable) => variable.type.kind === 'Boolean')),
      values: this.storage.slotsOf(values),
    };
  }
}
