import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { contains } from '../../../language/balance/suspects';
import { checkLocally, flattenLocally, mustBalance } from '../../../language/check/check-class';
import { classesIn } from '../../../language/check/check-file';
import { hasErrors } from '../../../language/diagnostics';
import type { LongClass } from '../../../language/syntax/tree';
import { Project } from '../../../server/project/project';
import { createChooser, type Chooser } from '../../support/random';

const TARGETS = { marked: 98, first: 90 };
const VALUES = ['0', '1', '-2.5', '100'];

interface Mutation {
  kind: 'deleted' | 'added first' | 'added last';
  start: number;
  end: number;
  text: string;
}

/** Every model and block outside the examples that has an equation of its own, in a random order. */
function candidatesIn(project: Project, root: string, chooser: Chooser) {
  const files = (readdirSync(join(root, 'Modelica'), { recursive: true }) as string[]).filter((file) =>
    /^(?!Resources).*\.mo$/.test(file),
  );
  const candidates = files.sort().flatMap((name) => {
    const file = join(root, 'Modelica', name);
    return classesIn(project.libraries.outlineOf(file)!.classes)
      .map((definition, position) => ({ file, position, definition, order: chooser.below(2 ** 30) }))
      .filter(({ definition }) => /^(model|block)$/.test(definition.restriction) && !definition.isPartial);
  });
  return candidates.sort((a, b) => a.order - b.order);
}

/** Undefined for a class that is no component, cannot be counted, or has no equation or Real variable to work on. */
function mutationsOf(project: Project, file: string, position: number, chooser: Chooser) {
  const definition = classesIn(project.open(file).classes)[position];
  const scope = project.environment.scopeOf(definition);
  const written = (definition.content as LongClass).equations ?? [];
  if (/\.Examples\./.test(scope.qualifiedName) || written.length === 0 || !mustBalance(scope)) return undefined;
  const { balance, undecided, diagnostics } = flattenLocally(project.contextFor(file), scope);
  if (!balance || undecided || hasErrors(diagnostics)) return undefined;
  const counted = new Set(balance.equations.map(({ origin }) => origin.range.start));
  const deletable = written.filter(({ kind, range }) => kind === 'equality' && counted.has(range.start));
  const variables = balance.unknowns.flatMap((share) => share.variables).filter(({ type }) => type.kind === 'Real');
  const own = variables.filter(({ owner }) => !owner?.path.startsWith('world') && !owner?.path.startsWith('system'));
  if (deletable.length === 0 || own.length === 0) return undefined;

  const source = project.libraries.textOf(file)!;
  const afterSemicolon = (offset: number) => source.indexOf(';', offset) + 1;
  const added = (kind: Mutation['kind'], start: number) => ({
    kind,
    start,
    end: start,
    text: `${chooser.pick(own).name} = ${chooser.pick(VALUES)};`,
  });
  const { start, end } = chooser.pick(deletable).range;
  const mutations: Mutation[] = [
    { kind: 'deleted', start, end: afterSemicolon(end), text: '' },
    added('added first', written[0].range.start),
    added('added last', afterSemicolon(written.at(-1)!.range.end)),
  ];
  return { name: scope.qualifiedName, source, mutations };
}

export function measure(root: string, seed: number, count: number) {
  const project = new Project({ libraryPaths: [root], units: 'off' });
  const chooser = createChooser(seed);
  const tallies = new Map<string, { marked: number; first: number }>();
  let models = 0;
  for (const { file, position } of candidatesIn(project, root, chooser)) {
    if (models === count) break;
    const { name, source, mutations } = mutationsOf(project, file, position, chooser) ?? {};
    if (!mutations) continue;
    models++;
    for (const { kind, start, end, text } of mutations) {
      const definition = classesIn(project.open(file, source!.slice(0, start) + text + source!.slice(end)).classes)[
        position
      ];
      const { diagnostics } = checkLocally(project.contextFor(file), project.environment.scopeOf(definition));
      const isMarked = diagnostics.some(
        ({ code, range }) => code === 'unbalanced' && contains(definition.nameRange, range!),
      );
      const blamed = diagnostics.find(({ code }) => code === 'overdetermined');
      const isFirst = blamed?.range!.start === start;
      const { marked = 0, first = 0 } = tallies.get(kind) ?? {};
      tallies.set(kind, { marked: marked + Number(isMarked), first: first + Number(isFirst) });
      if (!isMarked || (text && !isFirst))
        console.log(`MISS ${name}, ${kind} ${text} ${(blamed ?? diagnostics[0])?.message ?? ''}`);
    }
    project.open(file, source);
  }
  const share = (part: number) => (100 * part) / models;
  const figure = (part: number) => `${part}/${models} (${share(part).toFixed(1)}%)`;
  for (const [kind, { marked, first }] of tallies) {
    console.log(
      `${kind.padEnd(12)} marked ${figure(marked)}${kind === 'deleted' ? '' : `, ranked first ${figure(first)}`}`,
    );
  }
  return [...tallies].every(
    ([kind, { marked, first }]) =>
      share(marked) >= TARGETS.marked && (kind === 'deleted' || share(first) >= TARGETS.first),
  );
}
