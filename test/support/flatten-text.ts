import { flatten } from '../../language/flat/flatten';
import { printFlatModel } from '../../language/flat/print-model';
import { createEnvironment } from '../../language/instance/environment';
import { createLibraries } from '../../language/library/create-libraries';
import { memoryFileSystem } from '../../language/library/memory-file-system';

/** Flattens `model M <body> end M`. */
export function flattenBody(body: string) {
  const libraries = createLibraries(memoryFileSystem({ '/M.mo': `model M ${body} end M;` }), []);
  libraries.open('/M.mo');
  const environment = createEnvironment(libraries);
  return flatten(environment, environment.findClass('M')!);
}

export function flatModelOf(body: string) {
  const { model, diagnostics } = flattenBody(body);
  const problem = diagnostics.find(({ severity }) => severity === 'error');
  if (problem || !model) throw new Error(problem?.message);
  return model;
}

/** The lines of the flat model's equation section, without the quotes around flat names. */
export function equationsOf(body: string): string[] {
  const lines = printFlatModel(flatModelOf(body)).split('\n');
  return lines.slice(lines.indexOf('equation') + 1, -2).map((line) => line.trim().replace(/'|;$/g, ''));
}

/** Each error as `code: message`. */
export function errorsOf(body: string): string[] {
  return flattenBody(body)
    .diagnostics.filter(({ severity }) => severity === 'error')
    .map(({ code, message }) => `${code}: ${message}`);
}
