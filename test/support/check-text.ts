// Checks Modelica text as the editor would.
import { expect } from 'vitest';
import type { Fix } from '../../language/diagnostics';
import { memoryFileSystem } from '../../language/library/memory-file-system';
import { Project, type ProjectOptions } from '../../server/project/project';

export const FILE = '/work/Test.mo';

type Options = ProjectOptions & { files?: Record<string, string> };

export function projectWith(text: string, { files, ...options }: Options = {}) {
  return new Project({
    fileSystem: memoryFileSystem({ [FILE]: text, ...files }),
    libraryPaths: ['/libraries'],
    ...options,
  });
}

export function checkText(text: string, options: Options = {}) {
  const project = projectWith(text, options);
  const { diagnostics, classes } = project.checkFile(FILE);
  const lineOf = (offset: number) => project.libraries.positionOf(FILE, offset).line;
  return {
    diagnostics,
    marks: diagnostics.map(({ code, range }) => `${lineOf(range!.start)} ${code}`).sort(),
    lenses: Object.fromEntries(classes.map(({ scope, summary }) => [scope.name, summary])),
    first: (code: string) => diagnostics.find((each) => each.code === code)!,
  };
}

/** The diagnostics must be exactly those that comments such as `//! unbalanced` name on their lines. */
export function expectMarks(text: string, options: Options = {}) {
  const expected = text
    .split('\n')
    .flatMap((line, index) => (/\/\/! (.*)/.exec(line)?.[1].split(' ') ?? []).map((code) => `${index + 1} ${code}`));
  const checked = checkText(text, options);
  expect(checked.marks, checked.diagnostics.map(({ message }) => message).join('\n')).toEqual(expected.sort());
  return checked;
}

export function applyFix(text: string, { edits }: Fix) {
  return edits
    .toSorted((a, b) => b.range.start - a.range.start)
    .reduce((all, { range, text }) => all.slice(0, range.start) + text + all.slice(range.end), text);
}
