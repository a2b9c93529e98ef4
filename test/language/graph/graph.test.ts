import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dulmageMendelsohn, unmatchedOf } from '../../../language/graph/dulmage-mendelsohn';
import { columnsOf, graphOf, transpose } from '../../../language/graph/graph';
import { emptyMatching, extendMatching, maximumMatching } from '../../../language/graph/matching';
import { blockTriangular, membersOf, strongComponents } from '../../../language/graph/strong-components';

const SIZE = 7;
const anyRows = fc.array(fc.array(fc.nat(SIZE - 1), { maxLength: 3 }), { minLength: SIZE, maxLength: SIZE });

function bruteForceRank(rows, used = new Set()) {
  if (rows.length === 0) return 0;
  const rest = rows.slice(1);
  const taking = rows[0].filter((c) => !used.has(c)).map((c) => 1 + bruteForceRank(rest, new Set([...used, c])));
  return Math.max(bruteForceRank(rest, used), ...taking);
}

function reaches(rows, from, to) {
  const seen = new Set([from]);
  for (const row of seen) for (const next of rows[row]) seen.add(next);
  return seen.has(to);
}

test('a repeated column counts once, and transposing mirrors the edges', () => {
  const graph = graphOf([[0, 2, 0], [], [2]], 3);
  expect([...columnsOf(graph, 0)]).toEqual([0, 2]);
  expect([...columnsOf(transpose(graph), 2)]).toEqual([0, 2]);
});

test('the matching is as large as any', () => {
  const property = fc.property(anyRows, (rows) => {
    const { columnOfRow, rowOfColumn } = maximumMatching(graphOf(rows, SIZE));
    expect(SIZE - unmatchedOf(columnOfRow).length).toBe(bruteForceRank(rows));
    columnOfRow.forEach((c, row) => c >= 0 && expect([rows[row].includes(c), rowOfColumn[c]]).toEqual([true, row]));
  });
  fc.assert(property, { seed: 1 });
});

test('earlier groups of rows keep their priority', () => {
  const graph = graphOf([[0], [0, 1], [1]], 2);
  const matching = emptyMatching(graph);
  expect(extendMatching(graph, matching, [1, 2])).toEqual([]);
  expect(extendMatching(graph, matching, [0])).toEqual([0]);
});

test('a row is overdetermined exactly when the rank does not need it', () => {
  const property = fc.property(anyRows, (rows) => {
    const spare = [...rows.keys()].filter((row) => bruteForceRank(rows.toSpliced(row, 1)) === bruteForceRank(rows));
    expect(dulmageMendelsohn(graphOf(rows, SIZE)).overdetermined.rows).toEqual(spare);
    expect(dulmageMendelsohn(transpose(graphOf(rows, SIZE))).underdetermined.columns).toEqual(spare);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test('strong components join what reaches each other, after what they depend on', () => {
  const property = fc.property(anyRows, (rows) => {
    const components = strongComponents(graphOf(rows, SIZE));
    const place = [];
    for (let c = 0; c < components.count; c++) for (const row of membersOf(components, c)) place[row] = c;
    for (const a of rows.keys()) {
      for (const b of rows.keys()) expect(place[a] === place[b]).toBe(reaches(rows, a, b) && reaches(rows, b, a));
      for (const b of rows[a]) expect(place[b]).toBeLessThanOrEqual(place[a]);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test('a long chain needs no deep stack', () => {
  const size = 200_000;
  const graph = graphOf(
    Array.from({ length: size }, (_, row) => (row + 1 < size ? [row + 1, row] : [row])),
    size,
  );
  const blocks = blockTriangular(graph, maximumMatching(graph));
  expect([blocks.count, blocks.members[0]]).toEqual([size, size - 1]);
});
