import { describe, expect, test } from 'vitest';
import { CIRCUITS, useEditor } from './editor';

const PIXEL = Buffer.from('89504e470d0a1a0a', 'hex');
const editor = useEditor({
  ...CIRCUITS,
  'secret.png': PIXEL,
  'workspace/Shop/package.mo':
    'package Shop "A shop"\n  model Inline end Inline;\nprotected\n  model Hidden end Hidden;\nend Shop;',
  'workspace/Shop/package.order': 'Run\nInline\nBroken\n',
  'workspace/Shop/Broken.mo': 'within Shop;\nmodel Broken\n  Real x = ;\nend Broken;',
  'workspace/Shop/Resources/a b.png': PIXEL,
  'workspace/Shop/Run.mo': `within Shop;
model Run "Runs <fast>"
  parameter Real k(unit = "1/s") = 2 "Rate";
  Real x(start = 1, fixed = true);
equation
  der(x) = -k*x;
  annotation(experiment(StopTime = 2), Documentation(info = "<html>
<p onclick=\\"go()\\">See <a href=\\"modelica://Shop.Inline#top\\">this</a> <a href=\\"javascript:go()\\">that</a>.</p>
<script>go()</script><img src=\\"modelica://Shop/Resources/a%20b.png\\"><img src=\\"modelica://Shop/../../secret.png\\">
</html>"));
end Run;`,
});
const request = (name, params) => editor.client.request(`acausal/${name}`, params);

test('the outline nests classes, components and literals, despite a syntax error', async () => {
  editor.open(
    'package P\n  type E = enumeration(a);\n  model A\n    parameter Real k = ;\n    Real x[2];\n  end A;\nend P;',
  );
  const shown = (symbols) =>
    symbols.map(({ name, children }) => (children?.length ? `${name}(${shown(children)})` : name)).join(' ');
  expect(shown(await editor.ask('documentSymbol'))).toBe('P(E(a) A(k x))');
});

test('workspace symbols match loosely, the closest first', async () => {
  editor.open('model Inl\n  annotation(uses(Circuits));\nend Inl;');
  const found = async (query) =>
    (await editor.client.request('workspace/symbol', { query })).map(
      ({ containerName, name }) => `${containerName}.${name}`,
    );
  expect(await found('inl')).toEqual(['.Inl', 'Shop.Inline']);
  expect(await found('circ.twop')).toEqual(['Circuits.TwoPin']);
});

test('semantic tokens tell kinds of names apart', async () => {
  editor.open(
    'model M\n  parameter Circuits.Mode m = Circuits.Mode.on;\n  Circuits.Pin p;\nequation\n  der(p.v) = Circuits.clip(time);\nend M;',
  );
  const { data } = await editor.ask('semanticTokens/full');
  const { tokenTypes } = editor.capabilities.semanticTokensProvider.legend;
  expect(
    data
      .filter((_, at) => at % 5 === 3)
      .map((type) => tokenTypes[type])
      .join(' '),
  ).toBe(
    'class namespace enum parameter namespace enum enumMember namespace interface variable variable property namespace function variable class',
  );
});

test('folding covers classes, sections, branches, comments and annotations', async () => {
  editor.open(`model M
  // One
  // Two
  Real x
    annotation(Placement());
equation
  if true then
    x = 1;
  else
    x = 2;
  end if;
  annotation(Documentation(
    info = ""));
end M;`);
  expect((await editor.ask('foldingRange')).map(({ startLine, endLine }) => `${startLine}-${endLine}`).join(' ')).toBe(
    '0-12 1-2 3-4 5-12 6-7 8-9 11-12',
  );
  expect(await request('annotationLines', { uri: editor.uri })).toEqual([3]);
});

test('formatting works on a document and on a range', async () => {
  editor.open('model M\nReal x=1;\nReal y=2;\nend M;');
  const options = { tabSize: 4, insertSpaces: true };
  expect(editor.edited(editor.uri, await editor.ask('formatting', { options }))).toBe(
    'model M\n    Real x = 1;\n    Real y = 2;\nend M;\n',
  );
  const range = { start: { line: 2, character: 0 }, end: { line: 2, character: 9 } };
  expect(editor.edited(editor.uri, await editor.ask('rangeFormatting', { options, range }))).toBe(
    'model M\nReal x=1;\n    Real y = 2;\nend M;',
  );
});

describe('custom requests', () => {
  test('the library tree lists libraries, then classes in their order', async () => {
    const top = await request('libraryChildren', {});
    expect(top).toMatchObject([{ name: 'Circuits' }, { name: 'Shop', description: 'A shop', hasChildren: true }]);
    expect(await request('libraryChildren', { parent: top[1] })).toMatchObject([
      { name: 'Shop.Run', canSimulate: true, isExample: true, hasChildren: false },
      { label: 'Inline', isExample: false },
      { label: 'Broken' },
    ]);
  });

  test('classes are found by name and by position', async () => {
    expect(await request('findClass', { name: 'Circuits.TwoPin' })).toMatchObject({
      isPartial: true,
      canSimulate: false,
    });
    expect(await request('findClass', { name: 'Circuits.Nothing' })).toBeNull();
    editor.open('package P\n  model A\n  end A;\n  model B end B;\nend P;');
    const { enclosing, runnable } = await request('classesAt', {
      uri: editor.uri,
      position: { line: 2, character: 0 },
    });
    expect([enclosing, runnable].map((list) => list.map(({ name }) => name))).toEqual([
      ['P.A', 'P'],
      ['P.A', 'P.B'],
    ]);
  });

  test('a class is checked, flattened, counted and sorted', async () => {
    const run = { name: 'Shop.Run' };
    expect(await request('checkClass', run)).toEqual({ summary: '1 equation, 1 unknown', problems: [] });
    expect(await request('flatModel', run)).toMatch(/der\(x\) = /);
    const { unknowns, equations } = await request('balance', run);
    expect([...unknowns, ...equations].map(({ location }) => editor.place(location.uri, location.range))).toEqual([
      'Run.mo:4 x',
      'Run.mo:6 der(x) = -k*x',
    ]);
    const { rows, columns } = await request('equationStructure', run);
    expect(rows[0].location.range.start.line).toBe(5);
    expect(columns.map(({ label }) => label)).toEqual(['der(x)', 'x']);
  });

  test('a request that cannot be answered says why', async () => {
    await expect(request('flatModel', { name: 'Shop.Broken' })).rejects.toThrow(
      /cannot be flattened.*expression is missing/,
    );
    await expect(request('balance', { name: 'Shop' })).rejects.toThrow(/is a package/);
    await expect(request('documentation', { name: 'Shop.Nothing' })).rejects.toThrow(/no class 'Shop.Nothing'/);
  });

  test('documentation is sanitized, and its links and images work', async () => {
    const { html } = await request('documentation', { name: 'Shop.Run' });
    expect(html).toContain('<a href="modelica://Shop.Inline#top">this</a>');
    expect(html.match(/src="data:image\/png;base64,/g)).toHaveLength(1);
    expect(html).not.toMatch(/go\(\)|<fast>|secret/);
    expect(html).toContain('<td>k</td><td>Real</td><td>2</td><td>1/s</td><td>Rate</td>');
  });

  test('a library that was installed meanwhile is found after a reload', async () => {
    editor.write('libraries/Fresh 2.0.0.mo', 'package Fresh end Fresh;');
    expect(await request('reloadLibraries', {})).toContain(editor.path('libraries'));
    expect(await request('findClass', { name: 'Fresh' })).toMatchObject({ restriction: 'package' });
  });
});
