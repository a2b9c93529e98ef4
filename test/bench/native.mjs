// Simulation time beside baseline.c, which solves the models of Bench.mo with SUNDIALS CVODE and KLU.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { repeated, scratch, seconds, simulate } from './measure.mjs';

/** Each model's tolerance, as in its experiment annotation. */
const MODELS = { Oregonator: '1e-8', Pendulums: '1e-6', Rod: '1e-6', Brusselator: '1e-6', Ladder: '1e-6' };
const LIBRARIES = ['sundials_cvode', 'sundials_sunlinsolklu', 'klu', 'm'];
const prefix = process.env.SUNDIALS_PREFIX;

function buildBaseline() {
  const binary = join(scratch, 'baseline');
  const paths = prefix ? [`-I${prefix}/include`, `-L${prefix}/lib`, `-Wl,-rpath,${prefix}/lib`] : [];
  const source = join(import.meta.dirname, 'baseline.c');
  const libraries = LIBRARIES.map((name) => `-l${name}`);
  execFileSync('cc', ['-O2', ...paths, '-I/usr/include/suitesparse', source, '-o', binary, ...libraries]);
  return (model, tolerance) => JSON.parse(execFileSync(binary, [model, tolerance]));
}

/** A run counts only if its answer is about as close to the exact one as the baseline's. */
function compare(baseline, model, { rounds, timeout }) {
  const exact = baseline(model, '1e-10').y;
  return repeated(rounds, () => {
    const native = baseline(model, MODELS[model]);
    const ours = simulate([join(import.meta.dirname, 'Bench.mo'), '--model', `Bench.${model}`], 'y', timeout);
    if (ours.problem) return ours;
    const error = Math.abs(ours.last - exact);
    const allowed = Math.max(10 * Math.abs(native.y - exact), 1e-4 * Math.abs(exact));
    if (!(error <= allowed)) return { problem: `y is off by ${error}; ${allowed} is allowed` };
    return { ratio: ours.simulate / native.seconds, native: native.seconds, simulate: ours.simulate };
  });
}

export function native(options) {
  const baseline = buildBaseline();
  const ratios = Object.keys(MODELS)
    .filter((model) => options.only.test(model))
    .map((model) => {
      const { problem, ratio = Infinity, ...times } = compare(baseline, model, options);
      const line = problem ?? `${ratio.toFixed(2)}x  ours ${seconds(times.simulate)}, native ${seconds(times.native)}`;
      console.log(`${model.padEnd(12)} ${line}`);
      return ratio;
    });
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  console.log(`geometric mean ${mean.toFixed(2)}x, worst ${Math.max(...ratios).toFixed(2)}x`);
  if (!prefix) console.log("The system's SUNDIALS may be unoptimized: set SUNDIALS_PREFIX to a release build.");
  return Number.isFinite(mean);
}
