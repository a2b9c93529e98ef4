// Makes a call once where several equations hold it: the scalars of one array or record, or a sine in a rotation.
import { picksOf } from '../../../language/evaluation/expand';
import { hasKnownSizes } from '../../../language/evaluation/values';
import type { Origin } from '../../../language/flat/flat-model';
import { reference } from '../../../language/typed/build';
import type { BuiltinCall, Call, Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { contains, forEachChild, mapChildren } from '../../../language/typed/traverse';
import { BOOLEAN, isNumber, type ElementType, type Type } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Block, Loop, Procedure } from '../sorted-system';
import { hashOf, isSameExpr } from '../symbolic/same-expression';
import { not, simplifyNode } from '../symbolic/simplify';
import { forEachVariable, type Workspace } from './workspace';

const COSTLY = new Set([
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'atan2',
  'sinh',
  'cosh',
  'tanh',
  'exp',
  'log',
  'log10',
]);

type Step = Assignment | Procedure;

/** One call, under the conditions of the if-expressions around it. */
interface Site {
  readonly call: Call | BuiltinCall;
  readonly guards: readonly Expr[];
  count: number;
  /** The type that each output is used with. */
  readonly types: (Type | undefined)[];
  /** Once the call is made: the variables that hold each output. */
  results?: readonly (Expr | undefined)[];
}

function isStorable(type: Type): boolean {
  if (type.kind === 'record') return type.fields.every((field) => isStorable(field.type));
  return type.kind === 'array' ? hasKnownSizes(type) && isStorable(type.element) : isNumber(type);
}

function isCandidate(node: Expr): node is Call | BuiltinCall {
  return node.kind === 'call' || (node.kind === 'builtin' && COSTLY.has(node.name) && node.type.kind !== 'array');
}

function isSameCall(a: Call | BuiltinCall, b: Call | BuiltinCall): boolean {
  if (a.kind !== 'call' || b.kind !== 'call') return isSameExpr(a, b);
  return a.callee === b.callee && (a.args === b.args || isSameExpr(a, { ...b, output: a.output }));
}

/** The blocks with the shared calls in steps of their own. */
export function shareCommonCalls(workspace: Workspace, blocks: readonly Block[]): readonly Block[] {
  const sharing = new CallSharing(workspace);
  const withCalls = new Set(blocks.filter((block) => sharing.count(block)));
  if (!sharing.hasRepeats) return blocks;
  return blocks.flatMap((block) => (withCalls.has(block) ? sharing.rewrite(block) : block));
}

class CallSharing {
  hasRepeats = false;
  private readonly sites = new Map<number, Site[]>();
  private readonly hashes = new Map<readonly Expr[], number>();
  private hasCalls = false;
  private before: Step[] = [];
  private inLoop?: { readonly variables: Set<Variable>; readonly steps: Step[] };
  private origin: Origin;

  constructor(private readonly workspace: Workspace) {
    this.origin = workspace.origin;
  }

  /** Whether the block holds any call. */
  count(block: Block): boolean {
    this.hasCalls = false;
    if (block.kind === 'assignment') this.countIn(block.value, []);
    if (block.kind === 'loop') {
      for (const step of block.steps)
        if (step.kind === 'assignment' && step.target.type.kind === 'Real') this.countIn(step.value, []);
      for (const { value } of block.residuals) this.countIn(value, []);
    }
    return this.hasCalls;
  }

  private countIn(node: Expr, guards: readonly Expr[]): void {
    if (node.kind === 'number' || node.kind === 'variable' || isEvaluatedApart(node)) return;
    if (node.kind === 'binary') {
      this.countIn(node.left, guards);
      return this.countIn(node.right, guards);
    }
    if (node.kind === 'if') {
      this.countIn(node.condition, guards);
      this.countIn(node.then, [...guards, node.condition]);
      return this.countIn(node.otherwise, [...guards, not(node.condition)]);
    }
    if (isCandidate(node) && isStorable(node.type)) {
      const site = this.siteOf(node, guards);
      this.hasCalls = true;
      site.types[node.kind === 'call' ? node.output : 0] = node.type;
      if (site.count++ > 0) return void (this.hasRepeats = true);
    }
    this.countInChildren(node, guards);
  }

  /** Apart, so that the commoner nodes do not pay for the closure. */
  private countInChildren(node: Expr, guards: readonly Expr[]): void {
    forEachChild(node, (child) => this.countIn(child, guards));
  }

  private siteOf(call: Call | BuiltinCall, guards: readonly Expr[]): Site {
    let hash = this.hashes.get(call.args);
    if (hash === undefined) this.hashes.set(call.args, (hash = hashOf(call)));
    let bucket = this.sites.get(hash);
    if (!bucket) this.sites.set(hash, (bucket = []));
    const isSameSite = (site: Site): boolean =>
      site.guards.length === guards.length &&
      isSameCall(site.call, call) &&
      site.guards.every((guard, i) => isSameExpr(guard, guards[i]));
    let site = bucket.find(isSameSite);
    if (!site) bucket.push((site = { call, guards, count: 0, types: [] }));
    return site;
  }

  rewrite(block: Block): Block[] {
    this.before = [];
    const rewritten = block.kind === 'loop' ? this.rewriteLoop(block) : this.rewriteStep(block);
    return [...this.before, rewritten];
  }

  private rewriteStep(step: Step): Step {
    this.origin = step.origin;
    return step.kind === 'assignment' ? { ...step, value: this.replace(step.value, []) } : step;
  }

  private rewriteLoop(loop: Loop): Loop {
    const variables = new Set([
      ...loop.unknowns,
      ...loop.steps.flatMap((step) => (step.kind === 'assignment' ? step.target : step.outputs)),
    ]);
    const steps: Step[] = [];
    this.inLoop = { variables, steps };
    for (const step of loop.steps)
      steps.push(step.kind === 'assignment' && step.target.type.kind === 'Real' ? this.rewriteStep(step) : step);
    const residuals = loop.residuals.map(({ value, origin }) => {
      this.origin = origin;
      return { value: this.replace(value, []), origin };
    });
    this.inLoop = undefined;
    return { ...loop, steps, residuals };
  }

  private replace(node: Expr, guards: readonly Expr[]): Expr {
    if (node.kind === 'number' || node.kind === 'variable' || isEvaluatedApart(node)) return node;
    if (node.kind === 'if') {
      const condition = this.replace(node.condition, guards);
      const then = this.replace(node.then, [...guards, node.condition]);
      return { ...node, condition, then, otherwise: this.replace(node.otherwise, [...guards, not(node.condition)]) };
    }
    const withChildren = (): Expr => mapChildren(node, (child) => this.replace(child, guards));
    const site = isCandidate(node) && isStorable(node.type) ? this.siteOf(node, guards) : undefined;
    // A built-in under a condition is not worth a branch of its own.
    if (!site || site.count < 2 || (node.kind === 'builtin' && guards.length > 0)) {
      return node.kind === 'index' || node.kind === 'field' ? simplifyNode(withChildren()) : withChildren();
    }
    site.results ??= this.makeCall(site, withChildren());
    return site.results[node.kind === 'call' ? node.output : 0] ?? node;
  }

  private makeCall({ guards, types }: Site, call: Expr): (Expr | undefined)[] {
    const { origin } = this;
    const outputs: Variable[] = [];
    const store = (part: Expr): Expr => {
      if (part.kind === 'array' || part.kind === 'record') return mapChildren(part, store);
      outputs.push(this.workspace.createNumbered('cse', part.type as ElementType));
      return reference(outputs.at(-1)!);
    };
    const targets = Array.from(types, (type) => type && store(picksOf({ ...call, type })));
    const only = targets.filter(Boolean).length === 1 && targets.at(-1)!;
    if (only && only.kind === 'variable' && guards.length === 0) {
      this.emit({ kind: 'assignment', target: only.variable, value: call, origin }, [call], outputs);
      return targets;
    }
    const conditions = guards.map((guard) => this.withoutRelations(guard));
    const statement = conditions.reduceRight<Statement>(
      (inner, condition) => ({ kind: 'if', branches: [{ condition, body: [inner] }], otherwise: [] }),
      { kind: 'call', targets, call: call as Call },
    );
    this.emit({ kind: 'procedure', outputs, statements: [statement], origin }, [call, ...conditions], outputs);
    return targets;
  }

  /** In an assignment, a relation shares its events with the equations that hold it too. */
  private withoutRelations(guard: Expr): Expr {
    if (!contains(guard, isEvaluatedApart)) return guard;
    const target = this.workspace.createNumbered('cse', BOOLEAN, 'discrete');
    this.emit({ kind: 'assignment', target, value: guard, origin: this.origin }, [guard], [target]);
    return reference(target);
  }

  /** What does not depend on a loop's variables is computed ahead of the loop. */
  private emit(step: Step, reads: readonly Expr[], outputs: readonly Variable[]): void {
    const { inLoop } = this;
    let isDependent = false;
    if (inLoop)
      for (const read of reads) forEachVariable(read, (variable) => (isDependent ||= inLoop.variables.has(variable)));
    if (!inLoop || !isDependent) return void this.before.push(step);
    inLoop.steps.push(step);
    for (const output of outputs) inLoop.variables.add(output);
  }
}

/** The run time computes these at other times than the expression around them, or once for each index. */
function isEvaluatedApart(node: Expr): boolean {
  if (node.kind === 'builtin')
    return (
      !!node.triggersEvents || node.name === 'delay' || node.name === 'spatialDistribution' || node.name === 'homotopy'
    );
  return node.kind === 'comprehension' || (node.kind === 'relation' && node.triggersEvents);
}
