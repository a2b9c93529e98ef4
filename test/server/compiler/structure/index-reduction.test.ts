import { describe, expect, it } from 'vitest';
import { runText } from '../../../support/run-model';
import { CIRCUIT_PARTS, namesOf, sortText, statesOf, trySort } from './sort-text';

const pendulum = (attributes = '') => `
  Real x(start = 0.6, fixed = true${attributes}), vx(start = 0, fixed = true${attributes}), y(start = -1), vy, f;
  equation der(x) = vx; der(y) = vy; der(vx) = -f*x; der(vy) = -f*y - 1; x^2 + y^2 = 1;`;

describe('index reduction', () => {
  it('differentiates a prescribed motion twice', () => {
    const run = runText('Real s, v, f; equation s = sin(2*time); v = der(s); 3*der(v) = f;');
    expect(run.system.states).toEqual([]);
    expect(run.at('f', 1)).toBeCloseTo(-12 * Math.sin(2), 10);
  });

  it('differentiates functions by their bodies and by their annotations', () => {
    const run = runText(`
      function cube input Real x; output Real y = 1; algorithm for i in 1:3 loop y := y*x; end for; end cube;
      function f input Real x; output Real y; algorithm y := x; annotation(derivative = df, Inline = false); end f;
      function df input Real x, dx; output Real dy; algorithm dy := 7*dx; end df;
      Real a = cube(time + 1), b = f(time), da = der(a), db = der(b);`);
    expect([run.at('da', 1), run.at('db', 1)]).toEqual([12, 7]);
  });

  it('differentiates an algorithm', () => {
    const run = runText(
      'Real x, z, v = der(x); algorithm z := time^2; if time > 0.5 then x := z*time; else x := z; end if;',
    );
    expect([run.at('v', 0.25), run.at('v', 1)]).toEqual([0.5, 3]);
  });

  it('sees only what a late-inlined function uses', () => {
    const run = runText(`
      function first input Real u[2], t; output Real y; algorithm y := u[1];
        annotation(derivative(noDerivative = u) = second, InlineAfterIndexReduction = true); end first;
      function second input Real u[2], t, dt; output Real y; algorithm y := u[2]; end second;
      Real a(start = 1, fixed = true), b, force;
      equation der(a) = -a - force; der(b) = force; b = first({a, der(a)}, time);`);
    expect(run.at('b', 1)).toBeCloseTo(Math.exp(-0.5), 4);
  });

  it('finds a constraint that only a sum of equations shows', () => {
    const run = runText(`${CIRCUIT_PARTS}
      Battery battery; Ground ground; Inductor first(i(start = 0, fixed = true)), second; Resistor a(R = 4), b(R = 4);
      equation connect(battery.p, first.p); connect(first.n, a.p); connect(first.n, b.p); connect(a.n, second.p);
      connect(b.n, second.p); connect(second.n, battery.n); connect(battery.n, ground.p);`);
    expect(run.system.states).toHaveLength(1);
    expect(run.at('second.i', 1)).toBeCloseTo(0.5 * (1 - Math.exp(-1)), 4);
  });

  it.each([
    ['input Real u; Real x, v; equation x = 2*u; v = der(x);', /input 'u' has no derivative/],
    ['input Real u; Real v = der(u);', /derivative of its input 'u'/],
    [
      'function f input Real x; output Real y; external "C" y = measure(x); end f; Real x = f(time), v = der(x);',
      /external function '.*f'/,
    ],
  ])('says what has no derivative in %s', (body, message) => {
    expect(trySort(body).diagnostics).toMatchObject([
      { code: 'not-differentiable', message: expect.stringMatching(message) },
    ]);
  });
});

describe('state selection', () => {
  const geared = (a: string, b: string) => `Real a(${a}), b(${b}), f; equation der(a) = f; der(b) = 1 - f; a = 2*b;`;

  it.each([
    ['stateSelect = StateSelect.avoid', '', 'b'],
    ['', 'stateSelect = StateSelect.prefer', 'b'],
    ['stateSelect = StateSelect.prefer', 'stateSelect = StateSelect.always', 'b'],
    ['stateSelect = StateSelect.never', 'stateSelect = StateSelect.avoid', 'b'],
    ['start = 1', 'start = 1, fixed = true', 'b'],
    ['', '', 'a'],
  ])('of a(%s) and b(%s) takes %s', (a, b, state) => {
    expect(statesOf(geared(a, b))).toEqual([state]);
  });

  it('makes a preferred variable the state although it is not differentiated', () => {
    const body =
      'Real U, T(start = 2, fixed = true, stateSelect = StateSelect.prefer); equation U = T^3 + T; der(U) = -(3*T^2 + 1);';
    expect(statesOf(body)).toEqual(['T']);
    expect(runText(body).at('T', 1)).toBeCloseTo(1, 5);
  });

  it("lets 'prefer' overrule the 'never' of an alias", () => {
    const body = `Real c(stateSelect = StateSelect.never) = b; ${geared('', 'stateSelect = StateSelect.prefer')}`;
    expect(statesOf(body)).toEqual(['b']);
  });

  it('keeps a variable with reinit as a state', () => {
    expect(statesOf(`${geared('', '')} when time > 0.5 then reinit(b, 0); end when;`)).toEqual(['b']);
  });

  it('chooses during the run where no choice is regular everywhere', () => {
    const sets = sortText(pendulum()).stateSets.map(({ candidates }) => namesOf(candidates).sort());
    expect(sets).toEqual([
      ['vx', 'vy'],
      ['x', 'y'],
    ]);
    const run = runText(pendulum().replace('vx(start = 0', 'vx(start = 2'), { stopTime: 10, tolerance: 1e-8 });
    const energy = (time: number) => (run.at('vx', time) ** 2 + run.at('vy', time) ** 2) / 2 + run.at('y', time);
    expect(Math.max(...run.column('y'))).toBeGreaterThan(0.99);
    expect(energy(10)).toBeCloseTo(energy(0), 4);
  });

  it('chooses once where the model says what it prefers', () => {
    expect(statesOf(pendulum(', stateSelect = StateSelect.prefer'))).toEqual(['x', 'vx']);
  });

  it('starts a unit vector from the components that determine it', () => {
    const run = runText(
      `Real q[3](start = {0, 1, 0}), s;
      equation der(q[1]) = q[2] + s*q[1]; der(q[2]) = -q[1] + s*q[2]; der(q[3]) = s*q[3]; q*q = 1;`,
      { stopTime: 3 },
    );
    expect(run.at('q[1]', 3)).toBeCloseTo(Math.sin(3), 3);
  });

  it('warns of a demand that cannot be met', () => {
    const { diagnostics } = trySort('Real x(stateSelect = StateSelect.always) = time, v = der(x);');
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'state-select' }]);
  });
});
