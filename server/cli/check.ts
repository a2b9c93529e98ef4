import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { counted } from '../../language/balance/wording';
import { isModel } from '../../language/check/check-file';
import { fail, type Diagnostic } from '../../language/diagnostics';
import { ORDER_FILE } from '../../language/library/file-store';
import { isInside } from '../../language/library/paths';
import { isFolder, nodeFileSystem } from '../project/node-file-system';
import type { ParameterValues } from '../project/overrides';
import type { Project } from '../project/project';
import { diagnosticOf } from '../project/report';
import { withoutInlining } from './engine';
import type { CommonOptions, Session } from './session';

export interface ModelOptions extends CommonOptions {
  readonly model?: string;
  readonly set?: ParameterValues;
}

/** A package's `Resources` hold data, and no classes of it. */
function filesBelow(path: string, visited = new Set<string>()): string[] {
  if (!isFolder(path)) return [path];
  if (visited.has(realpathSync(path))) return [];
  visited.add(realpathSync(path));
  const entries = [...(nodeFileSystem.readFolder(path) ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
  const isPackage = entries.some(({ name }) => name === 'package.mo');
  const isSkipped = (name: string): boolean =>
    name === 'node_modules' ||
    (isPackage && name === 'Resources' && !nodeFileSystem.readFile(join(path, name, 'package.mo')));
  return entries
    .filter(({ name, isFolder }) => !name.startsWith('.') && (isFolder ? !isSkipped(name) : name.endsWith('.mo')))
    .flatMap(({ name }) => filesBelow(join(path, name), visited));
}

function checkModel(session: Session, project: Project, paths: readonly string[], options: ModelOptions): string {
  const files = paths.flatMap((path) => filesBelow(path));
  for (const file of files) project.open(file);
  const scope = project.findClass({ file: files.at(-1), model: options.model });
  if (!isModel(scope.definition)) {
    const { file, start, end } = scope.definition.range;
    const isInClass = ({ range }: Diagnostic): boolean =>
      !!range && range.file === file && range.start >= start && range.start < end;
    session.add(project.checkFile(file).diagnostics.filter(isInClass));
    session.describeModel(scope.qualifiedName, undefined);
    return scope.qualifiedName;
  }
  const { model, undecided, diagnostics } = withoutInlining(() =>
    project.flatten(scope, { set: options.set, checkOnly: true }),
  );
  session.add(diagnostics);
  session.describeModel(scope.qualifiedName, model?.counts);
  if (undecided)
    session.add([{ severity: 'info', code: 'not-counted', message: undecided, range: scope.definition.nameRange }]);
  const counts =
    model && `${counted(model.counts.equations, 'equation')}, ${counted(model.counts.unknowns, 'unknown')}`;
  return `${scope.qualifiedName}${counts ? ` (${counts})` : ''}`;
}

/** A file answers for the `package.order` beside it, and a folder for all inside it. */
const isNear = (file: string, path: string): boolean =>
  isInside(file, path) || file === join(dirname(path), ORDER_FILE);

function checkFiles(session: Session, project: Project, paths: readonly string[]): string {
  const files = [...new Set(paths.flatMap((path) => filesBelow(path)))];
  if (files.length === 0) fail('not-found', `There is no .mo file in ${paths.join(', ')}.`);
  const diagnostics: Diagnostic[] = [];
  for (const [done, file] of files.entries()) {
    if (files.length > 1) session.showProgress(`Checked ${done} of ${files.length} files`);
    const stored = project.open(file);
    try {
      const { classes, diagnostics: found } = withoutInlining(() => project.checkFile(file));
      for (const diagnostic of [...project.checkUnitFile(stored.file), ...found]) diagnostics.push(diagnostic);
      const main = stored.classes.length === 1 && classes.find(({ scope }) => scope.definition === stored.classes[0]);
      if (main && files.length === 1) session.describeModel(main.scope.qualifiedName, main.flat ?? main.local);
    } catch (thrown) {
      const fault = diagnosticOf(thrown);
      diagnostics.push({ ...fault, range: fault.range ?? { file: stored.file, start: 0, end: 0 } });
    }
  }
  session.add([
    ...diagnostics,
    ...project.libraries.diagnostics.filter(
      ({ range }) => !range || paths.some((path) => isNear(range.file, resolve(path))),
    ),
  ]);
  const { model, equations, unknowns } = session.report;
  if (equations === undefined || unknowns === undefined) return counted(files.length, 'file');
  return `${model} (${counted(equations, 'equation')}, ${counted(unknowns, 'unknown')})`;
}

export function check(session: Session, paths: readonly string[], options: ModelOptions): void {
  const project = session.openProject(options);
  const subject =
    options.model !== undefined || options.set
      ? checkModel(session, project, paths, options)
      : checkFiles(session, project, paths.length > 0 ? paths : ['.']);
  session.lap('translate');
  const countOf = (severity: string): string =>
    counted(session.report.diagnostics.filter((each) => each.severity === severity).length, severity);
  session.lines.push(`Checked ${subject}: ${countOf('error')}, ${countOf('warning')}.`);
}
