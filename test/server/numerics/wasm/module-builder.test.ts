import { expect, test } from 'vitest';
import { block, branchIf, call, choose, F64, I32, V128 } from '../../../../server/numerics/wasm/code';
import { f64, f64x2, forLoop, i32 } from '../../../../server/numerics/wasm/instructions';
import { Locals, ModuleBuilder } from '../../../../server/numerics/wasm/module-builder';

function instantiate(builder, imports = {}) {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(builder.encode()), {
    env: { memory, ...imports },
  });
  return { run: exports.run as (...args: number[]) => number, cells: new Float64Array(memory.buffer) };
}

test('a SIMD loop computes a dot product', () => {
  const builder = new ModuleBuilder();
  const dot = builder.add([I32, I32, I32], [F64], (locals, x, y, bytes) => {
    const [i, sum] = [locals.add(I32), locals.add(V128)];
    const term = f64x2.mul(f64x2.load(i32.add(x, i)), f64x2.load(i32.add(y, i)));
    return [forLoop(i, 0, bytes, 16, sum.set(f64x2.add(sum, term))), f64.add(f64x2.lane(sum, 0), f64x2.lane(sum, 1))];
  });
  builder.export('run', dot);
  const { run, cells } = instantiate(builder);
  cells.set([1, 2, 3, 4, 10, 20, 30, 40]);
  expect(run(0, 32, 32)).toBe(300);
});

test('a function calls itself, and an import that was added after it', () => {
  const builder = new ModuleBuilder();
  const factorial = builder.declare([F64], [F64]);
  const locals = new Locals([F64]);
  const [n] = locals.params;
  const one = call(builder.import('one', [], [F64]));
  builder.define(factorial, locals, choose(F64, f64.le(n, 1), one, f64.mul(n, call(factorial, f64.sub(n, 1)))));
  builder.export('run', factorial);
  expect(instantiate(builder, { one: () => 1 }).run(5)).toBe(120);
});

test.each([0, 63, 64, -64, -65, 2 ** 31 - 1, -(2 ** 31)])('a branch leaves nested loops with %i', (value) => {
  const builder = new ModuleBuilder();
  const run = builder.add([], [I32], (locals) => {
    const i = locals.add(I32);
    return [block((exit) => forLoop(i, 0, 10, 1, branchIf(exit, i32.eq(i, 3)))), i32.add(i32.sub(i, 3), value)];
  });
  builder.export('run', run);
  expect(instantiate(builder).run()).toBe(value);
});
