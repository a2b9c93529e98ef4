import { describe, expect, test } from 'vitest';
import { compileText, runText } from '../../../support/run-model';

/** The values just after each whole second, from the start. */
function trace(text: string, name: string, seconds: number, startTime = 0) {
  const run = runText(text, { startTime, stopTime: startTime + seconds, interval: 0.25 });
  return Array.from({ length: seconds }, (_, i) => Number(run.at(name, startTime + i + 0.25).toPrecision(7)));
}

const COUNTER = 'Clock c = Clock(1); Integer n(start = 0); equation when c then n = previous(n) + 1; end when;';

describe('clocks', () => {
  test.each<[string, string, number[]]>([
    ['previous', `Real y = hold(n); ${COUNTER}`, [1, 2, 3]],
    ['subSample', `Real y = subSample(n, 2); ${COUNTER}`, [1, 1, 3, 3, 5]],
    ['superSample', `Real y = previous(y) + subSample(superSample(n, 6), 3); ${COUNTER}`, [1, 4, 9]],
    ['shiftSample', `Real y(start = -1) = shiftSample(n, 3, 2); ${COUNTER}`, [-1, -1, 2, 3]],
    ['backSample', `Real s(start = 7) = shiftSample(n, 2); Real y = backSample(s, 1); ${COUNTER}`, [0, 7, 3, 4]],
    ['an inferred factor', `Real y = subSample(n) + sample(0, Clock(3)); ${COUNTER}`, [1, 1, 1, 4]],
    ['noClock sees this tick', `Real y = noClock(n) + sample(0, subSample(c, 2)); ${COUNTER}`, [1, 1, 3]],
    ['sample sees the left limit', `Real y = sample(hold(n), c); ${COUNTER}`, [0, 1, 2]],
    ['a step at a tick', 'Real u = if time < 1 then 0 else 1; Real y = sample(u, Clock(1.0));', [0, 0, 1]],
    [
      'interval and firstTick',
      'Real u = sample(time, Clock(2, 2)); Real y = if firstTick() then -interval(u) else interval(u) + u;',
      [-1, 2, 3],
    ],
    ['an equation that is not solved', `Real y; ${COUNTER} 2 * y + 1 = n;`, [0, 0.5, 1]],
    ['a nonlinear equation', `Real y(start = 1); ${COUNTER} y ^ 3 + y = n ^ 3 + n;`, [1, 2, 3]],
    ['a loop', `Real y, z; ${COUNTER} y + z = 3 * n; y - z = n;`, [2, 4, 6]],
    [
      'an algorithm',
      `Real y; Real v[2]; ${COUNTER} algorithm v := previous(v) + {n, 1}; y := v[1] / v[2];`,
      [1, 1.5, 2],
    ],
    ['a when on a Boolean', `Real y; ${COUNTER} when mod(n, 2) == 0 then y = pre(y) + n; end when;`, [0, 2, 2, 6]],
    [
      'an interval that varies',
      'Integer k(start = 0); Real y; equation when Clock(k, 1) then k = previous(k) + 1; y = sample(time) + interval() / 10; end when;',
      [0, 1.1, 1.1, 3.2, 3.2, 3.2, 6.3],
    ],
    [
      'shifting a clock that varies',
      'Integer k(start = 2); Integer count; Clock u = Clock(k, 1); Real y = sample(time, shiftSample(u, 3, 2)); equation when u then count = previous(count) + 1; k = if count >= 2 then 1 else previous(k); end when;',
      [0, 0, 0, 2.5, 3.5],
    ],
    [
      'an event clock that depends on its own result',
      'Real y = sample(time, Clock(time > hold(y) + 1.1));',
      [0, 1.1, 2.2, 2.2],
    ],
    [
      'an event clock whose condition holds from the start',
      'Real y = previous(y) + sample(1, Clock(time < 1 or time > 2));',
      [1, 1, 2],
    ],
    [
      'every second event',
      'Clock c = Clock(sample(0, 1), 0.5); Real y = sample(time, subSample(c, 2)) + interval();',
      [1, 1, 4, 4],
    ],
  ])('%s', (_, text, expected) => expect(trace(text, 'y', expected.length)).toEqual(expected));

  test('a clock starts when the run does', () => {
    expect(trace('Real y = sample(time, Clock(2));', 'y', 3, 0.5)).toEqual([0.5, 0.5, 2.5]);
  });

  test('equations without a clock tick once a second, with a warning', () => {
    const text = 'Real y = previous(y) + 1;';
    expect(trace(text, 'y', 3)).toEqual([1, 2, 3]);
    expect(compileText(text).diagnostics).toMatchObject([{ severity: 'warning', code: 'clock' }]);
  });
});

describe('differential equations on a clock', () => {
  const h = 0.5;
  test.each([
    ['ExplicitEuler', 1 - h],
    ['ExplicitMidPoint2', 1 - h + h ** 2 / 2],
    ['ExplicitRungeKutta4', 1 - h + h ** 2 / 2 - h ** 3 / 6 + h ** 4 / 24],
    ['ImplicitEuler', 1 / (1 + h)],
    ['ImplicitTrapezoid', (1 - h / 2) / (1 + h / 2)],
  ])('%s', (method, factor) => {
    const text = `parameter Real x0 = 3; Real x(start = x0, fixed = true), gap;
      equation gap = sample(1, Clock(Clock(${h}), "${method}")) - x; der(x) = gap;`;
    expect(runText(text, { stopTime: 1.25 }).at('x')).toBeCloseTo(1 + 2 * factor ** 2, 9);
  });

  test('index reduction and initial equations', () => {
    const text = `parameter Real k = 2; Real a, b, u = sample(time + 1, Clock(Clock(1), "ExplicitEuler"));
      initial equation a = 5 * u; equation b = k * a; der(a) + der(b) = 3 * u;`;
    expect(trace(text, 'b', 3)).toEqual([10, 12, 16]);
  });
});

describe('state machines', () => {
  const ADD = 'block Add parameter Integer step; outer output Integer y; equation previous(y) + step = y; end Add;';
  const COUNT =
    'block Count output Integer n(start = 0); equation n = previous(n) + 1; end Count; block Idle end Idle;';

  test.each<[string, string, number[]]>([
    [
      'states share an output',
      `${ADD} inner Integer y(start = 0); Add up(step = 2), down(step = -1);
       equation initialState(up); transition(up, down, y > 4, immediate = false); transition(down, up, y < 5, immediate = false);`,
      [2, 4, 6, 5, 4, 6],
    ],
    ...([true, false] as const).map((reset): [string, string, number[]] => [
      `reset = ${reset}`,
      `${COUNT} Count a; Idle b; Integer y = a.n;
       equation initialState(a); transition(a, b, ticksInState() >= 2, false); transition(b, a, true, false, ${reset});`,
      reset ? [1, 2, 2, 1, 2] : [1, 2, 2, 3, 4],
    ]),
    [
      'priorities and timeInState',
      `${COUNT} Idle a, b, c; Integer y = if activeState(a) then 1 elseif activeState(b) then 2 else 3;
       equation initialState(a); transition(a, b, timeInState() >= 2, priority = 2); transition(a, c, sample(time, Clock(1)) > 1.5);`,
      [1, 1, 3, 3],
    ],
    [
      'connected outputs',
      `connector Out = output Real; block Level parameter Real k; Out y = k; end Level; Level a(k = 5), b(k = 7); Out y;
       equation connect(a.y, y); connect(b.y, y); initialState(a); transition(a, b, true); transition(b, a, true);`,
      [5, 7, 5],
    ],
    [
      'a machine in a state, with synchronize',
      `${ADD} block Stages inner outer output Integer y; Add slow(step = 1), fast(step = 10);
         equation initialState(slow); transition(slow, fast, ticksInState() >= 2, false); end Stages;
       inner Integer y(start = 0); Stages stages; Add rest(step = 100);
       equation initialState(stages); transition(stages, rest, true, false, synchronize = true); transition(rest, stages, true, false);`,
      [1, 2, 12, 112, 113, 114, 124],
    ],
  ])('%s', (_, text, expected) => expect(trace(text, 'y', expected.length)).toEqual(expected));
});

test.each([
  ['Real u = sample(time, Clock(1)); Real y = u + hold(u);', /clock: .*Only sample\(\) and hold\(\)/],
  ['Real y = sample(time, Clock(1)) + sample(time, Clock(2));', /Two different clocks/],
  ['Real y = sample(time, Clock(0.1)) + sample(time, Clock(0.2));', /This clock and another/],
  ['Real y = subSample(sample(time, Clock(1)));', /clock of 'y' cannot be inferred/],
  ['Real y = subSample(sample(time, Clock(2))) + sample(0, Clock(3));', /factor 3\/2/],
  ['Real u = sample(time, Clock(1)); Real y = backSample(u, 1);', /before its base clock/],
  ['Real y = superSample(sample(time, Clock(time > 1)), 2);', /between the ticks of an event clock/],
  ['Real x; equation der(x) = sample(1, Clock(1));', /give the clock a solver method/],
  ['Integer a, b; equation when Clock(1) then a = b + 1; b = a + 1; end when;', /depend on each other/],
  [
    'block S outer output Real y; equation y = previous(y) + 1; end S; inner Real y; S a, b; equation initialState(a); transition(a, b, y > 1);',
    /immediate transition .* tests 'y'/,
  ],
  ['Real x; equation der(x) = sample(1, Clock(Clock(1), "Magic"));', /unsupported: .*"Magic"/],
  ['Real y = previous(y) + sample(1, Clock(1)); initial equation y = 1;', /initial equation/],
  ['block S end S; S a, b; equation transition(a, b, true);', /needs an initialState/],
  ['block S end S; S a, b; equation initialState(a); transition(a, b, true); transition(a, a, true);', /priority 1/],
])('refuses %s', (text, message) => expect(() => compileText(text)).toThrow(message));
