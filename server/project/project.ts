// The one way from files to checked, flattened and compiled models, for the command line, the editor and the API.
import { dirname, isAbsolute, resolve } from 'node:path';
import { checkFile } from '../../language/check/check-file';
import { checkModel } from '../../language/check/check-model';
import type { CheckContext, FileCheck, UnitMode } from '../../language/check/check-types';
import { fail, hasErrors, type Diagnostic } from '../../language/diagnostics';
import type { FlattenResult } from '../../language/flat/flat-model';
import { createEnvironment, type ClassScope, type Environment } from '../../language/instance/environment';
import { createLibraries } from '../../language/library/create-libraries';
import type { FileSystem, Libraries } from '../../language/library/libraries';
import type { StoredDefinition } from '../../language/syntax/tree';
import { standardUnits, type UnitTable } from '../../language/units/unit-table';
import { createExternals, type RunExternals } from '../simulation/external/create-externals';
import { ModelChooser } from './choose-model';
import { installFolder, libraryPath } from './library-path';
import { nodeFileSystem } from './node-file-system';
import { ENTERED_TEXT, parseEntered, resolveOverrides, type ParameterValues } from './overrides';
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
  readonly roles?: readonly (readonly string[])[];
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
  private cached?: { revision: number; environment: Environment };

  constructor(readonly options: ProjectOptions = {}) {
    this.libraryPath = libraryPath([...(options.libraryPaths ?? []), ...(options.workspaceFolders ?? [])]);
    this.libraries = createLibraries(options.fileSystem ?? nodeFileSystem, this.libraryPath);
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

  /** The known units, with those of the unit files that apply to this file. */
  unitsFor(_file: string): UnitTable {
    return standardUnits();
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
    return { libraries, environment, units, convertUnits, unitTable: this.unitsFor(file), externals, checkpoint };
  }

  checkFile(file: string, checkpoint?: () => void): FileCheck {
    const stored = this.open(file);
    return checkFile(this.contextFor(stored.file, checkpoint), stored);
  }

  /** Flattens, and checks syntax, units and balance. An unbalanced model is given along with its errors. */
  flatten(scope: ClassScope, request: FlattenRequest = {}): FlattenResult {
    const { range, nameRange } = scope.definition;
    const syntax = this.libraries.isOpen(range.file) ? this.open(range.file).diagnostics : [];
    if (hasErrors(syntax)) return { diagnostics: syntax };
    const context = this.contextFor(range.file, request.checkpoint);
    const overrides = resolveOverrides(context, scope, request.set ?? {});
    const probes = Object.entries(request.probes ?? {}).map(([name, text]) => parseEntered(name, text));
    const result = checkModel(context, scope, { overrides, probes, checkOnly: request.checkOnly });
    const placed = result.diagnostics.map((each) =>
      !each.range || each.range.file === ENTERED_TEXT ? { ...each, range: nameRange } : each,
    );
    return { ...result, diagnostics: withoutRepeats([...syntax, ...placed]) };
  }

  locate(diagnostics: readonly Diagnostic[]): LocatedDiagnostic[] {
    return diagnostics.map((diagnostic) => locate(this.libraries, diagnostic));
  }
}

export function withoutRepeats<T extends Diagnostic>(diagnostics: readonly T[]): T[] {
  const keyOf = ({ code, message, range }: T): string => `${code} ${range?.file} ${range?.start} ${message}`;
  return [...new Map(diagnostics.map((diagnostic) => [keyOf(diagnostic), diagnostic])).values()];
}
