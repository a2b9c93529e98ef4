import { listed } from '../../../language/balance/wording';
import { tabulate, transposed } from '../../numerics/optimization/arrays';
import { refinedSlopeOf, type Room, type Slopes } from '../../numerics/optimization/derivatives';
import type { LinearizationResult } from '../../protocol/study';
import { type Plan, SECONDS, type StudyContext } from '../context';
import type { LinearizationStudy } from '../format/study';
import { observe } from '../model/observe';
import { scenarioOf } from '../model/scenario';
import { readingOf, Subject, writtenAt } from '../model/subject';
import { eigenvaluesOf, gainsOf, responsesOf, transitionOf } from './linear-analysis';

/** The matrices are dense, and their analysis takes cubic time. */
const MAX_STATES = 1000;
const FIRST_STEP_SHARE = 1e-3;
const ACCURACY = 1e-9;
const WARNING_ERROR = 1e-3;
const ANYWHERE: Room = { below: Infinity, above: Infinity };

export function planLinearization(context: StudyContext, study: LinearizationStudy): Plan<LinearizationResult> {
  const { root } = context;
  const written = writtenAt(study.outputs, root.at('outputs'));
  // Without a list, every input of the model stays one, whatever value `set` gives it.

  const subject = new Subject(context, { expressions: written, varied: study.inputs ?? Object.keys(study.set ?? {}) });
  const inputNames =
    study.inputs ?? subject.flat.inputs.filter(({ type }) => type.kind === 'Real').map(({ name }) => name);
  const knobs = writtenAt(inputNames, root.at('inputs')).map((each) => subject.realKnob(each));
  const ownOutputs = subject.numericVariables.filter(
    ({ causality, isTopLevel, type }) => causality === 'output' && isTopLevel && type.kind === 'Real',
  );
  const outputs = study.outputs ? written.flatMap((each) => subject.readings(each)) : ownOutputs.map(readingOf);
  const scenario = scenarioOf(context, subject.flat.experiment, { at: study.at ?? 'steady' });
  const transitionTime = context.number(study.transitionTime ?? 1, SECONDS, root.at('transitionTime'));

  return () => {
    const plant = subject.start();
    const { simulation, model } = plant;
    const size = model.stateNames.length;
    if (size > MAX_STATES)
      root
        .at('kind')
        .fail(`The model has ${size} states, and the limit for a linearization is ${MAX_STATES}.`, 'limit');
    const variables = outputs.map(({ variable }) => variable);
    context.progress('Finding the operating point');
    observe(plant, scenario, variables);
    context.diagnostics.push(...plant.warnings);
    const states = Array.from(simulation.states);
    // Relations are held, so the result is that of the mode that the model is in.
    const evaluate = (x: readonly number[]): number[] | undefined =>
      simulation.evaluateAt(x, false) ? [...simulation.derivatives, ...plant.read(variables)] : undefined;
    const base = evaluate(states) ?? root.at('at').fail('The model cannot be evaluated at the operating point.');
    const names = [...model.stateNames, ...knobs.map(({ name }) => name)];
    const scales = [
      ...states.map((value, j) => Math.max(Math.abs(value), simulation.nominals[j])),
      ...knobs.map(({ value, nominal, isInput }) => Math.max(Math.abs(value), nominal ?? (isInput ? 1 : 0)) || 1),
    ];
    const isAccurate = ({ slopes, errors }: Slopes, j: number, accuracy: number): boolean =>
      errors.every((error, i) => error <= accuracy * Math.abs(slopes[i]) + (1e-11 * Math.abs(base[i])) / scales[j]);
    const found = tabulate(names.length, (j) => {
      context.progress('Differentiating', j, names.length);
      const knob = knobs[j - size];
      const curve = (offset: number): number[] | undefined => {
        if (knob) plant.set(knob.name, knob.value + offset);
        return evaluate(knob ? states : states.with(j, states[j] + offset));
      };
      const slopes = refinedSlopeOf(curve, base, FIRST_STEP_SHARE * scales[j], ANYWHERE, (best) =>
        isAccurate(best, j, ACCURACY),
      );
      if (knob?.isInput) plant.set(knob.name, knob.value);
      else if (knob) simulation.setParameter(knob.name, undefined);
      return (
        slopes ?? root.at('at').fail(`The model cannot be evaluated once '${names[j]}' leaves the operating point.`)
      );
    });
    const rowSizes = base.map((_, i) =>
      found.reduce((most, { slopes }, j) => Math.max(most, Math.abs(slopes[i]) * scales[j]), Math.abs(base[i])),
    );
    const rough = names.filter((_, j) =>
      found[j].errors.some((error, i) => error * scales[j] > WARNING_ERROR * rowSizes[i] + 1e-9),
    );
    if (rough.length > 0)
      context.warn(
        'inaccurate',
        `The model is not smooth in ${listed(rough)} at this point, so those columns are uncertain.`,
      );
    if (model.delays.length + model.transports.length + model.samples.length > 0) {
      context.warn(
        'inaccurate',
        'The model has delayed or sampled signals. They count as constants, so the linear model lacks their dynamics.',
      );
    }
    // A slope that is smaller than its own error is noise around an exact zero.
    const rows = transposed(
      found.map(({ slopes, errors }) => slopes.map((slope, i) => (Math.abs(slope) <= errors[i] ? 0 : slope))),
      base.length,
    );
    const [upper, lower] = [rows.slice(0, size), rows.slice(size)];
    const system = {
      inputs: names.slice(size),
      outputs: outputs.map(({ name }) => name),
      A: upper.map((row) => row.slice(0, size)),
      B: upper.map((row) => row.slice(size)),
      C: lower.map((row) => row.slice(0, size)),
      D: lower.map((row) => row.slice(size)),
    };
    context.progress('Analysing');
    const eigenvalues = eigenvaluesOf(system.A);
    return {
      ...context.heading('linearize', [...model.variables.filter(({ isState }) => isState), ...knobs, ...outputs]),
      at: scenario.isSteady ? 'steady' : simulation.time,
      states: [...model.stateNames],
      ...system,
      operatingPoint: {
        states,
        derivatives: base.slice(0, size),
        inputs: knobs.map(({ value }) => value),
        outputs: base.slice(size),
      },
      eigenvalues,
      transition: transitionOf(system.A, transitionTime),
      transitionTime,
      ...gainsOf(system),
      responses: responsesOf(system, eigenvalues),
    };
  };
}
