import { expect, test } from 'vitest';
import { parseFile } from '../../../language/syntax/parse';
import { writeBackEdit } from '../../../server/worker/engine/write-back';
import { openSession } from './open-session';

function written(source, name) {
  const [definition] = parseFile('/M.mo', source).classes;
  const { range, text } = writeBackEdit({ definition, source, name, value: '7', provides: () => true });
  return source.slice(0, range.start) + text + source.slice(range.end);
}

test.each([
  ['k', 'parameter Real k = 1 "Gain";', 'parameter Real k = 7 "Gain";'],
  ['k', 'parameter Real k(min = 0) = (1 + 2) * (3);', 'parameter Real k(min = 0) = 7;'],
  ['k', 'parameter Real k(start = 1) "Gain";', 'parameter Real k(start = 1) = 7 "Gain";'],
  ['k', 'parameter Real j, k;', 'parameter Real j, k = 7;'],
  ['k[2,1]', 'parameter Real k[2, 1] = {{1}, {2}};', 'parameter Real k[2, 1] = {{1}, {7}};'],
  ['a.k', 'A a "Part";', 'A a(k = 7) "Part";'],
  ['a.k', 'A a();', 'A a(k = 7);'],
  ['a.k', 'A a(j = 1);', 'A a(j = 1, k = 7);'],
  ['a.k', 'A a(k.min = 0, k = 1);', 'A a(k.min = 0, k = 7);'],
  ['a.b.k', 'A a(b(k = 1));', 'A a(b(k = 7));'],
  ['a.b.k', 'A a(b.k = 1);', 'A a(b.k = 7);'],
  ['a.b.k', 'A a(redeclare B b(j = 1));', 'A a(redeclare B b(j = 1, k = 7));'],
  ['a[2].k', 'A a[2](k = {1, 2});', 'A a[2](k = {1, 7});'],
  ["'a.b'.k", "A 'a.b';", "A 'a.b'(k = 7);"],
  ['a.k', 'extends Base;', 'extends Base(a.k = 7);'],
])('%s in %s', (name, before, after) => {
  expect(written(`model M ${before} end M;`, name)).toBe(`model M ${after} end M;`);
});

test.each(['A a[2](each k = 1);', 'A a[2];', 'A a[2](k = fill(1, 2));'])('one element of %s is refused', (body) => {
  expect(() => written(`model M ${body} end M;`, 'a[2].k')).toThrow(/array element/);
});

test('a quantity is written in the unit of the parameter, on the base class that has it', async () => {
  const { run, session, sources } = openSession(`model A Real y = time; end A;
model B parameter Real v(unit = "m/s") = 1; end B;
model M
  extends A;
  extends B;
end M;`);
  await run();
  const edit = await session.editFor({ name: 'v', text: '36 km/h', sources });
  expect(edit).toMatchObject({ text: '(v = 10)', place: { line: 5, column: 12 } });
});

test('an enumeration is written under the shortest name that reaches its type', async () => {
  const { run, session, sources } = openSession(`package Types type Far = enumeration(a, b); end Types;
model Part type Hidden = enumeration(a, b); parameter Hidden hidden = Hidden.a; end Part;
model M
  type Near = enumeration(a, b);
  parameter Near near = Near.a;
  parameter Types.Far far = Types.Far.a;
  Part part;
  Real y = time;
end M;`);
  await run();
  const textFor = async (name) => (await session.editFor({ name, text: 'b', sources })).text;
  expect([await textFor('near'), await textFor('far')]).toEqual(['Near.b', 'Types.Far.b']);
  await expect(textFor('part.hidden')).rejects.toThrow(/cannot name the type Part\.Hidden/);
});
