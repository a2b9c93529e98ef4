import { describe, expect, test } from 'vitest';
import { balanceBreakdown } from '../../../language/check/check-class';
import { equationStructureOf } from '../../../server/project/analyze';
import { applyFix, checkText, expectMarks, FILE, projectWith } from '../../support/check-text';

const PARTS = `package Parts
  connector Pin Real v; flow Real i; end Pin;
  connector In = input Real;
  connector Out = output Real;
  partial model TwoPin Pin p, n; Real v = p.v - n.v; Real i = p.i; equation p.i + n.i = 0; end TwoPin;
  model Resistor extends TwoPin; parameter Real R = 1; equation v = R*i; end Resistor;
  model Battery extends TwoPin; equation v = 12; end Battery;
  model Pump extends TwoPin; equation i = 1; end Pump;
  model Broken extends TwoPin; end Broken;
  model Ground Pin p; equation p.v = 0; end Ground;
  block Gain In u; Out y; equation y = 2*u; end Gain;
  block Source Out y = time; end Source;
  model Driven input Real u; Real y = 2*u; end Driven;
  record Angle
    Real c, s;
    function equalityConstraint input Angle a, b; output Real r[1]; algorithm r := {a.c*b.s - a.s*b.c}; end equalityConstraint;
  end Angle;
  connector Frame Angle R; flow Real t; end Frame;
  model Rod Frame a, b; equation Connections.branch(a.R, b.R); b.R = a.R; a.t + b.t = 0; end Rod;
  expandable connector Bus end Bus;
end Parts;`;
const options = { files: { '/libraries/Parts.mo': PARTS } };
const model = (body: string, mark = '') => `model Test ${mark && `//! ${mark}`}\n  import Parts.*;\n${body}\nend Test;`;

describe('local counts', () => {
  test.each([
    ['flows come from the connections', 'extends TwoPin; equation v = 3*i;', '6 equations, 6 unknowns'],
    ['inputs are given', 'In u; input Real w; input Real bound = 1; Real y = u + w;', '4 equations, 4 unknowns'],
    [
      'a component brings its inputs',
      'Gain g; Source s; equation connect(s.y, g.u);',
      '1 equation, 1 unknown (flattened: 3 equations, 3 unknowns)',
    ],
    [
      'a modifier gives an input',
      'Driven d(u = time); Source s(y = 1);',
      '0 equations, 0 unknowns (flattened: 3 equations, 3 unknowns)',
    ],
    [
      'an input may follow from an output',
      'Gain g; equation g.y = time;',
      '1 equation, 1 unknown (flattened: 2 equations, 2 unknowns)',
    ],
    [
      'a partial component counts as balanced',
      'replaceable TwoPin t; Pin p; equation connect(p, t.p);',
      '4 equations, 4 unknowns',
    ],
    ['a protected connector has no flow', 'protected Pin p; equation p.v = 1;', '2 equations, 2 unknowns'],
    ['an outer variable is known', 'outer Real level; Real y = level;', '2 equations, 2 unknowns'],
    ['a branch between overdetermined connectors', 'extends Rod;', '6 equations, 6 unknowns'],
    ['a root', 'Frame a; equation Connections.root(a.R); a.R = Angle(1, 0);', '3 equations, 3 unknowns'],
    [
      'components with overdetermined connectors',
      'Frame a; Rod r, q; equation connect(a, r.a); connect(r.b, q.a);',
      '7 equations, 7 unknowns',
    ],
  ])('%s', (_name, body, lens) => {
    expect(expectMarks(model(body), options).lenses.Test).toBe(lens);
  });

  test.each([
    ['In u; Gain g; equation connect(u, g.u); if cardinality(u) < 2 then u = 0; end if;', /not counted: .*connected/],
    ['parameter Integer n; Real x[n];', /not counted: .*'n'/],
    ['Bus bus; Gain g; equation connect(bus.signal, g.u);', /not counted: .*expandable/],
  ])('what cannot be counted gets no error: %s', (body, lens) => {
    expect(expectMarks(model(body), options).lenses.Test).toMatch(lens);
  });

  test('an overdetermined type of any size', () => {
    expectMarks(`model Test
      type Phase extends Real; function equalityConstraint input Phase a[:], b[:]; output Real r[0]; algorithm end equalityConstraint; end Phase;
      connector Plug Phase phase[2]; end Plug;
      Plug p, n;
    equation
      Connections.branch(p.phase, n.phase);
      n.phase = p.phase;
    end Test;`);
  });

  test('the states of a state machine share their outputs', () => {
    expectMarks(`model Test
      inner Integer v(start = 0);
      block Up outer output Integer v; equation v = previous(v) + 1; end Up;
      Up a, b;
    equation
      initialState(a);
      transition(a, b, v > 3, immediate = false);
    end Test;`);
  });

  test('a partial class shows its counts', () => {
    expect(expectMarks('partial model Test Real x, y; equation x = y; end Test;').lenses.Test).toBe(
      '1 equation, 2 unknowns',
    );
  });

  test('a connector needs a flow for each potential', () => {
    expectMarks('connector Test //! unbalanced-connector\n Real v, w; flow Real i; input Real u; end Test;');
    expectMarks('connector Test Parts.Angle R; flow Real t; stream Real h; end Test;', options);
  });

  test('the breakdown adds up, and links each entry', () => {
    const text = model('Pin p; In u; Resistor r; Real x = u; equation connect(p, r.p);');
    const project = projectWith(text, options);
    const scope = project.findModel({ file: FILE });
    const { unknowns, equations } = balanceBreakdown(project.contextFor(FILE), scope);
    const rows = (entries: typeof unknowns) =>
      entries.map(({ label, count, range }) => [label, count, text.slice(range!.start, range!.end)]);
    expect(rows(unknowns)).toEqual([
      ['p', 2, 'p'],
      ['u', 1, 'u'],
      ['flows of r', 2, 'r'],
      ['x', 1, 'x'],
    ]);
    expect(equations.reduce((sum, { count }) => sum + count, 0)).toBe(6);
    expect(rows(equations)).toContainEqual(['connect(p, r.p)', 2, 'connect(p, r.p)']);
  });
});

describe('too many equations', () => {
  test.each([
    ['a constant before the others', 'Real a, b;\nequation\na = 1; //! overdetermined\na = b + time;\nb = sin(time);'],
    ['a literal before a parameter', 'parameter Real k = 1; Real a;\nequation\na = 1; //! overdetermined\na = k;'],
    ['the later of equals', 'Real a;\nequation\na = time;\na = 2*time; //! overdetermined'],
    ['a state', 'Real x;\nequation\nx = 1; //! overdetermined\nder(x) = -x;'],
    ['no part of an array equation', 'Real x[2];\nequation\nx[1] = time; //! overdetermined\nx = {1, 2};'],
    [
      'a loop that is one pass too long',
      'Real x[3];\nequation\nfor i in 1:4 loop\nx[min(i, 3)] = i; //! overdetermined\nend for;',
    ],
    ['two faults', 'Real a = time, b = time;\nequation\na = 1; //! overdetermined\nb = 1; //! overdetermined'],
    ['an equation on parameters', 'parameter Real k = 1;\nequation\nk = 2; //! overdetermined'],
    ['the own equation before an inherited one', 'extends Battery;\nequation\nv = time; //! overdetermined'],
    [
      'a variable of a component',
      'Resistor r; Battery b; Ground g;\nequation\nr.i = 3; //! overdetermined\nconnect(r.p, b.p); connect(r.n, b.n); connect(g.p, b.n);',
    ],
    [
      'a modifier for a variable that has its equation',
      'Source s;\nGain g(y = 1); //! overdetermined\nequation connect(s.y, g.u);',
    ],
  ])('%s', (_name, body) => void expectMarks(model(body, 'unbalanced'), options));

  test('the other candidates are related, and the fix repairs the model', () => {
    const text = model('Real a, b, c = time;\nequation\n  a = sin(time);\n  b = 2*a;\n  b = 1; // stray');
    const { message, related, fixes } = checkText(text, options).first('overdetermined');
    expect(message).toBe("'b = 1' is one equation too many: 'b' is determined without it.");
    expect(related!.map(({ range }) => text.slice(range.start, range.end))).toEqual(['b = 2*a', 'a = sin(time)']);
    expect(applyFix(text, fixes![0])).toBe(model('Real a, b, c = time;\nequation\n  a = sin(time);\n  b = 2*a;'));
  });

  test('a binding can be removed', () => {
    const text = model('Real a(start = 1) = 3 "text"; equation a = time;');
    expect(applyFix(text, checkText(text, options).first('overdetermined').fixes![0])).toContain(
      'Real a(start = 1) "text";',
    );
  });

  test('a connect with flows is never offered', () => {
    const text = model('Ground a, b; Real x = 1; equation connect(a.p, b.p); x = time;');
    const { diagnostics } = checkText(text, options);
    const places = diagnostics
      .flatMap((each) => [each, ...(each.related ?? [])])
      .filter(({ range }) => range!.file === FILE);
    expect(places.length).toBeGreaterThan(1);
    expect(places.map(({ range }) => text.slice(range!.start, range!.end))).not.toContain('connect(a.p, b.p)');
  });
});

describe('too few equations', () => {
  test.each([
    ['an unused variable', 'Real a = time;\nReal b; //! underdetermined', "No equation determines 'b'."],
    [
      'the variable that nothing defines',
      'Real x;\nReal u; //! underdetermined\nReal y;\nequation der(x) = u; y = x;',
      "No equation is left to determine 'u'.",
    ],
    [
      'an open input',
      'Gain a; //! underdetermined\nGain b; equation connect(a.y, b.u);',
      "The input 'a.u' is not connected.",
    ],
    ['an input without a value', 'Driven d; //! underdetermined', "The input 'd.u' is given no value."],
    ['an inherited variable', 'extends TwoPin; //! underdetermined', 'No equation is left'],
    ['one element', 'Real x[3]; //! underdetermined\nequation x[1] = 1; x[3] = 1;', "'x[2]'"],
    ['a variable that is only read', 'Boolean b; //! underdetermined\nReal y = if pre(b) then 1 else 2;', "'b'"],
    [
      'a faulty component of a library',
      'Broken b; //! underdetermined\nBattery s; Ground g; equation connect(b.p, s.p); connect(b.n, s.n); connect(g.p, s.n);',
      "'b.",
    ],
  ])('%s', (_name, body, words) => {
    expect(expectMarks(model(body, 'unbalanced'), options).first('underdetermined').message).toContain(words);
  });

  test.each([
    ['Real b;', 0, 'parameter Real b;'],
    ['Real b;', 1, 'input Real b;'],
    ['Real a = 1, b "text", c = 2;', 1, 'Real a = 1; input Real b "text"; Real c = 2;'],
  ])('a fix changes %s', (declaration, fix, fixed) => {
    const text = model(declaration);
    expect(applyFix(text, checkText(text, options).first('underdetermined').fixes![fix])).toBe(model(fixed));
  });
});

describe('equal counts', () => {
  test('both faults are named', () => {
    expectMarks(model('Real a;\nReal b; //! underdetermined\nequation\na = time;\na = 1; //! overdetermined'), options);
  });

  test('a block that gives one output twice and another never', () => {
    expectMarks(
      model('In u; Out y;\nOut z; //! underdetermined\nequation\ny = 2*u;\ny = 1; //! overdetermined'),
      options,
    );
  });

  test('a block that is meant to be inverted', () => {
    expectMarks(model('In u, w; Out y, z; equation u = w; y = z;'), options);
  });

  test('a source that has no ports yet', () => {
    expectMarks(model('parameter Integer n = 0; Pin p[n]; Real v; equation sum(p.i) = 1; p.v = fill(v, n);'), options);
  });

  test('a circuit without a ground is singular', () => {
    const { first } = expectMarks(
      model('Resistor r; Battery b; equation connect(r.p, b.p); connect(r.n, b.n);', 'singular'),
      options,
    );
    expect(first('singular').message).toContain('ground');
  });

  test.each([
    [
      'Battery a, b; Ground g; equation connect(a.p, b.p); connect(a.n, b.n); connect(a.n, g.p);',
      /'a' and 'b' .* in parallel/,
    ],
    [
      'Pump a, b; Ground g; equation connect(a.n, b.p); connect(b.n, a.p); connect(a.p, g.p);',
      /'a' and 'b' .* in series/,
    ],
    ['Resistor r;', /'r.p' and 'r.n' are not connected/],
  ])('sound components that do not fit together are singular: %s', (body, message) => {
    expect(expectMarks(model(body, 'singular'), options).first('singular').message).toMatch(message);
  });

  test('a syntax error brings no complaint about the count', () => {
    expect(
      checkText('model Test Real a, b; equation a = 1; b = = 2 3; end Test;').marks.filter(
        (mark) => !mark.endsWith('syntax'),
      ),
    ).toEqual([]);
  });
});

test('the structure of a faulty model is block-triangular, with its faults', () => {
  const project = projectWith(
    'model Test Real a, b, c, d, e; equation c + d = a; c - d = 1; a = time; b = 1; b = time; end Test;',
  );
  const { rows, columns, loops } = equationStructureOf(project, project.findModel({ file: FILE }));
  expect(loops).toEqual([{ start: 1, size: 2 }]);
  expect(columns.map(({ label, fault }) => fault && `${label} ${fault}`).filter(Boolean)).toEqual([
    'b overdetermined',
    'e underdetermined',
  ]);
  rows.slice(0, 4).forEach((row, position) => expect(row.columns).toContain(position));
});
