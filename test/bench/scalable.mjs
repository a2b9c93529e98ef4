// For each family of the ScalableTestSuite: the first size above 10,000 equations (or else its largest), and the size before.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { acausal, corpus, describe, simulate } from './measure.mjs';

const MIN_EQUATIONS = 10_000;
const libraries = ['scalable', 'msl-4.0.0'].flatMap((folder) => ['--lib', join(corpus, folder)]);

/** By family, the models in rising order of the product of the sizes in their names. */
function families() {
  const root = join(corpus, 'scalable');
  const found = new Map();
  for (const path of readdirSync(root, { recursive: true })
    .filter((name) => name.endsWith('.mo'))
    .sort()) {
    const text = readFileSync(join(root, path), 'utf8').replace(/^\s*\/\*[^]*?\*\//gm, '');
    const [, scaled = ''] = text.split(/^\s*package ScaledExperiments\b/m);
    for (const [, name, family, sizes] of scaled.matchAll(/^\s*model ((\w+?)_(N_\w+))/gm)) {
      const model = `${path.slice(0, -'.mo'.length).replaceAll(sep, '.')}.ScaledExperiments.${name}`;
      const size = sizes.match(/\d+/g).reduce((product, factor) => product * factor, 1);
      found.set(family, [...(found.get(family) ?? []), { model, sizes, size }]);
    }
  }
  for (const members of found.values()) members.sort((a, b) => a.size - b.size);
  return found;
}

function firstLarge(members, timeout) {
  const isLarge = ({ model }) =>
    !(acausal(['check', ...libraries, '--model', model], timeout).equations <= MIN_EQUATIONS);
  const position = members.findIndex(isLarge);
  return position < 0 ? members.length - 1 : position;
}

export function scalable({ only, timeout }) {
  const chosen = [...families()].filter(([family]) => only.test(family));
  const passed = chosen.filter(([family, members]) => {
    const position = firstLarge(members, timeout);
    const earlier = members.findLast(({ size }) => size < members[position].size);
    const [large, small] = [members[position], earlier].filter(Boolean).map(({ model, sizes, size }) => {
      const run = simulate([...libraries, '--model', model], 'time', timeout);
      console.log(`${`${family}_${sizes}`.padEnd(50)} ${describe(run)}`);
      return { ...run, size };
    });
    const exponent = Math.log(large.wall / small?.wall) / Math.log(large.size / small?.size);
    if (Number.isFinite(exponent)) console.log(`  time grows as size^${exponent.toFixed(2)}`);
    return !large.problem;
  });
  console.log(`${passed.length} of ${chosen.length} families run`);
  return passed.length === chosen.length;
}
