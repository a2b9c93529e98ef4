// Messages for names that cannot be found, with the name that was probably meant.
import { distance } from 'fastest-levenshtein';
import { DiagnosticError, fail, type Fix, type SourceRange } from '../diagnostics';
import { builtinFunctionNames } from '../evaluation/type-builtins';
import type { Identifier } from '../syntax/tree';
import type { ClassNode } from './class-node';
import type { Frame } from './frame';
import { movedName } from './moved-names';
import { visibleNames } from './navigation';

const STANDARD_LIBRARIES = new Set(['Modelica', 'ModelicaServices', 'Complex']);

export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.floor((name.length + 1) / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > 3) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    const isSwap = edits === 2 && name.length > 2 && [...name].sort().join() === [...candidate].sort().join();
    const steps = isSwap ? 1 : edits;
    if (steps < bestDistance) [best, bestDistance] = [candidate, steps];
  }
  return best;
}

const replacement = (range: SourceRange, text: string): Fix[] => [
  { title: `Change to '${text}'`, edits: [{ range, text }] },
];

export function failWithSuggestion(
  code: string,
  message: string,
  part: Identifier,
  candidates: Iterable<string>,
): never {
  const near = nearestName(part.name, candidates);
  if (near === undefined) fail(code, message, part.range);
  return fail(code, `${message} Did you mean '${near}'?`, part.range, { fixes: replacement(part.range, near) });
}

/** A missing base class or a syntax error may hide the name, and is then the one fault to report. */
function failHiddenCause(frame: Frame): void {
  for (const { faults, definition } of frame.withBases()) {
    const cause = faults?.[0] ?? definition.content.diagnostics.find(({ severity }) => severity === 'error');
    if (cause && (faults || definition.range.file !== frame.definition.range.file)) throw new DiagnosticError(cause);
  }
}

export function failUnknownName(part: Identifier, frame: Frame, whole: readonly Identifier[]): never {
  failHiddenCause(frame);
  const { environment } = frame.scope;
  const { name, range } = part;
  if (environment.libraries.topLevel(name)) {
    const message = `'${name}' cannot be seen from inside an encapsulated class. Add 'import ${name};'.`;
    fail('unresolved-name', message, range);
  }
  if (STANDARD_LIBRARIES.has(name)) {
    const message = `'${name}' is a part of the Modelica Standard Library, which is not installed. Install it with 'acausal install', or add its folder to the library path.`;
    fail('missing-library', message, range);
  }
  const candidates =
    whole.length > 1 ? visibleNames(frame) : [...visibleNames(frame), ...builtinFunctionNames(), 'time'];
  return failWithSuggestion('unresolved-name', `'${name}' is not declared.`, part, candidates);
}

export function failMissingMember(
  part: Identifier,
  node: ClassNode,
  whole: readonly Identifier[],
  frame = node.frame,
): never {
  failHiddenCause(frame);
  const moved = node.component ? undefined : movedName(node, whole.slice(whole.indexOf(part)));
  if (moved) {
    const range = { ...part.range, start: whole[0].range.start, end: moved.last.range.end };
    const message = `'${moved.oldName}' is not in this version of the library. Its name is now '${moved.newName}'.`;
    fail('unresolved-name', message, range, { fixes: replacement(range, moved.newName) });
  }
  const className = frame.scope.unaliased.qualifiedName;
  const owner = node.component && !frame.derived ? `'${node.component.name}' (${className})` : `'${className}'`;
  const isPlaceholder = node.restriction === 'package' && node.scope.isPartial && whole.length > 1;
  const code = isPlaceholder && node.scope.environment.usesPlaceholders ? 'not-in-partial-package' : 'unresolved-name';
  return failWithSuggestion(code, `${owner} has no element '${part.name}'.`, part, frame.names('all'));
}
