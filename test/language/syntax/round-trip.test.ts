import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExpression } from '../../../language/syntax/parse';
import { printExpression } from '../../../language/syntax/print';

const node = (kind, fields) => fc.record({ kind: fc.constant(kind), ...fields });
const some = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const name = fc.constantFrom('a', 'e1', '_x', 'ends', "'a b'", "'\\''");
const operators = (list) => fc.constantFrom(...list.split(' '));

const { expression } = fc.letrec((tie) => {
  const child = tie('expression');
  const subscripts = some(fc.oneof(child, node('colon', {}), node('end', {})));
  const indices = some(fc.record({ name, values: child }), 1);
  const reference = (list) =>
    node('reference', { isGlobal: fc.boolean(), parts: some(fc.record({ name, subscripts: list }), 1) });
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'small' },
      reference(fc.constant([])),
      node('number', { value: fc.maxSafeNat(), isInteger: fc.constant(true) }),
      node('number', {
        value: fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }),
        isInteger: fc.constant(false),
      }),
      node('string', { value: fc.string({ unit: fc.constantFrom(...'a "\\\'?\n\r\t\0é/*') }) }),
      node('boolean', { value: fc.boolean() }),
      reference(subscripts),
      { weight: 3, arbitrary: node('unary', { operator: operators('- + .- not'), operand: child }) },
      {
        weight: 8,
        arbitrary: node('binary', {
          operator: operators('+ - * / ^ .+ .- .* ./ .^ < <= > >= == <> and or'),
          left: child,
          right: child,
        }),
      },
      node('if', { condition: child, then: child, otherwise: child }),
      node('range', { start: child, step: fc.option(child, { nil: undefined }), stop: child }),
      node('array', { elements: some(child, 1) }),
      node('comprehension', { body: child, indices }),
      node('matrix', { rows: some(some(child, 1), 1) }),
      node('subscripted', { base: child, subscripts: some(child, 1) }),
      node('call', {
        callee: reference(fc.constant([])),
        positional: some(child),
        named: some(fc.record({ name, value: child })),
      }),
    ),
  };
});

const withoutRanges = (tree) => JSON.parse(JSON.stringify(tree, (key, value) => (key === 'range' ? undefined : value)));

test('a printed expression parses to the same tree', () => {
  const roundTrips = fc.property(expression, (tree) => {
    const text = printExpression(tree);
    const parsed = parseExpression('', text);
    expect(parsed.diagnostics, text).toEqual([]);
    expect(withoutRanges(parsed.expression), text).toEqual(withoutRanges(tree));
  });
  fc.assert(roundTrips, { seed: 1, numRuns: 1000 });
});
