/** What a model's external functions may do to the world around them. */
export interface ExternalPolicy {
  /** The path that a `modelica://` or `file://` URI names. */
  readonly resolveUri: (uri: string) => string | undefined;
  /** An absolute path: the model's working directory, against which relative names are resolved. */
  readonly runFolder: string;
  /** Where a relative name is looked for when the run folder has no such file, such as beside the model. */
  readonly searchFolders?: readonly string[];
  /** Where given, nothing outside these folders and the run folder is read, and no environment variable. */
  readonly readableFolders?: readonly string[];
  /** Where files may be written, renamed and deleted. The default is `run-folder`. */
  readonly writing?: 'nowhere' | 'run-folder' | 'anywhere';
  /** Whether `Modelica.Utilities.System.command` may run a shell command. */
  readonly allowCommands?: boolean;
  /** Takes each line that the model prints. */
  readonly print?: (line: string) => void;
}
