import type { FormattingOptions, Range, TextEdit } from 'vscode-languageserver';
import { formattingEdits } from '../../../language/syntax/format';
import type { Source } from '../source';

export function formatSource(source: Source, { insertSpaces, tabSize }: FormattingOptions, range?: Range): TextEdit[] {
  const [from, to] = range ? [source.offsetAt(range.start), source.offsetAt(range.end)] : [0, Infinity];
  return formattingEdits(source.text, insertSpaces ? ' '.repeat(tabSize) : '\t')
    .filter(({ start, end }) => end >= from && start < to)
    .map((edit) => ({ range: source.rangeAt(edit), newText: edit.text }));
}
