import { expect, test } from 'vitest';
import { runText, tryText } from '../../support/run-model';

test.each([
  ['assertion', 'Real x = 2 * time; equation assert(x < 1, "full");', /At time 0.5: full \(x = 1\)/, 'assert'],
  [
    'not-finite',
    'Real x = 0.5 - time; Real y, z; equation y = sqrt(x); z = y + 1;',
    /'y' has no value.*x = -/,
    'y = sqrt',
  ],
  ['not-finite', 'Real x(start = 0, fixed = true); equation der(x) = 1 / x;', /'der\(x\)' is infinite/, 'der(x) ='],
  [
    'no-convergence',
    'Real x(start = 1); equation x * x + cos(x) = 2 - 2 * time;',
    /variables: x = .*residuals/,
    'x * x',
  ],
  ['singular', 'Real x, y; equation x + y = 1; x + (if time < 0.5 then 2 else 1) * y = 2;', /singular/, 'x + '],
  ['integration', 'Real x(start = 2, fixed = true); equation der(x) = x * x;', /fastest state is x/, 'der(x) ='],
  ['invalid-delay', 'Real y = delay(time, time, 0.5);', /between 0 and delayMax/, ''],
])('%s: %s', (code, text, message, place) => {
  const { status, reports } = tryText(text);
  expect([status, reports.at(-1)]).toMatchObject([
    'failed',
    { code, message: expect.stringMatching(message), text: expect.stringContaining(place) },
  ]);
});

test('an assertion that fails only in a trial step does not end the run', () => {
  const run = runText(`
    function rate input Real x; output Real y; algorithm assert(x >= 0, "negative"); y := -50 * x; end rate;
    model M Real x(start = 1, fixed = true); equation der(x) = rate(x) + 1e-3; end M;`);
  expect(run.at('x')).toBeCloseTo(2e-5, 5);
});

test('a warning is given once, and the run goes on', () => {
  const run = runText('equation assert(sin(30 * time) < 0.5, "high", AssertionLevel.warning);');
  expect(run.reports).toMatchObject([{ severity: 'warning', code: 'assertion' }]);
});

test('a limit is reported for the variable that declares it, at the first time', () => {
  const run = runText('Real x(start = 0, fixed = true); Real y(min = -0.5) = -x; equation der(x) = 1;');
  expect(run.reports).toMatchObject([{ code: 'out-of-range', variable: 'y', time: expect.closeTo(0.5, 2) }]);
});

test('a valid range brings its comment', () => {
  const run = runText(
    'Real x(max = 9) = time annotation(__Acausal_validRange(max = 0.5, comment = "Fitted up to 0.5."));',
  );
  expect(run.reports).toMatchObject([{ code: 'out-of-range', message: expect.stringContaining('Fitted up to 0.5.') }]);
});

test('an assertion names the instance in which it fails', () => {
  const { reports } = tryText(`
    model Part parameter Real k; Real x = k * time; equation assert(x < 1, "full"); end Part;
    model M Part parts[200](k = {if i == 77 then 2 else 0.5 for i in 1:200}); end M;`);
  expect(reports).toMatchObject([{ message: 'At time 0.5: full (in parts[77], where parts[77].x = 1)' }]);
});

test('a value that never changes is checked too', () => {
  expect(tryText('parameter Real p = -1; Real r = sqrt(p);').reports).toMatchObject([{ code: 'not-finite' }]);
});

test('a sample that would never let the run end is refused', () => {
  expect(tryText('Boolean b = sample(0, 1e-20);').reports).toMatchObject([{ code: 'limit' }]);
});
