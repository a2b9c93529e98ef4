import fc from 'fast-check';
import { expect, test } from 'vitest';
import { prepare } from './harness';

type Kind = 'real' | 'index' | 'truth' | 'vector' | 'matrix';

// Vectors have 3 elements and matrices 3 by 3. Every form is continuous or decided by integers, and none can cancel
// digits without bound, so that differences in the last place stay small.
const FORMS: Record<Kind, string[]> = {
  real: [
    ...['(R + R)', '(R - R)', '(R * R)', '(R / (1 + abs(R)))', '(-R)', '(R ^ 2)', '(R ^ 3)', '((1 + abs(R)) ^ (-2))'],
    ...['((1 + abs(R)) ^ sin(R))', 'sqrt(1 + abs(R))', 'sin(R)', 'cos(R)', 'tanh(R)', 'atan(R)', 'exp(sin(R))'],
    ...[
      'log(1 + abs(R))',
      'log10(1 + abs(R))',
      'min(R, R)',
      'max(R, R)',
      'semiLinear(R, R, R)',
      'atan2(R, 1 + abs(R))',
    ],
    ...['(if B then R else R)', 'I', 'v[I]', 'm[I, I]', 'at(V, I)', '(V * V)', 'sum(V)', 'sum(M)', 'product(V)'],
    ...['min(V)', 'max(M)', 'sum(R * k for k in 1:I)', 'sum(v[1:I])', 'sum(m[I:3, 1:I])', 'size(V, 1)', 'sign(I - 2)'],
    ...['div(-7, I)', 'mod(-7, I)', 'rem(-7, I)', 'floor(I / 2)', 'ceil(I / 2)', 'integer(-I / 2)'],
  ],
  index: ['(4 - I)', 'min(I, I)', '(1 + mod(I * I, 3))', '(if B then I else I)'],
  truth: ['(I < I)', '(I <= I)', '(I == I)', '(I <> I)', '(I > I)', '(I >= I)', '(B and B)', '(B or B)', '(not B)'],
  vector: [
    ...['{R, R, R}', '(V + V)', '(V .* V)', '(R * V)', '(-V)', 'sin(V)', '(M * V)', '(V * M)', 'cross(V, V)'],
    ...['m[I, :]', 'm[:, I]', 'v[{I, I, I}]', 'v[3:-1:1]', 'fill(R, 3)', 'cat(1, {R}, v[2:3])', 'linspace(R, R, 3)'],
    ...['{R * k for k in 1:3}', '(if B then V else V)', 'vector([V])', 'doubled(V)', '(1:3)'],
  ],
  matrix: [
    ...['{V, V, V}', '[V, V, V]', '(M + M)', '(M * M)', 'transpose(M)', 'skew(V)', 'diagonal(V)', 'identity(3)'],
    ...['outerProduct(V, V)', 'symmetric(M)', '(M ^ 2)', 'm[{I, I, I}, 3:-1:1]', '{V * k for k in 1:3}', 'fill(V, 3)'],
    'cat(2, m[:, 2:3], [V])',
  ],
};
const LEAVES: Record<Kind, string[]> = {
  real: ['x', 'y', '0.5', '2'],
  index: ['i', 'j', '1', '3'],
  truth: ['(i < j)', 'true'],
  vector: ['v', '{1, 2.5, -1}'],
  matrix: ['m'],
};
const KINDS: Record<string, Kind> = { R: 'real', I: 'index', B: 'truth', V: 'vector', M: 'matrix' };

function expressionOf(kind: Kind, depth: number, pick: (choices: string[]) => string): string {
  if (depth === 0) return pick(LEAVES[kind]);
  return pick(FORMS[kind]).replace(/\b[RIBVM]\b/g, (letter) => expressionOf(KINDS[letter], depth - 1, pick));
}

const HELPERS = `
  function at input Real a[:]; input Integer k; output Real y = a[k]; algorithm end at;
  function doubled input Real a[:]; output Real b[size(a, 1)]; algorithm b := 2 * a; end doubled;`;
const INPUTS = 'input Real x, y; input Integer i, j;';
const SIZES = { real: '', vector: '[3]', matrix: '[3, 3]' };

const modelOf = (kind: keyof typeof SIZES, text: string, size: string) => `${HELPERS}
  function f ${INPUTS} input Real v[${size}], m[${size}, ${size}]; output Real r${SIZES[kind]}; algorithm r := ${text}; end f;
  ${INPUTS} input Real v[3], m[3, 3]; Real inFunction${SIZES[kind]}, inModel${SIZES[kind]};
  algorithm inFunction := f(x, y, i, j, v, m); inModel := ${text};`;

const ELEMENTS = [1, 2, 3].flatMap((row) => [`v[${row}]`, ...[1, 2, 3].map((column) => `m[${row},${column}]`)]);
const number = fc.integer({ min: -200, max: 200 }).map((n) => n / 97);
const inputs = fc.record({
  ...Object.fromEntries(['x', 'y', ...ELEMENTS].map((name) => [name, number])),
  i: fc.integer({ min: 1, max: 3 }),
  j: fc.integer({ min: 1, max: 3 }),
});

test.each([
  ['real', '3'],
  ['real', ':'],
  ['vector', '3'],
  ['vector', ':'],
  ['matrix', '3'],
  ['matrix', ':'],
] as const)('generated code agrees with the evaluator on random %s expressions over sizes [%s]', (kind, size) => {
  const property = fc.property(fc.infiniteStream(fc.noBias(fc.nat())), inputs, (choices, given) => {
    const text = expressionOf(kind, 3, (list) => list[choices.next().value % list.length]);
    const { compiled, evaluated } = prepare(modelOf(kind, text, size));
    const [actual, expected] = [compiled(given), evaluated(given)];
    expect(expected, text).toBeTypeOf('object');
    for (const [name, value] of Object.entries(expected)) {
      expect(Math.abs(actual[name] - value), `${name} of ${text}`).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(value)));
    }
  });
  fc.assert(property, { numRuns: 50, seed: 1, endOnFailure: true });
});
