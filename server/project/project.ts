// The one way from files to checked, flattened and compiled models, for the command line, the editor and the API.
import { dirname, isAbsolute, resolve } from 'node:path';
import { lockOf, type Roles } from '../../language/check/access';
import { checkFile } from '../../language/check/check-file';
import { checkModel } from '../../language/check/check-model';
import type { CheckContext, FileCheck, UnitMode } from '../../language/check/check-types';
import { error, fail, hasErrors, type Diagnostic } from '../../language/diagnostics';
import type { FlatModel, FlattenResult } from '../../language/flat/flat-model';
import { createEnvironment, type ClassScope, type Environment } from '../../language/instance/environment';
import { createLibraries } from '../../language/library/create-libraries';
import { libraryFoldersIn } from '../../language/library/find-libraries';
import type { FileSystem, Libraries } from '../../language/library/libraries';
import type { StoredDefinition } from '../../language/syntax/tree';
import type { Variable } from '../../language/typed/variable';
import type { UnitTable } from '../../language/units/unit-table';
import { createExternals, type RunExternals } from '../simulation/external/create-externals';
import { analyze } from './analyze';
import { ModelChooser } from './choose-model';
import { installFolder, libraryPath } from './library-path';
import { nodeFileSystem } from './node-file-system';
import { awayFromEnteredText, parseEntered, resolveOverrides, type ParameterValues } from './overrides';
import { UnitFiles } from './project-units';
import { locate, type LocatedDiagnostic } from './report';

export interface ProjectOptions {
  /** Folders of libraries, before `MODELICAPATH` and installed libraries. */
  readonly libraryPaths?: readonly string[];
  /** Searched for libraries after `libraryPaths`. */
  readonly workspaceFolders?: readonly string[];
  readonly units?: UnitMode;
  readonly convertUnits?: boolean;
  /** False: a model reads only inside the workspace and the libraries, and writes and runs nothing. Default true. */
  readonly trusted?: boolean;
  /** Lets a trusted model write outside the run folder, and run commands. */
  readonly allowSystem?: boolean;
  /** The user's roles, each a list of tags. They decide which parameters may be set. */
  readonly roles?: Roles;
  /** Where a model's relative paths start. Default: the current folder. */
  readonly runFolder?: string;
  /** Takes what a model prints. Default: standard error. */
  readonly print?: (text: string) => void;
  readonly fileSystem?: FileSystem;
}

/** At least one is needed. Without `model`, it is the file's top-level class. */
export interface ModelReference {
  readonly file?: string;
  readonly model?: string;
}

export interface FlattenRequest {
  readonly set?: ParameterValues;
  /** Further Real variables, by name, each bound to a scalar Modelica expression. */
  readonly probes?: Readonly<Record<string, string>>;
  /** The class is counted rather than run: it may be partial, and parameters may lack values. */
  readonly checkOnly?: boolean;
  /** Called often; it may throw `Cancelled`. */
  readonly checkpoint?: () => void;
}

/** Faults in a model are returned as diagnostics. A wrong request throws `DiagnosticError`: `usage` or `not-found`. */
export class Project {
  readonly libraries: Libraries;
  readonly libraryPath: readonly string[];
  private readonly unitFiles: UnitFiles;
  private cached?: { revision: number; environment: Environment };

  constructor(readonly options: ProjectOptions = {}) {
    const { fileSystem = nodeFileSystem, libraryPaths = [], workspaceFolders = [] } = options;
    this.libraryPath = libraryPath([
      ...libraryPaths,
      ...workspaceFolders.flatMap((folder) => libraryFoldersIn(fileSystem, folder)),
    ]);
    this.libraries = createLibraries(fileSystem, this.libraryPath);
    this.unitFiles = new UnitFiles(this.libraries);
  }

  /** Ask anew after each `open` or `forget`. */
  get environment(): Environment {
    const { revision } = this.libraries;
    if (this.cached?.revision !== revision) this.cached = { revision, environment: createEnvironment(this.libraries) };
    return this.cached.environment;
  }

  /** `text` stands for what is on disk, until `forget`. */
  open(file: string, text?: string): StoredDefinition {
    const isUri = !isAbsolute(file) && /^[a-z][\w+.-]+:/i.test(file);
    const stored = this.libraries.open(isUri ? file : resolve(file), text);
    return stored ?? fail('not-found', `Cannot read the file ${file}.`);
  }

  /** After a file or folder has changed on disk, or its unsaved text is gone. */
  forget(path: string): void {
    this.libraries.forget(path);
  }

  /** Any class. */
  findClass({ file, model }: ModelReference): ClassScope {
    const stored = file === undefined ? undefined : this.open(file);
    const chooser = new ModelChooser(this.libraries, this.environment);
    if (model !== undefined) return chooser.named(model, stored);
    return stored ? chooser.ofFile(stored) : fail('usage', 'Name a file or a model.');
  }

  /** A model, block or class. For a package, the error lists the candidates. */
  findModel(reference: ModelReference): ClassScope {
    const scope = this.findClass(reference);
    new ModelChooser(this.libraries, this.environment).requireModel(scope);
    return scope;
  }

  /** The known units, with those of the unit file that applies to this file. */
  unitsFor(file: string): UnitTable {
    return this.unitFiles.unitsFor(file).table;
  }

  /** Whether the user's roles forbid setting this parameter. */
  isLocked(parameter: Variable): boolean {
    return lockOf(parameter, this.options.roles ?? []) !== undefined;
  }

  /** A `locked` error for each of the names that is, or holds, a parameter that the user's roles may not set. */
  refuseLocked(model: FlatModel, names: readonly string[]): Diagnostic[] {
    return names.flatMap((name) => {
      const covers = (inner: string, outer: string): boolean =>
        inner.startsWith(outer) && /^([.[]|$)/.test(inner.slice(outer.length));
      for (const variable of model.variables.filter((each) => covers(each.name, name) || covers(name, each.name))) {
        const lock = lockOf(variable, this.options.roles ?? []);
        if (lock) return [error('locked', `'${variable.name}' cannot be set: ${lock}.`, variable.range)];
      }
      return [];
    });
  }

  /** External functions with state of their own, under this project's trust. Data is also looked for beside `file`. */
  createExternals(file?: string): RunExternals {
    const { trusted = true, allowSystem = false, workspaceFolders = [] } = this.options;
    const searchFolders = file !== undefined && isAbsolute(file) ? [dirname(file)] : [];
    // The run folder is always readable, and an editor's current folder may be anywhere.
    const defaultFolder = trusted ? process.cwd() : (workspaceFolders[0] ?? searchFolders[0] ?? installFolder());
    return createExternals({
      resolveUri: (uri) => this.libraries.resolveUri(uri),
      runFolder: this.options.runFolder ?? defaultFolder,
      searchFolders,
      readableFolders: trusted ? undefined : [...workspaceFolders, ...this.libraryPath],
      writing: !trusted ? 'nowhere' : allowSystem ? 'anywhere' : 'run-folder',
      allowCommands: trusted && allowSystem,
      print: this.options.print ?? ((text) => process.stderr.write(`${text}\n`)),
    });
  }

  /** What the functions of `language/check` need for this file. It holds until the next `open` or `forget`. */
  contextFor(file: string, checkpoint?: () => void): CheckContext {
    const { libraries, environment } = this;
    const { units = 'warn', convertUnits = false } = this.options;
    const externals = this.createExternals(file);
    const unitTable = this.unitsFor(file);
    return {
      libraries,
      environment,
      units,
      convertUnits,
      unitTable,
      externals,
      checkpoint,
      analyze: (model) => analyze(model, checkpoint),
    };
  }

  checkFile(file: string, checkpoint?: () => void): FileCheck {
    const stored = this.open(file);
    return checkFile(this.contextFor(stored.file, checkpoint), stored);
  }

  /** The faults of the unit file that applies to this file. They lie in the unit file. */
  checkUnitFile(file: string): readonly Diagnostic[] {
    return this.unitFiles.unitsFor(file).diagnostics;
  }

  /** Flattens, and checks syntax, units and balance. An unbalanced model is given along with its errors. */
  flatten(scope: ClassScope, request: FlattenRequest = {}): FlattenResult {
    const { range, nameRange } = scope.definition;
    const syntax = this.libraries.isOpen(range.file) ? this.open(range.file).diagnostics : [];
    const early = [...syntax, ...this.checkUnitFile(range.file)];
    if (hasErrors(early)) return { diagnostics: early };
    const context = this.contextFor(range.file, request.checkpoint);
    const overrides = resolveOverrides(context, scope, request.set ?? {});
    const probes = Object.entries(request.probes ?? {}).map(([name, text]) => parseEntered(name, text));
    const result = checkModel(context, scope, { overrides, probes, checkOnly: request.checkOnly });
    const placed = result.diagnostics.map((each) => awayFromEnteredText(each, nameRange));
    const locked = result.model
      ? this.refuseLocked(
          result.model,
          overrides.map(({ name }) => name),
        )
      : [];
    const untidy = this.libraries.diagnostics.filter(({ code }) => code === 'library-version');
    return { ...result, diagnostics: withoutRepeats([...early, ...untidy, ...locked, ...placed]) };
  }

  locate(diagnostics: readonly Diagnostic[]): LocatedDiagnostic[] {
    return diagnostics.map((diagnostic) => locate(this.libraries, diagnostic));
  }
}

export function withoutRepeats<T extends Diagnostic>(diagnostics: readonly T[]): T[] {
  const keyOf = ({ code, message, range }: T): string => `${code} ${range?.file} ${range?.start} ${message}`;
  return [...new Map(diagnostics.map((diagnostic) => [keyOf(diagnostic), diagnostic])).values()];
}
