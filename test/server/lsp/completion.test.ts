import { expect, test } from 'vitest';
import { useEditor } from './editor';

const editor = useEditor();
const PARTS =
  'Circuits.Resistor r; Circuits.Ground g; Circuits.Mass m; Circuits.Gain k1, k2; Circuits.Pin pin; Real x;\n';
const REPLACEABLE = `model A
  replaceable Circuits.TwoPin load annotation(choices(choice(redeclare Circuits.Resistor load "Ohmic")));
  Real fixedPart;
end A;\n`;

async function complete(text) {
  editor.open(text.includes('end M;') || text.startsWith('‸') ? text : `model M\n${text}\nend M;`);
  for (;;) {
    const { items, isIncomplete } = await editor.ask('completion');
    if (!isIncomplete) return items.sort((a, b) => (a.sortText < b.sortText ? -1 : 1));
  }
}
const labels = async (text) => (await complete(text)).map(({ label }) => label);

test.each([
  ['the public parts of a component', `${PARTS}equation\nx = r.‸`, 'G R mode n p v'],
  ['the parts of an array element', 'Circuits.Resistor r[2];\nReal y = r[1].p.‸', 'i v'],
  ['enumeration literals', 'Real y = Circuits.Mode.‸', 'off on'],
  ['modifiers, parameters first', 'Circuits.Resistor r(‸);', 'R mode n p v each final redeclare'],
  [
    'modifiers that are not yet given',
    'Circuits.Resistor r(R = 1, p(v(start = 0)), ‸',
    'mode n v each final redeclare',
  ],
  ['modifiers after a dot', 'Circuits.Resistor r(p.‸);', 'i v'],
  ['attributes', 'Boolean b(‸);', 'fixed quantity start each final'],
  ['replaceable elements', `${REPLACEABLE}A a(redeclare Circuits.Resistor ‸);`, 'load'],
  ['connectors and their owners', `${PARTS}equation\nconnect(‸`, 'g k1 k2 m pin r'],
  ['connectors of a component', `${PARTS}equation\nconnect(r.‸);`, 'n p'],
  ['compatible connectors', `${PARTS}equation\nconnect(r.p, ‸);`, 'g pin r'],
  ['no connector to itself', `${PARTS}equation\nconnect(r.p, r.‸);`, 'n'],
  ['no second output', `${PARTS}equation\nconnect(k1.y, k2.‸);`, 'u'],
  ['experiment settings', 'annotation(experiment(StopTime = 1, ‸));', 'Interval StartTime Tolerance'],
  [
    'graphics',
    'annotation(Icon(graphics = {Line(points = {{0, 0}}), ‸}));',
    'Bitmap Ellipse Line Polygon Rectangle Text',
  ],
  ['graphical enumerations', 'annotation(Icon(graphics = {Line(smooth = Smooth.‸)}));', 'Bezier None'],
  ['the operators of the connection graph', 'equation\nConnections.‸', 'branch isRoot potentialRoot root rooted'],
  ['the word after end', 'equation\nfor i in 1:2 loop\nend ‸', 'for'],
  ['nothing in a comment', '// r.‸', ''],
  ['nothing in a description', 'Real x "a.‸";', ''],
  ['nothing in a number', 'Real x = 1.‸', ''],
  ['nothing for a new name', 'Real ‸', ''],
])('offers %s', async (_, text, expected) => {
  expect((await labels(text)).join(' ')).toBe(expected);
});

test.each([
  ['classes of a package', 'Circuits.‸\nReal x;', ['Resistor', 'Pin'], ['boltzmann']],
  ['constants of a package', 'Real x = Circuits.bo‸', ['boltzmann', 'clip'], []],
  ['types and keywords', 'Real x;\n‸', ['Circuits', 'Real', 'parameter', 'equation'], ['x', 'sin']],
  ['top-level names in an import', 'model A end A;\nimport ‸', ['Circuits'], ['A', 'parameter']],
  [
    'names in an expression',
    'extends Circuits.Resistor;\nequation\nfor j in 1:2 loop\nv = ‸',
    ['j', 'R', 'hidden', 'sin', 'time'],
    ['parameter'],
  ],
  ['no iterator after its loop', 'equation\nfor j in 1:2 loop end for;\n0 = ‸', ['time'], ['j']],
  ['named arguments', 'Real y = Circuits.clip(1, ‸', ['top = '], []],
  ['protected elements of a base class', 'extends Circuits.Resistor(‸', ['R', 'hidden'], ['G']],
  ['the base of a short class', 'connector C = input ‸', ['Real'], ['sin']],
  ['modifiers of a short class', 'model A = Circuits.Resistor(‸', ['R'], []],
  ['classes after redeclare', `${REPLACEABLE}A a(redeclare Circuits.‸`, ['Resistor'], []],
  ['modifiers of a redeclared component', `${REPLACEABLE}A a(redeclare Circuits.Resistor load(‸`, ['R'], []],
  ['annotations of a component', 'Real x annotation(‸);', ['Dialog'], ['experiment']],
  ['annotations of a class', 'Real x;\nannotation(‸);', ['experiment'], ['Dialog']],
  ['units', 'Real x(unit = "‸");', ['V', 'Ohm'], ['x']],
  [
    'names after a nested class',
    'model A Real hidden; equation hidden = 1; end A;\nReal x;\nReal y = ‸',
    ['x'],
    ['hidden'],
  ],
])('offers %s', async (_, text, present, absent) => {
  const offered = await labels(text);
  expect(offered).toEqual(expect.arrayContaining(present));
  expect(offered.filter((label) => absent.includes(label))).toEqual([]);
});

test.each([
  ['Circuits.Resistor r(R = ‸);', ['50', '600']],
  ['Circuits.Resistor r(mode = ‸);', ['Circuits.Mode.off', 'Circuits.Mode.on']],
  [
    'partial package Gas end Gas; partial package Ideal extends Gas; end Ideal; package Air = Gas2; package Gas2 extends Ideal; end Gas2;\n' +
      'package Steel end Steel; model A replaceable package Medium = Gas; end A;\nA a(redeclare package Medium = ‸);',
    ['M.Air', 'M.Gas2', 'A'],
  ],
  [`${REPLACEABLE}A a(‸);`, ['redeclare Circuits.Resistor load']],
])('puts the choices first in %s', async (text, expected) => {
  expect((await labels(text)).slice(0, expected.length)).toEqual(expected);
});

test('replaces only the last symbol of a unit', async () => {
  const { textEdit } = (await complete('Real x(unit = "m/mi‸");')).find(({ label }) => label === 'min');
  expect(editor.edited(editor.uri, [textEdit])).toContain('"m/min"');
});

test('offers a model named after the file', async () => {
  const snippet = (await complete('‸')).find(
    ({ label, insertTextFormat }) => label === 'model' && insertTextFormat === 2,
  );
  expect(snippet.textEdit.newText).toMatch(/^model \$\{1:M\}/);
});
