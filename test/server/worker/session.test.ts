import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openSession } from './open-session';

const DECAY = `model M
  parameter Real k(unit = "1/s", min = 0) = 1;
  parameter Real x0(unit = "m", displayUnit = "mm") = 1;
  parameter Integer n = 2;
  output Real x(unit = "m", start = x0, fixed = true);
  Real z[n] = fill(-x, n);
equation
  der(x) = -k * x;
end M;`;
const ENDLESS = `model M
  Real x(start = 1, fixed = true), v(start = 0, fixed = true);
equation
  der(x) = 1000 * v;
  der(v) = -1000 * x;
end M;`;
const LONG = { settings: { stopTime: '1e7', interval: '1' } };

describe('translating', () => {
  test('a tunable parameter needs no new translation, and a structural one does', async () => {
    const { run, curve, session, tree } = openSession(DECAY);
    expect((await run()).seconds.translate).toBeGreaterThan(0);
    expect((await run({ set: { k: '2', x0: '50 cm' } })).seconds.translate).toBeUndefined();
    expect(curve('x').series[0].y.at(-1)).toBeCloseTo(0.5 * Math.exp(-2), 5);
    await run({ set: { n: '3', k: '2' } });
    expect(curve('z[3]').series[0].y.at(-1)).toBeCloseTo(-Math.exp(-2), 5);
    await run({ set: { n: '3' } });
    expect(session.state().model.revision).toBe(2);
    expect(tree({ section: 'parameters' }).rows.map(({ id, value, variable }) => [id, value, variable.access])).toEqual(
      [
        ['k', 1, 'tunable'],
        ['x0', 1, 'tunable'],
        ['n', 3, 'structural'],
      ],
    );
  });

  test('an expression is compiled in, and goes again when it is reset', async () => {
    const { run, curve } = openSession(DECAY);
    await run({ set: { k: '1 + 2' } });
    expect(curve('x').series[0].y.at(-1)).toBeCloseTo(Math.exp(-3), 5);
    await run();
    expect(curve('x').series[0].y.at(-1)).toBeCloseTo(Math.exp(-1), 5);
  });

  test('follows unsaved text and the disk, but not a result saved beside the model', async () => {
    const { run, curve, sources, file, session, path } = openSession(DECAY);
    const start = async () => (await run()) && curve('x').series[0].y[0];
    sources.unsaved = { [file]: DECAY.replace('"mm") = 1', '"mm") = 2') };
    expect(await start()).toBe(2);
    sources.unsaved = {};
    expect(await start()).toBe(1);
    writeFileSync(file, DECAY.replace('"mm") = 1', '"mm") = 30'));
    expect(await start()).toBe(30);
    session.exportResult({ file: path('result.csv') });
    expect((await run()).seconds.translate).toBeUndefined();
  });

  test.each([
    [{ set: { x0: '1 kg' } }, /'x0' is in 'm', and 'kg'/],
    [{ set: { kk: '1' } }, /kk/],
    [{ set: { n: '2.5' } }, /Integer/],
    [{ settings: { stopTime: 'soon' } }, /'soon' is no value for 'Stop time'/],
    [{ settings: { stopTime: '-1' } }, /not before the start time/],
  ])('%j is refused, and the earlier result stays', async (request, message) => {
    const { run, session } = openSession(DECAY);
    const first = await run();
    expect(await run(request)).toEqual(first);
    expect(session.state().problems[0].message).toMatch(message);
  });

  test('a locked parameter is refused by name, unless a role opens it', async () => {
    const text = `model M parameter Real k = 1 annotation(__Acausal_scope = "private"); Real y = k * time;
      annotation(__Acausal_tags = {"a"}); end M;`;
    const [stranger, owner] = [openSession(text), openSession(text, { roles: [['a']] })];
    await stranger.run();
    await stranger.run({ set: { k: '2' } });
    expect(stranger.tree({ section: 'parameters' }).rows[0].variable.access).toBe('locked');
    expect(stranger.session.state().problems[0].code).toBe('locked');
    expect((await owner.run({ set: { k: '2' } })).status).toBe('finished');
  });

  test('the first plots come from the figure, else the outputs, else the states', async () => {
    const { run, session, sources, file } = openSession(DECAY);
    const plotsOf = async (text) => {
      sources.unsaved = { [file]: text };
      await run();
      return session.state().model.defaultPlots.map(({ kind, curves }) => [kind, ...curves.map(({ name }) => name)]);
    };
    const figure = 'Figure(plots = {Plot(curves = {Curve(y = der(x)), Curve(y = gone), Curve(x = x, y = z[2])})})';
    expect(await plotsOf(DECAY.replace('end M', `annotation(Documentation(figures = {${figure}})); end M`))).toEqual([
      ['time', 'der(x)'],
      ['xy', 'x', 'z[2]'],
    ]);
    expect(await plotsOf(DECAY.replace('output ', '').replace('Real z', 'output Real z'))).toEqual([
      ['time', 'z[1]', 'z[2]'],
    ]);
    expect(await plotsOf(DECAY.replace('output ', ''))).toEqual([['time', 'x']]);
  });
});

describe('running', () => {
  test('streams, pauses, continues, and loses no earlier run when cancelled', async () => {
    const { run, session, until } = openSession(ENDLESS);
    const complete = await run({ settings: { stopTime: '0.01' } });
    const running = run(LONG);
    await until(({ runs }) => runs[0].status === 'running' && runs[0].rowCount > 1);
    session.pause();
    const paused = await running;
    expect(paused.status).toBe('paused');
    const resumed = session.resume();
    await until(({ runs }) => runs[0].rowCount > paused.rowCount);
    session.cancel();
    await resumed;
    expect(session.state().runs.map(({ status }) => status)).toEqual(['cancelled', 'finished']);
    expect(session.state().runs[1].rowCount).toBe(complete.rowCount);
  });

  test('a new request supersedes a run', async () => {
    const { run, until } = openSession(ENDLESS);
    void run(LONG);
    await until(({ activity }) => activity === 'running');
    expect((await run({ settings: { stopTime: '10 ms' } })).span).toEqual([0, 0.01]);
  });

  test('cancel ends even a function that never returns', async () => {
    const { run, session, until } = openSession(`model M
      function spin input Real t; output Real y = t; algorithm while y > 0.5 loop y := 1 + sin(y)^2; end while; end spin;
      Real y = spin(time); end M;`);
    const running = run();
    await until(({ activity }) => activity === 'running');
    session.cancel();
    await running;
    expect((await run({ settings: { stopTime: '0.4' } })).status).toBe('finished');
  });

  test('a failure keeps its rows, and gives the time and the source line', async () => {
    const { run, curve } = openSession('model M\n  Real y;\nequation\n  y = sqrt(0.5 - time);\nend M;');
    const { status, problems } = await run();
    expect(status).toBe('failed');
    expect(problems[0]).toMatchObject({ place: { line: 4 }, sourceLine: 'y = sqrt(0.5 - time);' });
    expect(problems[0].time).toBeCloseTo(0.5, 2);
    expect(curve('y').series[0].x.at(-1)).toBeCloseTo(0.5, 2);
  });

  test('the log is empty when off, and is filtered by component and time', async () => {
    const { run, session } = openSession(`model M
      model Part parameter Real at; Real x(start = 0, fixed = true); Boolean late = x > at; equation der(x) = 1; end Part;
      Part a(at = 0.25), b(at = 0.75); end M;`);
    const components = (query) =>
      session
        .log({ level: 'debug', component: '', offset: 0, count: 99, ...query })
        .lines.map(({ component }) => component);
    expect((await run()).logCount).toBe(0);
    await run({ logLevel: 'debug' });
    expect(components({ component: 'b' })).toEqual(['b']);
    expect(components({ from: 0.1, to: 0.5 }).filter(Boolean)).toEqual(['a']);
    expect(components({ level: 'error' })).toEqual([]);
  });

  test('a snapshot rewinds, and from its file starts a run that ends alike', async () => {
    const { run, session, curve, path } = openSession(DECAY);
    await run({ set: { k: '2' } });
    const end = curve('x').series[0].y.at(-1);
    await session.takeSnapshot({ name: 'half', time: 0.5 });
    const [{ id }] = session.state().snapshots;
    session.writeSnapshot({ id, file: path('half.snapshot.json') });

    expect(await run({ from: { snapshot: id, isRewind: true } })).toMatchObject({ status: 'paused', span: [0, 0.5] });
    await session.resume();
    expect(curve('x').series[0].y.at(-1)).toBeCloseTo(end, 5);

    session.readSnapshot(path('half.snapshot.json'));
    const read = session.state().snapshots[1];
    expect(read).toMatchObject({ name: 'half', time: 0.5, canRewind: false });
    expect((await run({ from: { snapshot: read.id } })).span).toEqual([0.5, 1]);
    expect(curve('x').series[0].y.at(-1)).toBeCloseTo(end, 5);
  });
});

describe('results', () => {
  test('kept runs are overlaid and compared; of the others only the last stays', async () => {
    const { run, session, curve } = openSession(DECAY);
    const { id } = await run();
    session.changeRun({ id, name: 'slow' });
    for (const k of ['4', '3', '2']) await run({ set: { k } });
    expect(session.state().runs.map(({ name, isShown }) => [name, isShown])).toEqual([
      ['Run 4', true],
      ['Run 3', false],
      ['slow', true],
    ]);
    expect(curve('x').series).toHaveLength(2);
    const [{ size, time }] = session.differences(['x']);
    expect([size, time]).toEqual([expect.closeTo(0.25, 4), expect.closeTo(Math.LN2, 2)]);
  });

  test('a measurement is converted to the unit of the model, and compared at its own points', async () => {
    const { run, session, curve, path } = openSession(DECAY);
    await run();
    writeFileSync(path('data.csv'), 'time,x [cm],other\n0,100,1\n0.5,,2\n1,40,3\n');
    session.importResult(path('data.csv'));
    expect([...curve('x').series[1].y]).toEqual([1, 0.4]);
    expect([...curve('other').series[0].y]).toEqual([1, 2, 3]);
    expect(session.differences(['x'])[0].size).toBeCloseTo(0.4 - Math.exp(-1), 5);
  });

  test('an exported result reads back as it was', async () => {
    const { run, session, path } = openSession(DECAY);
    await run();
    session.exportResult({ file: path('some.csv'), names: ['z[1]', 'k'] });
    expect(readFileSync(path('some.csv'), 'utf8')).toMatch(/^time,z\[1\],k\r\n0,-1,1\r\n/);
    session.exportResult({ file: path('all.mat') });
    session.importResult(path('all.mat'));
    expect(session.differences(['x', 'z[2]']).map(({ size }) => size)).toEqual([0, 0]);
  });

  test('the tree groups arrays, searches, and gives values at a time', async () => {
    const { run, tree } = openSession(DECAY);
    await run();
    expect(tree().rows.map(({ label }) => label)).toEqual(['x', 'der(x)', 'z[…]', 'z[1]', 'z[2]']);
    expect(tree({ open: { 'z[]': false } }).total).toBe(3);
    expect(tree({ search: 'Z*2', time: 0.501 }).rows).toMatchObject([
      { id: 'z[2]', value: expect.closeTo(-Math.exp(-0.501), 5) },
    ]);
  });
});

test('the end of a run brings the curves that the plots last asked for', async () => {
  const { session, run, until } = openSession('model M parameter Real k = 1; Real y = k * time; end M;');
  await run();
  const query = { kind: 'time', names: ['y'], buckets: 500 };
  session.curves(query);
  const announced = until(({ curves }) => curves?.[JSON.stringify(query)][0].series[0].y.at(-1) === 3);
  expect(await run({ set: { k: '3' } })).toMatchObject({ status: 'finished' });
  await announced;
});
