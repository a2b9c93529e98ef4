// Start-up, and how translation time and memory grow with a model's size.
import { join } from 'node:path';
import { describe, repeated, simulate } from './measure.mjs';

const SIZES = { Ladder: 2000, Rod: 20000 };
const GROWTH = 10;

export function translation({ only, rounds, timeout }) {
  const problems = [];
  const measure = (label, args, variable) => {
    const run = repeated(rounds, () => simulate(args, variable, timeout));
    console.log(`${label.padEnd(16)} ${describe(run)}`);
    if (run.problem) problems.push(label);
    return run;
  };
  if (only.test('Decay')) measure('Decay', [join(import.meta.dirname, 'Decay.mo')], 'x');
  for (const [model, size] of Object.entries(SIZES).filter(([name]) => only.test(name))) {
    const args = [
      join(import.meta.dirname, 'Bench.mo'),
      '--model',
      `Bench.${model}`,
      '--stop-time=1e-12',
      '--interval=1e-12',
    ];
    const [small, large] = [size, GROWTH * size].map((n) => measure(`${model} n=${n}`, [...args, `--set=n=${n}`], 'y'));
    console.log(
      `${GROWTH} times the size takes ${(large.translate / small.translate).toFixed(1)} times as long to translate`,
    );
  }
  return problems.length === 0;
}
