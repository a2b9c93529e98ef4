import { describe, expect, it } from 'vitest';
import { evaluate } from '../../../language/evaluation/evaluate';
import { flatten } from '../../../language/flat/flatten';
import { createEnvironment } from '../../../language/instance/environment';
import { createLibraries } from '../../../language/library/create-libraries';
import { memoryFileSystem } from '../../../language/library/memory-file-system';
import { flatModelOf } from '../../support/flatten-text';

/** Each model declares a parameter `r`, whose value shows that the rule was followed. */
function resultOf(body: string) {
  const libraries = createLibraries(memoryFileSystem({ '/M.mo': `${OUTSIDE} model M ${body} end M;` }), []);
  libraries.open('/M.mo');
  const environment = createEnvironment(libraries);
  const { model, diagnostics } = flatten(environment, environment.findClass('M')!);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const valueOf = (variable) => evaluate(variable.binding, { valueOf });
  return valueOf(model!.variables.find(({ name }) => name === 'r'));
}

const OUTSIDE = `
  package K constant Real c = 4, d = 1; end K;
  operator record P
    Real a; Real b;
    encapsulated operator 'constructor' import P;
      function make input Real a; input Real b = 0; output P p(a = a, b = b); algorithm end make;
    end 'constructor';
    encapsulated operator function '+' import P;
      input P x; input P y; output P z; algorithm z := P(x.a + y.a, x.b + y.b); end '+';
    encapsulated operator function '*' import P;
      input P x; input P y; output P z; algorithm z := P(x.a * y.a, x.b * y.b); end '*';
    encapsulated operator function '0' import P; output P z; algorithm z := P(0); end '0';
  end P;`;

const CASES = {
  lookup: [
    [
      'an enclosing constant',
      'constant Real c = 3; model A parameter Real p = c; end A; A a; parameter Real r = a.p;',
      3,
    ],
    ['a qualified import', 'import K.c; parameter Real r = c;', 4],
    ['a renaming import', 'import Z = K; parameter Real r = Z.c;', 4],
    ['a wildcard import', 'import K.*; parameter Real r = c;', 4],
    ['a list import', 'import K.{c, d}; parameter Real r = c + d;', 5],
    ['a global name', 'package K constant Real c = 2; end K; parameter Real r = .K.c;', 4],
    [
      'a modified package',
      'package Q constant Real c = 1; constant Real d = 2 * c; end Q; package R = Q(c = 4); parameter Real r = R.d;',
      8,
    ],
    [
      'a constant table at a varying place',
      'package Q constant Real t[2] = {5, 6}; end Q; Real y = Q.t[if time > 1 then 2 else 1]; parameter Real r = Q.t[2];',
      6,
    ],
    [
      'an inner component',
      'model A outer parameter Real g; parameter Real p = g; end A; inner parameter Real g = 7; A a; parameter Real r = a.p;',
      7,
    ],
    [
      'an automatic inner',
      'model W parameter Real g = 9; end W; model A outer W w; parameter Real p = w.g; end A; A a; parameter Real r = a.p;',
      9,
    ],
    [
      'an inner function',
      'partial function F output Real y; end F; model A outer function f = F; parameter Real p = f(); end A; inner function f extends F; algorithm y := 3; end f; A a; parameter Real r = a.p;',
      3,
    ],
    [
      'a function through a component',
      'model A parameter Real k = 2; function g input Real x, k; output Real y = k * x; end g; function f = g(k = k); end A; A a(k = 5); parameter Real r = a.f(2);',
      10,
    ],
  ],
  modifiers: [
    [
      'the outermost wins',
      'model A parameter Real p = 1; end A; model B extends A(p = 2); end B; B b(p = 3); parameter Real r = b.p;',
      3,
    ],
    ['an array is split', 'model A parameter Real p; end A; A a[3](p = {4, 5, 6}); parameter Real r = a[2].p;', 5],
    ['each', 'model A parameter Real p[2]; end A; A a[3](each p = {4, 5}); parameter Real r = sum(a.p);', 27],
    [
      'each further in',
      'model A parameter Real p; end A; model B A a[2]; end B; B b[3](a(each p = 2)); parameter Real r = sum(b.a.p);',
      12,
    ],
    [
      'a record value beats inner fields',
      'record R Real x = 1; end R; model A parameter R q(x = 2); end A; A a(q = R(3)); parameter Real r = a.q.x;',
      3,
    ],
    [
      'an outer field beats a record value',
      'record R Real x; end R; model A parameter R q = R(2); end A; A a(q(x = 4)); parameter Real r = a.q.x;',
      4,
    ],
    [
      'break of a value',
      'model A parameter Real p(start = 6) = 1; end A; extends A(p = break); parameter Real r = size(ones(integer(p)), 1);',
      6,
    ],
    [
      'break of a component',
      'model A Real x; parameter Real p = 1; end A; extends A(break x); parameter Real r = p;',
      1,
    ],
  ],
  redeclarations: [
    [
      'modifiers of the constraining type last',
      'model A parameter Real p = 0; end A; model B extends A; end B; model C replaceable A a(p = 2); end C; C c(redeclare B a); parameter Real r = c.a.p;',
      2,
    ],
    [
      'those of the default do not',
      'model A parameter Real p = 1; end A; model C replaceable A a(p = 2) constrainedby A; end C; C c(redeclare A a); parameter Real r = c.a.p;',
      1,
    ],
    [
      'a package',
      'package P constant Integer n = 1; end P; model A replaceable package Q = P; parameter Real p[Q.n] = ones(Q.n); end A; A a(redeclare package Q = P(n = 4)); parameter Real r = sum(a.p);',
      4,
    ],
    [
      'class extends',
      'partial package P replaceable record S end S; replaceable partial function f input S s; output Real y; end f; function g input S s; output Real y = 2 * f(s); end g; end P; package Q extends P; redeclare record extends S Real t; end S; redeclare function extends f algorithm y := s.t; end f; end Q; parameter Real r = Q.g(Q.S(4));',
      8,
    ],
  ],
  arrays: [
    ['a size from the value', 'parameter Real a[:, size(a, 1)] = identity(3); parameter Real r = size(a, 2);', 3],
    [
      'a size from a call',
      'function f input Integer n; output Real y[:]; algorithm y := ones(n); end f; parameter Real a[:] = f(4); parameter Real r = size(a, 1);',
      4,
    ],
    ['slices and end', 'parameter Real a[4] = {1, 2, 3, 4}; parameter Real r = sum(a[2:end - 1]);', 5],
    [
      'enumeration and Boolean indices',
      'type E = enumeration(a, b); parameter Real t[E, Boolean] = {{1, 2}, {3, 4}}; parameter Real r = t[E.b, false];',
      3,
    ],
    ['a field of an empty array', 'model A parameter Real p = 1; end A; A a[0]; parameter Real r = sum(a.p);', 0],
    [
      'a reduction with an implicit range',
      'parameter Real a[3] = {1, 2, 3}; parameter Real r = sum(a[i] * i for i);',
      14,
    ],
    [
      'a branch that the index rules out',
      'parameter Real a[2] = {1, 2}; parameter Real r = sum(if i > 1 then a[i - 1] else 7 for i in 1:3);',
      10,
    ],
    ['an element from an earlier one', 'parameter Real a[2] = {3, 2 * a[1]}; parameter Real r = a[2];', 6],
  ],
  functions: [
    [
      'defaults and named arguments',
      'function f input Real a, b = 2 * a, c = 1; output Real y = a + b + c; end f; parameter Real r = f(1, c = 5);',
      8,
    ],
    [
      'recursion',
      'function f input Integer n; output Integer y; algorithm y := if n < 2 then 1 else n * f(n - 1); end f; parameter Real r = f(5);',
      120,
    ],
    [
      'a vectorized call',
      'function f input Real x, k; output Real y = k * x; end f; parameter Real r = sum(f({1, 2}, 3));',
      9,
    ],
    [
      'a function as an argument',
      'partial function F input Real x; output Real y; end F; function g extends F; input Real k; algorithm y := k * x; end g; function h input F f; output Real y = f(2); end h; parameter Real r = h(function g(k = 4));',
      8,
    ],
    [
      'a passed function bound further',
      'partial function F input Real x; output Real y; end F; partial function G extends F; input Real k; end G; function g extends G; algorithm y := x - k; end g; function h input F f; output Real y = f(9); end h; function j input G p; output Real y = h(function p(k = 2)); end j; parameter Real r = j(g);',
      7,
    ],
    [
      'the defaults of a local record',
      'record R Integer n = 2; Real x[n] = fill(3, n); end R; function f output Real y; protected R q; algorithm y := sum(q.x); end f; parameter Real r = f();',
      6,
    ],
    [
      'locals in any order',
      'function f output Real y = a; protected Real a = b + 1; Real b = 2; end f; parameter Real r = f();',
      3,
    ],
  ],
  'operator records': [
    ['an operator', `parameter P p = P(1, 2) + P(3, 4); parameter Real r = p.b;`, 6],
    ['a conversion by the constructor', `parameter P p = 2 + P(3, 4); parameter Real r = p.a;`, 5],
    ['a scalar product', `parameter P p = {P(1), P(2)} * {P(3), P(4)}; parameter Real r = p.a;`, 11],
    [
      'a sum of unknown length',
      `function f input P v[:]; output P s = sum(v); end f; parameter P p = f({P(1), P(2)}); parameter Real r = p.a;`,
      3,
    ],
  ],
};

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  it.each(cases)('%s', (_, body, expected) => expect(resultOf(body)).toBe(expected));
});

describe('structure', () => {
  const SIGNALS =
    'connector In = input Real; connector Out = output Real; block S Out y = 1; end S; block T In u; end T;';
  const namesOf = (body: string) => flatModelOf(body).variables.map(({ name }) => name);

  it('drops a conditional component with its connections', () => {
    expect(namesOf(`${SIGNALS} S s; T t if false; equation connect(s.y, t.u);`)).toEqual(['s.y']);
  });

  it('gives connected buses the members that connections name', () => {
    const body = `${SIGNALS} expandable connector B Real unused; end B; B a, b; S s[2]; T t;
      equation connect(s.y, a.v); connect(a, b); connect(b.v[2], t.u);`;
    expect(namesOf(body).filter((name) => /^[ab]\./.test(name))).toEqual(['a.v[1]', 'a.v[2]', 'b.v[1]', 'b.v[2]']);
    expect(flatModelOf(body).counts).toEqual({ equations: 7, unknowns: 7 });
  });

  it('leaves out a declared member whose only connection is switched off', () => {
    const body = `${SIGNALS} expandable connector B Real v; end B; B b; S s if false; equation connect(s.y, b.v);`;
    expect(namesOf(body)).toEqual([]);
  });

  it('lets a bus have parameters that size its members', () => {
    const body = `${SIGNALS} expandable connector B parameter Integer n = 2; Real v[n]; end B; B b; S s[2]; equation connect(s.y, b.v);`;
    expect(namesOf(body)).toContain('b.v[2]');
  });

  it('counts the equations of a class that is inherited twice once', () => {
    const body = 'model A Real x; equation x = 1; end A; model B extends A; end B; extends A; extends B;';
    expect(flatModelOf(body).counts).toEqual({ equations: 1, unknowns: 1 });
  });
});
