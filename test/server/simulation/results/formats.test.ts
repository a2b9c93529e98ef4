// The samples are files as users have kept them. Never change one: add a sample for a new version.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readUnitFile } from '../../../../language/units/unit-file';
import { readSnapshot, writeSnapshot } from '../../../../server/simulation/results/snapshot';
import { compileText } from '../../../support/run-model';
import { scratch } from '../../../support/scratch';

const sample = (name: string) => join(import.meta.dirname, 'fixtures', name);
const SNAPSHOT = readFileSync(sample('version-1.snapshot.json'), 'utf8');

test('a unit file of version 1', () => {
  const { table, diagnostics } = readUnitFile('/u.json', readFileSync(sample('acausal.units.json'), 'utf8'));
  expect(diagnostics).toEqual([]);
  expect([
    table.conversion('smoot', 'cm'),
    table.conversion('degRe', 'K'),
    table.conversion('barg', 'Pa'),
    table.conversion('ktoe', 'TJ'),
  ]).toEqual([
    { factor: 170.18, offset: 0 },
    { factor: 1.25, offset: 273.15 },
    { factor: 1e5, offset: 101325 },
    { factor: 41.868, offset: 0 },
  ]);
});

test('a snapshot of version 1 continues its run', () => {
  const { simulation } = compileText(readFileSync(sample('Tank.mo'), 'utf8'));
  const { state } = readSnapshot(sample('version-1.snapshot.json'), 'Tank');
  simulation.initialize(
    { startTime: 0, stopTime: 1, interval: 0.01, tolerance: 1e-6, solver: 'auto' },
    undefined,
    state,
  );
  simulation.advanceTo(0.65);
  expect(simulation.value('level')).toBeCloseTo(2 * Math.exp(-0.325), 4);
  expect(simulation.value('late')).toBeCloseTo(2 * Math.exp(-0.2), 2);
  expect(simulation.value('ticks')).toBe(2);
});

test('a snapshot keeps numbers that JSON lacks', () => {
  const path = scratch()('s.json');
  const snapshot = {
    model: 'M',
    name: 'n',
    state: { time: 1, parameters: { p: Infinity }, values: { s: 'NaN' }, histories: [[-Infinity]] },
  };
  writeSnapshot(path, snapshot);
  expect(readSnapshot(path)).toEqual(snapshot);
});

test.each([
  [SNAPSHOT.replace('"version": 1', '"version": 2'), /version 2/],
  [SNAPSHOT.replace('"time": 0.5', '"time": "soon"'), /damaged: "time"/],
  [SNAPSHOT.slice(0, 100), /not a snapshot/],
  ['[]', /not a snapshot/],
])('a faulty snapshot is refused (%#)', (text, message) => {
  expect(() => readSnapshot(scratch({ 's.json': text })('s.json'))).toThrow(message);
});
