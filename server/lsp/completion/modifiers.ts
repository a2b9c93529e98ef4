// Completion between the parentheses of a modification.
import { CompletionItemKind } from 'vscode-languageserver';
import type { ClassScope } from '../../../language/instance/environment';
import type { Frame } from '../../../language/instance/frame';
import { lookUpClass } from '../../../language/instance/lookup';
import { attempt, insideOf, type Member } from '../../../language/instance/navigation';
import { STATE_SELECT_LITERALS } from '../../../language/instance/predefined';
import { CLASS_KEYWORDS } from '../../../language/syntax/outline';
import { printName } from '../../../language/syntax/print';
import type { ElementModification } from '../../../language/syntax/tree';
import type { Cursor, Level, Path } from '../names/cursor';
import { textAt } from '../names/describe';
import { resolvePath } from '../names/occurrences';
import { classOf, elementOf, isMember, literalsOf, primitiveOf, type Target } from '../names/targets';
import { attributesOfType } from '../names/vocabulary';
import { Rank, type ItemList } from './items';
import { addKeywords } from './snippets';

const isRedeclaring = ({ keywords }: Level): boolean =>
  keywords.includes('redeclare') || keywords.includes('replaceable');

/** What the current item of the innermost level declares or modifies. */
export function modifiedAt({ levels }: Pick<Cursor, 'levels'>, frame: Frame): Target | undefined {
  let target: Target | undefined;
  for (const level of levels) {
    const { kind, names, keywords } = level;
    if (kind === 'modification' && !isRedeclaring(level)) target = follow(target, names[0] ?? []);
    else {
      // The class on the right of a short definition, or of `constrainedby`, is the last name; a component's is the first.
      const isLast = keywords.includes('=') || keywords.includes('constrainedby');
      const isComponent = !isLast && names.length > 1 && !keywords.some((keyword) => CLASS_KEYWORDS.has(keyword));
      const declared =
        isComponent && kind === 'sentence' ? attempt(() => frame.node.member(names.at(-1)![0])) : undefined;
      target = declared ?? resolvePath(frame, (isLast ? names.at(-1) : names[0]) ?? []);
    }
  }
  return target;
}

function follow(owner: Target | undefined, path: Path): Target | undefined {
  return path.reduce(elementOf, owner);
}

/** After `redeclare package Medium =`, the class that the new one must match. */
export function constraintAt({ levels, previous, qualifier }: Cursor, frame: Frame): ClassScope | undefined {
  const level = levels[levels.length - 1];
  if (
    level.kind !== 'modification' ||
    !isRedeclaring(level) ||
    previous !== '=' ||
    level.isInValue ||
    qualifier.length > 0
  )
    return undefined;
  const replaced = follow(modifiedAt({ levels: levels.slice(0, -1) }, frame), level.names[0] ?? []);
  if (replaced?.kind !== 'class') return undefined;
  const [{ element, frame: place }] = replaced.declarations;
  const type =
    element.constrainedBy?.type ??
    (element.kind === 'class' && element.content.kind === 'short' ? element.content.base : undefined);
  return type && attempt(() => lookUpClass(type, place));
}

export function addModifiers(list: ItemList, { levels, qualifier, previous }: Cursor, frame: Frame): void {
  const level = levels[levels.length - 1];
  const owner = follow(modifiedAt({ levels: levels.slice(0, -1) }, frame), qualifier);
  if (!isMember(owner) || (level.names.length > 0 && !isRedeclaring(level))) return;
  const given = new Set(qualifier.length === 0 ? level.earlier.map((path) => path.join('.')) : []);
  const primitive = primitiveOf(owner);
  const isFirstWord = qualifier.length === 0 && (previous === '(' || previous === ',');
  if (primitive) {
    for (const name of attributesOfType(primitive))
      if (!given.has(name)) list.addTarget(name, { kind: 'attribute', name }, Rank.own);
  } else {
    // An extends clause may modify what its base class protects.
    const seesProtected = levels.length === 2 && levels[0].keywords.includes('extends');
    for (const name of attempt(() => insideOf(owner)?.frame.names('all')) ?? []) {
      const member = given.has(name) ? undefined : elementOf(owner, name);
      if (!isMember(member) || (member.isProtected && !seesProtected)) continue;
      const { isFinal, isReplaceable } = member.declarations[0].element;
      if (isFinal || (!isReplaceable && (member.kind === 'class' || isRedeclaring(level)))) continue;
      list.addTarget(
        name,
        member,
        member.kind === 'component' && member.variability === 'parameter' ? Rank.own : Rank.outer,
      );
      if (isFirstWord) addRedeclarationChoices(list, member);
    }
  }
  if (isFirstWord) addKeywords(list, primitive ? ['each', 'final'] : ['each', 'final', 'redeclare']);
}

/** Specification 7.3.4: on the declaration, on its constraining clause, or on its class. */
function choicesOf(member: Member): ElementModification[] {
  const { element } = member.declarations[0];
  const own = element.kind === 'class' ? element.content.annotation : element.annotation;
  return [
    own,
    element.constrainedBy?.annotation,
    member.kind === 'component' ? classOf(member)?.definition.content.annotation : undefined,
  ]
    .flatMap((annotation) => annotation?.find('choices') ?? [])
    .flatMap(({ modification }) => modification?.arguments ?? [])
    .filter((entry): entry is ElementModification => entry.kind === 'modify' && printName(entry.name) === 'choice');
}

function addChoice(list: ItemList, label: string, documentation: string | undefined): void {
  list.add(
    { label, kind: CompletionItemKind.Value, documentation, labelDetails: { description: documentation } },
    Rank.expected,
  );
}

function addRedeclarationChoices(list: ItemList, member: Member): void {
  if (!member.declarations[0].element.isReplaceable) return;
  for (const { modification, description } of choicesOf(member)) {
    const [redeclaration] = modification?.arguments ?? [];
    if (redeclaration?.kind !== 'redeclare') continue;
    const { element, range } = redeclaration;
    const inner = element.kind === 'class' ? element.content.description : element.description;
    const text = textAt(member.environment.libraries, range, 1000);
    addChoice(list, inner === undefined ? text : text.replace(/ ?"([^"\\]|\\.)*"$/, ''), description ?? inner);
  }
}

/** The values that the declaration suggests, or that its type allows. */
export function addExpectedValues(list: ItemList, target: Target | undefined): void {
  const addValues = (labels: readonly string[]): void => labels.forEach((label) => addChoice(list, label, undefined));
  if (target?.kind === 'attribute') {
    if (target.name === 'fixed' || target.name === 'unbounded') addValues(['true', 'false']);
    if (target.name === 'stateSelect') addValues(STATE_SELECT_LITERALS.map((literal) => `StateSelect.${literal}`));
  }
  if (!isMember(target)) return;
  for (const { modification, description } of choicesOf(target)) {
    if (modification?.value)
      addChoice(list, textAt(target.environment.libraries, modification.value.range, 1000), description);
  }
  if (primitiveOf(target) === 'Boolean') addValues(['true', 'false']);
  for (const literal of literalsOf(target))
    list.addTarget(`${literal.type.qualifiedName}.${literal.literal.name}`, literal, Rank.expected);
}
