// An editor that knows only the basics of LSP, and has opened a file without a workspace.
import { expect, test } from 'vitest';
import { CIRCUITS, useEditor } from './editor';

const editor = useEditor({ ...CIRCUITS, 'loose/Part.mo': 'model Part\n  parameter Real k = 1;\nend Part;' }, true);

test('definitions are plain locations, in the libraries of --lib', async () => {
  editor.open('model M\n  Circuits.‸Ground g;\nend M;');
  const [{ uri, range }] = await editor.ask('definition');
  expect(editor.place(uri, range)).toBe('package.mo:18 Ground');
});

test('completion has no snippets', async () => {
  const { items } = await editor.open('model M\n  annotation(‸);\nend M;').ask('completion');
  expect(items.find(({ label }) => label === 'experiment').textEdit.newText).toBe('experiment');
});

test('rename reaches the neighbour that declares the name', async () => {
  editor.open('model M\n  Part part(‸k = 2);\nend M;', 'loose/M.mo');
  const { documentChanges } = await editor.ask('rename', { newName: 'gain' });
  expect(documentChanges.map(({ textDocument }) => editor.nameOf(textDocument.uri))).toEqual([
    'loose/M.mo',
    'loose/Part.mo',
  ]);
});
