// Completion in annotations (specification, chapter 18).
import { CompletionItemKind, InsertTextFormat } from 'vscode-languageserver';
import type { Cursor } from '../names/cursor';
import { Rank, type ItemList } from './items';

const words = (text: string): string[] => text.split(' ');
const table = (entries: Record<string, string>): ReadonlyMap<string, string[]> =>
  new Map(Object.entries(entries).map(([name, list]) => [name, words(list)]));

const OF_CLASS = words(
  'experiment Documentation Icon Diagram uses version versionDate conversion defaultComponentName defaultComponentPrefixes ' +
    'missingInnerMessage preferredView obsolete absoluteValue choices Inline LateInline InlineAfterIndexReduction GenerateEvents ' +
    'smoothOrder derivative inverse',
);
const OF_COMPONENT = words(
  'Dialog Placement Evaluate HideResult choices choicesAllMatching unassignedMessage __Acausal_validRange',
);
const OF_EXTERNAL = words('Library Include LibraryDirectory IncludeDirectory');

const ITEM = 'visible origin rotation';
const SHAPE = `${ITEM} lineColor fillColor pattern fillPattern lineThickness`;
const PRIMITIVES = table({
  Line: `${ITEM} points color pattern thickness arrow arrowSize smooth`,
  Polygon: `${SHAPE} points smooth`,
  Rectangle: `${SHAPE} extent borderPattern radius`,
  Ellipse: `${SHAPE} extent startAngle endAngle closure`,
  Text: `${ITEM} extent textString fontSize fontName textStyle textColor horizontalAlignment`,
  Bitmap: `${ITEM} extent fileName imageSource`,
});

/** What stands in the parentheses after each name. */
const ENTRIES = new Map([
  ...PRIMITIVES,
  ...table({
    experiment: 'StartTime StopTime Interval Tolerance',
    Documentation: 'info revisions',
    Dialog: 'tab group enable showStartAttribute colorSelector loadSelector saveSelector groupImage connectorSizing',
    Placement: 'visible transformation iconVisible iconTransformation',
    transformation: 'origin extent rotation',
    iconTransformation: 'origin extent rotation',
    Icon: 'coordinateSystem graphics',
    Diagram: 'coordinateSystem graphics',
    coordinateSystem: 'extent preserveAspectRatio initialScale grid',
    choices: 'choice checkBox',
    derivative: 'order noDerivative zeroDerivative',
    uses: 'Modelica',
    Modelica: 'version',
    conversion: 'noneFromVersion from',
    from: 'version to script',
    inverse: '',
    __Acausal_validRange: 'min max',
  }),
]);

const ENUMERATIONS = table({
  LinePattern: 'None Solid Dash Dot DashDot DashDotDot',
  FillPattern:
    'None Solid Horizontal Vertical Cross Forward Backward CrossDiag HorizontalCylinder VerticalCylinder Sphere',
  BorderPattern: 'None Raised Sunken Engraved',
  Smooth: 'None Bezier',
  EllipseClosure: 'None Chord Radial',
  Arrow: 'None Open Filled Half',
  TextStyle: 'Bold Italic UnderLine',
  TextAlignment: 'Left Center Right',
});

function addEntries(list: ItemList, names: readonly string[], given: readonly string[] = []): void {
  for (const label of names.filter((name) => name === 'choice' || !given.includes(name))) {
    const insertText = ENTRIES.has(label) && label !== 'derivative' ? `${label}($0)` : `${label}=$0`;
    list.add(
      { label, kind: CompletionItemKind.Property, insertText, insertTextFormat: InsertTextFormat.Snippet },
      Rank.own,
    );
  }
}

export function addAnnotationEntries(list: ItemList, { levels, section }: Cursor): void {
  const [sentence] = levels;
  const { head, earlier } = levels[levels.length - 1];
  const given = earlier.map((path) => path[0]);
  if (head.length > 0) return addEntries(list, ENTRIES.get(head[head.length - 1]) ?? [], given);
  const isAlone = sentence.keywords[0] === 'annotation' && sentence.names.length === 0;
  if (sentence.keywords.includes('external')) addEntries(list, OF_EXTERNAL, given);
  else if (isAlone || sentence.keywords.includes('=')) addEntries(list, OF_CLASS, given);
  else addEntries(list, section === 'elements' ? OF_COMPONENT : ['Line', 'Text'], given);
}

/** True where nothing else fits. Other values are expressions. */
export function addAnnotationValues(list: ItemList, { levels, qualifier }: Cursor): boolean {
  const level = levels[levels.length - 1];
  const literals = ENUMERATIONS.get(qualifier[0]);
  const fields = level.kind === 'call' && !level.isInValue ? PRIMITIVES.get(level.head[0]) : undefined;
  const isGraphics = level.kind === 'brackets' && levels.at(-2)?.names[0]?.[0] === 'graphics';
  if (literals) for (const label of literals) list.add({ label, kind: CompletionItemKind.EnumMember }, Rank.own);
  else if (fields)
    addEntries(
      list,
      fields,
      level.earlier.map((path) => path[0]),
    );
  else if (isGraphics) addEntries(list, [...PRIMITIVES.keys()]);
  else if (qualifier.length === 0 && levels.some(({ head }) => PRIMITIVES.has(head[0]))) {
    for (const label of ENUMERATIONS.keys()) list.add({ label, kind: CompletionItemKind.Enum }, Rank.own);
  }
  return literals !== undefined || fields !== undefined || isGraphics;
}
