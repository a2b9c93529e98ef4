import { describe, expect, it } from 'vitest';
import { flatten } from '../../../language/flat/flatten';
import { createEnvironment } from '../../../language/instance/environment';
import { createLibraries } from '../../../language/library/create-libraries';
import { memoryFileSystem } from '../../../language/library/memory-file-system';

function flattenWith(text: string, library: Record<string, string> = {}, options = {}) {
  const libraries = createLibraries(memoryFileSystem({ '/work/M.mo': text, ...library }), ['/lib']);
  libraries.open('/work/M.mo');
  const environment = createEnvironment(libraries);
  return flatten(environment, environment.findClass('M')!, options);
}

/** The model must get exactly one error, starting at the ‸. */
function check(marked: string, words: string, library?: Record<string, string>) {
  const text = `model M ${marked} end M;`;
  const errors = flattenWith(text.replace('‸', ''), library).diagnostics.filter(({ severity }) => severity === 'error');
  expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
  expect(errors[0].range).toMatchObject({ file: '/work/M.mo', start: text.indexOf('‸') });
  return errors[0];
}

const PIN = 'connector C Real e; flow Real f; end C;';

const CASES = {
  names: [
    ['Real speed; equation ‸spede = 1;', "Did you mean 'speed'?"],
    ['model A Real mass = 1; end A; A a(‸mas = 2);', "Did you mean 'mass'?"],
    ['Real x(‸strat = 1) = 1;', "Did you mean 'start'?"],
    ['type E = enumeration(open, shut); E e = E.‸opn;', "Did you mean 'open'?"],
    ['extends ‸Missing; equation x = 1; y = 2;', "'Missing' is not declared"],
    ['‸Modelica.Units.SI.Mass m = 1; Modelica.Units.SI.Time t = 1;', 'Standard Library, which is not installed'],
    ['constant Real c = 1; encapsulated model A Real x = ‸c; end A; A a;', "'c' is not declared"],
    ['parameter Real p = 1; model A Real x = ‸p; end A; A a;', 'only constants'],
    ['model A protected Real x = 1; end A; A a; Real y = a.‸x;', 'protected'],
    ['Real x = 1; Real ‸x = 2;', 'declared twice'],
    ['model A Real x = 1; end A; extends A; Integer ‸x = 1;', 'different declaration'],
    ['model A extends ‸A; end A; A a;', 'extends itself'],
  ],
  modifiers: [
    ['model A final parameter Real p = 1; end A; A a(‸p = 2);', 'final'],
    ['model A Real x; end A; A a(x = 1, ‸x = 2);', 'modified twice'],
    ['model A Real x; end A; A a[3](x = ‸{1, 2});', 'array of 3 components'],
    [
      'model A Real x = 1; end A; model B A a; end B; model C Real x = 1; end C; B b(redeclare C ‸a);',
      'not replaceable',
    ],
    [
      'model A Real x = 1; end A; model B replaceable A a; end B; model C end C; B b(redeclare C ‸a);',
      "no public component 'x'",
    ],
    ['redeclare Real ‸x = 1;', 'no inherited'],
    ['model A outer Real x; end A; inner Real x = 1; A a(‸x = 2);', 'outer'],
    ['model A outer Integer ‸x; end A; inner Real x = 1; A a;', 'does not fit'],
  ],
  'types and sizes': [
    ['Integer i = ‸1.5;', "'i' is Integer, but its value is Real"],
    ['Real x[2]; equation ‸x = {1, 2, 3};', 'Real[2] and Integer[3]'],
    ['Real x[2] = {1, 2}; Real y = x[‸3];', 'out of bounds'],
    ['parameter Real p = ‸time;', 'varies'],
    ['Integer n = 2; Real x[‸n];', 'must be fixed'],
    ['parameter Real a = ‸b; parameter Real b = a;', 'depends on itself'],
    ['Real x if false; Real y = ‸x;', 'switched off'],
    ['Real ‸x[2000000000];', 'over the limit'],
    ['M ‸m;', 'contains itself'],
    ['model A Real x = 1; end A; model B A ‸a[1000]; end B; model C B b[1000]; end C; C c[1000];', 'over the limit'],
  ],
  'kinds of classes': [
    ['partial model A end A; A ‸a;', 'partial'],
    ['record R Real x; equation ‸x = 1; end R; R r;', 'cannot have equations'],
    ['model A end A; block B extends ‸A; end B; B b;', 'as its base class'],
    ['model A end A; parameter A ‸a;', "cannot be declared 'parameter'"],
    ['connector C Real e; flow Integer ‸f; end C; C c;', 'must be Real'],
    ['connector C Real e; stream Real ‸s; end C; C c;', 'exactly one scalar flow'],
  ],
  functions: [
    ['function f input Real a; output Real y = a; end f; Real x = ‸f();', 'needs an argument'],
    ['function f input Real gain; output Real y = gain; end f; Real x = f(‸gian = 1);', "Did you mean 'gain'?"],
    ['function f input Real a; output Real y = a; end f; Real x = f(‸true);', 'gets Boolean'],
    ['function f input Real a; output Real y; algorithm ‸a := 1; end f; Real x = f(1);', 'an input'],
    ['function f output Real y = ‸time; end f; Real x = f();', "'time'"],
    [
      'function f input Real a[:], b[size(a, 1)]; output Real y = 1; end f; Real x = ‸f({1}, {1, 2});',
      'must have size 1',
    ],
  ],
  equations: [
    [`${PIN} C a, b; equation when time > 1 then ‸connect(a, b); end when;`, "inside 'when'"],
    [`${PIN} model A C p; end A; A a, b; equation connect(‸a, b.p);`, "such as 'a.p'"],
    [`${PIN} C a[2], b[3]; equation ‸connect(a, b);`, 'size [2] to an array of size [3]'],
    ['Real x; equation der(x) = 1; ‸reinit(x, 0);', "only inside 'when'"],
    ['Real x; algorithm x := 1; ‸break;', 'only inside a loop'],
  ],
};

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  it.each(cases)('%s', (body, words) => void check(body, words));
});

describe('libraries', () => {
  const LIBRARY = {
    '/lib/L.mo': `package L
      model Inner parameter Integer n = 1; Real x[n] = ones(n); Real y = x[1]; end Inner;
      model Outer parameter Integer n = 1; Inner i(n = n); end Outer;
      package Components model Spring end Spring; end Components;
      partial package Fluid replaceable partial function heat output Real c; end heat; partial model State end State; end Fluid;
      model Tank replaceable package Medium = Fluid; Medium.State state; Real c = Medium.heat(); end Tank;
      model Joint parameter Boolean isHeld = false annotation(Evaluate = true); equation assert(isHeld, "Nothing holds it"); end Joint;
      package Units type Mass = Real; end Units;
      annotation(conversion(from(version = "1", script = "modelica://L/convert.mos")));
    end L;`,
    '/lib/convert.mos': 'convertClass("L.OldUnits", "L.Units");',
  };

  it("reports a fault in a library at the user's declaration, with the path", () => {
    const { related } = check('L.Outer ‸o(n = 0);', "In 'o.i.y': The subscript 1 is out of bounds", LIBRARY);
    expect(related!.map(({ range }) => range.file)).toEqual(['/lib/L.mo', '/lib/L.mo', '/lib/L.mo']);
  });

  it('says once that a component was given no medium', () => {
    check('L.Tank ‸tank;', "Write 'tank(redeclare package Medium = …)'", LIBRARY);
  });

  it("puts a library's assertion that always fails on the user's component", () => {
    check('L.Joint ‸joint;', "In 'joint': Nothing holds it", LIBRARY);
  });

  it('finds other wrong names behind a broken import of all elements', () => {
    const { diagnostics } = flattenWith('model M import L.OldUnits.*; Mass m = 1; L.Spring s; end M;', LIBRARY);
    expect(diagnostics.map(({ message }) => /now '(.*)'/.exec(message)?.[1])).toEqual([
      'L.Units',
      'L.Components.Spring',
    ]);
  });

  it('gives the new name of a class that was moved', () => {
    check('‸L.Spring s;', "now 'L.Components.Spring'", LIBRARY);
    expect(check('‸L.OldUnits.Mass m = 1;', "now 'L.Units'", LIBRARY).fixes![0].edits[0].text).toBe('L.Units');
  });
});

describe('checking', () => {
  it('accumulates errors', () => {
    expect(flattenWith('model M Real x = a, y = b; equation c = 1; end M;').diagnostics).toHaveLength(3);
  });

  it('leaves a size without a value undecided', () => {
    const result = flattenWith('model M parameter Integer n; Real x[n]; end M;', {}, { checkOnly: true });
    expect(result).toMatchObject({ diagnostics: [], undecided: expect.stringContaining("'n' has no value") });
  });

  it('calls no external function that has side effects', () => {
    let calls = 0;
    const externals = { find: () => ({ hasSideEffects: true, call: () => ++calls }) };
    const text =
      'model M impure function f output Integer n; external "C"; end f; parameter Integer n = f(); Real x[n]; end M;';
    expect(flattenWith(text, {}, { externals }).diagnostics[0].message).toContain('not known before');
    expect(calls).toBe(0);
  });
});
