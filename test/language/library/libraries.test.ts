import { describe, expect, test } from 'vitest';
import { createLibraries } from '../../../language/library/create-libraries';
import { libraryFoldersIn } from '../../../language/library/find-libraries';
import { memoryFileSystem } from '../../../language/library/memory-file-system';
import { folderOf, isInside, joinPath, pathOfFileUri } from '../../../language/library/paths';

const librariesOf = (files, path = ['/lib']) => createLibraries(memoryFileSystem(files), path);
const PACKAGE = {
  '/lib/P/package.mo': 'package P end P;',
  '/lib/P/A.mo': 'within P; model A end A;',
  '/lib/P/B/package.mo': 'within P; package B end B;',
  '/lib/P/B/C.mo': 'within P.B; model C end C;',
};
const codesOf = (diagnostics) => diagnostics.map(({ code }) => code);
const utf16 = (text) => Buffer.from(text, 'utf16le');

test('only the files on the way to a class are read', () => {
  const read = [];
  const fileSystem = memoryFileSystem(PACKAGE);
  const libraries = createLibraries(
    { ...fileSystem, readFile: (path) => (read.push(path), fileSystem.readFile(path)) },
    ['/lib'],
  );
  expect(libraries.storedChild(libraries.topLevel('P'), 'B').name).toBe('B');
  expect(read).toEqual(['/lib/P/package.mo', '/lib/P/B/package.mo']);
});

test('a file opened alone finds its package, and what lies beside that', () => {
  const libraries = librariesOf({ ...PACKAGE, '/lib/Other.mo': 'package Other end Other;' }, []);
  expect(libraries.open('/lib/P/B/C.mo').diagnostics).toEqual([]);
  expect(libraries.topLevelNames()).toEqual(['P', 'Other']);
});

test('unsaved text stands in for a file until it is forgotten', () => {
  const libraries = librariesOf(PACKAGE);
  const restriction = () => libraries.storedChild(libraries.topLevel('P'), 'A').restriction;
  const { revision } = libraries;
  libraries.open('/lib/P/A.mo', 'within P; block A end A;');
  expect([restriction(), libraries.revision > revision]).toEqual(['block', true]);
  libraries.forget('/lib/P/A.mo');
  expect(restriction()).toBe('model');
});

describe('versions', () => {
  const library = (version) => `package L annotation(version = "${version}"); end L;`;
  const files = {
    '/lib/L 3.2.3/package.mo': library('3.2.3'),
    '/lib/L 4.0.0.mo': library('4.0.0'),
    '/lib/L 4.1.0+maint.om/package.mo': library('4.1.0'),
    '/lib/L 4.2.0 beta/package.mo': library('4.2.0 beta'),
    '/other/L/package.mo': library('2.0'),
  };
  test.each([
    ['L(version = "4.0.0")', '/lib/L 4.0.0.mo', []],
    ['L(version = "4.1.0")', '/lib/L 4.1.0+maint.om/package.mo', []],
    ['L(version = "3.2.1")', '/lib/L 3.2.3/package.mo', []],
    ['L(version = "2.0")', '/other/L/package.mo', []],
    ['L', '/lib/L 4.2.0 beta/package.mo', []],
    ['L(version = "1.0")', '/lib/L 4.2.0 beta/package.mo', ['library-version']],
  ])('uses(%s)', (used, file, codes) => {
    const libraries = librariesOf(files, ['/lib', '/other']);
    libraries.open('/work/M.mo', `model M annotation(uses(${used})); end M;`);
    expect(libraries.topLevel('L').range.file).toBe(file);
    expect(codesOf(libraries.diagnostics)).toEqual(codes);
  });
});

test('other open files hide neither a neighbour nor the version that is asked for', () => {
  const libraries = librariesOf({
    '/lib/L 1.0/package.mo': 'package L annotation(version = "1.0"); end L;',
    '/lib/L 2.0/package.mo': 'package L annotation(version = "2.0"); end L;',
    '/old/Pump.mo': 'model Pump end Pump;',
    '/new/Pump.mo': 'model Pump end Pump;',
    '/new/M.mo': 'model M annotation(uses(L(version = "2.0"))); end M;',
  });
  for (const file of ['/lib/L 1.0/package.mo', '/old/Pump.mo', '/new/M.mo']) libraries.open(file);
  expect(['L', 'Pump'].map((name) => libraries.topLevel(name).range.file)).toEqual([
    '/lib/L 2.0/package.mo',
    '/new/Pump.mo',
  ]);
});

describe('an untidy library loads', () => {
  test.each([
    ['tidy', 'B\nA\n', 'B A', undefined],
    ['with Windows line ends and no last one', 'B\r\nA', 'B A', undefined],
    ['with old Mac line ends', 'B\rA\r', 'B A', undefined],
    ['empty', '', 'A B', /empty/],
    ['incomplete', 'B\n', 'B A', /does not list 'A'/],
    ['with duplicates', 'B\nA\nB\n', 'B A', /more than once/],
    ['with a byte-order mark', '\ufeffB\nA\n', 'B A', /byte-order mark/],
    ['in UTF-16', utf16('\ufeffB\nA\n'), 'B A', /UTF-16/],
  ])('package.order %s', (_, order, names, warning) => {
    const libraries = librariesOf({ ...PACKAGE, '/lib/P/package.order': order });
    expect(libraries.storedChildNames(libraries.topLevel('P')).join(' ')).toBe(names);
    expect(libraries.diagnostics).toMatchObject(
      warning ? [{ severity: 'warning', message: expect.stringMatching(warning) }] : [],
    );
  });

  test('a file whose name differs in case', () => {
    const libraries = librariesOf({ ...PACKAGE, '/lib/P/pump.mo': 'within P; model Pump end Pump;' });
    expect(libraries.storedChild(libraries.topLevel('P'), 'Pump').name).toBe('Pump');
    expect(libraries.diagnostics[0].message).toContain('differs in case');
  });

  test('a broken file beside a sound one', () => {
    const libraries = librariesOf({ ...PACKAGE, '/lib/P/Broken.mo': 'within P; model Broken "' });
    expect(libraries.open('/lib/P/A.mo').diagnostics).toEqual([]);
    expect(libraries.storedChild(libraries.topLevel('P'), 'Broken').content.diagnostics).toHaveLength(1);
  });

  test.each(['model A end A;', 'within; model A end A;', 'within Q; model A end A;'])(
    '%s in the wrong place',
    (text) => {
      const [{ code, fixes }] = librariesOf(PACKAGE).open('/lib/P/A.mo', text).diagnostics;
      const [{ range, text: mended }] = fixes[0].edits;
      expect(code).toBe('wrong-within');
      expect(text.slice(0, range.start) + mended + text.slice(range.end)).toMatch(/^within P;\smodel A/);
    },
  );
});

describe('files as people save them', () => {
  const text = 'model M\n  "20 °C – €"\n  Real x;\nend M;\n';
  const legacy = Buffer.from(text.replace('–', '\x96').replace('€', '\x80'), 'latin1');
  test.each([
    ['a byte-order mark', `\ufeff${text}`, []],
    ['Windows line ends', text.replaceAll('\n', '\r\n'), []],
    ['old Mac line ends and no last one', text.trimEnd().replaceAll('\n', '\r'), []],
    ['UTF-16', utf16(`\ufeff${text}`), ['encoding']],
    ['UTF-16 without a mark', utf16(text), ['encoding']],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16(), ['encoding']],
    ['Windows-1252', legacy, ['encoding']],
    ['UTF-8 with a stray byte', Buffer.concat([Buffer.from(`${text}// `), Buffer.of(0xe9)]), ['encoding']],
  ])('%s', (_, content, codes) => {
    const libraries = librariesOf({ '/a é/M.mo': content });
    const { classes, diagnostics } = libraries.open('/a é/M.mo');
    const { description, elements } = classes[0].content;
    expect([description, codesOf(diagnostics)]).toEqual(['20 °C – €', codes]);
    expect(libraries.positionOf('/a é/M.mo', elements[0].nameRange.start)).toEqual({ line: 3, column: 8 });
  });

  test("an editor's text does not hide the encoding on disk", () => {
    expect(codesOf(librariesOf({ '/M.mo': legacy }).open('/M.mo', 'model M "\ufffd" end M;').diagnostics)).toEqual([
      'encoding',
    ]);
  });

  test('a file over the size limit', () => {
    expect(codesOf(librariesOf({ '/M.mo': new Uint8Array(2 ** 26 + 1) }).open('/M.mo').diagnostics)).toEqual(['limit']);
  });
});

test.each([
  ['modelica://P/Resources/a%20b.txt', '/lib/P/Resources/a b.txt'],
  ['Modelica://P.B/data.txt', '/lib/P/B/data.txt'],
  ['modelica://P.A/data.txt', '/lib/P/data.txt'],
  ['modelica://Q/data.txt', undefined],
  ['file:///tmp/a%20b', '/tmp/a b'],
])('%s names %s', (uri, path) => {
  expect(librariesOf(PACKAGE).resolveUri(uri)).toBe(path);
});

test('Windows paths', () => {
  const files = Object.fromEntries(
    Object.entries(PACKAGE).map(([path, text]) => [`C:${path.replaceAll('/', '\\')}`, text]),
  );
  const libraries = librariesOf(files, []);
  expect(libraries.open('C:\\lib\\P\\B\\C.mo').diagnostics).toEqual([]);
  expect(libraries.resolveUri('modelica://P/Resources/a.txt')).toBe('C:\\lib\\P\\Resources\\a.txt');
  expect([folderOf('C:\\a'), joinPath('C:\\', 'a'), isInside('C:\\ab', 'C:\\a')]).toEqual(['C:\\', 'C:\\a', false]);
  expect(['file:///c%3A/a%20b', 'file://host/share/a'].map(pathOfFileUri)).toEqual(['c:\\a b', '\\\\host\\share\\a']);
});

test('libraries are found below a workspace folder, but not in hidden ones', () => {
  const fileSystem = memoryFileSystem({
    '/w/a/b/L/package.mo': '',
    '/w/a/b/L/Inner/package.mo': '',
    '/w/.cache/K/package.mo': '',
  });
  expect(libraryFoldersIn(fileSystem, '/w')).toEqual(['/w', '/w/a/b']);
});
