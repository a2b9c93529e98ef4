// `connect`, and the other equations that give a model its structure (specification 9.1, 9.4 and 17.1).
import { fail, type SourceRange } from '../diagnostics';
import { printExpression } from '../syntax/print';
import type { Call, ConnectEquation, Expression, Reference } from '../syntax/tree';
import { BOOLEAN, INTEGER, type ElementType } from '../typed/types';
import type { ConnectorEnd, Element, Instance, InstanceEquation } from './instance-tree';
import { selectElements, type SelectedElements } from './selection';
import { writtenArguments } from './type-actions';
import { elementNamed, requireOverdetermined, requireState } from './type-special-calls';
import type { Typer } from './typer';

/** Whether an extends clause leaves out this connection, or a component that it names (specification 7.4). */
export function isBroken({ left, right }: ConnectEquation, { frame }: Typer): boolean {
  if (!frame.derived) return false;
  const keyOf = (a: Reference, b: Reference): string => [a, b].map(printExpression).sort().join();
  return frame
    .derivation()
    .some(({ clause }) =>
      clause?.breaks.some((item) =>
        'name' in item
          ? item.name === left.parts[0].name || item.name === right.parts[0].name
          : keyOf(item.left, item.right) === keyOf(left, right),
      ),
    );
}

/** Specification 9.1: `c1.c2` of connectors, or `m.c1.c2` with one model or block in front. */
function checkForm({ path }: SelectedElements, { parts, range }: Reference): void {
  const written = (): string => parts.map(({ name }) => name).join('.');
  const last = path[parts.length - 1];
  if (last && !last.isConnector && !last.owner.isExpandable) {
    const kind = last.primitive ? 'variable' : last.restriction;
    const inner = last.primitive ? undefined : last.sample.declaredComponents.find(({ isConnector }) => isConnector);
    const hint = inner ? ` Name one of its connectors, such as '${written()}.${inner.name}'.` : '';
    fail('connection', `Only connectors can be connected, and '${written()}' is a ${kind}.${hint}`, range);
  }
  if (path.slice(1, -1).some((component) => !component.isConnector && !component.owner.isExpandable)) {
    fail(
      'connection',
      `'${written()}' lies too deep: connect can reach only this class's connectors and those of its components.`,
      range,
    );
  }
}

function endsOf(selected: SelectedElements, reference: Reference): ConnectorEnd[] {
  checkForm(selected, reference);
  const isInside = !selected.path[0].isConnector;
  return selected.elements.map(({ element, component }) => ({ element, component, isInside, range: reference.range }));
}

export function typeConnect(equation: ConnectEquation, typer: Typer, into: InstanceEquation[]): void {
  const { range } = equation;
  const left = selectElements(equation.left, typer, true);
  const right = selectElements(equation.right, typer, true);
  if (!left || !right) return;
  if (left.missing.length + right.missing.length > 0) {
    fail(
      'connection',
      'One side of this connection must be a declared connector, which gives the other its type.',
      range,
    );
  }
  const lefts = endsOf(left, equation.left);
  const rights = endsOf(right, equation.right);
  if (
    lefts.length + rights.length > 0 &&
    (left.sizes.join() !== right.sizes.join() || lefts.length !== rights.length)
  ) {
    const [a, b] = [left, right].map(({ sizes }) =>
      sizes.length === 0 ? 'one connector' : `an array of size [${sizes.join(', ')}]`,
    );
    fail('connection', `This connects ${a} to ${b}.`, range);
  }
  lefts.forEach((end, i) => {
    const [a, b] = [left, right].map(({ elements }) => elements[i].component);
    if (
      (a.classScope.long.restriction === 'expandable connector') !==
      (b.classScope.long.restriction === 'expandable connector')
    ) {
      fail('connection', 'An expandable connector can be connected only to another expandable connector.', range);
    }
    into.push({ kind: 'connect', left: end, right: rights[i], range });
  });
}

type StructureRule = (call: Call, typer: Typer, range: SourceRange) => InstanceEquation | undefined;

function graphNode(argument: Expression, call: Call, typer: Typer): Element | undefined {
  const selected = elementNamed(argument, call, typer);
  if (selected) requireOverdetermined(selected, call);
  return selected?.element;
}

function state(argument: Expression, call: Call, typer: Typer): Instance | undefined {
  const selected = elementNamed(argument, call, typer);
  if (selected) requireState(selected, call);
  return selected?.element as Instance | undefined;
}

function fixedOption(written: Expression | undefined, type: ElementType, byDefault: number, typer: Typer): number {
  if (!written) return byDefault;
  const value = typer.evaluate(typer.typeAs(written, type, 'This argument')) as number | undefined;
  return value ?? fail('variability', 'This argument may depend only on parameters and constants.', written.range);
}

const typeTransition: StructureRule = (call, typer, range) => {
  const names = ['from', 'to', 'condition', 'immediate', 'reset', 'synchronize', 'priority'];
  const [source, target, condition, immediate, reset, synchronize, priority] = writtenArguments(call, names, 3);
  const [from, to] = [source, target].map((argument) => state(argument, call, typer));
  if (!from || !to) return undefined;
  return {
    kind: 'transition',
    from,
    to,
    condition: typer.condition(condition, 'transition'),
    immediate: fixedOption(immediate, BOOLEAN, 1, typer) === 1,
    reset: fixedOption(reset, BOOLEAN, 1, typer) === 1,
    synchronize: fixedOption(synchronize, BOOLEAN, 0, typer) === 1,
    priority: fixedOption(priority, INTEGER, 1, typer),
    range,
  };
};

export const STRUCTURE_RULES: ReadonlyMap<string, StructureRule> = new Map<string, StructureRule>([
  ['transition', typeTransition],
  [
    'initialState',
    (call, typer, range) => {
      const initial = state(writtenArguments(call, ['state'], 1)[0], call, typer);
      return initial && { kind: 'initial-state', state: initial, range };
    },
  ],
  [
    'Connections.branch',
    (call, typer, range) => {
      const [from, to] = writtenArguments(call, ['A', 'B'], 2).map((argument) => graphNode(argument, call, typer));
      return from && to && { kind: 'branch', from, to, range };
    },
  ],
  [
    'Connections.root',
    (call, typer, range) => {
      const node = graphNode(writtenArguments(call, ['A'], 1)[0], call, typer);
      return node && { kind: 'root', node, range };
    },
  ],
  [
    'Connections.potentialRoot',
    (call, typer, range) => {
      const [argument, priority] = writtenArguments(call, ['A', 'priority'], 1);
      const node = graphNode(argument, call, typer);
      return node && { kind: 'potential-root', node, priority: fixedOption(priority, INTEGER, 0, typer), range };
    },
  ],
]);
