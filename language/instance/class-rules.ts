// What each kind of class may hold and extend (specification 4.7 and 7.1).
import { DiagnosticError, error, type Diagnostic, type SourceRange } from '../diagnostics';
import { printExpression, printName, printSubscripts } from '../syntax/print';
import type { ComponentDeclaration, Restriction } from '../syntax/tree';
import type { ClassScope } from './class-scope';
import type { Frame } from './frame';
import { importedBy } from './lookup';
import { replacesInherited } from './members';
import type { NamedElement } from './modifier-tree';
import { attempt, resolveParts } from './navigation';

const RESERVED_NAMES = ['Real', 'Integer', 'Boolean', 'String'];
const ATTRIBUTES_OF_ENUMERATIONS = ['quantity', 'min', 'max', 'start', 'fixed'];

/** Beside its own kind and `class` (specification 7.1.3). */
const OTHER_BASES: Partial<Record<Restriction, readonly Restriction[]>> = {
  'operator function': ['function'],
  connector: ['type', 'record', 'operator record'],
  block: ['record'],
  model: ['record', 'block'],
};

const withArticle = (word: string): string => `${/^[aeiou]/.test(word) ? 'an' : 'a'} ${word}`;

class TextRules {
  readonly faults: Diagnostic[] = [];
  private readonly restriction: Restriction;

  constructor(private readonly frame: Frame) {
    this.restriction = frame.definition.restriction;
  }

  private refuse(message: string, range: SourceRange, code = 'restriction'): void {
    this.faults.push(error(code, message, range));
  }

  private cannotHave(what: string, range: SourceRange): void {
    const kind = withArticle(this.restriction);
    this.refuse(`${kind[0].toUpperCase()}${kind.slice(1)} cannot have ${what}.`, range);
  }

  names(): void {
    const { frame } = this;
    const { definition, index } = frame;
    for (const { name, nameRange } of [definition, ...index.named.values()]) {
      if (RESERVED_NAMES.includes(name))
        this.refuse(`'${name}' is the name of a predefined type, and cannot be declared.`, nameRange);
    }
    for (const { name, nameRange } of index.repeated) {
      const related = [{ message: 'the first declaration', range: index.named.get(name)!.nameRange }];
      this.faults.push(error('duplicate-name', `'${name}' is declared twice.`, nameRange, { related }));
    }
    const literals = definition.content.kind === 'enumeration' ? (definition.content.literals ?? []) : [];
    literals.forEach(({ name, range }, i) => {
      if (literals.findIndex((other) => other.name === name) < i)
        this.refuse(`'${name}' is listed twice.`, range, 'duplicate-name');
      if (ATTRIBUTES_OF_ENUMERATIONS.includes(name))
        this.refuse(`'${name}' is an attribute of every enumeration, so it cannot be a value.`, range);
    });
  }

  imports(): void {
    for (const element of this.frame.index.elements) {
      try {
        if (element.kind === 'import' && element.path.parts.length > 0) importedBy(element, this.frame);
      } catch (problem) {
        if (!(problem instanceof DiagnosticError)) throw problem;
        this.faults.push(problem.diagnostic);
      }
    }
  }

  sections(): void {
    const { long, scope } = this.frame;
    if (!long || scope.isFunction || ['model', 'block', 'class'].includes(this.restriction)) return;
    const [first] = [...long.equations, ...long.initialEquations, ...long.algorithms, ...long.initialAlgorithms];
    if (first) this.cannotHave('equations or algorithms', first.range);
    if (long.external) this.cannotHave('an external clause', long.external.range);
  }

  elements(): void {
    const { restriction } = this;
    const holdsData = restriction.endsWith('record') || restriction.endsWith('connector');
    for (const element of this.frame.index.named.values()) {
      const { nameRange } = element;
      if (holdsData && element.isProtected) this.cannotHave('protected elements', nameRange);
      if (holdsData && (element.isInner || element.isOuter)) this.cannotHave('inner or outer elements', nameRange);
      if (restriction === 'operator' && (element.kind !== 'class' || !element.restriction.endsWith('function'))) {
        this.cannotHave('anything but functions', nameRange);
      }
      if (element.kind === 'component') this.component(element);
    }
  }

  private component({ nameRange, causality, connection, variability, isRedeclare }: ComponentDeclaration): void {
    const { restriction } = this;
    const prefix = causality ?? connection;
    if (restriction.endsWith('record') && prefix) this.cannotHave(`${withArticle(prefix)} variable`, nameRange);
    if (restriction === 'package' && variability !== 'constant' && !isRedeclare)
      this.cannotHave('components other than constants', nameRange);
    if (restriction === 'type') this.cannotHave('components', nameRange);
    if (restriction === 'expandable connector' && connection === 'flow') this.cannotHave('a flow variable', nameRange);
    if (connection === 'stream' && !restriction.endsWith('connector'))
      this.refuse('Only a connector can have a stream variable.', nameRange);
  }

  bases(): void {
    const { frame, restriction } = this;
    for (const { scope: base, clause } of frame.bases) {
      const range = clause?.base.range ?? frame.definition.nameRange;
      const kinds = [restriction, 'class', ...(OTHER_BASES[restriction] ?? [])];
      if (restriction !== 'class' && !kinds.includes(base.restriction)) {
        this.cannotHave(`the ${base.restriction} '${base.name}' as its base class`, range);
      }
      if (!clause) continue;
      if (base.restriction === 'operator record' && restriction !== 'connector') {
        this.refuse(
          `An operator record can be extended only in the short form, '${frame.definition.name} = ${base.name}(...)'.`,
          range,
        );
      }
      if (restriction === 'package' && holdsOperatorRecord(base)) {
        this.refuse(`'${base.name}' declares an operator record, so it cannot be extended.`, range);
      }
      const replaceable = resolveParts(frame, clause.base.parts, clause.base.isGlobal).find(
        (part) => part.kind === 'class' && part.definition.isReplaceable,
      );
      if (replaceable === base) this.refuse(`'${base.name}' is replaceable, so it cannot be a base class.`, range);
      this.specialBase(base, range);
      for (const item of clause.breaks) {
        if ('name' in item && !base.node.frame.declares(item.name))
          this.refuse(`'${base.name}' has no element '${item.name}'.`, item.range, 'unresolved-name');
      }
    }
  }

  /** Specification 4.6.2: a simple type, an array or an input cannot be combined with further components. */
  private specialBase(base: ClassScope, range: SourceRange): void {
    const { frame } = this;
    const shape = attempt(() => base.shape);
    if (!shape || !(shape.primitive || shape.causality || shape.dimensions.length > 0)) return;
    const hasOthers = frame.bases.some(
      ({ scope }) => scope !== base && (scope.shape.primitive || scope.node.declaredComponents.length > 0),
    );
    if (hasOthers || frame.index.elements.some(({ kind }) => kind === 'component')) {
      const kind =
        shape.dimensions.length > 0 ? 'an array' : shape.causality ? `an ${shape.causality}` : 'a simple type';
      this.refuse(`'${base.name}' is ${kind}, so a class that extends it can have no other components.`, range);
    }
  }

  /** Specification 7.1: elements of one name must be the same. */
  inheritedTwice(): void {
    const { frame } = this;
    const known = new Map<string, NamedElement>();
    for (const element of frame.index.named.values()) {
      const isInherited = frame.baseWith(element.name) !== undefined;
      if (!replacesInherited(element)) known.set(element.name, element);
      else if (!isInherited && !frame.withBases().some(({ faults }) => faults)) {
        this.refuse(`There is no inherited '${element.name}' to redeclare.`, element.nameRange, 'redeclaration');
      }
    }
    for (const base of frame.bases) {
      for (const name of frame.bases.length > 1 ? base.names('all') : known.keys()) {
        const own = frame.own(name);
        const element = base.breaks(name) || (own && replacesInherited(own)) ? undefined : declarationIn(base, name);
        const earlier = known.get(name);
        if (element && !earlier) known.set(name, element);
        if (!element || !earlier || this.areSame(earlier, element)) continue;
        const related = [{ message: 'the inherited declaration', range: element.nameRange }];
        const message = `'${name}' is also inherited from '${base.scope.name}', with a different declaration.`;
        this.faults.push(error('duplicate-name', message, own?.nameRange ?? base.clause?.base.range, { related }));
      }
    }
  }

  private areSame(a: NamedElement, b: NamedElement): boolean {
    if (a === b || a.isReplaceable || b.isReplaceable || replacesInherited(a) || replacesInherited(b)) return true;
    const { libraries } = this.frame.scope.environment;
    const essence = (element: NamedElement): string => {
      if (element.kind === 'class')
        return libraries.textOf(element.range.file)!.slice(element.range.start, element.range.end).replace(/\s+/g, '');
      const { type, variability, causality, connection, dimensions, modification } = element;
      const value = modification?.value && printExpression(modification.value);
      return [
        printName(type).split('.').pop(),
        variability,
        causality,
        connection,
        printSubscripts(dimensions),
        value,
      ].join();
    };
    return essence(a) === essence(b);
  }
}

function declarationIn(frame: Frame | undefined, name: string): NamedElement | undefined {
  return frame && (frame.own(name) ?? declarationIn(frame.baseWith(name), name));
}

const holdsOperatorRecord = ({ node }: ClassScope): boolean =>
  [...node.frame.index.named.values()].some(
    (element) =>
      element.kind === 'class' && element.restriction === 'operator record' && element.content.kind === 'long',
  );

export function faultsOfText(frame: Frame): Diagnostic[] {
  const rules = new TextRules(frame);
  rules.names();
  rules.imports();
  rules.sections();
  rules.elements();
  rules.bases();
  rules.inheritedTwice();
  return rules.faults;
}
