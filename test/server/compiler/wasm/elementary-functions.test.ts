import { expect, test } from 'vitest';
import { elementary } from '../../../../language/evaluation/elementary';
import { call, F64 } from '../../../../server/numerics/wasm/code';
import { ElementaryFunctions } from '../../../../server/compiler/wasm/elementary-functions';
import { ModuleBuilder } from '../../../../server/numerics/wasm/module-builder';

function compile(name: string): (...args: number[]) => number {
  const builder = new ModuleBuilder();
  const memory = new WebAssembly.Memory({ initial: 1 });
  const params = new Array(Math[name].length).fill(F64);
  const fallback = builder.import('fallback', params, [F64]);
  let used = 0;
  const functions = new ElementaryFunctions(builder, {
    table(values) {
      new Float64Array(memory.buffer).set(values, used);
      return 8 * ((used += values.length) - values.length);
    },
    fallback: (_, args) => call(fallback, args),
  });
  builder.export(
    'run',
    builder.add(params, [F64], (_, ...args) => functions.call(name, args)!),
  );
  const module = new WebAssembly.Module(builder.encode());
  return new WebAssembly.Instance(module, { env: { memory, fallback: Math[name] } }).exports.run as () => number;
}

const ulpOf = (x: number) => 2 ** Math.max(Math.floor(Math.log2(Math.abs(x))) - 52, -1074);
/** Evenly spread over 0..1, and the same in every run. */
const spread = (i: number) => (i * 0.6180339887498949) % 1;
const between = (low: number, high: number) => (i: number) => low + (high - low) * spread(i);

// JavaScript's own functions are within one unit in the last place, so the two may differ by the sum.
test.each([
  ['exp', 1, (i) => [between(-750, 720)(i)]],
  ['exp', 1, (i) => [between(-1, 1)(i)]],
  ['log', 1, (i) => [2 ** between(-1070, 1023)(i)]],
  ['log', 1, (i) => [between(0.5, 2)(i)]],
  ['log', 1, (i) => [between(0.99, 1.01)(i)]],
  ['pow', 1, (i) => [between(0, 100)(i), between(-25, 25)(i * i)]],
  ['pow', 1, (i) => [between(0.99, 1.01)(i), between(-1e4, 1e4)(i * i)]],
  ['pow', 8, (i) => [between(-10, 10)(i), (i % 17) - 8]],
  ['log10', 2, (i) => [2 ** between(-1070, 1023)(i)]],
  ['log10', 2, (i) => [between(0.9, 1.1)(i)]],
  ['tanh', 4, (i) => [between(-25, 25)(i)]],
  ['tanh', 4, (i) => [2 ** between(-30, 1)(i)]],
  ['sinh', 4, (i) => [between(-720, 720)(i)]],
  ['sinh', 4, (i) => [2 ** between(-30, 1)(i)]],
  ['cosh', 4, (i) => [between(-25, 25)(i)]],
  ['sin', 2, (i) => [between(-7, 7)(i)]],
  ['sin', 2, (i) => [between(-2e5, 2e5)(i)]],
  ['sin', 2, (i) => [i * Math.PI]],
  ['sin', 2, (i) => [2 ** between(-300, 0)(i)]],
  ['cos', 2, (i) => [between(-7, 7)(i)]],
  ['cos', 2, (i) => [(i + 0.5) * Math.PI]],
])('%s is within %i of the last place, and equals the evaluator (%#)', (name, limit, argumentsOf) => {
  const run = compile(name);
  let worst = 0;
  for (let i = 1; i <= 10_000; i++) {
    const [expected, actual] = [Math[name](...argumentsOf(i)), run(...argumentsOf(i))];
    if (actual !== elementary[name](...argumentsOf(i))) expect.fail(`The evaluator differs at ${argumentsOf(i)}.`);
    const unit = Math.max(ulpOf(expected), name === 'sin' || name === 'cos' ? 1e-32 * Math.abs(argumentsOf(i)[0]) : 0);
    if (expected !== actual) worst = Math.max(worst, Math.abs(actual - expected) / unit);
  }
  expect(worst).toBeLessThanOrEqual(limit);
});

test.each(Object.keys(elementary))('%s agrees at the edges of its domain', (name) => {
  const run = compile(name);
  const edges = [
    0,
    Infinity,
    -Infinity,
    NaN,
    5e-324,
    1e308,
    -1e308,
    ...(name === 'pow' || name === 'log' ? [1, -1] : []),
  ];
  for (const x of edges) for (const y of edges) expect(run(x, y), `${x}, ${y}`).toBe(Math[name](x, y));
});

test('powers that an f64 can hold are exact', () => {
  const pow = compile('pow');
  for (let n = 0; n <= 22; n++) expect(pow(10, n)).toBe(Number(`1e${n}`));
  expect([pow(27, 2), pow(81, 0.25), pow(2, -10), pow(-2, 3)]).toEqual([729, 3, 1 / 1024, -8]);
});

test('log10 of a power of ten is exact', () => {
  const log10 = compile('log10');
  for (let n = -300; n <= 300; n++) expect(log10(Number(`1e${n}`))).toBe(n);
});
