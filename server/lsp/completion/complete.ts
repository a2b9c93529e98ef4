// Chooses what to offer at the cursor.
import { CompletionItemKind, type CancellationToken, type CompletionList } from 'vscode-languageserver';
import type { Frame } from '../../../language/instance/frame';
import { attempt, insideOf, visibleNames } from '../../../language/instance/navigation';
import { CLASS_KEYWORDS } from '../../../language/syntax/outline';
import { cursorAt, type Cursor, type Level } from '../names/cursor';
import { inputsOf } from '../names/describe';
import { resolvePath } from '../names/occurrences';
import { subtypesOf } from '../names/subtypes';
import { elementOf, isMember, literalsOf, primitiveOf, type Target } from '../names/targets';
import { BUILTINS } from '../names/vocabulary';
import { classesAround, frameAt, type Source } from '../source';
import type { Workspace } from '../workspace';
import { addAnnotationEntries, addAnnotationValues } from './annotations';
import { addConnectors } from './connectors';
import { ItemList, Rank } from './items';
import { addExpectedValues, addModifiers, constraintAt, modifiedAt } from './modifiers';
import { addKeywords, addSnippets, DECLARATION_KEYWORDS, EXPRESSION_KEYWORDS, withoutSnippets } from './snippets';

export async function completionsAt(
  workspace: Workspace,
  source: Source,
  offset: number,
  token: CancellationToken,
): Promise<CompletionList> {
  const cursor = cursorAt(source, offset);
  const list = new ItemList();
  const isInNumber = /(^|[^\w.\]])\d[\d.]*(e[+-]?\d*)?$/i.test(source.text.slice(Math.max(0, offset - 40), offset));
  if (!cursor || (isInNumber && !cursor.isInString)) return { isIncomplete: false, items: [] };
  let start = cursor.wordStart;
  if (!cursor.isInString) {
    const frame = frameAt(source, offset);
    addAt(list, source, cursor, frame);
    const constraint = constraintAt(cursor, frame);
    for (const scope of constraint ? await subtypesOf(workspace, constraint, 'all', token) : []) {
      const isReachable =
        scope.enclosing?.definition.restriction === 'package' || scope.definition.range.file === source.file;
      const isUsable =
        isReachable &&
        !scope.isProtected &&
        !scope.definition.isReplaceable &&
        attempt(() => scope.isPartial) === false;
      if (isUsable) list.addTarget(scope.qualifiedName, scope, Rank.expected);
    }
  } else if (/^(unit|displayUnit)$/.test(cursor.levels.at(-1)!.names.at(-1)?.at(-1) ?? '')) {
    // Only the symbol at the cursor is replaced, such as the `s` of "m/s".
    start = offset - /[^"./*( ]*$/.exec(source.text.slice(start, offset))![0].length;
    for (const label of workspace.project.unitsFor(source.file).names())
      list.add({ label, kind: CompletionItemKind.Unit }, Rank.own);
  }
  const range = source.rangeAt({ start, end: offset });
  const takesSnippets = workspace.capabilities.textDocument?.completion?.completionItem?.snippetSupport;
  const items = (takesSnippets ? list.items : withoutSnippets(list.items)).map(({ insertText, ...item }) => ({
    ...item,
    textEdit: { range, newText: insertText ?? item.label },
  }));
  return { isIncomplete: list.isIncomplete, items };
}

function addAt(list: ItemList, source: Source, cursor: Cursor, frame: Frame): void {
  const { levels, qualifier, previous, section } = cursor;
  const level = levels[levels.length - 1];
  const isDeclaration = level.kind === 'sentence' && (section === 'elements' || section === 'file');
  if (level.kind === 'annotation' && !level.isInValue) return addAnnotationEntries(list, cursor);
  if (level.kind === 'connect') return addConnectors(list, cursor, frame);
  if (level.kind === 'modification' && !level.isInValue && !wantsType(level, previous))
    return addModifiers(list, cursor, frame);
  if (previous === 'end' && level.kind === 'sentence') {
    const label = cursor.openBlock ?? classesAround(source, cursor.wordStart)[0]?.name ?? '';
    return list.add({ label, kind: CompletionItemKind.Keyword }, Rank.expected);
  }
  if ((isDeclaration || level.kind === 'modification') && !level.isInValue)
    return addForDeclaration(list, source, cursor, frame);

  if (levels.some(({ kind }) => kind === 'annotation') && addAnnotationValues(list, cursor)) return;
  if (qualifier.length > 0) return addElements(list, frame, cursor, () => true);
  if (previous === '=' && (isDeclaration || level.kind === 'modification'))
    addExpectedValues(list, modifiedAt(cursor, frame));
  if (level.kind === 'call' && (previous === '(' || previous === ','))
    addNamedArguments(list, resolvePath(frame, level.head));
  for (const label of cursor.iterators) list.add({ label, kind: CompletionItemKind.Variable }, Rank.own);
  addVisible(list, frame, isMember);
  for (const name of BUILTINS.keys())
    if (!name.includes('.')) list.addTarget(name, { kind: 'builtin', name }, Rank.builtin);
  if (previous === undefined) addSnippets(list, source, cursor);
  addKeywords(list, EXPRESSION_KEYWORDS);
}

/** Whether a class is named next, as after `redeclare`, `extends` or `model A =`, and not a new element. */
function wantsType({ kind, keywords, names }: Level, previous: string | undefined): boolean {
  if (previous === 'constrainedby' || (keywords.includes('=') && previous !== 'IDENT' && names.length === 1))
    return true;
  const isDeclaring = kind === 'sentence' || keywords.includes('redeclare') || keywords.includes('replaceable');
  return isDeclaring && names.length === 0 && !keywords.some((keyword) => CLASS_KEYWORDS.has(keyword));
}

function addForDeclaration(list: ItemList, source: Source, cursor: Cursor, frame: Frame): void {
  const { levels, qualifier, previous, section } = cursor;
  const level = levels[levels.length - 1];
  if (!wantsType(level, previous)) return;
  const isImport = level.keywords.includes('import');
  const isGlobal = isImport || level.keywords.includes('within');
  const from = isGlobal ? frame.scope.environment.topFrame : frame;
  const accepts = (target: Target): boolean => isImport || target.kind === 'class';
  if (qualifier.length > 0) return addElements(list, from, cursor, accepts);
  if (section !== 'file' || isGlobal) addVisible(list, from, accepts);
  if (previous === undefined) addSnippets(list, source, cursor);
  if (level.kind === 'modification') addKeywords(list, ['package', 'model', 'function']);
  else if (!isGlobal && previous !== 'extends' && previous !== '=') addKeywords(list, DECLARATION_KEYWORDS);
}

function addVisible(list: ItemList, frame: Frame, accepts: (target: Target) => boolean): void {
  const find = (name: string): Target | undefined => {
    const target = resolvePath(frame, [name]);
    const isOuterVariable =
      target?.kind === 'component' && target.owner !== frame.node && target.variability !== 'constant';
    return target && accepts(target) && !isOuterVariable ? target : undefined;
  };
  const names = attempt(() => visibleNames(frame)) ?? [];
  list.addNames(names, find, ({ kind }) => (kind === 'component' ? Rank.own : Rank.outer));
}

/** What may follow the dot. */
function addElements(list: ItemList, frame: Frame, { qualifier }: Cursor, accepts: (target: Target) => boolean): void {
  if (qualifier.length === 1 && qualifier[0] === '') return addVisible(list, frame.scope.environment.topFrame, accepts);
  const owner = resolvePath(frame, qualifier);
  for (const name of owner?.kind === 'builtin' ? BUILTINS.keys() : []) {
    if (name.startsWith(`${qualifier[0]}.`))
      list.addTarget(name.slice(qualifier[0].length + 1), { kind: 'builtin', name }, Rank.own);
  }
  if (!isMember(owner)) return;
  if (owner.kind === 'class')
    for (const target of literalsOf(owner).filter(accepts)) list.addTarget(target.literal.name, target, Rank.own);
  if (primitiveOf(owner)) return;
  const find = (name: string): Target | undefined => {
    const member = elementOf(owner, name);
    if (!isMember(member) || member.isProtected || !accepts(member)) return undefined;
    // Specification 5.3.2: a class shows its classes and constants, and a component its components and functions.
    if (owner.kind === 'class')
      return member.kind === 'class' || member.variability === 'constant' ? member : undefined;
    return member.kind === 'component' || member.isFunction ? member : undefined;
  };
  list.addNames(attempt(() => insideOf(owner)?.frame.names('all')) ?? [], find, () => Rank.own);
}

function addNamedArguments(list: ItemList, callee: Target | undefined): void {
  if (callee?.kind !== 'class' || !(callee.isFunction || callee.restriction.endsWith('record'))) return;
  for (const input of inputsOf(callee)) list.addTarget(`${input.name} = `, input, Rank.outer);
}
