// The units in which a variable can be shown.
import type { UnitTable } from '../../language/units/unit-table';
import type { UnitChoice, UnitOptions } from '../protocol/results';
import type { StoredVariable } from '../simulation/results/result';

/**
 * Each family gives the SI, the metric engineering and the US unit, and then further ones. A family is found by
 * spelling first, since a dimension alone does not tell torque from energy, or an angle from a ratio.
 */
export const UNIT_FAMILIES = [
  '1 1 1 %',
  'rad deg deg rev',
  'rad/s rpm rpm deg/s',
  'rad/s2 rad/s2 rad/s2 deg/s2 rpm/s',
  'Hz Hz Hz kHz MHz 1/min',
  '1/s 1/s 1/s 1/min 1/h',
  's s s ms us min h d',
  'm m ft mm cm km um in yd mi',
  'm2 m2 ft2 mm2 cm2 in2',
  'm3 l gal ml cm3 ft3 in3',
  'm/s km/h mph mm/s ft/s kn',
  'm/s2 m/s2 ft/s2',
  'kg kg lb g t oz',
  'kg/s kg/h lb/h g/s t/h lb/s',
  'm3/s m3/h gal/min l/s l/min ft3/min',
  'kg/m3 kg/m3 lb/ft3 g/cm3 kg/l',
  'kg.m2 kg.m2 lb.ft2 g.cm2',
  'N N lbf kN mN kgf',
  'N/m N/mm lbf/in kN/m',
  'N.s/m N.s/m lbf.s/in',
  'Pa bar psi kPa MPa mbar atm mmHg',
  'Pa.s mPa.s cP',
  'J kJ Btu MJ Wh kWh kcal',
  'N.m N.m lbf.ft kN.m lbf.in',
  'W kW hp mW MW Btu/h',
  'K degC degF degRk',
  'K/s K/min degF/min K/h',
  'J/K kJ/K Btu/degF',
  'W/K W/K Btu/(h.degF) kW/K',
  'J/kg kJ/kg Btu/lb',
  'J/(kg.K) kJ/(kg.K) Btu/(lb.degF)',
  'W/m2 W/m2 Btu/(h.ft2) kW/m2',
  'W/(m.K) W/(m.K) Btu/(h.ft.degF)',
  'W/(m2.K) W/(m2.K) Btu/(h.ft2.degF)',
  'mol mol mol mmol kmol',
  'mol/s kmol/h kmol/h mol/min',
  'mol/m3 mol/l mol/l mmol/l',
  'V V V mV uV kV',
  'A A A mA uA kA',
  'Ohm Ohm Ohm mOhm kOhm MOhm',
  'S S S mS uS',
  'F F F mF uF nF pF',
  'H H H mH uH nH',
  'C C C mC Ah mAh',
  'T T T mT G',
  'Wb Wb Wb mWb',
].map((family) => family.split(' '));

/** Units of another dimension that a table may convert to, because it counts angles as numbers. */
const AMBIGUOUS = new Set(['1', 'rad', 'rad/s', 'rad/s2', 'Hz', '1/s']);

function familyOf(unit: string, table: UnitTable): readonly string[] {
  return (
    UNIT_FAMILIES.find((family) => family.includes(unit)) ??
    UNIT_FAMILIES.find(([si]) => !AMBIGUOUS.has(si) && table.conversion(unit, si)) ??
    []
  );
}

type UnitFacts = Pick<StoredVariable, 'unit' | 'displayUnit' | 'absoluteValue'>;

/** Variables with the same units share one object, also after they have been sent to another thread. */
export function unitOptionsIn(table: UnitTable): (variable: UnitFacts) => UnitOptions | undefined {
  const known = new Map<string, UnitOptions>();
  return ({ unit, displayUnit, absoluteValue }) => {
    if (!unit) return undefined;
    const key = `${unit} ${displayUnit} ${absoluteValue}`;
    if (!known.has(key)) known.set(key, optionsOf(unit, displayUnit, absoluteValue === false, table));
    return known.get(key);
  };
}

function optionsOf(
  unit: string,
  displayUnit: string | undefined,
  isDifference: boolean,
  table: UnitTable,
): UnitOptions {
  const family = familyOf(unit, table);
  const choices: UnitChoice[] = [{ name: unit, factor: 1, offset: 0 }];
  for (const name of new Set([displayUnit, ...family])) {
    const conversion = name && name !== unit ? table.conversion(unit, name, isDifference) : undefined;
    if (conversion) choices.push({ name: name!, factor: conversion.factor, offset: conversion.offset });
  }
  const offered = (name?: string): string | undefined => choices.find((choice) => choice.name === name)?.name;
  const model = offered(displayUnit) ?? unit;
  // Where the systems agree, as on volts, the model's own choice of prefix is the better one.
  const [si, metric, us] = family;
  const unlessUniversal = (name: string): string => (si === metric && si === us ? model : (offered(name) ?? model));
  return {
    choices,
    preferred: { model, si: offered(si) ?? unit, metric: unlessUniversal(metric), us: unlessUniversal(us) },
  };
}
