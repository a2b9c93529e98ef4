// Function classes as typed functions (specification chapter 12). Bodies and annotations are typed on first use.
import { DiagnosticError, fail, type Diagnostic } from '../diagnostics';
import type { Expr } from '../typed/expression';
import type { DerivativeRule, ExternalCall, InverseRule, Local, TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { forEachChild } from '../typed/traverse';
import type { ElementType } from '../typed/types';
import type { ClassNode } from './class-node';
import { faultsOfFunction } from './function-rules';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { typeExternal } from './external-call';
import { derivativeRules, inverseRules, optionsOf } from './function-annotations';
import { completeLocal, componentOf, localOf } from './locals';
import { lookUpClass } from './lookup';
import { StatementTyper } from './type-statements';
import { Typer } from './typer';
import { isUndecided } from './values';

export interface FunctionBody {
  readonly locals: readonly Local[];
  readonly statements: readonly Statement[];
  readonly external?: ExternalCall;
  readonly faults: readonly Diagnostic[];
  /** Whether it has neither an algorithm nor an external clause. */
  readonly isMissing: boolean;
}

export function functionOf(scope: ClassScope): FunctionInstance {
  const { unaliased } = scope;
  return (unaliased.functionInstance ??= new FunctionInstance(unaliased));
}

export class FunctionInstance {
  /** Its components are the function's locals. */
  readonly node: ClassNode;
  readonly inputs: readonly ComponentNode[];
  readonly outputs: readonly ComponentNode[];
  readonly typed: TypedFunction;
  #body?: FunctionBody | null;

  constructor(readonly scope: ClassScope) {
    const { content } = scope.definition;
    const base = content.kind === 'der' ? functionOf(lookUpClass(content.base, scope.enclosing!)) : undefined;
    this.node = base?.node ?? scope.node;
    const cause = this.node.frame.withBases().find(({ faults }) => faults)?.faults![0];
    if (cause) throw new DiagnosticError(cause);
    const components = this.node.declaredComponents.filter(({ isProtected }) => !isProtected);
    this.inputs = components.filter(({ causality }) => causality === 'input');
    this.outputs = components.filter(({ causality }) => causality === 'output');
    this.typed = base ? this.partialDerivativeOf(base) : lazyFunction(this);
  }

  get type(): ElementType {
    const { inputs, outputs } = this.typed;
    return { kind: 'function', inputs: inputs.map(({ type }) => type), outputs: outputs.map(({ type }) => type) };
  }

  private partialDerivativeOf({ typed: callee }: FunctionInstance): TypedFunction {
    const { content } = this.scope.definition;
    const inputs = (content.kind === 'der' ? content.inputs : []).map(({ name, range }) => {
      const position = callee.inputs.findIndex((input) => input.name === name && input.type.kind === 'Real');
      return position >= 0
        ? position
        : fail('unresolved-name', `${callee.name} has no scalar Real input '${name}'.`, range);
    });
    return {
      name: this.scope.qualifiedName,
      range: this.scope.definition.nameRange,
      inputs: callee.inputs,
      outputs: callee.outputs,
      locals: callee.outputs,
      body: [],
      isImpure: false,
      derivatives: [],
      inverses: [],
      partialDerivativeOf: { callee, inputs },
    };
  }

  get body(): FunctionBody {
    if (this.#body === null) fail('not-evaluable', `${this.scope.name} is needed to translate its own text.`);
    if (this.#body) return this.#body;
    let body: FunctionBody | undefined;
    this.#body = null;
    try {
      return (body = this.typeBody());
    } finally {
      this.#body = body;
    }
  }

  private typeBody(): FunctionBody {
    const { node } = this;
    const faults = faultsOfFunction(node);
    const report = (problem: unknown): void => {
      if (!(problem instanceof DiagnosticError)) throw problem;
      faults.push(problem.diagnostic);
    };
    const guarded = <T>(work: () => T): T | undefined => {
      try {
        return work();
      } catch (problem) {
        return void report(problem);
      }
    };
    const all = node.declaredComponents.map((component) => guarded(() => completeLocal(component)));
    const own = all.filter((local) => local && !this.inputs.includes(componentOf(local)!)) as Local[];
    const locals = guarded(() => inDependencyOrder(own)) ?? own;
    const frame = node.frame.withBases().find(({ long }) => long?.external || long?.algorithms.length);
    if (!frame) return { locals, statements: [], faults, isMissing: true };
    const typer = new Typer(frame);
    typer.triggersEvents = this.typed.generatesEvents ?? false;
    const { external, algorithms } = frame.long!;
    if (!external) {
      const statements = new StatementTyper(typer, report).all(algorithms[0].statements);
      return { locals, statements, faults, isMissing: false };
    }
    return { locals, statements: [], ...guarded(() => typeExternal(external, this, typer)), faults, isMissing: false };
  }

  /** The body of a function that is about to be evaluated or compiled. */
  get soundBody(): FunctionBody {
    const { body, scope } = this;
    const fault = body.faults.find(({ severity }) => severity === 'error');
    if (fault) throw new DiagnosticError(fault);
    const isUnfinished = body.isMissing && body.locals.some((local) => !local.binding && !hasNoScalars(local));
    if (isUnfinished && (scope.isPartial || !scope.environment.isChecking)) {
      const code = scope.environment.isChecking ? 'missing-value' : 'restriction';
      fail(code, `${this.typed.name} has no algorithm, so it cannot be called.`, scope.definition.nameRange);
    }
    return body;
  }
}

const hasNoScalars = ({ type }: Local): boolean =>
  (type.kind === 'record' && type.fields.length === 0) || (type.kind === 'array' && type.sizes.includes(0));

function lazyFunction(instance: FunctionInstance): TypedFunction {
  const { scope, node } = instance;
  let derivatives: readonly DerivativeRule[] | undefined;
  let inverses: readonly InverseRule[] | undefined;
  const lenient = <T>(find: () => T[]): T[] => {
    try {
      return find();
    } catch (problem) {
      if (isUndecided(problem)) return [];
      throw problem;
    }
  };
  return {
    name: scope.qualifiedName,
    range: scope.definition.nameRange,
    inputs: instance.inputs.map(localOf),
    outputs: instance.outputs.map(localOf),
    ...optionsOf(node),
    get locals() {
      return instance.soundBody.locals;
    },
    get body() {
      return instance.soundBody.statements;
    },
    get external() {
      return instance.soundBody.external;
    },
    get derivatives() {
      return (derivatives ??= lenient(() => derivativeRules(instance)));
    },
    get inverses() {
      return (inverses ??= lenient(() => inverseRules(instance)));
    },
  };
}

/** Specification 12.4.4. */
function inDependencyOrder(locals: readonly Local[]): Local[] {
  const ordered = new Set<Local>();
  const unfinished = new Set<Local>();
  const place = (local: Local): void => {
    if (ordered.has(local)) return;
    unfinished.add(local);
    const visit = (expr: Expr): void => {
      if (expr.kind !== 'local') return forEachChild(expr, visit);
      if (expr.local === local || !locals.includes(expr.local)) return;
      if (unfinished.has(expr.local)) componentOf(local)!.failCycle('value');
      place(expr.local);
    };
    for (const expr of [local.binding, ...(local.sizes ?? [])]) if (expr) visit(expr);
    unfinished.delete(local);
    ordered.add(local);
  };
  locals.forEach(place);
  return [...ordered];
}
