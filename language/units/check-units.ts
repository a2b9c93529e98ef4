// Checks, and on request converts, the units in a model before simplification erases the evidence.
import type { Diagnostic, SourceRange } from '../diagnostics';
import type { Action, Equality, Equation, FlatModel, Origin } from '../flat/flat-model';
import { instancesBelow } from '../flat/instances';
import type { Instance } from '../instance/instance-tree';
import { reference } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import type { InstanceInfo, Variable } from '../typed/variable';
import { inferUnits, type Constraint, type Inference } from './infer-units';
import { UnitJudge, type UnitOptions } from './unit-judge';
import { UnitReader } from './unit-reader';

/** Without conversion, further scalars, loop passes and instances of a statement tell nothing new. */
const SCALARS_PER_STATEMENT = 24;

type Place = UnitJudge['place'];
type Enter = (place: Place) => void;

/** Something with units in it. Reading it gives a function that puts the converted form in its place. */
interface Item extends Constraint {
  read(reader: UnitReader, enter?: Enter): () => void;
}

const entering =
  (enter?: Enter): ((statement: Statement) => void) =>
  ({ range }) =>
    range && enter?.({ kind: 'written', range });

function readEquation(reader: UnitReader, equation: Equation, enter?: Enter): Equation {
  enter?.(equation.origin);
  switch (equation.kind) {
    case 'equality': {
      if (equation.left.kind === 'if' && equation.right.kind === 'number') {
        return { ...equation, left: reader.fit(reader.read(equation.right), equation.left, { kind: 'equation' }) };
      }
      const left = reader.read(equation.left);
      return { ...equation, left: left.expr, right: reader.fit(left, equation.right, { kind: 'equation' }) };
    }
    case 'action':
      return { ...equation, statement: reader.statements([equation.statement])[0] };
    case 'algorithm':
      return { ...equation, statements: reader.statements(equation.statements, entering(enter)) };
    case 'when': {
      const conditions = equation.branches.map(({ condition }) => reader.read(condition).expr);
      const branches = equation.branches.map(({ body }, branch) => ({
        condition: conditions[branch],
        body: body.map((inner) => readEquation(reader, inner, enter) as Equality | Action),
      }));
      return { ...equation, branches };
    }
  }
}

function valueItem(variable: Variable, value: Expr, range: SourceRange, store: (converted: Expr) => void): Item {
  return {
    range,
    read(reader, enter) {
      enter?.({ kind: 'binding', range });
      const converted = reader.fit(reader.read(reference(variable)), value, { kind: 'equation' });
      return () => store(converted);
    },
  };
}

/** By the instance whose class holds the text. Units are not inferred through a component: its class is checked alone. */
function itemsOf(
  model: FlatModel,
  { isUsers }: UnitOptions,
  lists: readonly Equation[][],
  isWanted: (origin: Pick<Origin, 'range' | 'instance'>) => boolean,
): Item[][] {
  const groups = new Map<InstanceInfo, Item[]>();
  const add = (instance: InstanceInfo, item: Item): void => {
    if (!groups.has(instance)) groups.set(instance, []);
    groups.get(instance)!.push(item);
  };
  for (const instance of instancesBelow(model.root as Instance)) {
    for (const { binding, variables } of instance.components) {
      for (const variable of variables) {
        const { start, unit } = variable.attributes;
        // Libraries give the parameters of their generic blocks, such as a gain, the unit 1.
        if (unit === '1' && variable.range && !isUsers(variable.range.file) && variable.variability === 'parameter')
          continue;
        if (
          binding &&
          variable.binding &&
          variable.binding.kind !== 'number' &&
          isWanted({ range: binding.range, instance: binding.writtenIn })
        ) {
          add(
            binding.writtenIn,
            valueItem(variable, variable.binding, binding.range, (value) => (variable.binding = value)),
          );
        }
        if (start?.range && start.kind !== 'number' && unit && isWanted({ range: start.range, instance })) {
          add(
            instance,
            valueItem(
              variable,
              start,
              start.range,
              (value) => (variable.attributes = { ...variable.attributes, start: value }),
            ),
          );
        }
      }
    }
  }
  for (const list of lists) {
    list.forEach((equation, position) => {
      if (!isWanted(equation.origin)) return;
      const read: Item['read'] = (reader, enter) => {
        const converted = readEquation(reader, equation, enter);
        return () => (list[position] = converted);
      };
      add(equation.origin.instance, { range: equation.origin.range, read });
    });
  }
  return [...groups.values()];
}

/** Text that is shown, and what its class inherits, which helps to infer. */
function shownStatements({ isShown }: UnitOptions): Parameters<typeof itemsOf>[3] {
  const counts = new Map<SourceRange, number>();
  return ({ range, instance }) => {
    if (instance.parent && !isShown((instance as Instance).definition.nameRange) && !isShown(range)) return false;
    counts.set(range, (counts.get(range) ?? 0) + 1);
    return counts.get(range)! <= SCALARS_PER_STATEMENT;
  };
}

/** With `convert`, the model that is given back has its factors inserted, and bindings are changed in place. */
export function checkUnits(model: FlatModel, options: UnitOptions): { model: FlatModel; diagnostics: Diagnostic[] } {
  const { table, mode, convert, isUsers } = options;
  if (mode === 'off' && !convert) return { model, diagnostics: [] };
  const [equations, initialEquations] = [[...model.equations], [...model.initialEquations]];
  const judge = new UnitJudge(options);
  const isStrict = mode === 'strict';
  for (const items of itemsOf(
    model,
    options,
    [equations, initialEquations],
    convert ? () => true : shownStatements(options),
  )) {
    judge.inference = inferUnits(items, { table, isStrict, isUsers });
    const reader = new UnitReader({ table, isStrict, isUsers, inferred: judge.inference.measures }, judge);
    for (const item of items) {
      const store = item.read(reader, (place) => (judge.place = place));
      if (convert) store();
    }
  }
  return { model: convert ? { ...model, equations, initialEquations } : model, diagnostics: judge.diagnostics };
}

/** The units that the model's own equations give to variables that declare none. */
export function inferModelUnits(model: FlatModel, options: UnitOptions): Inference {
  const lists = [[...model.equations], [...model.initialEquations]];
  return inferUnits(itemsOf(model, options, lists, ({ instance }) => !instance.parent).flat(), {
    ...options,
    isStrict: true,
  });
}

/** Functions are shared by all their callers, so nothing in them is converted. */
export function checkFunctionUnits({ body, range }: TypedFunction, options: UnitOptions): Diagnostic[] {
  if (options.mode === 'off' || !range) return [];
  const judge = new UnitJudge({ ...options, convert: false });
  judge.place = { kind: 'written', range };
  const reader = new UnitReader({ ...options, isStrict: options.mode === 'strict', inferred: new Map() }, judge);
  reader.statements(
    body,
    entering((place) => (judge.place = place)),
  );
  return judge.diagnostics;
}
