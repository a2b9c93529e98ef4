// What the extension and the language server say to each other beyond standard LSP.

export const LANGUAGE_ID = 'modelica';
export const STUDY_SUFFIX = '.study.json';
/** The files whose changes the client reports with `workspace/didChangeWatchedFiles`. */
export const WATCHED_FILES = '**/{*.mo,package.order,*.units.json}';

/** Sent as `initializationOptions`, and again as `settings` of `workspace/didChangeConfiguration`. */
export interface ServerSettings {
  /** Absolute folders of libraries. They come before the workspace, `MODELICAPATH` and installed libraries. */
  readonly libraryPaths: readonly string[];
  readonly units: 'off' | 'warn' | 'strict';
  readonly convertUnits: boolean;
  readonly inlayHints: { readonly values: boolean; readonly units: boolean };
  /** VS Code's workspace trust. */
  readonly trusted: boolean;
}

export const DEFAULT_SETTINGS: ServerSettings = {
  libraryPaths: [],
  units: 'warn',
  convertUnits: false,
  inlayHints: { values: true, units: true },
  trusted: false,
};

/** As in LSP: both from 0. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

export interface Location {
  readonly uri: string;
  readonly range: Range;
}

/** A class by its qualified name. `uri` is its file, which settles what the name means outside a library. */
export interface ClassReference {
  readonly name: string;
  readonly uri?: string;
}

export interface ClassSummary extends ClassReference {
  readonly uri: string;
  /** The last part of `name`. */
  readonly label: string;
  /** Such as `model` or `operator record`. */
  readonly restriction: string;
  readonly description?: string;
  /** Of its name. */
  readonly range: Range;
  readonly isPartial: boolean;
  /** A model, block or class that is not partial. */
  readonly canSimulate: boolean;
  /** Has an `experiment` annotation. */
  readonly isExample: boolean;
  readonly hasChildren: boolean;
}

/** Commands that the client implements, and that lenses, code actions and hovers name. */
export const Commands = {
  /** Argument: `ClassReference`. */
  simulate: 'acausal.simulate',
  /** Argument: `ClassReference`. */
  showBalance: 'acausal.showBalance',
  /** Argument: `ClassReference`. */
  showDocumentation: 'acausal.showDocumentation',
  /** Argument: the URI of the study file, as a string. */
  runStudy: 'acausal.runStudy',
  /** No argument. Afterwards the client sends `acausal/reloadLibraries`. */
  installStandardLibrary: 'acausal.installStandardLibrary',
} as const;

export interface BreakdownEntry {
  readonly label: string;
  readonly count: number;
  readonly location?: Location;
}

export interface BalanceBreakdown {
  readonly name: string;
  /** The text of the lens. */
  readonly summary: string;
  readonly unknowns: readonly BreakdownEntry[];
  readonly equations: readonly BreakdownEntry[];
}

export type StructureFault = 'overdetermined' | 'underdetermined';

export interface StructureRow {
  readonly label: string;
  readonly location?: Location;
  /** Positions in `columns`. */
  readonly columns: readonly number[];
  /** Added by index reduction. */
  readonly isDifferentiated?: boolean;
  readonly fault?: StructureFault;
}

export interface StructureColumn {
  readonly label: string;
  readonly location?: Location;
  /** `iteration`: an iteration variable of a loop. */
  readonly role?: 'state' | 'derivative' | 'iteration';
  readonly fault?: StructureFault;
}

/** An incidence matrix in block-triangular order: row `i` gives column `i`. Columns left over, such as states, come last. */
export interface EquationStructure {
  readonly name: string;
  readonly rows: readonly StructureRow[];
  readonly columns: readonly StructureColumn[];
  /** The diagonal blocks that are solved together. */
  readonly loops: readonly { readonly start: number; readonly size: number; readonly isLinear?: boolean }[];
}

export interface Documentation {
  readonly name: string;
  readonly uri: string;
  /**
   * A sanitized fragment without scripts. Images are `data:` URIs. A link is `#anchor`, `http(s):`, `mailto:`, or
   * `modelica://Qualified.Name[#anchor]`, which the client follows with another request.
   */
  readonly html: string;
}

export interface Problem {
  readonly severity: 'error' | 'warning' | 'info';
  readonly code: string;
  readonly message: string;
  readonly location?: Location;
}

/** Parameters and results of the custom requests. One that cannot be answered fails with a message for the user. */
export interface Requests {
  /** The top-level classes where `parent` is absent. */
  'acausal/libraryChildren': [{ parent?: ClassReference }, ClassSummary[]];
  'acausal/findClass': [ClassReference, ClassSummary | null];
  /** The classes around a position, innermost first, and all classes of the file that can be simulated. */
  'acausal/classesAt': [{ uri: string; position: Position }, { enclosing: ClassSummary[]; runnable: ClassSummary[] }];
  /** Flattens and counts a class, as `acausal check --model` does. */
  'acausal/checkClass': [ClassReference, { summary: string; problems: Problem[] }];
  'acausal/flatModel': [ClassReference, string];
  'acausal/documentation': [ClassReference, Documentation];
  'acausal/balance': [ClassReference, BalanceBreakdown];
  'acausal/equationStructure': [ClassReference, EquationStructure];
  /** The first lines of the folding ranges that hold graphical annotations, for `editor.fold`. */
  'acausal/annotationLines': [{ uri: string }, number[]];
  /** Reads the library path again, and gives it. */
  'acausal/reloadLibraries': [Record<string, never>, string[]];
}

export type RequestName = keyof Requests;
export type ParamsOf<Name extends RequestName> = Requests[Name][0];
export type ResultOf<Name extends RequestName> = Requests[Name][1];

/** A notification from the server, without parameters: the library tree is out of date. */
export const LIBRARIES_CHANGED = 'acausal/librariesChanged';

/** Semantic token types and modifiers. All are standard ones, so themes need nothing more. */
export const TOKEN_TYPES = [
  'namespace',
  'class',
  'interface',
  'struct',
  'type',
  'enum',
  'enumMember',
  'function',
  'variable',
  'parameter',
  'property',
] as const;
export const TOKEN_MODIFIERS = ['declaration', 'readonly', 'abstract'] as const;
