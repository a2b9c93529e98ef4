import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { strToU8, zipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../../language/diagnostics';
import { runCommandLine } from '../../../server/cli/command-line';
import { installLibraries } from '../../../server/project/install';
import { libraryPath } from '../../../server/project/library-path';
import { scratch } from '../../support/scratch';

const zip = (files: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
const LIBRARY = {
  'release/Modelica/package.mo': 'package Modelica annotation(version = "9.1.0"); end Modelica;',
  'release/Modelica/Demo.mo': 'within Modelica; model Demo Real x = 1; end Demo;',
  'release/Complex.mo': 'record Complex annotation(version = "9.1.0"); end Complex;',
  'release/README.md': 'Not a library.',
};

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/library.zip`;
}

test('the command asks first, downloads, and the library is then found', async () => {
  vi.stubEnv('ACAUSAL_HOME', scratch()());
  onTestFinished(() => void vi.unstubAllEnvs());
  let requests = 0;
  const url = await serve((_request, response) => (requests++, response.end(zip(LIBRARY))));
  const acausal = (...args: string[]) => runCommandLine(args, { out: () => undefined, error: () => undefined });
  expect([await acausal('install', '--from', url), requests]).toEqual([2, 0]);
  expect(await acausal('install', '--from', url, '--yes')).toBe(0);
  expect(await acausal('check', '--model', 'Modelica.Demo')).toBe(0);
});

test('a local zip replaces the same version whole', async () => {
  const path = scratch({ 'a.zip': zip(LIBRARY), 'to/Modelica 9.1.0/Stale.mo': '' });
  const { libraries } = await installLibraries({ source: path('a.zip'), folder: path('to') });
  expect(libraries).toEqual(['Complex 9.1.0.mo', 'Modelica 9.1.0']);
  expect(readdirSync(path('to')).sort()).toEqual(libraries);
  expect(readdirSync(path('to/Modelica 9.1.0')).sort()).toEqual(['Demo.mo', 'package.mo']);
});

test.each<[string, RequestListener, RegExp]>([
  ['a missing file', (_request, response) => response.writeHead(404).end(), /404/],
  ['a page', (_request, response) => response.end('<html>'), /not a zip/],
  ['half an archive', (_request, response) => response.end(zip(LIBRARY).subarray(0, 300)), /damaged/],
  [
    'a broken connection',
    (_request, response) => response.writeHead(200, { 'content-length': 999 }).write('PK', () => response.destroy()),
    /Cannot download/,
  ],
  ['no library', (_request, response) => response.end(zip({ 'a.txt': '' })), /no Modelica library/],
  ...['release/Modelica/../../../out.mo', 'release\\..\\..\\out.mo', '/out.mo', 'C:/out.mo'].map(
    (name): [string, RequestListener, RegExp] => [
      name,
      (_request, response) => response.end(zip({ ...LIBRARY, [name]: '' })),
      /leave the folder/,
    ],
  ),
])('%s changes nothing', async (_name, listener, message) => {
  const path = scratch({ 'to/Modelica 9.1.0/package.mo': 'earlier' });
  await expect(installLibraries({ source: await serve(listener), folder: path('to') })).rejects.toThrow(message);
  expect(readdirSync(path(), { recursive: true })).toHaveLength(3);
  expect(readFileSync(path('to/Modelica 9.1.0/package.mo'), 'utf8')).toBe('earlier');
});

test('a download reports progress, and can be cancelled', async () => {
  const source = await serve((_request, response) => response.writeHead(200, { 'content-length': 999 }).write('PK'));
  const controller = new AbortController();
  const progress = vi.fn(() => controller.abort());
  await expect(installLibraries({ source, folder: scratch()(), progress, signal: controller.signal })).rejects.toThrow(
    Cancelled,
  );
  expect(progress).toHaveBeenCalledWith(2, 999);
});

test('the library path of Windows', () => {
  const env = { MODELICAPATH: 'D:\\a b;;E:\\c', APPDATA: 'C:\\Users\\u\\AppData\\Roaming' };
  expect(libraryPath(['C:\\first'], { platform: 'win32', env, home: 'C:\\Users\\u' })).toEqual([
    'C:\\first',
    'D:\\a b',
    'E:\\c',
    'C:\\Users\\u\\.acausal\\libraries',
    'C:\\Users\\u\\AppData\\Roaming\\.openmodelica\\libraries',
  ]);
});
