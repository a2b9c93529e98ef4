// Langium's parser for modelica.langium, building nodes that carry two offsets in place of a concrete syntax tree.
import { AbstractLangiumParser, AstUtils, createParser, GrammarAST, GrammarUtils } from 'langium';
import type { AstNode, BaseParser, LangiumCoreServices } from 'langium';
import { reflection } from './generated/ast';
import { ModelicaGrammar } from './generated/grammar';
import { MAX_NESTING } from './limits';
import { TOKEN_TYPES, type Token } from './tokens';

export interface Span {
  readonly $start: number;
  readonly $end: number;
}

export interface ParseFailure {
  /** Of the token at which the parser stopped; the number of tokens at the end of the text. */
  readonly index: number;
  /** The one kind of token that would have fitted, if there is only one. */
  readonly expected?: string;
  /** The innermost rule. */
  readonly rule: string;
  readonly isTooDeep?: boolean;
}

export type ParseOutcome =
  { readonly node: AstNode; readonly failure?: undefined } | { readonly failure: ParseFailure };

type Draft = Record<string, unknown> & { $start: number; $end: number };
type DraftConstructor = new (start: number) => Draft;
type RuleMethod = ReturnType<BaseParser['rule']>;
type RuleArguments = Parameters<BaseParser['subrule']>[4];

/** The rules that can contain themselves. Counting them bounds the depth of the stack. */
const NESTING_RULES = new Set([
  'Expression',
  'ClassModification',
  'Equation',
  'Statement',
  'PartialApplication',
  'LongClass',
]);
const NO_ITEMS = Object.freeze([]);

class TooDeep extends Error {}

/** Nodes take their type, their empty lists and their false flags from a prototype. */
function draftConstructor(type: string): DraftConstructor {
  class Node {
    $end = 0;
    constructor(readonly $start: number) {}
  }
  const defaults: Record<string, unknown> = { $type: type };
  for (const { name, defaultValue } of Object.values(reflection.getTypeMetaData(type).properties)) {
    defaults[name] = Array.isArray(defaultValue) ? NO_ITEMS : defaultValue;
  }
  Object.assign(Node.prototype, defaults);
  return Node as unknown as DraftConstructor;
}

export class GrammarParser extends AbstractLangiumParser {
  private readonly assignments = new Map<GrammarAST.AbstractElement, GrammarAST.Assignment | null>();
  private readonly constructors = new Map<string, DraftConstructor>();
  private tokens: readonly Token[] = [];
  private consumed = 0;
  private depth = 0;
  private currentRule = '';
  /** The node of the current rule. It is made at the first assignment, so rules that only choose allocate nothing. */
  private node: Draft | undefined;
  private nodeType = '';
  private nodeStart = 0;

  constructor() {
    const definition = Object.fromEntries(TOKEN_TYPES);
    // Messages are made in syntax-errors.ts; Chevrotain's carry only the token that was expected.
    const ParserErrorMessageProvider = {
      buildMismatchTokenMessage: ({ expected }: { expected: { name: string } }) => expected.name,
      buildNotAllInputParsedMessage: () => '',
      buildNoViableAltMessage: () => '',
      buildEarlyExitMessage: () => '',
    };
    const ParserConfig = { maxLookahead: 2, recoveryEnabled: false, nodeLocationTracking: 'none' };
    super({
      LanguageMetaData: { mode: 'production' },
      parser: { Lexer: { definition }, ParserConfig, ParserErrorMessageProvider },
      shared: { profilers: {} },
    } as unknown as LangiumCoreServices);
    createParser(ModelicaGrammar(), this, definition);
    this.finalize();
  }

  /** Stops at the first error: recovery.ts mends the tokens and asks again. */
  parse(rule: string, tokens: readonly Token[]): ParseOutcome {
    this.tokens = tokens;
    this.wrapper.input = tokens as Token[];
    this.consumed = this.depth = 0;
    try {
      const node = this.wrapper.rule(this.getRule(rule)!) as AstNode;
      const [problem] = this.wrapper.errors;
      if (!problem) return { node };
      return { failure: { index: this.consumed, expected: problem.message || undefined, rule: this.currentRule } };
    } catch (thrown) {
      if (!(thrown instanceof TooDeep || thrown instanceof RangeError)) throw thrown;
      return { failure: { index: this.consumed, rule: this.currentRule, isTooDeep: true } };
    } finally {
      this.tokens = this.wrapper.input = [];
      this.node = undefined;
    }
  }

  rule(rule: GrammarAST.ParserRule | GrammarAST.InfixRule, body: (args: RuleArguments) => unknown): RuleMethod {
    const isFragment = GrammarAST.isParserRule(rule) && rule.fragment;
    const method = this.wrapper.DEFINE_RULE(`${rule.name}Rule`, isFragment ? body : this.buildingNode(rule, body));
    this.allRules.set(rule.name, method);
    return method;
  }

  private buildingNode(
    rule: GrammarAST.ParserRule | GrammarAST.InfixRule,
    body: (args: RuleArguments) => unknown,
  ): (args: RuleArguments) => unknown {
    const type = GrammarUtils.getTypeName(rule);
    const nesting = NESTING_RULES.has(rule.name) ? 1 : 0;
    return (args) => {
      if (this.isRecording()) return body(args);
      const { node, nodeType, nodeStart, currentRule } = this;
      if ((this.depth += nesting) > MAX_NESTING) throw new TooDeep();
      this.node = undefined;
      this.nodeType = type;
      this.nodeStart = this.tokens[this.consumed]?.startOffset ?? 0;
      this.currentRule = rule.name;
      body(args);
      const result = this.currentNode();
      result.$end = this.consumed > 0 ? this.tokens[this.consumed - 1].endOffset : 0;
      this.depth -= nesting;
      this.node = node;
      this.nodeType = nodeType;
      this.nodeStart = nodeStart;
      this.currentRule = currentRule;
      return result;
    };
  }

  consume(index: number, tokenType: { name: string }, feature: GrammarAST.AbstractElement): void {
    const token = this.wrapper.wrapConsume(index, tokenType);
    if (this.isRecording()) return;
    this.consumed++;
    const assignment = this.assignmentOf(feature);
    if (assignment) this.assign(assignment, token.image);
  }

  subrule(
    index: number,
    rule: RuleMethod,
    isFragment: boolean,
    feature: GrammarAST.AbstractElement,
    args: RuleArguments,
  ): void {
    const result = this.wrapper.wrapSubrule(index, rule, args);
    if (isFragment || this.isRecording()) return;
    const assignment = this.assignmentOf(feature);
    if (assignment) this.assign(assignment, result);
    else this.node = result as Draft;
  }

  /** The grammar uses actions only at the start of an alternative, to name its type. */
  action(type: string): void {
    this.nodeType = type;
  }

  private currentNode(): Draft {
    if (this.node) return this.node;
    let create = this.constructors.get(this.nodeType);
    if (!create) this.constructors.set(this.nodeType, (create = draftConstructor(this.nodeType)));
    return (this.node = new create(this.nodeStart));
  }

  private assignmentOf(feature: GrammarAST.AbstractElement): GrammarAST.Assignment | null {
    let assignment = this.assignments.get(feature);
    if (assignment === undefined) {
      assignment = AstUtils.getContainerOfType(feature, GrammarAST.isAssignment) ?? null;
      this.assignments.set(feature, assignment);
    }
    return assignment;
  }

  private assign({ feature, operator }: GrammarAST.Assignment, value: unknown): void {
    const node = this.currentNode();
    if (operator !== '+=') node[feature] = operator === '=' ? value : true;
    else if (node[feature] === NO_ITEMS) node[feature] = [value];
    else (node[feature] as unknown[]).push(value);
  }
}

let shared: GrammarParser | undefined;

/** Built on first use. It keeps nothing from one parse to the next. */
export function grammarParser(): GrammarParser {
  return (shared ??= new GrammarParser());
}
