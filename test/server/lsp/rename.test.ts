import { expect, test } from 'vitest';
import { CIRCUITS, useEditor } from './editor';

const editor = useEditor({
  ...CIRCUITS,
  'workspace/Plant 1.0/package.mo': 'package Plant\n  constant Real g = 9.81;\nend Plant;',
  'workspace/Plant 1.0/package.order': 'g\r\nParts\r\n',
  'workspace/Plant 1.0/Parts/package.mo': 'within Plant;\npackage Parts\nend Parts;',
  'workspace/Plant 1.0/Parts/package.order': 'Tank\nTankFarm\n',
  'workspace/Plant 1.0/Parts/Tank.mo': 'within Plant.Parts;\nmodel Tank\n  parameter Real area = g;\nend Tank;',
  'workspace/Plant 1.0/Parts/TankFarm.mo': 'within Plant.Parts;\nmodel TankFarm\n  Tank tank(area = 2);\nend TankFarm;',
  'workspace/Use.mo':
    'model Use\n  import P = Plant.Parts;\n  P.Tank t;\n  Real area = t.area;\n' +
    '  annotation(Documentation(info = "modelica://Plant.Parts.Tank modelica://Plant.Parts.TankFarm"));\nend Use;',
});

/** The changed lines of each file, and the moves. */
async function rename(newName) {
  const outcome = {};
  for (const change of (await editor.ask('rename', { newName })).documentChanges) {
    const short = (uri) => editor.nameOf(uri).replace(/^workspace\/(Plant 1.0\/)?/, '');
    if (change.kind) outcome[`move ${short(change.oldUri)}`] = short(change.newUri);
    else {
      const lines = editor.edited(change.textDocument.uri, change.edits).split(/\r?\n/);
      outcome[short(change.textDocument.uri)] = lines
        .filter((line) => line.includes(newName))
        .map((line) => line.trim());
    }
  }
  return outcome;
}

test('a parameter is renamed in modifiers and references', async () => {
  editor.visit('workspace/Plant 1.0/Parts/Tank.mo', 'area');
  expect(await rename('A1')).toEqual({
    'Parts/Tank.mo': ['parameter Real A1 = g;'],
    'Parts/TankFarm.mo': ['Tank tank(A1 = 2);'],
    'Use.mo': ['Real area = t.A1;'],
  });
});

test('a class takes its file, package.order and links along', async () => {
  editor.visit('workspace/Use.mo', 'Tank t');
  expect(await rename('Vat')).toEqual({
    'Parts/Tank.mo': ['model Vat', 'end Vat;'],
    'Parts/TankFarm.mo': ['Vat tank(area = 2);'],
    'Parts/package.order': ['Vat'],
    'Use.mo': [
      'P.Vat t;',
      'annotation(Documentation(info = "modelica://Plant.Parts.Vat modelica://Plant.Parts.TankFarm"));',
    ],
    'move Parts/Tank.mo': 'Parts/Vat.mo',
  });
});

test('a package takes its folder and the within clauses along', async () => {
  editor.visit('workspace/Plant 1.0/Parts/package.mo', 'Parts');
  expect(await rename('Units')).toMatchObject({
    'Parts/Tank.mo': ['within Plant.Units;'],
    'package.order': ['Units'],
    'move Parts': 'Units',
  });
});

test("a library's folder keeps its version", async () => {
  editor.visit('workspace/Plant 1.0/package.mo', 'Plant');
  expect(await rename('Site')).toMatchObject({ 'Parts/package.mo': ['within Site;'], 'move Plant 1.0': 'Site 1.0' });
});

test('a constant is renamed in package.order', async () => {
  editor.visit('workspace/Plant 1.0/package.mo', 'g =');
  expect(await rename('gravity')).toMatchObject({
    'package.order': ['gravity'],
    'Parts/Tank.mo': ['parameter Real area = gravity;'],
  });
});

test.each([
  [
    'the name that an import gives',
    'import ‸C = Circuits; C.Pin p; Circuits.Pin n;',
    'import Z = Circuits; Z.Pin p; Circuits.Pin n;',
  ],
  [
    'redeclarations',
    'model A replaceable Real ‸c; end A; A a(redeclare Real c); Real y = a.c;',
    'model A replaceable Real Z; end A; A a(redeclare Real Z); Real y = a.Z;',
  ],
  ['inner and outer', 'model A outer Real w; end A; inner Real ‸w;', 'model A outer Real Z; end A; inner Real Z;'],
  ['one iterator', 'Real i; Real s = sum(‸i for i in 1:2) + i;', 'Real i; Real s = sum(Z for Z in 1:2) + i;'],
  ['a type that two names share', 'type ‸T = Real; T a, b;', 'type Z = Real; Z a, b;'],
  ['an enumeration literal', 'type E = enumeration(a, b); E e = E.‸a;', 'type E = enumeration(Z, b); E e = E.Z;'],
  ['in a broken file', 'Real ‸x = ; Real y = x', 'Real Z = ; Real y = Z'],
])('renames %s', async (_, body, expected) => {
  editor.open(`model M\n${body}\nend M;`);
  expect(await rename('Z')).toEqual({ 'M.mo': [expected] });
});

test.each([
  ['Circuits.‸Resistor r;', 'X', /declared in a library/],
  ['inner Circuits.Ground ‸world;', 'X', /by its name/],
  ['‸Real x;', 'X', /built in/],
  ['Real ‸x;', 'model', /reserved/],
  ['Real ‸x;', '2x', /no Modelica name/],
  ['Real ‸x, y;', 'y', /already a 'y' in M/],
  ['constant Real ‸c = 1; model A Real d = c; end A;', 'd', /already means something else in M.A/],
  ['Real ‸x = sin(1);', 'sin', /already means something else/],
])('refuses to rename %s to %s', async (body, newName, message) => {
  editor.open(`model M\n${body}\nend M;`);
  await expect(editor.ask('rename', { newName })).rejects.toThrow(message);
});

test('says beforehand what would be renamed', async () => {
  editor.open('model M Real sp‸eed; end M;');
  expect(editor.place(editor.uri, await editor.ask('prepareRename'))).toBe('M.mo:1 speed');
});
