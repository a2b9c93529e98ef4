import { describe, expect, test } from 'vitest';
import { runText, tryText } from '../../support/run-model';

/** Each case is a name, a model, and values as `variable@time`, or at the stop time, which is 1. */
const CASES: [string, string, Record<string, number>][] = [
  [
    'reinit restarts a state',
    `Real x(start = 0, fixed = true); Integer n(start = 0, fixed = true);
    equation der(x) = 1; when x > 0.3 then reinit(x, 0); n = pre(n) + 1; end when;`,
    { x: 0.1, n: 3 },
  ],
  [
    'the first row comes after the ticks at the start',
    'Integer n(start = 0, fixed = true); equation when sample(0, 0.3) then n = pre(n) + 1; end when;',
    { 'n@0': 1, n: 4 },
  ],
  [
    'ticks that differ by rounding are one event',
    `Integer both(start = 0, fixed = true);
    equation when sample(0, 0.1) and sample(0, 0.3) then both = pre(both) + 1; end when;`,
    { both: 4 },
  ],
  [
    'a sample may start at a solved parameter',
    `parameter Real t0(fixed = false); Integer n(start = 0, fixed = true);
    initial equation t0 = time + 0.5; equation when sample(t0, 0.2) then n = pre(n) + 1; end when;`,
    { n: 3 },
  ],
  [
    'an event triggers the next at the same instant',
    `Boolean a = time > 0.5; Boolean b(start = false, fixed = true); discrete Real t(start = 0, fixed = true);
    equation b = pre(a); when b then t = time; end when;`,
    { t: 0.5 },
  ],
  [
    'elsewhen gives way to when',
    `Integer k(start = 0, fixed = true);
    equation when time > 0.5 then k = 1; elsewhen time > 0.5 or time < 0 then k = 2; end when;`,
    { k: 1 },
  ],
  [
    'pre of a continuous variable is its left limit',
    `Real u = if time < 0.5 then time else 10; discrete Real y(start = 0, fixed = true);
    equation when sample(0.5, 1) then y = pre(u); end when;`,
    { y: 0.5 },
  ],
  [
    'a relation on time may follow its own threshold',
    `discrete Real next(start = 0.1, fixed = true); equation when time >= pre(next) then next = 2 * pre(next); end when;`,
    { next: 1.6 },
  ],
  [
    'rounding functions give events',
    `Real x(start = 0, fixed = true), y(start = 0, fixed = true); Integer k = integer(3.5 * time);
    equation der(x) = floor(4 * time); der(y) = mod(time, 0.25) + rem(-time, 0.5);`,
    { x: 1.5, y: 0.125 - 0.25, k: 3 },
  ],
  [
    'a short pulse between output points is not missed',
    'Real x(start = 0, fixed = true); equation der(x) = if time > 0.5001 and time < 0.5002 then 1e4 else 0;',
    { x: 1 },
  ],
  [
    'a relation that guards a root keeps it defined',
    'Real x(start = 0.5, fixed = true); Real y = if noEvent(x > 0) then sqrt(x) else 0; equation der(x) = -1;',
    { 'y@0.25': 0.5, y: 0 },
  ],
  [
    'relations in an algorithm give events, in loops too',
    `Real rate; Real x(start = 0, fixed = true); equation der(x) = rate;
    algorithm rate := 0; for i in 1:3 loop if sin(time) > sin(i / 4) then rate := rate + 1; end if; end for;`,
    { x: 1.5 },
  ],
  [
    'a when in an algorithm',
    `Integer n(start = 0, fixed = true); algorithm when {sin(20 * time) > 0.5, initial()} then n := n + 1; end when;`,
    { n: 5 },
  ],
  [
    'terminal comes last',
    'discrete Real y(start = 0, fixed = true); equation when terminal() then y = time; end when;',
    { y: 1 },
  ],
  [
    'the largest number is a time that never comes',
    'Real y = if time < 1.7976931348623157e308 then 1 else 2;',
    { y: 1 },
  ],
  [
    'a relation guards a root without noEvent too',
    'Real h(start = 0.04, fixed = true); Real q = if h > 0 then sqrt(4 * h) else 0; equation der(h) = -q;',
    { 'h@0.1': 0.01, h: 0, q: 0 },
  ],
  [
    'a relation that oscillates faster than the output is followed',
    'Integer n(start = 0, fixed = true); equation when sin(3000 * time) < -0.1 then n = pre(n) + 1; end when;',
    { n: 477 },
  ],
  ['a delay', 'Real y = delay(sin(5 * time), 0.25);', { 'y@0.2': 0, y: Math.sin(3.75) }],
  [
    'a delayed jump arrives as a jump',
    'Real u = if time < 0.2 then 0 else 1; Real x(start = 0, fixed = true); equation der(x) = delay(u, 0.3);',
    { x: 0.5 },
  ],
  ['a delay closes a loop', 'Real x(start = 1, fixed = true); equation der(x) = -delay(x, 0.5);', { x: 0.125 }],
  ['a delay that varies', 'Real y = delay(time, time / 2, 1);', { y: 0.5 }],
  [
    'spatialDistribution carries a profile',
    `Real a, b; Real x(start = 0, fixed = true);
    equation der(x) = 2; (a, b) = spatialDistribution(time, 0, x, true, {0, 1}, {0, 7});`,
    { 'b@0.25': 3.5, b: 0.5 },
  ],
];

test.each(CASES)('%s', (_, text, expected) => {
  const run = runText(text, { interval: 0.01, tolerance: 1e-8 });
  for (const [key, value] of Object.entries(expected)) {
    const [name, time] = key.split('@');
    expect(run.at(name, time ? Number(time) : undefined), key).toBeCloseTo(value, 4);
  }
});

test('the steps of a rounded multiple of time are time events, at one instant with ticks', () => {
  const run = runText('Integer up = integer(time / 0.1), down = integer(-time * 10); Boolean tick = sample(0, 0.1);');
  expect(run.simulation.statistics()).toMatchObject({ stateEvents: 0, timeEvents: 10 });
  expect([run.at('up', 0.3), run.at('down', 0.3), run.at('up'), run.at('down')]).toEqual([3, -4, 10, -10]);
});

describe('rows', () => {
  test('there is one for each output point, and two for an event', () => {
    const { times, column } = runText('Real y = if time < 0.3 then 0 else 1;', { interval: 0.25 });
    expect(times).toEqual([0, 0.25, 0.3, 0.3, 0.5, 0.75, 1]);
    expect(column('y')).toEqual([0, 0, 0, 1, 1, 1, 1]);
  });

  test('terminate ends the run where its condition becomes true', () => {
    const run = runText('Real x = 2 * time; equation when x > 1 then terminate("full"); end when;');
    expect([run.status, run.reports[0].message]).toEqual(['terminated', expect.stringContaining('full')]);
    expect(run.times.at(-1)).toBeCloseTo(0.5, 8);
  });
});

test.each([
  ['chattering', 'Real x(start = 0.5, fixed = true); equation der(x) = if x > 0 then -1 else 1;', 'x > 0 chatters'],
  ['event-iteration', 'Boolean b(start = false, fixed = true); equation b = time > 0.5 and not pre(b);', "'b' keeps"],
])('%s is reported', (code, text, message) => {
  expect(tryText(text).reports).toMatchObject([{ code, message: expect.stringContaining(message) }]);
});

test('a when-equation may have thousands of conditions', () => {
  const run = runText(
    `Boolean due[9000] = {time > (if i < 9000 then 0.25 else 0.75) for i in 1:9000};
    Integer n(start = 0, fixed = true); equation when due then n = pre(n) + 1; end when;`,
    { interval: 0.5 },
  );
  expect(run.at('n')).toBe(2);
});
