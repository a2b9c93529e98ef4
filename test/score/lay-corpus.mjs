#!/usr/bin/env node
// Lays the public test corpus out from local git directories. Usage: see README.md.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { corpus } from './product.mjs';

const library = ['Modelica', 'ModelicaServices', 'Complex.mo', 'LICENSE'];
const parts = {
  msl: [
    ['msl-4.0.0', 'v4.0.0', library],
    ['msl-4.1.0', 'v4.1.0', library],
  ],
  references: [['references-4.0.0', 'v4.0.0', ['Modelica']]],
  compliance: [['compliance', '9734eb101c1adf3bc59ee2ec999e53fffbc13f4b', ['ModelicaCompliance']]],
  scalable: [['scalable', 'ce9eedecd9f6c487d11cfc2ed9724e75c0229323', ['ScalableTestSuite']]],
  spec: [['spec', 'v3.6', ['chapters']]],
};

/** Unlike `git archive`, this passes over blobs that a partial clone lacks. */
export function lay(gitDir, folder, revision, paths) {
  const git = (args, input) => execFileSync('git', ['-C', gitDir, ...args], { input, maxBuffer: 2 ** 31 - 1 });
  const entries = git(['ls-tree', '-rz', revision, ...paths])
    .toString()
    .split('\0')
    .map((row) => /^\d+ blob (\w+)\t(.*)$/.exec(row))
    .filter(Boolean);
  const blobs = git(['cat-file', '--batch'], entries.map((entry) => entry[1] + '\n').join(''));
  let at = 0;
  let absent = 0;
  for (const [, , path] of entries) {
    const headerEnd = blobs.indexOf(10, at);
    const [, type, size] = blobs.toString('latin1', at, headerEnd).split(' ');
    at = headerEnd + 1;
    if (type === 'missing') {
      absent++;
      continue;
    }
    const file = join(corpus, folder, path);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, blobs.subarray(at, at + Number(size)));
    at += Number(size) + 1;
  }
  console.log(`${folder}: ${entries.length - absent} files, ${absent} absent`);
}

if (import.meta.filename === process.argv[1]) {
  const requests = process.argv.slice(2).map((word) => word.split('='));
  if (!requests.length || requests.some(([name, gitDir]) => !parts[name] || !gitDir)) {
    console.error(`usage: lay-corpus.mjs PART=GIT_DIR...   PART: ${Object.keys(parts).join(', ')}`);
    process.exit(2);
  }
  for (const [name, gitDir] of requests) for (const part of parts[name]) lay(gitDir, ...part);
}
