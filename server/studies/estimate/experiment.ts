import { transposed } from '../../numerics/optimization/arrays';
import type { Fit } from '../../protocol/study';
import type { StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { Measurement } from '../format/study';
import { observe } from '../model/observe';
import type { Plant } from '../model/plant';
import { noiseOf, plotTimes, type Scenario, scenarioOf } from '../model/scenario';
import { signalThrough } from '../model/signal';
import type { MeasuredData } from './measured-data';

/** One cell of a data file. */
export interface Observation {
  readonly variable: string;
  readonly value: number;
  readonly weight: number;
}

const filled = (values: readonly number[], of = values): number[] => values.filter((_, row) => !Number.isNaN(of[row]));

/** A data file, and the runs of the model that should reproduce it. */
export class Experiment {
  /** Column by column, without the empty cells. */
  readonly observations: readonly Observation[];
  private readonly scenario: Scenario;
  private started?: Plant;

  constructor(
    context: StudyContext,
    readonly data: MeasuredData,
    private readonly given: Measurement,
    entry: Entry,
  ) {
    const { times, subject, measured } = data;
    const { experiment } = subject.flat;
    const request = {
      at: given.at,
      isPrecise: true,
      experiment: { values: given.experiment, entry: entry.at('experiment') },
    };
    const { startTime } = scenarioOf(context, experiment, request).settings;
    if (times && times[0] < startTime)
      entry
        .at('file')
        .fail(
          `${given.file} starts at ${times[0]} s, before the run does, at ${startTime} s. Give 'experiment' a 'startTime'.`,
          'invalid-data',
        );
    const interval = times && (times.at(-1)! - startTime) / 500;
    this.scenario = scenarioOf(
      context,
      { ...experiment, interval: interval || undefined },
      { ...request, stopTime: times?.at(-1) },
    );
    this.observations = measured.flatMap(({ name, weight, values }) =>
      filled(values).map((value) => ({ variable: name, value, weight })),
    );
  }

  get plant(): Plant {
    return (this.started ??= this.start());
  }

  get noise(): number {
    return noiseOf(this.scenario, this.plant.model.stateNames.length > 0);
  }

  /** The model's value for each observation. */
  predict(): number[] {
    return this.columnsAt(this.data.times).flatMap((column, k) => filled(column, this.data.measured[k].values));
  }

  /** `residuals` are those of this experiment's observations. */
  fits(residuals: readonly number[]): Fit[] {
    const { name: experiment, times, settings, measured } = this.data;
    const varying = settings.filter(({ values }) => new Set(values).size > 1);
    const axis = times
      ? { name: 'time', values: times }
      : varying.length === 1
        ? varying[0]
        : { name: 'row', values: measured[0].values.map((_, row) => row + 1) };
    const grid = times && plotTimes(this.scenario.settings, 301);
    const [curves, columns] = [grid && this.columnsAt(grid), this.columnsAt(times)];
    const rest = [...residuals];
    return measured.map(({ name, values }, k) => ({
      experiment,
      variable: name,
      abscissa: axis.name,
      x: filled(axis.values, values),
      measured: filled(values),
      fitted: filled(columns[k], values),
      residuals: rest.splice(0, filled(values).length),
      curve: curves && { x: grid!, y: curves[k] },
    }));
  }

  private start(): Plant {
    const { subject, times, settings } = this.data;
    const plant = subject.start();
    for (const { name, values, isInput, isReal } of times ? settings : []) {
      const shape = isReal ? (this.given.interpolation ?? 'linear') : 'constant';
      plant.set(name, isInput ? signalThrough(filled(times!, values), filled(values), shape) : filled(values)[0]);
    }
    return plant;
  }

  private columnsAt(times: readonly number[] | undefined): number[][] {
    const { plant, scenario } = this;
    const { settings, measured } = this.data;
    const variables = measured.map(({ variable }) => variable);
    if (times) return transposed(plant.run(scenario.settings, times, variables));
    const rows = measured[0].values.map((_, row) => {
      for (const { name, values } of settings) plant.set(name, values[row]);
      return observe(plant, scenario, variables)[0];
    });
    return transposed(rows);
  }
}
