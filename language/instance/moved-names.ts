// Finds where a later version of a library keeps a class.
import { annotationEntry, literalString } from '../syntax/annotation-values';
import type { Argument, Identifier } from '../syntax/tree';
import type { ClassNode } from './class-node';
import type { ClassScope, Environment } from './environment';

export interface MovedName {
  readonly oldName: string;
  readonly newName: string;
  /** The last part of the written name that `oldName` covers. */
  readonly last: Identifier;
}

/** Known even where the library comes without its conversion scripts. */
const WELL_KNOWN_MOVES: readonly [string, string][] = [
  ['Modelica.SIunits', 'Modelica.Units.SI'],
  ['Modelica.SIunits.Conversions', 'Modelica.Units.Conversions'],
  ['Modelica.SIunits.Conversions.NonSIunits', 'Modelica.Units.NonSI'],
  ['Modelica.Electrical.MultiPhase', 'Modelica.Electrical.Polyphase'],
  ['Modelica.Electrical.QuasiStationary', 'Modelica.Electrical.QuasiStatic'],
];

/** Libraries that grow tend to sort the classes of a package into these. */
const USUAL_SUBPACKAGES = ['Components', 'Sources', 'Sensors', 'Basic', 'Interfaces'];

const movesOfLibraries = new WeakMap<ClassScope, Map<string, string>>();

function scriptsIn(list: readonly Argument[]): string[] {
  return list.flatMap((argument) => {
    if (argument.kind !== 'modify') return [];
    const script = argument.name.parts[0].name === 'script' ? literalString(argument.modification?.value) : undefined;
    return script === undefined ? scriptsIn(argument.modification?.arguments ?? []) : [script];
  });
}

/** The `convertClass` rules in the scripts that the library's `conversion` annotation names (specification 18.8.2). */
function movesOf(library: ClassScope, { libraries }: Environment): Map<string, string> {
  let moves = movesOfLibraries.get(library);
  if (moves) return moves;
  movesOfLibraries.set(library, (moves = new Map(WELL_KNOWN_MOVES)));
  const conversion = annotationEntry(library.definition.content.annotation, 'conversion');
  for (const uri of new Set(scriptsIn(conversion?.arguments ?? []))) {
    const path = uri.startsWith('modelica:') ? libraries.resolveUri(uri) : undefined;
    const script = (path && libraries.textOf(path)) ?? '';
    for (const [, from, to] of script.matchAll(/convertClass\(\s*"([^"]+)"\s*,\s*"([^"]+)"/g)) moves.set(from, to);
  }
  return moves;
}

/** `parts` is the rest of a name whose first part is not in the package `node`. */
export function movedName(node: ClassNode, parts: readonly Identifier[]): MovedName | undefined {
  const { environment } = node.scope;
  const library = environment.topLevel(node.className.split('.')[0]);
  if (!library || node.restriction !== 'package') return undefined;
  const moves = movesOf(library, environment);
  for (let length = parts.length; length > 0; length--) {
    const oldName = [node.className, ...parts.slice(0, length).map(({ name }) => name)].join('.');
    const newName = moves.get(oldName);
    if (newName && environment.findClass(newName)) return { oldName, newName, last: parts[length - 1] };
  }
  const [last] = parts;
  const newName = USUAL_SUBPACKAGES.map((inner) => `${node.className}.${inner}.${last.name}`).find((name) =>
    environment.findClass(name),
  );
  return newName === undefined ? undefined : { oldName: `${node.className}.${last.name}`, newName, last };
}
