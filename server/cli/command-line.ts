// The commands and their options (docs/cli.md). A command's code is loaded only when it is run.
import { createRequire } from 'node:module';
import { delimiter } from 'node:path';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { UNIT_MODES } from '../../language/check/check-types';
import { error } from '../../language/diagnostics';
import { version } from '../../package.json';
import { SOLVER_NAMES } from '../numerics/ode';
import { diagnosticOf, exitStatusOf } from '../project/report';
import { DiagnosticPrinter, printable } from './print-diagnostics';
import { Session, type Terminal } from './session';

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function collectSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^((?:'(?:\\.|[^'\\])*'|[^=])+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...earlier, [name]: value };
}

function parseShard(text: string): { index: number; count: number } {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('Expected K/N, with K from 1 to N.');
  return { index, count };
}

function addCommand(program: Command, usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .optionsGroup('Options of all commands:')
    .option('--lib <dir>', 'a folder of libraries, searched before MODELICAPATH (repeatable)', collect)
    .addOption(new Option('--units <mode>', 'how units are checked').choices(UNIT_MODES).default('warn'))
    .option('--convert-units', 'convert between scales in equations and connections')
    .option('--role <tags>', 'a role of yours, as tags with commas between (repeatable)', collect)
    .option('--untrusted', 'let a model read only in this folder and the libraries, and write nothing')
    .option('--allow-system', 'let a model write outside this folder, and run commands')
    .option('--json', 'print one JSON report on standard output')
    .optionsGroup('Options:');
}

function addModelCommand(program: Command, usage: string, description: string): Command {
  return addCommand(program, usage, description)
    .option('--model <name>', "the class to use, if not the file's top-level one")
    .option('--set <name=value>', 'an expression, or a number with a unit (repeatable)', collectSetting);
}

function createProgram(session: Session): Command {
  const program = new Command('acausal')
    .description('Check and simulate Modelica models.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => session.lines.push(text.trimEnd()),
      writeErr: (text) => session.terminal.error(text),
      outputError: () => undefined,
    });
  addModelCommand(program, 'check [paths...]', 'report the faults of files, folders or one model').action(
    async (paths, options) => (await import('./check')).check(session, paths, options),
  );
  addModelCommand(program, 'flatten [file]', 'print the flat model as Modelica text').action(async (file, options) =>
    (await import('./flatten')).flatten(session, file, options),
  );
  addModelCommand(program, 'simulate [file]', 'run a model over time')
    .option('-o, --output <file>', 'the result file: .csv, .mat or .html')
    .option('--var <name>', 'a variable to store, by name or glob (repeatable)', collect)
    .option('--input <file>', "the model's inputs over time, as CSV or .mat")
    .option('--start-time <time>', 'in seconds, or with a unit')
    .option('--stop-time <time>', 'in seconds, or with a unit')
    .option('--interval <time>', 'between output points')
    .option('--tolerance <number>', 'the relative tolerance')
    .addOption(new Option('--solver <name>', 'the integration method').choices(SOLVER_NAMES))
    .option('--from-snapshot <file>', 'continue from a saved state')
    .option('--save-snapshot <file>', 'save the state, at the end or at --snapshot-time')
    .option('--snapshot-time <time>', 'when to save the state')
    .addOption(new Option('--log <level>', "print the run's log").choices(['debug', 'info', 'warning', 'error']))
    .action(async (file, options) => (await import('./simulate')).simulate(session, file, options));
  addCommand(program, 'study <file>', 'run a study file')
    .option('-o, --output <file>', 'the result file: .json, .html, .csv, .mat or .mo')
    .option('--shard <k/n>', 'run only this share of a sweep', parseShard)
    .option('--threads <count>', 'how many runs of a sweep go on at once', Number)
    .action(async (file, options) => (await import('./study')).study(session, file, options));
  addCommand(program, 'merge <files...>', "join the results of a sweep's shards")
    .option('-o, --output <file>', 'the result file: .json, .html, .csv or .mat')
    .action(async (files, options) => (await import('./study')).merge(session, files, options));
  addCommand(program, 'install', 'install the Modelica Standard Library')
    .option('--from <zip>', 'a zip file or its URL, in place of the official release')
    .option('-y, --yes', 'download without asking')
    .action(async (options) => (await import('./install')).install(session, options));
  addCommand(program, 'lsp', 'run the language server')
    .option('--stdio', 'speak over standard input and output')
    .allowUnknownOption()
    // The server is a bundle of its own, so that the other commands need not load it. Loading starts it.
    .action(({ lib = [] }) => {
      process.env.MODELICAPATH = [...lib, process.env.MODELICAPATH ?? ''].join(delimiter);
      createRequire(__filename)('./server.cjs');
    });
  return program;
}

function diagnose(thrown: unknown): ReturnType<typeof diagnosticOf> | undefined {
  if (!(thrown instanceof CommanderError)) return diagnosticOf(thrown);
  if (thrown.exitCode === 0) return undefined;
  const message = thrown.code === 'commander.help' ? 'Name a command.' : thrown.message.replace(/^error: /, '');
  return error('usage', message[0].toUpperCase() + message.slice(1).replace('\n', ' '));
}

/** Gives the exit status. */
export async function runCommandLine(args: readonly string[], terminal: Terminal): Promise<number> {
  const session = new Session(terminal);
  try {
    await createProgram(session).parseAsync(args, { from: 'user' });
  } catch (thrown) {
    const diagnostic = diagnose(thrown);
    if (diagnostic) session.add([diagnostic]);
  }
  session.showProgress();
  const { report, lines } = session;
  if (args.includes('--json')) terminal.out(`${JSON.stringify(report)}\n`);
  else {
    const printer = new DiagnosticPrinter(terminal.hasColour);
    for (const diagnostic of report.diagnostics) terminal.error(printer.print(diagnostic));
    if (lines.length > 0) terminal.out(`${printable(lines.join('\n'))}\n`);
  }
  return exitStatusOf(report.diagnostics);
}
