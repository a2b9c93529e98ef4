// Design methods: `annotation(__Acausal_design(sizing(free = {"area"}, require = {"T = 300"})))`.
import { listed } from '../../../language/balance/wording';
import { frameOf, insideOf, resolveParts } from '../../../language/instance/navigation';
import type { Frame } from '../../../language/instance/frame';
import { annotationEntry, stringsAnnotation } from '../../../language/syntax/annotation-values';
import { parseExpression } from '../../../language/syntax/parse';
import { Scanner } from '../../../language/syntax/scanner';
import { printExpression } from '../../../language/syntax/print';
import type { StudyContext } from '../context';
import { Entry } from '../format/entry';
import { isQuantity, parseRelation, type WrittenRelation } from '../model/relation';
import type { Written } from '../model/subject';

const ANNOTATION = '__Acausal_design';

export interface DesignMethod {
  readonly free: readonly Written[];
  readonly equations: readonly WrittenRelation[];
}

/** Those of the class and of its bases. */
export function designMethodNames(frame: Frame): string[] {
  const methods = frame
    .withBases()
    .flatMap(({ long }) => annotationEntry(long?.annotation, ANNOTATION)?.arguments ?? []);
  return [...new Set(methods.flatMap((method) => (method.kind === 'modify' ? [method.name.parts[0].name] : [])))];
}

/** Rewrites an expression of a component's class as the model would write it. */
function qualified(text: string, prefix: string, components: ReadonlySet<string>): string {
  const scanner = new Scanner(text);
  let [result, copied] = ['', 0];
  for (let last = ''; scanner.next() !== 'EOF'; last = scanner.kind) {
    const isNamedArgument = /^\s*=(?!=)/.test(text.slice(scanner.end));
    if (scanner.kind !== 'IDENT' || last === '.' || isNamedArgument || !components.has(scanner.image)) continue;
    result += text.slice(copied, scanner.start) + prefix;
    copied = scanner.start;
  }
  return result + text.slice(copied);
}

/** `text` is a method's name, after the path of the component that declares it. */
export function findDesignMethod(context: StudyContext, { text, entry }: Written): DesignMethod {
  const { expression } = parseExpression(entry.range.file, text);
  if (expression?.kind !== 'reference') return entry.fail(`'${text}' is not the name of a design method.`);
  const [parts, { name }] = [expression.parts.slice(0, -1), expression.parts.at(-1)!];
  const path = parts.length > 0 ? printExpression({ ...expression, parts }) : '';
  const model = frameOf(context.scope.long);
  const component = resolveParts(model, parts)[parts.length - 1];
  const frame = parts.length === 0 ? model : component && insideOf(component)?.frame;
  if (!frame) return entry.fail(`${context.scope.qualifiedName} has no component '${path}'.`, 'unresolved-name');
  const key = `${ANNOTATION}.${name}`;
  const annotation = frame.withBases().find(({ long }) => annotationEntry(long?.annotation, key))?.long?.annotation;
  if (!annotation) {
    const known = listed(designMethodNames(frame), 10) || `none; a class declares them in the annotation ${ANNOTATION}`;
    return entry.fail(
      `${path ? `'${path}'` : 'The model'} has no design method '${name}'. It has ${known}.`,
      'unresolved-name',
    );
  }
  const components = frame.names('component');
  const inModel = (side: string): string => (isQuantity(side) ? side : qualified(side, path && `${path}.`, components));
  const written = (part: string): Written[] =>
    stringsAnnotation(annotation, `${key}.${part}`).map((each) => ({
      text: each,
      entry: new Entry(annotationEntry(annotation, `${key}.${part}`)!.range),
    }));
  return {
    free: written('free').map((each) => ({ ...each, text: inModel(each.text) })),
    equations: written('require').map((each) => {
      const relation = parseRelation(each.text, each.entry);
      const sides = [inModel(relation.sides[0]), inModel(relation.sides[1])] as const;
      return { ...relation, sides, text: sides.join(` ${relation.operator} `) };
    }),
  };
}
