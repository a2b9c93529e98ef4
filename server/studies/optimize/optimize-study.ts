import { counted, listed } from '../../../language/balance/wording';
import { sum, type Vector } from '../../numerics/optimization/arrays';
import { minimizeByNelderMead } from '../../numerics/optimization/nelder-mead';
import type { Optimum } from '../../numerics/optimization/problem';
import { minimizeBySqp } from '../../numerics/optimization/sqp';
import { formatNumber } from '../../protocol/format-number';
import type { ConstraintResult, OptimizationResult } from '../../protocol/study';
import type { Plan, StudyContext } from '../context';
import type { OptimizationStudy } from '../format/study';
import { describePoint, type Free, unknownsOf } from '../model/free';
import { observe } from '../model/observe';
import { Attempts } from '../model/plant';
import { expressionsOf, parseRelations, type Relation, resolveRelation } from '../model/relation';
import { curvesOf, noiseOf, plotTimes, scenarioOf, valuesOf } from '../model/scenario';
import { type Reading, Subject, writtenAt } from '../model/subject';
import { Decisions } from './decisions';
import { directionOf, Shooting } from './shooting';

const SQP_ITERATIONS = 300;
const SIMPLEX_ITERATIONS_PER_UNKNOWN = 10_000;
const MAX_REFINEMENTS = 8;
const MAX_HISTORY = 1000;
const MAX_PLOTTED_STATES = 8;

function constraintResults(
  shooting: Shooting,
  relations: readonly Relation[],
  unknowns: readonly Free[],
  optimum: Optimum,
  sign: number,
): ConstraintResult[] {
  const { x, values, multipliers, boundMultipliers, tolerances } = optimum;
  const ofRelations = relations.map((relation): ConstraintResult => {
    const rows = [...shooting.rows.keys()].filter((i) => shooting.rows[i].relation === relation);
    const tightest = rows.reduce((best, i) => (values[i + 1] < values[best + 1] ? i : best));
    const { share } = shooting.rows[tightest];
    return {
      constraint: relation.text,
      kind: share === undefined ? 'require' : 'always',
      value: directionOf(relation) * values[tightest + 1] + 0,
      isActive: values[tightest + 1] <= 10 * tolerances[tightest],
      multiplier: sign * directionOf(relation) * sum(rows.map((i) => multipliers[i])) + 0,
      time: share === undefined ? undefined : shooting.timeOf(x, share),
    };
  });
  const ofBounds = unknowns.flatMap(({ name, min, max, scale }, j): ConstraintResult[] => {
    const [operator, bound] = x[j] - min < max - x[j] ? ['>=', min] : ['<=', max];
    if (Math.abs(x[j] - bound) > 1e-7 * scale) return [];
    return [
      {
        constraint: `${name} ${operator} ${bound}`,
        kind: 'bound',
        value: x[j] - bound,
        isActive: true,
        multiplier: sign * boundMultipliers[j] + 0,
      },
    ];
  });
  return [...ofRelations, ...ofBounds];
}

function reasonFor({ outcome, values, tolerances }: Optimum, { rows }: Shooting, iterations: number): string {
  const missOf = (i: number): number => (rows[i].relation.operator === '=' ? Math.abs(values[i + 1]) : -values[i + 1]);
  const unmet = [...new Set(rows.filter((_, i) => missOf(i) > tolerances[i]).map(({ relation }) => relation.text))];
  if (outcome === 'unbounded')
    return 'The unknowns run away: the objective seems to have no bound. Give them a min and a max.';
  if (outcome === 'infeasible')
    return `No point was found that meets ${listed(unmet)}. The constraints may contradict each other or the bounds; otherwise try other start values.`;
  if (outcome === 'stalled')
    return 'No step improves the objective, although its slope says that one should. The model may jump, fail or have a kink there: try "method": "nelder-mead", or add a constraint that keeps it away.';
  return `It has not settled after ${counted(iterations, 'iteration')}${unmet.length > 0 ? `, and does not meet ${listed(unmet)}` : ''}. Try other start values, or a larger 'maxIterations'.`;
}

export function planOptimization(context: StudyContext, study: OptimizationStudy): Plan<OptimizationResult> {
  const { root } = context;
  const { method = 'sqp' } = study;
  if ((study.minimize === undefined) === (study.maximize === undefined))
    root.at('maximize').fail("This study needs either 'minimize' or 'maximize'.");
  const [sense, sign] = study.minimize === undefined ? (['maximize', -1] as const) : (['minimize', 1] as const);
  const dynamicKey = (['controls', 'finalTime', 'always'] as const).find((key) => study[key] !== undefined);
  if (dynamicKey && study.at === 'steady')
    root.at(dynamicKey).fail(`'${dynamicKey}' needs a run over time, and this study is at the steady state.`);
  const goal = { text: study[sense]!, entry: root.at(sense) };
  const [required, held] = [
    parseRelations(study.require, root.at('require')),
    parseRelations(study.always, root.at('always')),
  ];
  held
    .find(({ operator }) => operator === '=')
    ?.entry.fail("'always' takes inequalities. An equation that holds at all times belongs in the model.");
  const written = writtenAt(study.outputs, root.at('outputs'));
  const subject = new Subject(context, {
    expressions: [goal, ...expressionsOf([...required, ...held]), ...written],
    varied: Object.keys({ ...study.free, ...study.controls }),
  });
  const objective = subject.reading(goal);
  const [atEnd, always] = [required, held].map((relations) =>
    relations.map((each) => resolveRelation(context, subject, each)),
  );
  const outputs = written.flatMap((each) => subject.readings(each));
  const scenario = scenarioOf(context, subject.flat.experiment, { at: study.at, isPrecise: true });
  const decisions = new Decisions(context, subject, study, scenario);
  const { unknowns, parameters, controls } = decisions;
  const maxIterations =
    study.maxIterations ?? (method === 'sqp' ? SQP_ITERATIONS : SIMPLEX_ITERATIONS_PER_UNKNOWN * unknowns.length);

  return () => {
    const plant = subject.start();
    const hasStates = plant.model.stateNames.length > 0;
    const shooting = new Shooting(plant, decisions, objective, sign, always, atEnd);
    const attempts = new Attempts();
    const history: OptimizationResult['history'] = [];
    const solveFrom = (start: Vector): Optimum => {
      const optimum = (method === 'sqp' ? minimizeBySqp : minimizeByNelderMead)({
        ...unknownsOf(unknowns),
        start,
        evaluate: (x) => attempts.of(() => shooting.evaluate(x)),
        constraints: shooting.rows.map(({ relation }) => ({
          isEquality: relation.operator === '=',
          reference: relation.reference,
        })),
        noise: noiseOf(scenario, hasStates),
        maxIterations,
        onIteration(value, violation) {
          if (history.length < MAX_HISTORY) history.push({ objective: sign * value, violation });
          context.progress(`${goal.text} = ${formatNumber(sign * value)}`);
        },
      });
      if (optimum.outcome === 'solved') return optimum;
      const where = describePoint(unknowns, optimum.x);
      if (optimum.outcome === 'cannot-evaluate')
        attempts.fail(`The model fails ${optimum.values.length > 0 ? 'right beside' : 'at'} ${where}.`);
      const fault =
        optimum.outcome === 'stalled' && attempts.lastFault
          ? ` The last run that failed: ${attempts.lastFault.message}`
          : '';
      return goal.entry.fail(
        `The optimization does not converge. ${reasonFor(optimum, shooting, maxIterations)} It ended at ${where}.${fault}`,
        'no-convergence',
      );
    };

    let optimum = solveFrom(unknownsOf(unknowns).start);
    for (let round = 0, breaches; (breaches = shooting.findBreaches(optimum.x)).length > 0; round++) {
      const [{ relation, share }] = breaches;
      if (round === MAX_REFINEMENTS)
        relation.entry.fail(
          `The optimization does not converge: '${relation.text}' is still passed, at ${formatNumber(shooting.timeOf(optimum.x, share!))} s.`,
          'no-convergence',
        );
      shooting.addRows(breaches);
      optimum = solveFrom(optimum.x);
    }

    const { x } = optimum;
    const final = decisions.scenarioAt(x);
    const named = (each: { name: string }): Reading => ({ ...each, variable: each.name });
    const states = plant.model.variables
      .filter(({ isState, isProtected }) => isState && !isProtected)
      .slice(0, MAX_PLOTTED_STATES);
    const shown = [
      ...outputs,
      ...(study.outputs ? [] : states.map(named)),
      ...always.flatMap(({ sides }) => sides.filter((side) => typeof side !== 'number')),
    ];
    const times = !final.isSteady && (hasStates || controls.length > 0) ? plotTimes(final.settings) : undefined;
    decisions.apply(plant, x);
    const rows = observe(
      plant,
      final,
      shown.map(({ variable }) => variable),
      times,
    );
    context.diagnostics.push(...plant.warnings);
    return {
      ...context.heading('optimize', [...parameters, ...controls, ...shown, objective]),
      method,
      objective: sign * optimum.values[0] + 0,
      values: { ...valuesOf(parameters, x), ...valuesOf(outputs, rows.at(-1)!) },
      finalTime: decisions.hasFreeTime ? x.at(-1) : undefined,
      controls: Object.fromEntries(controls.map(({ name, from, to }) => [name, x.slice(from, to)])),
      controlTimes: Object.fromEntries(controls.map((control) => [control.name, decisions.nodesOf(control, x)])),
      constraints: constraintResults(shooting, [...atEnd, ...always], unknowns, optimum, sign),
      history,
      evaluations: attempts.count,
      curves: times && curvesOf(shown, times, rows),
    };
  };
}
