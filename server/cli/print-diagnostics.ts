// Diagnostics for a terminal, each with its line of source.
import { isAbsolute, relative } from 'node:path';
import { decodeText } from '../../language/library/decode';
import { nodeFileSystem } from '../project/node-file-system';
import type { LocatedDiagnostic, Place } from '../project/report';

const COLOURS = { error: 31, warning: 33, info: 36, faint: 2 } as const;
const EXCERPT_WIDTH = 140;
const MAX_RELATED = 8;

/** A model's text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

export function shortPath(file: string): string {
  const path = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return path.startsWith('..') ? file : path;
}

export class DiagnosticPrinter {
  private readonly files = new Map<string, string[]>();

  constructor(private readonly hasColour = false) {}

  print(diagnostic: LocatedDiagnostic): string {
    const { severity, code, message, related = [], fixes = [] } = diagnostic;
    const place = diagnostic.file === undefined ? undefined : (diagnostic as Place);
    const lines = [
      `${place ? `${nameOf(place)}: ` : ''}${this.paint(severity, severity)}: ${printable(message)} ${this.paint('faint', `[${code}]`)}`,
      ...(place ? this.excerpt(place, severity) : []),
      ...related.slice(0, MAX_RELATED).map((note) => `  note: ${nameOf(note)}: ${printable(note.message)}`),
      ...(related.length > MAX_RELATED ? [`  note: and ${related.length - MAX_RELATED} more`] : []),
      ...fixes.map(({ title }) => `  fix: ${printable(title)}`),
    ];
    return `${lines.join('\n')}\n`;
  }

  private excerpt({ file, line, column, endLine, endColumn }: Place, colour: keyof typeof COLOURS): string[] {
    const whole = this.linesOf(file)[line - 1];
    if (!whole?.trim()) return [];
    const from = column > EXCERPT_WIDTH - 20 ? column - 40 : 0;
    const text = printable(whole.slice(from, from + EXCERPT_WIDTH));
    const end = Math.min(endLine === line ? endColumn - 1 - from : Infinity, text.length);
    const before = text.slice(0, column - 1 - from).replace(/[^\t]/g, ' ');
    const gutter = String(line).padStart(5);
    const marks = this.paint(colour, '^'.repeat(Math.max(1, end - before.length)));
    return [`${gutter} | ${text}`, `${' '.repeat(gutter.length)} | ${before}${marks}`];
  }

  private linesOf(file: string): string[] {
    if (!this.files.has(file)) {
      const bytes = nodeFileSystem.readFile(file);
      this.files.set(file, bytes ? decodeText(bytes).text.split(/\r\n?|\n/) : []);
    }
    return this.files.get(file)!;
  }

  private paint(colour: keyof typeof COLOURS, text: string): string {
    return this.hasColour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}

function nameOf({ file, line, column }: Place): string {
  return `${printable(shortPath(file))}:${line}:${column}`;
}
