// Writes the type declarations of the API to dist/types: its entry point, and whatever those declarations import.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

const modules = new Set([join('server', 'api', 'index')]);
for (const name of modules) {
  const { outputText } = ts.transpileDeclaration(readFileSync(`${name}.ts`, 'utf8'), { fileName: `${name}.ts` });
  const target = join('dist', 'types', `${name}.d.ts`);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, outputText);
  for (const { fileName } of ts.preProcessFile(outputText).importedFiles) modules.add(join(dirname(name), fileName));
}
