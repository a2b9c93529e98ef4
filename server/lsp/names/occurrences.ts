// Finds the names in the text of a class, and what each of them stands for.
import type { SourceRange } from '../../../language/diagnostics';
import type { ClassScope, Environment } from '../../../language/instance/environment';
import type { Frame } from '../../../language/instance/frame';
import { attempt, frameOf, resolveParts } from '../../../language/instance/navigation';
import type * as syntax from '../../../language/syntax/tree';
import { scopeAt, touches, type Source } from '../source';
import type { Path } from './cursor';
import { elementOf, literalsOf, type Occurrence, type Target } from './targets';
import { BUILTINS } from './vocabulary';

/** Lookup may read files, so a search says beforehand what it has a use for. */
export interface NameFilter {
  wants(name: syntax.Identifier): boolean;
  readsAnnotation(range: SourceRange): boolean;
}

type Lazy = () => Target | undefined;
/** Finds an element that a modification names. */
type Elements = (name: string) => Target | undefined;
type DottedName = Pick<syntax.Name, 'isGlobal' | 'parts'>;

const elementsOf =
  (owner: Lazy): Elements =>
  (name) =>
    elementOf(owner(), name);
const NO_ELEMENTS: Elements = () => undefined;

/** Without those of nested classes. Names that cannot be found are left out. */
export function occurrencesIn(scope: ClassScope, filter: NameFilter): Occurrence[] {
  const frame = attempt(() => frameOf(scope));
  if (!frame) return [];
  const walk = new NameWalk(frame, filter);
  walk.classText(scope);
  return walk.found;
}

export function occurrencesInWithin(
  environment: Environment,
  { within }: syntax.StoredDefinition,
  filter: NameFilter,
): Occurrence[] {
  const walk = new NameWalk(environment.topFrame, filter);
  if (within) walk.name({ isGlobal: true, parts: within.parts });
  return walk.found;
}

export function occurrenceAt(source: Source, offset: number): Occurrence | undefined {
  const filter: NameFilter = {
    wants: ({ range }) => touches(range, offset),
    readsAnnotation: (range) => touches(range, offset),
  };
  const scope = scopeAt(source, offset);
  return (scope ? occurrencesIn(scope, filter) : occurrencesInWithin(source.environment, source.stored, filter))[0];
}

/** What each part of a name means, as far as the parts can be found. */
function resolveName(frame: Frame, { parts, isGlobal }: DottedName): Target[] {
  const targets: Target[] = attempt(() => resolveParts(frame, parts, isGlobal)) ?? [];
  const next = parts[targets.length]?.name;
  if (next === undefined) return targets;
  if (targets.length === 0) {
    const names = parts.map((_, at) =>
      parts
        .slice(0, at + 1)
        .map(({ name }) => name)
        .join('.'),
    );
    return names.filter((name) => BUILTINS.has(name)).map((name) => ({ kind: 'builtin', name }));
  }
  const last = elementOf(targets.at(-1), next);
  return last ? [...targets, last] : targets;
}

/** What a whole name stands for. */
export function resolvePath(frame: Frame, path: Path): Target | undefined {
  const isGlobal = path[0] === '';
  const range = frame.definition.nameRange;
  const parts = path.slice(Number(isGlobal)).map((name) => ({ name, range }));
  return resolveName(frame, { isGlobal, parts })[parts.length - 1];
}

function renamingImport(name: string, from: Frame): syntax.ImportClause | undefined {
  for (let frame: Frame | undefined = from; frame && !frame.declares(name); frame = frame.scope.enclosing) {
    const clause = frame.index.namedImports.get(name)?.[0];
    if (clause) return clause.alias === clause.path.parts.at(-1) ? undefined : clause;
  }
  return undefined;
}

class NameWalk {
  readonly found: Occurrence[] = [];
  private readonly iterators: syntax.ForIndex[] = [];

  constructor(
    private readonly frame: Frame,
    private readonly filter: NameFilter,
  ) {}

  classText(scope: ClassScope): void {
    const { definition } = scope;
    const { content } = definition;
    this.report({ name: definition.name, range: definition.nameRange }, () => scope, true);
    if (content.kind === 'long') this.longClass(content, scope);
    else if (content.kind === 'enumeration') {
      for (const target of literalsOf(scope)) this.report(target.literal, () => target, true);
    } else this.shortClass(content, () => scope);
    this.annotation(content.annotation);
    // The constraining clause stands in the class around.
    if (definition.constrainedBy && scope.enclosing) {
      const outside = new NameWalk(scope.enclosing, this.filter);
      outside.constraint(definition.constrainedBy);
      this.found.push(...outside.found);
    }
  }

  /** Gives what the whole name stands for. */
  name(name: DottedName): Lazy {
    let targets: Target[] | undefined;
    const first = name.isGlobal ? undefined : name.parts[0]?.name;
    const index = this.iterators.findLast((each) => each.name === first);
    const resolved = (): Target[] =>
      (targets ??= index ? [{ kind: 'iterator', index }] : resolveName(this.frame, name));
    name.parts.forEach((part, at) => {
      const details = (): Partial<Occurrence> =>
        at === 0 && first ? { isUnqualified: true, alias: index ? undefined : renamingImport(first, this.frame) } : {};
      this.report(part, () => resolved()[at], false, details);
    });
    return () => resolved()[name.parts.length - 1];
  }

  private report(
    identifier: syntax.Identifier,
    find: Lazy,
    isDeclaration = false,
    details?: () => Partial<Occurrence>,
  ): void {
    const { name, range } = identifier;
    const target = name !== '' && this.filter.wants(identifier) ? attempt(find) : undefined;
    if (target) this.found.push({ name, range, target, isDeclaration, ...details?.() });
  }

  private longClass(content: syntax.LongClass, scope: ClassScope): void {
    const own = elementsOf(() => scope);
    this.arguments(content.extendsArguments, own);
    let previous: syntax.Element | undefined;
    for (const element of content.elements) {
      if (element.kind === 'import') this.import(element, previous?.range === element.range);
      else if (element.kind === 'extends') this.extends(element, own);
      else if (element.kind === 'component') this.component(element, own, previous);
      previous = element;
    }
    this.sentences(content.equations);
    this.sentences(content.initialEquations);
    for (const { statements } of [...content.algorithms, ...content.initialAlgorithms]) this.sentences(statements);
    const call = content.external?.call;
    if (call) this.expressions([call.result, ...call.arguments]);
    if (content.endName) this.report(content.endName, () => scope, true);
  }

  private shortClass(content: syntax.ShortClass | syntax.DerClass, self: Lazy): void {
    const base = this.name(content.base);
    if (content.kind === 'der')
      for (const input of content.inputs) this.report(input, () => elementOf(base(), input.name));
    else {
      this.expressions(content.dimensions);
      this.arguments(content.arguments, (name) => elementOf(self(), name) ?? elementOf(base(), name));
    }
  }

  /** The clauses of `import A.{b, c}` share all but the last part of their paths. */
  private import(clause: syntax.ImportClause, sharesPath: boolean): void {
    const { parts } = clause.path;
    const targetAt = (at: number): Target | undefined => resolveName(this.frame, { isGlobal: true, parts })[at];
    parts.forEach((part, at) => {
      if (!sharesPath || at === parts.length - 1) this.report(part, () => targetAt(at));
    });
    if (clause.alias && clause.alias !== parts.at(-1)) {
      this.report(
        clause.alias,
        () => targetAt(parts.length - 1),
        true,
        () => ({ alias: clause }),
      );
    }
  }

  private extends(clause: syntax.ExtendsClause, own: Elements): void {
    const inherited = elementsOf(this.name(clause.base));
    // The derived class knows what the clause has redeclared.
    this.arguments(clause.arguments, (name) => inherited(name) && (own(name) ?? inherited(name)));
    for (const removed of clause.breaks) {
      if ('name' in removed) this.report(removed, () => inherited(removed.name));
      else this.sentences([removed]);
    }
    this.annotation(clause.annotation);
  }

  /** The names of one clause, `Real[n] a, b`, share the text before them, which is reported once. */
  private component(declaration: syntax.ComponentDeclaration, elements: Elements, previous?: syntax.Element): void {
    const { name, nameRange } = declaration;
    const isFirst = previous?.kind !== 'component' || previous.type !== declaration.type;
    if (isFirst) this.name(declaration.type);
    this.report({ name, range: nameRange }, () => elements(name), true);
    this.expressions(declaration.dimensions.filter(({ range }) => isFirst || range.start > nameRange.start));
    this.modification(
      declaration.modification,
      elementsOf(() => elements(name)),
    );
    this.expression(declaration.condition);
    if (isFirst && declaration.constrainedBy) this.constraint(declaration.constrainedBy);
    this.annotation(declaration.annotation);
  }

  private constraint(clause: syntax.ConstrainingClause): void {
    this.arguments(clause.arguments, elementsOf(this.name(clause.type)));
    this.annotation(clause.annotation);
  }

  private modification(modification: syntax.Modification | undefined, elements: Elements): void {
    if (!modification) return;
    this.arguments(modification.arguments, elements);
    this.expression(modification.value);
  }

  private arguments(list: readonly syntax.Argument[], elements: Elements): void {
    for (const argument of list) {
      if (argument.kind === 'redeclare') {
        this.redeclaration(argument.element, elements);
        continue;
      }
      let inner = elements;
      for (const part of argument.name.parts) {
        const outer = inner;
        this.report(part, () => outer(part.name));
        inner = elementsOf(() => outer(part.name));
      }
      this.modification(argument.modification, inner);
    }
  }

  private redeclaration(element: syntax.ClassDefinition | syntax.ComponentDeclaration, elements: Elements): void {
    if (element.kind === 'component') return this.component(element, elements);
    const { name, nameRange, content, constrainedBy } = element;
    this.report({ name, range: nameRange }, () => elements(name), true);
    if (content.kind === 'short' || content.kind === 'der') this.shortClass(content, () => elements(name));
    if (constrainedBy) this.constraint(constrainedBy);
  }

  private annotation(annotation: syntax.Annotation | undefined): void {
    if (!annotation || !this.filter.readsAnnotation(annotation.range)) return;
    const own: Elements = (name) => this.frame.node.member(name);
    for (const entry of annotation.arguments) {
      if (entry.kind !== 'modify') continue;
      // Only these three have names of elements on the left of an equals sign.
      const { name } = entry.name.parts[0];
      if (name === 'choices') {
        for (const choice of entry.modification?.arguments ?? []) {
          if (choice.kind === 'modify') this.modification(choice.modification, own);
        }
      } else if (name === 'uses')
        this.modification(entry.modification, (used) => this.frame.scope.environment.topLevel(used));
      else this.modification(entry.modification, name === 'inverse' ? own : NO_ELEMENTS);
    }
  }

  private sentences(list: readonly (syntax.Equation | syntax.Statement)[]): void {
    for (const sentence of list) {
      this.sentence(sentence);
      this.annotation(sentence.annotation);
    }
  }

  private sentence(sentence: syntax.Equation | syntax.Statement): void {
    switch (sentence.kind) {
      case 'equality':
      case 'connect':
        return this.expressions([sentence.left, sentence.right]);
      case 'assign':
        return this.expressions([sentence.target, sentence.value]);
      case 'call':
        return this.expression(sentence.call);
      case 'for':
        return this.withIterators(sentence.indices, () => this.sentences(sentence.body));
      case 'while':
        this.expression(sentence.condition);
        return this.sentences(sentence.body);
      case 'if':
      case 'when':
        for (const { condition, body } of sentence.branches) {
          this.expression(condition);
          this.sentences(body);
        }
        if (sentence.kind === 'if') this.sentences(sentence.otherwise ?? []);
    }
  }

  private withIterators(indices: readonly syntax.ForIndex[], walkBody: () => void): void {
    for (const index of indices) {
      this.expression(index.values);
      this.report(index, () => ({ kind: 'iterator', index }), true);
      this.iterators.push(index);
    }
    walkBody();
    this.iterators.length -= indices.length;
  }

  private expressions(list: readonly (syntax.Subscript | undefined)[]): void {
    for (const expression of list) this.expression(expression);
  }

  private reference(reference: syntax.Reference): Lazy {
    const target = this.name(reference);
    for (const { subscripts } of reference.parts) this.expressions(subscripts);
    return target;
  }

  private namedArguments(list: readonly syntax.NamedArgument[], callee: Lazy): void {
    for (const argument of list) {
      this.report(argument, () => elementOf(callee(), argument.name));
      this.expression(argument.value);
    }
  }

  private expression(expression: syntax.Subscript | undefined): void {
    switch (expression?.kind) {
      case 'reference':
        return void this.reference(expression);
      case 'call':
        this.namedArguments(expression.named, this.reference(expression.callee));
        return this.withIterators(expression.indices ?? [], () => this.expressions(expression.positional));
      case 'partial-application':
        return this.namedArguments(expression.named, this.name(expression.callee));
      case 'comprehension':
        return this.withIterators(expression.indices, () => this.expression(expression.body));
      case 'unary':
        return this.expression(expression.operand);
      case 'binary':
        return this.expressions([expression.left, expression.right]);
      case 'if':
        return this.expressions([expression.condition, expression.then, expression.otherwise]);
      case 'range':
        return this.expressions([expression.start, expression.step, expression.stop]);
      case 'tuple':
      case 'array':
        return this.expressions(expression.elements);
      case 'matrix':
        return this.expressions(expression.rows.flat());
      case 'subscripted':
        return this.expressions([expression.base, ...expression.subscripts]);
    }
  }
}
