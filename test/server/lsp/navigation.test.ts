import { describe, expect, test } from 'vitest';
import { CIRCUITS, useEditor } from './editor';

const editor = useEditor({
  ...CIRCUITS,
  'workspace/Heater.mo': 'model Heater\n  extends Circuits.Resistor(R = 5);\nend Heater;',
});
const model = (body) => `model M\n${body}\nend M;`;
const targets = async (method) =>
  (await editor.ask(method)).map((link) => editor.place(link.targetUri, link.targetSelectionRange));

describe('definition', () => {
  test.each([
    ['a library class', 'Circuits.‸Resistor r;', 'Resistor.mo:2 Resistor'],
    ['an inherited component', 'extends Circuits.Resistor;\nReal y = ‸v;', 'package.mo:13 v'],
    ['a modifier', 'Circuits.Resistor r(‸R = 1);', 'Resistor.mo:4 R'],
    ['a nested modifier', 'Circuits.Resistor r(p(‸v(start = 1)));', 'package.mo:6 v'],
    ['a modifier of a base class', 'extends Circuits.Resistor(‸R = 1);', 'Resistor.mo:4 R'],
    ['a value in a modifier', 'parameter Real R = 1;\nCircuits.Resistor r(R = ‸R);', 'M.mo:2 R'],
    ['a renaming import', 'import C = Circuits;\nC.‸Ground g;', 'package.mo:18 Ground'],
    ['a wildcard import', 'import Circuits.*;\nReal x = ‸boltzmann;', 'package.mo:5 boltzmann'],
    ['an import list', 'import Circuits.{Ground, ‸Mass};', 'package.mo:19 Mass'],
    ['a connector', 'Circuits.Resistor r[2];\nequation\nconnect(r[1].‸p, r[2].n);', 'package.mo:11 p'],
    ['a named argument', 'Real x = Circuits.clip(1, ‸top = 2);', 'package.mo:23 top'],
    ['an enumeration literal', 'Circuits.Mode m = Circuits.Mode.‸off;', 'package.mo:4 off'],
    ['an iterator that hides a variable', 'Real i;\nReal x[2] = {‸i for i in 1:2};', 'M.mo:3 i'],
    ['a name in an annotation', 'parameter Boolean b;\nReal x annotation(Dialog(enable = ‸b));', 'M.mo:2 b'],
    [
      'a member that a redeclaration brings',
      'model A replaceable Circuits.TwoPin c; end A;\nA a(redeclare Circuits.Resistor c);\nReal x = a.c.‸R;',
      'Resistor.mo:4 R',
    ],
    ['the original of a redeclaration', 'model A replaceable Real c; end A;\nA a(redeclare Real ‸c);', 'M.mo:2 c'],
    [
      'a constant of a redeclared package',
      'package P constant Real k = 1; end P;\npackage Q constant Real k = 2; end Q;\n' +
        'model A replaceable package Medium = P; end A;\nextends A(redeclare package Medium = Q);\nReal x = Medium.‸k;',
      'M.mo:3 k',
    ],
    ['a name after a syntax error', 'Real a = (1 + ;\nCircuits.Resistor r\nReal x = r.‸R;', 'Resistor.mo:4 R'],
  ])('finds %s', async (_, body, expected) => {
    editor.open(model(body));
    expect(await targets('definition')).toEqual([expected]);
  });

  test.each(['‸Real x;', 'Real x = ‸unknown;', 'Real x = ‸sin(1);', '// ‸M'])('finds nothing in %s', async (body) => {
    editor.open(model(body));
    expect(await targets('definition')).toEqual([]);
  });

  test('follows a within clause, and works in an untitled document', async () => {
    editor.open('within ‸Circuits;\nmodel X end X;', 'untitled:Untitled-1');
    expect(await targets('definition')).toEqual(['package.mo:1 Circuits']);
  });

  test('finds the type of a component', async () => {
    editor.open(model('Circuits.Resistor r;\nReal x = r.‸p.v;'));
    expect(await targets('typeDefinition')).toEqual(['package.mo:6 Pin']);
  });
});

test('references are found in closed files, and not in names that only look the same', async () => {
  editor.open(model('Real R;\nCircuits.Resistor r(‸R = R);\nReal x = r.R;'));
  const places = async (includeDeclaration) =>
    (await editor.ask('references', { context: { includeDeclaration } })).map(({ uri, range }) =>
      editor.place(uri, range),
    );
  expect(await places(false)).toEqual(['M.mo:3 R', 'M.mo:4 R', 'Heater.mo:2 R']);
  expect(await places(true)).toContain('Resistor.mo:4 R');
});

test('highlights tell the declaration from the uses', async () => {
  editor.open(model('Real x, y;\nequation\n‸x = y;\nder(x) = 1;'));
  expect((await editor.ask('documentHighlight')).map(({ range, kind }) => [range.start.line, kind])).toEqual([
    [1, 3],
    [3, 2],
    [4, 2],
  ]);
});

test('the type hierarchy leads up and down, through the workspace', async () => {
  editor.open(model('Circuits.‸Resistor r;'));
  const [item] = await editor.ask('prepareTypeHierarchy');
  const related = async (direction) =>
    (await editor.client.request(`typeHierarchy/${direction}`, { item })).map(({ detail }) => detail);
  expect(await related('supertypes')).toEqual(['Circuits.TwoPin']);
  expect(await related('subtypes')).toEqual(['Heater']);
});

describe('hover', () => {
  const hover = async (body) => (await editor.open(model(body)).ask('hover')).contents.value;

  test('shows the declaration, description, unit and modified value', async () => {
    expect(await hover('Circuits.Resistor r(R = 2*21);\nReal x = r.‸R;')).toBe(
      '```modelica\nparameter Real R = 2*21\n```\n\nResistance\n\nUnit: Ohm  \nValue: 42 Ohm  \nDeclared in Circuits.Resistor',
    );
  });

  test('renders documentation', async () => {
    expect(await hover('Circuits.‸Resistor r;')).toContain("Follows **Ohm's** law.\n\n```text\nv = R*i\n```");
  });

  test('shows the inputs of a function, and explains what is built in', async () => {
    expect(await hover('Real x = Circuits.‸clip(1);')).toContain('input Real top = 1;');
    editor.client.close(editor.file);
    expect(await hover('Real x = ‸atan2(1, 2);')).toContain('atan2(y, x)');
  });

  test("keeps a model's text from becoming links or HTML", async () => {
    const info = '<html><script>go()</script>[a](command:x) &lt;img src=x&gt; <pre>```\n![b](http://x)</pre></html>';
    const text = await hover(`model ‸A "[a](command:x) <b>" annotation(Documentation(info = "${info}")); end A;`);
    expect(text).not.toMatch(/go\(\)|[^\\]\[a\]|[^\\]</);
    expect(text).toContain('````text\n```\n![b](http://x)\n````');
  });

  test('answers although the value never ends', async () => {
    const endless = 'function f output Real y = 0; algorithm while true loop y := y + 1; end while; end f;';
    expect(await hover(`${endless}\nconstant Real ‸c = f();`)).toContain('constant Real c = f()');
  });

  test('shows an inferred unit', async () => {
    editor.open(model('Real s(unit = "m") = 1;\nReal ‸v;\nequation\nv = der(s);'));
    await editor.ask('inlayHint', { range: { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } } });
    expect((await editor.ask('hover')).contents.value).toMatch(/Inferred unit: m\/s/);
  });
});

describe('signature help', () => {
  test.each([
    ['Real x = Circuits.clip(‸', 'Real x'],
    ['Real x = Circuits.clip(sin({1, 2}), 2‸);', 'Real top = 1'],
    ['Real x = Circuits.clip(top = ‸', 'Real top = 1'],
    ['equation\nx = 1 + atan2(a[1, 2], ‸', 'x'],
  ])('in %s', async (body, active) => {
    const {
      signatures: [signature],
      activeParameter,
    } = await editor.open(model(body)).ask('signatureHelp');
    expect(signature.label.slice(...signature.parameters[activeParameter].label)).toBe(active);
  });
});
