import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CIRCUITS, useEditor } from './editor';

const editor = useEditor({
  ...CIRCUITS,
  'workspace/P/package.mo': 'package P\nend P;',
  'workspace/P/package.order': 'A\nA\n',
  'workspace/P/A.mo': 'within P;\nmodel A\nend A;',
  'workspace/Decay.mo':
    'model Decay\n  parameter Real k = 1;\n  Real x(start = 1, fixed = true);\nequation\n  der(x) = -k*x;\nend Decay;',
  'workspace/nested/deeper/Tools/package.mo': 'package Tools\n  model Valve end Valve;\nend Tools;',
});
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };
const lenses = async () => (await editor.ask('codeLens')).map(({ command }) => command.title);
const has = (code) => (diagnostics) => diagnostics.some((each) => each.code === code);
const isClean = (diagnostics) => diagnostics.length === 0;
const actions = () => editor.ask('codeAction', { range: WHOLE, context: { diagnostics: [] } });

test('lenses and diagnostics follow unsaved edits', async () => {
  editor.open('model M\n  Real x, y;\nequation\n  x = 1;\n  y = 2;\nend M;');
  expect(await lenses()).toEqual(['2 equations, 2 unknowns', 'Simulate']);
  editor.replace('y = 2;', '');
  expect(await lenses()).toEqual(['1 equation, 2 unknowns', 'Simulate']);
  const unbalanced = (await editor.diagnostics(has('unbalanced'))).find(({ code }) => code === 'unbalanced');
  expect(editor.place(editor.uri, unbalanced.range)).toBe('M.mo:1 M');
  editor.replace('x = 1;', 'x = 1; y = x;');
  expect(await editor.diagnostics()).toEqual([]);
});

test('a lens names its class, and a partial class cannot be simulated', async () => {
  editor.open('within P;\npackage Q\n  partial model A Real x; end A;\nend Q;', 'workspace/P/Q.mo');
  expect((await editor.ask('codeLens')).map(({ command }) => command)).toEqual([
    {
      title: '0 equations, 1 unknown',
      command: 'acausal.showBalance',
      arguments: [{ name: 'P.Q.A', uri: editor.uri }],
    },
  ]);
});

test('an edit in one document is noticed in another that uses it', async () => {
  const user = editor.open('model M\n  Decay d(k = 2);\nend M;').file;
  await editor.diagnostics(isClean);
  editor.visit('workspace/Decay.mo').replace('k = 1;', 'rate = 1;');
  expect((await editor.client.diagnostics(user, (found) => found.length > 0))[0].message).toContain("'k'");
});

test('files that come and go on disk are noticed', async () => {
  editor.open('model M\n  Circuits.Later later;\nend M;');
  await editor.diagnostics(has('unresolved-name'));
  editor.write('libraries/Circuits/Later.mo', 'within Circuits;\nmodel Later end Later;');
  editor.reportChange('libraries/Circuits/Later.mo', 1);
  await editor.diagnostics(isClean);
  await editor.client.message('acausal/librariesChanged');
  editor.client.received = [];
  rmSync(editor.path('libraries/Circuits/Later.mo'));
  editor.reportChange('libraries/Circuits/Later.mo', 3);
  expect(await editor.diagnostics(has('unresolved-name'))).toHaveLength(1);
});

test('the folders of libraries are watched', async () => {
  editor.client.notify('workspace/didChangeConfiguration', { settings: editor.settings });
  const { registrations } = await editor.client.message('client/registerCapability');
  expect(
    registrations[0].registerOptions.watchers.map(
      ({ globPattern }) => globPattern.baseUri && editor.nameOf(globPattern.baseUri),
    ),
  ).toContain('libraries');
});

test('a library below the workspace folder is found', async () => {
  expect(await editor.open('model M\n  Tools.Valve valve;\nend M;').diagnostics()).toEqual([]);
});

test('closing a document clears its diagnostics', async () => {
  await editor.open('model M\n  Real x = ;\nend M;').diagnostics(has('syntax'));
  editor.client.close(editor.file);
  expect(await editor.diagnostics()).toEqual([]);
});

test('an untidy package.order is marked', async () => {
  editor.visit('workspace/P/package.mo');
  const [found] = await editor.client.diagnostics(editor.path('workspace/P/package.order'), has('package-order'));
  expect(found).toMatchObject({ severity: 2, range: { start: { line: 1 } } });
});

test('a change of settings checks again', async () => {
  editor.open('model M\n  Real s(unit = "m") = 1;\n  Real t(unit = "s") = s;\nend M;');
  await editor.diagnostics(has('unit-mismatch'));
  editor.client.notify('workspace/didChangeConfiguration', { settings: { ...editor.settings, units: 'off' } });
  expect(await editor.diagnostics(isClean)).toEqual([]);
  editor.client.notify('workspace/didChangeConfiguration', { settings: { units: 'warn' } });
});

test('inlay hints show evaluated parameters and inferred units', async () => {
  editor.open(
    'model M\n  parameter Real a = 2;\n  parameter Real b(unit = "m") = 3*a;\n  Real s(unit = "m") = b;\n  Real v = der(s);\nend M;',
  );
  expect(
    (await editor.ask('inlayHint', { range: WHOLE })).map(({ position, label }) => `${position.line + 1} ${label}`),
  ).toEqual(expect.arrayContaining(['3 = 6 m', '5 [m/s]']));
});

describe('quick fixes', () => {
  test.each([
    ['a misspelled name', 'model M\n  Circuits.Resistr r;\nend M;', "Change to 'Resistor'", 'Circuits.Resistor r;'],
    [
      'a missing import',
      'model M "A" // note\n  Valve v;\nend M;',
      "Add 'import Tools.Valve;'",
      '// note\n  import Tools.Valve;\n  Valve v;',
    ],
    ['a mismatched end', 'model M\nend N;', "Change to 'M'", 'end M;'],
    ['a missing semicolon', 'model M\n  Real x = 1\nend M;', "Insert ';'", 'x = 1;'],
    ['a Modelica 2 form', 'model M\n  parameter Real p := 1;\nend M;', "Change to '='", 'p = 1;'],
    ['a wrong within', 'within Other;\nmodel M\nend M;', "Write 'within P;'", 'within P;\nmodel', 'workspace/P/M.mo'],
    [
      'a surplus equation',
      'model M\n  Real x;\nequation\n  x = time;\n  x = 1;\nend M;',
      'Remove',
      'x = time;\nend M;',
    ],
  ])('mend %s', async (_, text, title, expected, file?) => {
    editor.open(text, file);
    const action = (await actions()).find((each) => each.title.startsWith(title));
    expect(editor.edited(editor.uri, action.edit.changes[editor.uri])).toContain(expected);
  });

  test('mend a name that the library has moved', async () => {
    editor.open(
      'package Modelica package Units package SI type Time = Real; end SI; end Units; end Modelica;\nmodel M Modelica.SIunits.Time t = 1; end M;',
    );
    const [{ edit }] = await actions();
    expect(editor.edited(editor.uri, edit.changes[editor.uri])).toContain('Modelica.Units.SI.Time t');
  });

  test('offer to install a missing standard library, once', async () => {
    editor.open(
      'model M\n  Modelica.Blocks.Math.Gain a;\n  Modelica.Blocks.Math.Gain b;\n  model N Modelica.Units.SI.Time t; end N;\nend M;',
    );
    expect((await actions()).map(({ command }) => command)).toEqual([
      { title: 'Install Modelica Standard Library', command: 'acausal.installStandardLibrary' },
    ]);
  });
});

test.each([
  ['a huge array', 'Real x[2000000000];'],
  ['a class that contains itself', 'M m;'],
  ['an endless loop', 'function f output Integer n = 0; algorithm while true loop end while; end f; Real x[f()];'],
  ['deep brackets', `Real x = ${'('.repeat(100_000)}1${')'.repeat(100_000)};`],
])('%s is a limit, and the server goes on', async (_, body) => {
  editor.open(`model ‸M\n${body}\nend M;`);
  await editor.diagnostics((found) => found.some(({ code }) => code === 'limit' || code === 'cyclic'));
  expect((await editor.ask('hover')).contents.value).toContain('model M');
});

test('a study file gets diagnostics and a lens, and no Modelica features', async () => {
  editor.open(
    '{ "kind": "sweep", ‸"file": "Decay.mo", "grid": { "kk": [1] }, "outputs": ["x"] }',
    'workspace/a.study.json',
  );
  const [found] = await editor.diagnostics();
  expect(editor.document(editor.uri).getText(found.range)).toContain('kk');
  expect(await lenses()).toEqual(['Run Study']);
  expect(await editor.ask('hover')).toBeNull();
});
