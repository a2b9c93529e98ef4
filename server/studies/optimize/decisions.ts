// What an optimization may choose: parameters, the nodes of controls, and the final time.
import { evenlySpaced, tabulate, type Vector } from '../../numerics/optimization/arrays';
import { SECONDS, type StudyContext } from '../context';
import type { OptimizationStudy } from '../format/study';
import { type Free, freeOf, freeParameters } from '../model/free';
import type { Plant } from '../model/plant';
import type { Scenario } from '../model/scenario';
import { signalThrough } from '../model/signal';
import type { Knob, Subject } from '../model/subject';

const DEFAULT_ELEMENTS = 10;
const MAX_UNKNOWNS = 1000;
/** Without a `min`, the run may shrink to this share of its first length. */
const SHORTEST_RUN = 1e-3;

export interface ControlPlan extends Knob {
  readonly shape: 'constant' | 'linear';
  readonly elements: number;
  /** Where its values lie among the unknowns. */
  readonly from: number;
  readonly to: number;
}

export class Decisions {
  readonly parameters: readonly Free[];
  readonly controls: ControlPlan[] = [];
  /** The parameters, the controls' values, and the final time if it is free. */
  readonly unknowns: Free[];
  readonly hasFreeTime: boolean;

  constructor(
    context: StudyContext,
    subject: Subject,
    study: OptimizationStudy,
    private readonly scenario: Scenario,
  ) {
    const { root } = context;
    this.parameters = freeParameters(context, subject, study.free);
    this.unknowns = [...this.parameters];
    for (const [text, given] of Object.entries(study.controls ?? {})) {
      const entry = root.at('controls', text);
      const knob = subject.realKnob({ text, entry: entry.key });
      if (!knob.isInput)
        entry.key.fail(
          `A control must be an input of the model, and '${knob.name}' is a parameter. Put it in 'free', or make it an input.`,
        );
      if (this.parameters.some(({ name }) => name === knob.name))
        entry.key.fail(`'${knob.name}' is both free and a control.`);
      const { shape = 'constant', elements = DEFAULT_ELEMENTS, start } = given;
      const count = shape === 'linear' ? elements + 1 : elements;
      if (typeof start === 'object' && start.length !== count)
        entry.at('start').fail(`'start' needs one value, or ${count}.`);
      const nodes = tabulate(count, (i) =>
        freeOf(context, knob, { ...given, start: typeof start === 'object' ? start[i] : start }, entry),
      );
      const scale = Math.max(...nodes.map((node) => node.scale));
      this.controls.push({ ...knob, shape, elements, from: this.unknowns.length, to: this.unknowns.length + count });
      this.unknowns.push(...nodes.map((node, i) => ({ ...node, scale, name: `${knob.name}[${i + 1}]` })));
    }
    this.hasFreeTime = study.finalTime !== undefined;
    if (study.finalTime) {
      const { startTime, stopTime } = scenario.settings;
      const defaults = {
        ...SECONDS,
        name: 'finalTime',
        value: stopTime,
        min: startTime + SHORTEST_RUN * (stopTime - startTime),
        max: Infinity,
      };
      const time = freeOf(context, defaults, study.finalTime, root.at('finalTime'));
      if (time.start <= startTime || time.min < startTime)
        root.at('finalTime').fail('The final time must be after the start time.');
      const span = time.start - startTime;
      this.unknowns.push({ ...time, min: Math.max(time.min, startTime + 1e-6 * span), scale: span, maxStep: span / 3 });
    }
    if (this.unknowns.length === 0) root.fail("This study needs 'free', 'controls' or 'finalTime'.");
    if (this.unknowns.length > MAX_UNKNOWNS)
      root
        .at('controls')
        .fail(`The study has ${this.unknowns.length} unknowns, and the limit is ${MAX_UNKNOWNS}.`, 'limit');
  }

  scenarioAt(x: Vector): Scenario {
    if (!this.hasFreeTime) return this.scenario;
    const { settings } = this.scenario;
    const stretch = (x.at(-1)! - settings.startTime) / (settings.stopTime - settings.startTime);
    return { isSteady: false, settings: { ...settings, stopTime: x.at(-1)!, interval: settings.interval * stretch } };
  }

  nodesOf({ elements }: ControlPlan, x: Vector): number[] {
    const { startTime, stopTime } = this.scenarioAt(x).settings;
    return evenlySpaced(startTime, stopTime, elements + 1);
  }

  apply(plant: Plant, x: Vector): void {
    this.parameters.forEach(({ name }, j) => plant.set(name, x[j]));
    for (const control of this.controls) {
      const values = x.slice(control.from, control.to);
      plant.set(control.name, signalThrough(this.nodesOf(control, x).slice(0, values.length), values, control.shape));
    }
  }
}
