import { sortModel } from '../../../../server/compiler/structure/sort-model';
import type { Block, SortOptions } from '../../../../server/compiler/sorted-system';
import { flatModelOf } from '../../../support/flatten-text';

/** Sorts `model M <body> end M`. */
export function trySort(body: string, tunable: SortOptions['tunable'] = new Set()) {
  return sortModel(flatModelOf(body), { tunable });
}

export function sortText(body: string, tunable?: SortOptions['tunable']) {
  const { system, diagnostics } = trySort(body, tunable);
  if (!system) throw new Error(diagnostics.map(({ message }) => message).join('\n'));
  return system;
}

export const namesOf = (variables: readonly { name: string }[]) => variables.map(({ name }) => name);
export const statesOf = (body: string) => sortText(body).states.map(({ variable }) => variable.name);
export const loopsOf = (blocks: readonly Block[]) => blocks.filter((block) => block.kind === 'loop');

export const CIRCUIT_PARTS = `
  connector Pin Real v; flow Real i; end Pin;
  partial model TwoPin Pin p, n; Real v = p.v - n.v; Real i = p.i; equation p.i + n.i = 0; end TwoPin;
  model Resistor extends TwoPin; parameter Real R = 1; equation v = R*i; end Resistor;
  model Capacitor extends TwoPin; parameter Real C = 1; equation C*der(v) = i; end Capacitor;
  model Inductor extends TwoPin; parameter Real L = 1; equation L*der(i) = v; end Inductor;
  model Battery extends TwoPin; parameter Real V = 1; equation v = V; end Battery;
  model Pump extends TwoPin; parameter Real I = 1; equation i = I; end Pump;
  model Ground Pin p; equation p.v = 0; end Ground;`;
