import { expect, test } from 'vitest';
import { standardUnits } from '../../../language/units/unit-table';
import { RowStore } from '../../../server/worker/row-store';
import { spectrumOf } from '../../../server/worker/spectrum';
import { UNIT_FAMILIES, unitOptionsIn } from '../../../server/worker/unit-options';

const optionsOf = unitOptionsIn(standardUnits());

test.each([
  [{ unit: 'K' }, ['K', 'K', 'degC', 'degF']],
  [{ unit: 'Pa', displayUnit: 'kPa' }, ['kPa', 'Pa', 'bar', 'psi']],
  [{ unit: 'N/m2' }, ['N/m2', 'Pa', 'bar', 'psi']],
  [{ unit: 'N.m' }, ['N.m', 'N.m', 'N.m', 'lbf.ft']],
  [{ unit: 'J' }, ['J', 'J', 'kJ', 'Btu']],
  [{ unit: 'A', displayUnit: 'mA' }, ['mA', 'A', 'mA', 'mA']],
  [{ unit: 'kg/kg' }, ['kg/kg', 'kg/kg', 'kg/kg', 'kg/kg']],
  [{ unit: 'm', displayUnit: 'kg' }, ['m', 'm', 'm', 'ft']],
])('%j in the four systems', (variable, expected) => {
  expect(Object.values(optionsOf(variable).preferred)).toEqual(expected);
});

test('every unit on offer converts', () => {
  for (const family of UNIT_FAMILIES) {
    expect(new Set(optionsOf({ unit: family[0] }).choices.map(({ name }) => name))).toEqual(new Set(family));
  }
});

test('a temperature difference has no offset', () => {
  const celsius = (absoluteValue) =>
    optionsOf({ unit: 'K', absoluteValue }).choices.find(({ name }) => name === 'degC');
  expect([celsius(true).offset, celsius(false).offset]).toEqual([-273.15, 0]);
});

test('rows beyond the memory budget come back from disk', () => {
  const store = new RowStore(2, 32);
  for (const t of [0, 2, 4])
    store.append({ times: Float64Array.of(t, t + 1), values: Float64Array.of(10 + t, 11 + t, 20 + t, 21 + t) });
  expect([...store.column(1, 1, 5)]).toEqual([21, 22, 23, 24]);
  expect([...store.chunksBefore(3)].map(({ values }) => [...values])).toEqual([
    [10, 11, 20, 21],
    [12, 22],
  ]);
  store.dispose();
});

test('a spectrum shows the frequency and amplitude of a sine, from uneven rows', () => {
  const times = Float64Array.from({ length: 3001 }, (_, row) => 2 * (row / 3000) ** 1.2);
  const { frequencies, amplitudes } = spectrumOf(
    times,
    times.map((time) => 5 + 3 * Math.sin(2 * Math.PI * 10 * time)),
  );
  const peak = amplitudes.indexOf(Math.max(...amplitudes));
  expect([frequencies[peak], amplitudes[peak]]).toEqual([10, expect.closeTo(3, 2)]);
  expect(amplitudes[0]).toBeLessThan(1e-3);
});
