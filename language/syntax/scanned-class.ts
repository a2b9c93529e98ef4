import type { Diagnostic, SourceRange } from '../diagnostics';
import type * as ast from './generated/ast';
import { NONE, plainName } from './lower-basics';
import { headerOf, lowerContent } from './lower-class';
import { lowerConstraint } from './lower-element';
import type { ClassOutline } from './outline';
import { parseRule } from './recovery';
import type { ClassContent, ClassDefinition, ConstrainingClause, Restriction } from './tree';

interface Parsed {
  readonly content: ClassContent;
  readonly constrainedBy?: ConstrainingClause;
}

/** A class known from the outline of its file. Its own text, without the nested classes, is parsed on first use. */
export class ScannedClass implements ClassDefinition {
  readonly kind = 'class';
  readonly name: string;
  readonly nameRange: SourceRange;
  readonly range: SourceRange;
  readonly restriction: Restriction;
  readonly purity?: 'pure' | 'impure';
  readonly isPartial: boolean;
  readonly isEncapsulated: boolean;
  readonly isClassExtends: boolean;
  readonly isProtected: boolean;
  readonly isFinal: boolean;
  readonly isInner: boolean;
  readonly isOuter: boolean;
  readonly isRedeclare: boolean;
  readonly isReplaceable: boolean;
  readonly #text: string;
  readonly #outline: ClassOutline;
  #children?: readonly ScannedClass[];
  #parsed?: Parsed;

  constructor(file: string, text: string, outline: ClassOutline) {
    const { words } = outline;
    const header = headerOf(words);
    this.name = plainName(text.slice(outline.nameStart, outline.nameEnd));
    this.nameRange = { file, start: outline.nameStart, end: outline.nameEnd };
    this.range = { file, start: outline.start, end: outline.end };
    this.restriction = header.restriction;
    this.purity = header.purity;
    this.isPartial = header.isPartial;
    this.isEncapsulated = header.isEncapsulated;
    this.isClassExtends = words.includes('extends');
    this.isProtected = outline.isProtected;
    this.isFinal = words.includes('final');
    this.isInner = words.includes('inner');
    this.isOuter = words.includes('outer');
    this.isRedeclare = words.includes('redeclare');
    this.isReplaceable = words.includes('replaceable');
    this.#text = text;
    this.#outline = outline;
  }

  get content(): ClassContent {
    return (this.#parsed ??= this.#parse()).content;
  }

  get constrainedBy(): ConstrainingClause | undefined {
    return this.isReplaceable ? (this.#parsed ??= this.#parse()).constrainedBy : undefined;
  }

  /** The nested classes, without parsing this one. */
  get children(): readonly ScannedClass[] {
    return (this.#children ??= this.#outline.children.map(
      (child) => new ScannedClass(this.range.file, this.#text, child),
    ));
  }

  #parse(): Parsed {
    const { start, end, children } = this.#outline;
    const scanned = new Map(this.children.map((child) => [child.range.start, child]));
    const source = { file: this.range.file, text: this.#text, diagnostics: [], scanned };
    const element = parseRule<ast.DeclaredElement>(source, 'DeclaredElement', start, end, children);
    if (element?.definition.$type !== 'ClassDefinition') return { content: this.#unreadable(source.diagnostics) };
    const content = lowerContent(source, element.definition);
    return { content, constrainedBy: element.constraint && lowerConstraint(source, element.constraint) };
  }

  /** Nested classes outlive a fault in the text around them. */
  #unreadable(diagnostics: readonly Diagnostic[]): ClassContent {
    const sections = { equations: NONE, initialEquations: NONE, algorithms: NONE, initialAlgorithms: NONE };
    return { kind: 'long', extendsArguments: NONE, elements: this.children, ...sections, diagnostics };
  }
}

/** The classes written inside a class. Unlike `content`, this parses nothing. */
export function nestedClassesOf(definition: ClassDefinition): readonly ClassDefinition[] {
  return definition instanceof ScannedClass ? definition.children : NONE;
}
