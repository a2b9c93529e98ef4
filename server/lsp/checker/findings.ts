// Diagnostics in LSP's form.
import { DiagnosticSeverity, DiagnosticTag, type TextEdit, type WorkspaceEdit } from 'vscode-languageserver';
import type { Diagnostic, Fix, SourceRange } from '../../../language/diagnostics';
import { locationOf, type Positions } from '../source';
import type { Finding } from './messages';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** A diagnostic without a place goes to the start of `file`. */
export function findingOf(libraries: Positions, file: string, diagnostic: Diagnostic): Finding {
  const { severity, code, message, related = [], fixes = [] } = diagnostic;
  const isPlaced = (range: SourceRange | undefined): range is SourceRange => Boolean(range?.file);
  const { uri, range } = locationOf(
    libraries,
    isPlaced(diagnostic.range) ? diagnostic.range : { file, start: 0, end: 0 },
  );
  const relatedInformation = related
    .filter((each) => isPlaced(each.range))
    .map((each) => ({ message: each.message, location: locationOf(libraries, each.range) }));
  return {
    uri,
    diagnostic: {
      source: 'acausal',
      severity: SEVERITIES[severity],
      code,
      message,
      range,
      ...(relatedInformation.length > 0 && { relatedInformation }),
      ...(code === 'deprecated' && { tags: [DiagnosticTag.Deprecated] }),
    },
    fixes: fixes.map((fix) => ({ title: fix.title, edit: editOf(libraries, fix) })),
  };
}

function editOf(libraries: Positions, { edits }: Fix): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const edit of edits) {
    const { uri, range } = locationOf(libraries, edit.range);
    (changes[uri] ??= []).push({ range, newText: edit.text });
  }
  return { changes };
}
