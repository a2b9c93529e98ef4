import { describe, expect, test } from 'vitest';
import { equationsOf, errorsOf } from '../../support/flatten-text';

const PARTS = `
  connector Pin Real v; flow Real i; end Pin;
  model Part Pin p; end Part;
  connector In = input Real;
  connector Out = output Real;
  block Source Out y = 1; end Source;
  connector Port Real p; flow Real m; stream Real h; end Port;
  model Tank Port port; end Tank;
  record Angle Real phi;
    function equalityConstraint input Angle a, b; output Real residue[1]; algorithm residue := {a.phi - b.phi}; end equalityConstraint;
  end Angle;
  connector Frame Angle a; flow Real t; end Frame;
  model Link Frame l, r; Boolean fromLeft = Connections.rooted(l.a); equation Connections.branch(l.a, r.a); end Link;
  model Ground Frame f; equation Connections.root(f.a); end Ground;
  model Floating parameter Integer rank; Frame f; Boolean isRoot = Connections.isRoot(f.a);
  equation Connections.potentialRoot(f.a, rank); end Floating;
`;

describe('equations', () => {
  test.each([
    [
      'a set of three',
      'Part a, b, c; equation connect(a.p, b.p); connect(b.p, c.p); connect(c.p, a.p);',
      ['a.p.v = b.p.v', 'b.p.v = c.p.v', 'a.p.i + b.p.i + c.p.i = 0.0'],
    ],
    [
      'an outside connector',
      'Pin p; Part a; equation connect(p, a.p);',
      ['p.v = a.p.v', '-p.i + a.p.i = 0.0', 'p.i = 0.0'],
    ],
    ['an open connector', 'Part a;', ['a.p.i = 0.0']],
  ])('%s', (_, body, expected) => expect(equationsOf(PARTS + body)).toEqual(expected));

  test.each([
    [
      'cardinality',
      'Part a, b, c; Integer n = cardinality(a.p); equation connect(a.p, b.p); connect(a.p, c.p);',
      'n = 2',
    ],
    ['an open stream', 'Tank a; Real h = inStream(a.port.h);', 'h = a.port.h'],
    ['two streams', 'Tank a, b; Real h = inStream(a.port.h); equation connect(a.port, b.port);', 'h = b.port.h'],
    [
      'a port that only takes',
      'Tank a, b, c(port.m(min = 0)); Real h = inStream(a.port.h); equation connect(a.port, b.port); connect(a.port, c.port);',
      'h = b.port.h',
    ],
    [
      'actualStream',
      'Tank a, b; Real h = actualStream(a.port.h); equation connect(a.port, b.port);',
      'h = if a.port.m > 0.0 then b.port.h else a.port.h',
    ],
    ['a branch towards the root', 'Ground g; Link k; equation connect(g.f, k.r);', 'k.fromLeft = false'],
    [
      'the most urgent potential root',
      'Floating a(rank = 2), b(rank = 1); equation connect(a.f, b.f);',
      'b.isRoot = true',
    ],
    [
      'a loop is cut',
      'Ground g; Link k; equation connect(g.f, k.l); connect(g.f, k.r);',
      expect.stringMatching(/^0.0 = .*equalityConstraint/),
    ],
  ])('%s', (_, body, expected) => expect(equationsOf(PARTS + body)).toContainEqual(expected));
});

test.each([
  ['Part a; Tank b; equation connect(a.p, b.port);', /has no 'v'/],
  ['Source a, b; equation connect(a.y, b.y);', /two signal sources/],
  ['Link a, b; equation connect(a.r, b.l);', /connected to no root/],
  [
    'connector C Integer v; flow Real i; end C; C c; Pin p; equation connect(c, p);',
    /one is Integer and the other Real/,
  ],
  ['Part a; Real x = inStream(a.p.v);', /stream variable/],
])('refuses %s', (body, expected) => expect(errorsOf(PARTS + body)).toEqual([expect.stringMatching(expected)]));
