// The model as a study sees it: knobs to turn, and readings to take.
import { DiagnosticError, fail, hasErrors } from '../../../language/diagnostics';
import { evaluate } from '../../../language/evaluation/evaluate';
import type { FlatModel, FlattenResult } from '../../../language/flat/flat-model';
import { frameOf } from '../../../language/instance/navigation';
import { parseExpression } from '../../../language/syntax/parse';
import { printExpression } from '../../../language/syntax/print';
import type { Expr } from '../../../language/typed/expression';
import type { Value } from '../../../language/typed/value';
import type { Variable } from '../../../language/typed/variable';
import type { QuantityTarget } from '../../../language/units/quantity';
import type { CompiledModel } from '../../compiler/model/compiled-model';
import { translate } from '../../compiler/translate';
import { didYouMean } from '../../project/choose-model';
import { type StudyContext, StudyFailed } from '../context';
import type { Entry } from '../format/entry';
import type { Settings } from '../format/study';
import { Plant } from './plant';

/** A parameter or an input that a study varies. */
export interface Knob extends QuantityTarget {
  readonly isInput: boolean;
  readonly isReal: boolean;
  /** From `set`, or else from the model; undefined where only a run can tell. */
  readonly value?: number;
  readonly min: number;
  readonly max: number;
  readonly nominal?: number;
}

/** A variable or an expression. `name` is how the study wrote it, and `variable` what a simulation calls it. */
export interface Reading extends QuantityTarget {
  readonly variable: string;
}

/** Text of a study, with its place. */
export interface Written {
  readonly text: string;
  readonly entry: Entry;
}

export interface Needs {
  /** Expressions that `readings` will be asked for. */
  readonly expressions: readonly Written[];
  /** On top of the study's own. */
  readonly set?: { readonly values: Settings; readonly entry: Entry };
  /** Those of these names that are inputs stay inputs, although `set` gives them a value. */
  readonly varied?: readonly string[];
}

/** The standard library writes an absent bound as 1e60 or so. */
const UNBOUNDED_FROM = 1e30;

export const writtenAt = (texts: readonly string[] | undefined, entry: Entry): Written[] =>
  (texts ?? []).map((text, i) => ({ text, entry: entry.at(i) }));

export const withoutSpaces = (name: string): string => name.replace(/('(?:\\.|[^'\\])*')|\s+/g, '$1');

export class Subject {
  readonly flat: FlatModel;
  private readonly variables: Map<string, Variable>;
  private readonly settings = new Map<string, { value: Settings[string]; entry: Entry }>();
  /** The variables that stand for expressions, by the text of the expression. */
  private readonly probes = new Map<string, Written & { name: string }>();
  private readonly knobs = new Map<string, { knob: Knob; entry: Entry }>();
  private readonly knownValues = new Map<Variable, Value | undefined>();

  constructor(
    private readonly context: StudyContext,
    needs: Needs,
  ) {
    for (const layer of [{ values: context.study.set ?? {}, entry: context.root.at('set') }, needs.set]) {
      for (const [name, value] of Object.entries(layer?.values ?? {})) {
        this.settings.set(withoutSpaces(name), { value, entry: layer!.entry.at(name) });
      }
    }
    for (const written of needs.expressions) this.addProbe(written);
    const bound = [...this.settings.keys()];
    this.flat = this.flatten(bound);
    const varied = new Set(needs.varied?.map(withoutSpaces).filter((name) => this.settings.has(name)));
    const isInput = ({ causality, isTopLevel, variability }: Variable): boolean =>
      causality === 'input' && !!isTopLevel && variability !== 'parameter';
    const inputs = this.flat.variables.filter((each) => varied.has(each.name) && isInput(each)).map(({ name }) => name);
    if (inputs.length > 0) this.flat = this.flatten(bound.filter((name) => !inputs.includes(name)));
    this.variables = new Map(this.flat.variables.map((variable) => [variable.name, variable]));
    context.counts ??= {
      equations: this.flat.counts.equations - this.probes.size,
      unknowns: this.flat.counts.unknowns - this.probes.size,
    };
  }

  /** The model's own variables that hold numbers. */
  get numericVariables(): Variable[] {
    const probes = new Set(Array.from(this.probes.values(), ({ name }) => name));
    return this.flat.variables.filter(({ name, type }) => isNumeric(type.kind) && !probes.has(name));
  }

  variable(name: string): Variable | undefined {
    return this.variables.get(withoutSpaces(name));
  }

  canVary(variable: Variable): boolean {
    return variable.variability === 'parameter' || this.flat.inputs.includes(variable);
  }

  knob({ text, entry }: Written): Knob {
    const variable = this.variable(text) ?? this.failUnknown(text, entry, 'parameter or input');
    const { name, attributes, type } = variable;
    const obstacle = this.obstacleTo(variable);
    if (obstacle) entry.fail(`'${name}' cannot be varied: ${obstacle}.`);
    const [refusal] = this.context.project.refuseLocked(this.flat, [name]);
    if (refusal) entry.fail(refusal.message, refusal.code);
    const target = { name, unit: attributes.unit, absoluteValue: attributes.absoluteValue };
    const setting = this.settings.get(name);
    const isInput = variable.variability !== 'parameter';
    const bound = (expr: Expr | undefined, otherwise: number): number => {
      const value = this.numberOf(expr) ?? otherwise;
      return Math.abs(value) < UNBOUNDED_FROM ? value : otherwise;
    };
    const knob: Knob = {
      ...target,
      isInput,
      isReal: type.kind === 'Real',
      value:
        isInput && setting
          ? this.context.number(setting.value, target, setting.entry)
          : variable.binding
            ? this.numberOf(variable.binding)
            : (this.numberOf(attributes.start) ?? 0),
      min: bound(attributes.min, -Infinity),
      max: bound(attributes.max, Infinity),
      nominal: Math.abs(this.numberOf(attributes.nominal) ?? 0) || undefined,
    };
    this.knobs.set(name, { knob, entry });
    return knob;
  }

  /** One that is varied by small amounts. */
  realKnob(written: Written): Knob & { readonly value: number } {
    const knob = this.knob(written);
    if (!knob.isReal) written.entry.fail(`'${knob.name}' is not a Real, so only a sweep can vary it.`);
    return {
      ...knob,
      value:
        knob.value ??
        written.entry.fail(`The value of '${knob.name}' is not known before a run. Give it one in 'set'.`),
    };
  }

  /** The name of an array or a component stands for all the public variables in it. */
  readings({ text, entry }: Written): Reading[] {
    const probe = this.probes.get(text);
    if (probe) return [{ name: text, variable: probe.name, unit: text.trim() === 'time' ? 's' : undefined }];
    const exact = this.variable(text);
    if (exact && !isNumeric(exact.type.kind)) entry.fail(`'${text}' is not a number.`);
    const found = exact ? [exact] : this.variablesIn(text).filter(({ isProtected }) => !isProtected);
    return found.length > 0 ? found.map(readingOf) : this.failUnknown(text, entry, 'variable');
  }

  reading(written: Written): Reading {
    const readings = this.readings(written);
    return readings.length === 1 ? readings[0] : this.failUnknown(written.text, written.entry, 'variable');
  }

  compile(): CompiledModel {
    const { context, flat } = this;
    const started = performance.now();
    context.progress('Translating the model');
    const knobs = [...this.knobs.values()].filter(({ knob }) => !knob.isInput);
    const { model, diagnostics } = translate(flat, {
      tunable: new Set(knobs.map(({ knob }) => knob.name)),
      checkpoint: context.options.checkpoint,
      externals: context.project.createExternals(flat.root.range.file),
    });
    context.diagnostics.push(...diagnostics);
    context.translationSeconds += (performance.now() - started) / 1000;
    if (!model || hasErrors(diagnostics)) throw new StudyFailed();
    const fixed = knobs.find(({ knob }) => !model.tunables.has(knob.name));
    return fixed ? fixed.entry.fail(`'${fixed.knob.name}' cannot be varied: ${STRUCTURAL}.`) : model;
  }

  /** The inputs that stay inputs, at the values that `set` gives them. */
  inputValues(): Record<string, number> {
    const given = this.flat.inputs.filter(({ name }) => this.settings.has(name));
    return Object.fromEntries(
      given.map(({ name, attributes }) => {
        const { value, entry } = this.settings.get(name)!;
        return [name, this.context.number(value, { name, ...attributes }, entry)];
      }),
    );
  }

  start(): Plant {
    const { project, options } = this.context;
    const model = this.compile();
    const host = { externals: project.createExternals(model.range.file), checkpoint: options.checkpoint };
    return new Plant(model, host, this.inputValues());
  }

  private addProbe({ text, entry }: Written): void {
    const { expression, diagnostics } = parseExpression(entry.range.file, text);
    if (!expression)
      return entry.fail(`'${text}' is no Modelica expression. ${diagnostics[0]?.message ?? ''}`, 'syntax');
    const components = frameOf(this.context.scope.long).names('component');
    const isPlainName =
      expression.kind === 'reference' &&
      components.has(expression.parts[0].name) &&
      expression.parts.every(({ subscripts }) => subscripts.every(({ kind }) => kind === 'number'));
    if (isPlainName) return;
    const label = `(${printExpression(expression)})`;
    const isTaken = [...this.probes].some(([other, { name }]) => name === label && other !== text);
    this.probes.set(text, { text, entry, name: isTaken ? `${label}${this.probes.size}` : label });
  }

  private flatten(settingNames: readonly string[]): FlatModel {
    const probes = [...this.probes.values()];
    const attempt = (names: readonly string[], written: typeof probes): FlattenResult => {
      try {
        return this.context.project.flatten(this.context.scope, {
          set: Object.fromEntries(names.map((name) => [name, this.settings.get(name)!.value])),
          probes: Object.fromEntries(written.map(({ name, text }) => [name, text])),
          checkpoint: this.context.options.checkpoint,
        });
      } catch (thrown) {
        if (thrown instanceof DiagnosticError) return { diagnostics: [thrown.diagnostic] };
        throw thrown;
      }
    };
    const { model, diagnostics } = attempt(settingNames, probes);
    if (model && !hasErrors(diagnostics)) {
      this.context.diagnostics.push(...diagnostics);
      return model;
    }
    // The study's own text has no place in the model, so the entry at fault is the one without which the error is gone.
    const { message, code } = diagnostics.find(({ severity }) => severity === 'error') ?? {};
    const isCured = (result: FlattenResult): boolean => result.diagnostics.every((each) => each.message !== message);
    if (message && isCured(attempt([], []))) {
      const ownCode = code === 'usage' || code === 'not-found' ? 'invalid-study' : code;
      for (const probe of probes)
        if (!isCured(attempt(settingNames, [probe])) && isCured(attempt(settingNames, [])))
          probe.entry.fail(message, ownCode);
      const culprit = settingNames.find((name) => !isCured(attempt([name], [])));
      if (culprit !== undefined) this.settings.get(culprit)!.entry.fail(message, ownCode);
    }
    this.context.diagnostics.push(...diagnostics);
    throw new StudyFailed();
  }

  private obstacleTo(variable: Variable): string | undefined {
    if (variable.variability === 'constant') return 'it is a constant';
    if (!this.canVary(variable)) return 'the model computes it, and only parameters and inputs can';
    if (!isNumeric(variable.type.kind)) return 'it is not a number';
    if (variable.variability !== 'parameter') return undefined;
    if (variable.isFinal) return 'it is final';
    if (variable.attributes.fixed === false) return 'it has fixed = false, so the initialization computes it';
    return variable.isStructural ? STRUCTURAL : undefined;
  }

  private variablesIn(text: string): Variable[] {
    const stem = withoutSpaces(text);
    return this.numericVariables.filter(({ name }) => name.startsWith(`${stem}[`) || name.startsWith(`${stem}.`));
  }

  private failUnknown(text: string, entry: Entry, what: string): never {
    const [part] = this.variablesIn(text);
    if (part) entry.fail(`'${text}' is not a scalar. Name one part of it, such as '${part.name}'.`);
    const hint = didYouMean(text, [...this.variables.keys()]);
    return entry.fail(`${this.flat.name} has no ${what} '${text}'.${hint}`, 'unresolved-name');
  }

  private numberOf(expr: Expr | undefined): number | undefined {
    const valueOf = (variable: Variable): Value => {
      if (!this.knownValues.has(variable)) {
        this.knownValues.set(variable, undefined);
        const source =
          variable.binding ?? (variable.attributes.fixed === false ? undefined : variable.attributes.start);
        this.knownValues.set(variable, source && evaluate(source, { valueOf }));
      }
      return this.knownValues.get(variable) ?? fail('missing-value', `'${variable.name}' has no value yet.`);
    };
    try {
      const value = expr && evaluate(expr, { valueOf });
      return typeof value === 'number' ? value : undefined;
    } catch (thrown) {
      if (thrown instanceof DiagnosticError) return undefined;
      throw thrown;
    }
  }
}

const STRUCTURAL =
  'it shapes the equations (through a size, a condition or Evaluate = true), and a study translates the model once';

const isNumeric = (kind: string): boolean => ['Real', 'Integer', 'Boolean', 'enumeration'].includes(kind);

export function readingOf({ name, attributes }: Variable): Reading {
  return { name, variable: name, unit: attributes.unit, absoluteValue: attributes.absoluteValue };
}
