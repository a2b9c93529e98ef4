// Sensitivities and linear models.
import type { Chart, Table } from '../../protocol/chart';
import { counted } from '../../protocol/format-number';
import type { ChannelResponse, LinearizationResult, SensitivityResult } from '../../protocol/study';
import { labelOf, matrixTable, type Presentation, seriesOf, TIME_AXIS, valueTable } from './presentation';

const MAX_CHARTED_OUTPUTS = 12;
const MAX_CHANNELS = 12;
const MAX_TABULATED_STATES = 30;

export function presentSensitivity({
  sensitivities,
  scaled,
  errors,
  curves,
  units,
  values,
}: SensitivityResult): Presentation {
  const outputs = Object.keys(sensitivities);
  const ranked = (output: string): string[] =>
    Object.keys(scaled[output]).sort((a, b) => Math.abs(scaled[output][b]) - Math.abs(scaled[output][a]));
  const charts = outputs.slice(0, MAX_CHARTED_OUTPUTS).flatMap((output): Chart[] => {
    const y = { label: `p · ∂/∂p of ${labelOf(units, output)}` };
    const bars: Chart = {
      title: `What ${output} depends on`,
      x: {},
      y,
      series: [
        { name: output, x: ranked(output), y: ranked(output).map((name) => scaled[output][name]), style: 'bars' },
      ],
    };
    return curves
      ? [bars, { title: `Sensitivities of ${output} over time`, x: TIME_AXIS, y, series: seriesOf(curves[output]) }]
      : [bars];
  });
  const rows = outputs.flatMap((output) =>
    ranked(output).map((name) => [
      output,
      name,
      sensitivities[output][name],
      errors[output][name],
      scaled[output][name],
    ]),
  );
  return {
    title: 'Sensitivities',
    subtitle: `${counted(outputs.length, 'output')} and ${counted(rows.length / outputs.length, 'parameter')}`,
    charts,
    tables: [
      { title: 'Sensitivities', header: ['Output', 'Parameter', 'Sensitivity', 'Error', 'Times the parameter'], rows },
      valueTable('Values', values, units),
    ],
  };
}

function linearCharts({ responses, eigenvalues }: LinearizationResult): Chart[] {
  const { frequencies, times, channels } = responses;
  const chartOf = (
    title: string,
    x: Chart['x'],
    label: string,
    points: number[],
    of: (channel: ChannelResponse) => number[],
  ): Chart => ({
    title,
    x,
    y: { label },
    series: channels
      .slice(0, MAX_CHANNELS)
      .map((channel) => ({ name: `${channel.input} → ${channel.output}`, x: points, y: of(channel) })),
  });
  const frequency = { label: 'frequency [rad/s]', isLog: true };
  const charts: Chart[] = [
    chartOf('Bode: magnitude', frequency, 'dB', frequencies, ({ magnitude }) =>
      magnitude.map((ratio) => (ratio > 0 ? 20 * Math.log10(ratio) : NaN)),
    ),
    chartOf('Bode: phase', frequency, 'deg', frequencies, ({ phase }) => phase),
    chartOf('Response to a unit step', TIME_AXIS, 'deviation', times, ({ step }) => step),
    {
      title: 'Poles',
      x: { label: 'real part [1/s]' },
      y: { label: 'imaginary part [rad/s]' },
      series:
        eigenvalues.length > 0
          ? [
              {
                name: 'poles',
                x: eigenvalues.map(({ real }) => real),
                y: eigenvalues.map(({ imaginary }) => imaginary),
                style: 'points',
              },
            ]
          : [],
    },
  ];
  return charts.filter(({ series }) => series.length > 0);
}

export function presentLinearization(result: LinearizationResult): Presentation {
  const {
    states,
    inputs,
    outputs,
    eigenvalues,
    A,
    B,
    C,
    D,
    gain = [],
    relativeGain = [],
    at,
    operatingPoint,
    units,
  } = result;
  const indices = Object.entries({ Niederlinski: result.niederlinski, Morari: result.morari });
  const point = [operatingPoint.states, operatingPoint.inputs, operatingPoint.outputs].flat();
  const matrices = [
    matrixTable('A', states, states, A),
    matrixTable('B', states, inputs, B),
    matrixTable('C', outputs, states, C),
    matrixTable('D', outputs, inputs, D),
    matrixTable(`State transition over ${result.transitionTime} s`, states, states, result.transition),
  ];
  const poles: Table = {
    title: 'Eigenvalues',
    header: ['Real', 'Imaginary', 'Frequency [rad/s]', 'Damping'],
    rows: eigenvalues.map(({ real, imaginary }) => [
      real,
      imaginary,
      Math.hypot(real, imaginary),
      -real / Math.hypot(real, imaginary),
    ]),
  };
  return {
    title: 'Linearization',
    subtitle: `${counted(states.length, 'state')}, ${counted(inputs.length, 'input')} and ${counted(outputs.length, 'output')}, at ${at === 'steady' ? 'the steady state' : `${at} s`}`,
    charts: linearCharts(result),
    tables: [
      poles,
      matrixTable('Steady gain', outputs, inputs, gain),
      matrixTable('Relative gain array', outputs, inputs, relativeGain),
      {
        title: 'Indices',
        header: ['Index', 'Value'],
        rows: indices.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
      },
      ...(states.length <= MAX_TABULATED_STATES ? matrices.filter(({ header }) => header.length > 1) : []),
      valueTable(
        'Operating point',
        Object.fromEntries([...states, ...inputs, ...outputs].map((name, i) => [name, point[i]])),
        units,
      ),
    ],
    data: matrixTable(
      '',
      [...states.map((name) => `der(${name})`), ...outputs],
      [...states, ...inputs],
      [...A.map((row, i) => [...row, ...B[i]]), ...C.map((row, i) => [...row, ...D[i]])],
    ),
  };
}
