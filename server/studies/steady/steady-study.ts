import { formatNumber } from '../../protocol/format-number';
import type { SteadyResult, Values } from '../../protocol/study';
import { type Plan, type StudyContext, StudyFailed } from '../context';
import type { SteadyStudy } from '../format/study';
import { type Free, freeOf, freeParameters } from '../model/free';
import type { Plant } from '../model/plant';
import { expressionsOf, parseRelations, resolveRelation, sidesOf } from '../model/relation';
import { scenarioOf, valuesOf } from '../model/scenario';
import { type Knob, type Reading, readingOf, Subject, writtenAt } from '../model/subject';
import { countFault, structuralFaults } from './design-balance';
import { findDesignMethod } from './design-methods';
import { SteadyState } from './steady-state';

/** The first step has no secant to go by, so it is short. */
const FIRST_SHARE = 1e-3;
const LONGEST_SHARE = 0.1;
const SHORTEST_SHARE = 1e-9;
/** A solution that is further from its prediction than half the step, and than this share of its size, is on another branch. */
const ALLOWED_MISS = 0.02;
const MAX_CONTINUATION_STEPS = 2000;
const MAX_PATH_VALUES = 20;

type Walk = Knob & { readonly from: number; readonly to: number };
type Path = NonNullable<SteadyResult['path']>;

function walksOf(context: StudyContext, subject: Subject, study: SteadyStudy, free: readonly Free[]): Walk[] {
  return Object.entries(study.continuation ?? {}).map(([text, given]) => {
    const entry = context.root.at('continuation', text);
    const knob = subject.realKnob({ text, entry: entry.key });
    if (free.some(({ name }) => name === knob.name))
      entry.key.fail(`'${knob.name}' is free, so it cannot be walked to a target.`);
    const { from = knob.value, to } = typeof given === 'object' ? given : { to: given };
    return {
      ...knob,
      from: context.number(from, knob, entry.at('from')),
      to: context.number(to, knob, entry.at('to')),
    };
  });
}

/** Each step starts on the secant through the last two points, and is shortened where Newton's method fails. */
function walk(context: StudyContext, steady: SteadyState, moveTo: (share: number) => Values, look: () => Values): Path {
  const path: Path = [{ share: 0, values: { ...moveTo(0), ...look() } }];
  let solved = steady.x.slice();
  let slope = solved.map(() => 0);
  for (let [share, step, count] = [0, FIRST_SHARE, 0]; share < 1; count++) {
    if (step < SHORTEST_SHARE || count > MAX_CONTINUATION_STEPS) {
      const reached = Object.entries(moveTo(share)).map(([name, value]) => `${name} = ${formatNumber(value)}`);
      const message = `The continuation got no further than ${reached.join(', ')}. The steady states may end or turn back there, or a free parameter may have reached a bound.`;
      context.root.at('continuation').fail(message, 'no-convergence');
    }
    context.progress('Continuation', Math.round(100 * share), 100);
    const next = share + step > 1 - SHORTEST_SHARE ? 1 : share + step;
    const walked = moveTo(next);
    const predicted = solved.map((value, i) => value + (next - share) * slope[i]);
    const distance = (a: Float64Array): number =>
      a.reduce(
        (most, value, i) => Math.max(most, Math.abs(value - predicted[i]) / steady.quality.system.scaleOf(solved, i)),
        0,
      );
    steady.x.set(predicted);
    if (steady.follow() && (share === 0 || distance(steady.x) <= ALLOWED_MISS + distance(solved) / 2)) {
      slope = steady.x.map((value, i) => (value - solved[i]) / (next - share));
      [solved, share, step] = [steady.x.slice(), next, Math.min(LONGEST_SHARE, 2 * step)];
      path.push({ share, values: { ...walked, ...look() } });
    } else {
      moveTo(share);
      steady.settleAt(solved);
      step /= 3;
    }
  }
  return path;
}

function describeSolution(plant: Plant, steady: SteadyState): Pick<SteadyResult, 'unknowns' | 'residuals'> {
  const { x, start, quality, stateCount, free, equations } = steady;
  const names = [...plant.model.stateNames, ...free.map(({ name }) => name)];
  return {
    unknowns: names.map((name, i) => ({ name, role: i < stateCount ? 'state' : 'free', start: start[i], value: x[i] })),
    residuals: names.map((_, row) => {
      const equation = equations[row - stateCount];
      const size =
        equation &&
        (equation.reference ??
          Math.max(
            ...sidesOf(plant, equation)
              .filter((side) => Math.abs(side) > 1e-9 * quality.references[row])
              .map(Math.abs),
            0,
          ));
      const [value, reference] = [quality.residuals[row], size || quality.references[row] || 1];
      return { equation: steady.nameOfRow(row), value, reference, scaled: value / reference };
    }),
  };
}

export function planSteady(context: StudyContext, study: SteadyStudy): Plan<SteadyResult> {
  const { root } = context;
  const methods = writtenAt(study.design, root.at('design')).map((written) => findDesignMethod(context, written));
  const written = [
    ...methods.flatMap(({ equations }) => equations),
    ...parseRelations(study.require, root.at('require')),
  ];
  const inequality = written.find(({ operator }) => operator !== '=');
  inequality?.entry.fail(`'${inequality.text}' is no equation. An inequality needs a study of the kind "optimize".`);
  const outputs = writtenAt(study.outputs, root.at('outputs'));
  const designed = methods.flatMap(({ free }) => free);
  const subject = new Subject(context, {
    expressions: [...expressionsOf(written), ...outputs],
    varied: [...Object.keys({ ...study.free, ...study.continuation }), ...designed.map(({ text }) => text)],
  });
  // What the study says of a parameter replaces what a design method does.
  const allFree = [
    ...designed.map((each) => freeOf(context, subject.realKnob(each), {}, each.entry)),
    ...freeParameters(context, subject, study.free),
  ];
  const free = [...new Map(allFree.map((each) => [each.name, each])).values()];
  const equations = written.map((each) => resolveRelation(context, subject, each));
  const walks = walksOf(context, subject, study, free);
  const chosen = outputs.flatMap((each) => subject.readings(each));
  const { settings } = scenarioOf(context, subject.flat.experiment, { at: 'steady' });
  const imbalance = countFault(
    free.length,
    equations.length,
    root.at(study.require ? 'require' : study.free ? 'free' : 'design'),
  );
  context.diagnostics.push(...imbalance);

  return () => {
    const plant = subject.start();
    const moveTo = (share: number): Values => {
      const values = walks.map(({ from, to }) => (share === 1 ? to : from + share * (to - from)));
      walks.forEach(({ name }, i) => plant.set(name, values[i]));
      return valuesOf(walks, values);
    };
    const everything = subject.numericVariables.filter(
      ({ isProtected, variability }) => !isProtected && variability !== 'constant' && variability !== 'parameter',
    );
    const available = new Set(plant.model.variables.map(({ name }) => name));
    const readings: Reading[] = [
      ...[...free, ...walks].map((each) => ({ ...each, variable: each.name })),
      ...(study.outputs ? chosen : everything.filter(({ name }) => available.has(name)).map(readingOf)),
    ];
    const look = (some: readonly Reading[]): Values => valuesOf(some, plant.read(some.map(({ variable }) => variable)));
    const steady = new SteadyState(plant, settings, free, equations);
    context.progress('Solving');
    moveTo(0);
    steady.begin();
    if (imbalance.length > 0 || !steady.solve()) {
      const failure = imbalance.length > 0 ? undefined : steady.describeFailure();
      const faults = structuralFaults(steady);
      context.diagnostics.push(...faults);
      if (failure === undefined || faults.length > 0) throw new StudyFailed();
      root
        .at('kind')
        .fail(walks.length > 0 ? `At the start of the continuation: ${failure}` : failure, 'no-convergence');
    }
    const path =
      walks.length > 0 ? walk(context, steady, moveTo, () => look(readings.slice(0, MAX_PATH_VALUES))) : undefined;
    plant.validate(settings);
    context.diagnostics.push(...plant.warnings);
    if (!steady.isIsolated) {
      const which =
        free.length > 0
          ? 'Other values of the free parameters or the states may do as well.'
          : 'Where the model conserves a quantity, that has kept its initial value.';
      context.warn(
        'singular',
        `The equations are singular, or nearly so, and this steady state may be one of many. ${which}`,
      );
    }
    const states = plant.model.variables.filter(({ isState }) => isState);
    return {
      ...context.heading('steady', [...readings, ...states]),
      values: look(readings),
      ...describeSolution(plant, steady),
      path,
    };
  };
}
