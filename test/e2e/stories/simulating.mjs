import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { Panel } from '../panel.mjs';
import { eventually } from '../workbench.mjs';

const near = (actual, expected, tolerance = 1e-3) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
const highest = ({ y }) => Math.max(...y);
const LOAD_MAT = `import sys, scipy.io
file = scipy.io.loadmat(sys.argv[1], chars_as_strings=False)
names = [''.join(column).strip('\\0 ') for column in file['name'].T]
matrix, column = file['dataInfo'][:2, names.index('h')]
print(file['data_%d' % matrix][column - 1].max())`;

export const stories = {
  async 'a model shows its balance, and simulates to the plots of its figure'(bench) {
    await bench.open('Circuit.mo');
    await bench.lens('26 equations, 26 unknowns').waitFor();
    await bench.command('Modelica: Simulate');
    const panel = await Panel.find(bench);
    await panel.finished(1);
    await panel.shows(([source, capacitor]) => {
      assert.deepEqual([source.name, capacitor.name], ['source.v', 'capacitor.v']);
      near(highest(capacitor), 5 * (1 + Math.exp((-0.1 * Math.PI) / Math.sqrt(0.99))), 0.01);
    });
    await panel.enter('Stop time', '4 ms');
    await panel.shows(([source]) => source.x.at(-1) === 0.004);
    await bench.screenshot('narrow');
  },

  async 'a changed parameter redraws without a translation, and is written back'(bench) {
    const panel = await Panel.simulate(bench, 'BouncingBall.mo');
    await panel.finished(1);
    await panel.tab('Parameters');
    await panel.enter('h0', '250 cm');
    await panel.finished(2);
    await panel.shows(([h]) => near(highest(h), 2.5));
    assert.doesNotMatch(await panel.locator('.status').textContent(), /translated/);
    await eventually(async () => (await panel.field('h0').inputValue()) === '2.5');

    await panel.frame.getByRole('slider', { name: 'Slider for e' }).fill('0.5');
    await panel.shows(([v]) => near(highest(v), 0.5 * Math.sqrt(2 * 9.81 * 2.5)), 1);

    await panel.enter('g', '3 kg');
    await panel.locator('.banner.failure').getByText("'g' is in 'm/s2'").waitFor();
    await panel.press('Reset g');
    await panel.locator('.banner.failure').waitFor({ state: 'hidden' });

    await panel.press('Write h0 to the source');
    await eventually(async () => assert.match(await bench.text('BouncingBall.mo'), /min = 0\) = 2\.5 "Height/));
    await panel.status('translated');
    await panel.shows(([h]) => near(highest(h), 2.5));
  },

  async 'enumerations and Booleans have controls, and a saved edit runs again'(bench) {
    const panel = await Panel.simulate(bench, 'ControlledTank.mo');
    await panel.finished(1);
    await panel.tab('Parameters');
    await panel.frame.getByRole('checkbox', { name: 'controller.antiWindup' }).click();
    await panel.shows(([level]) => highest(level) > 1.45);
    await panel.choose('controller.mode', 'P');
    await panel.shows(([level]) => highest(level) < 1.2);
    await panel.press('Reset all');
    await panel.shows(([level]) => near(level.y.at(-1), 1.2));

    await panel.tab('Setup');
    await panel.frame.getByRole('checkbox', { name: 'Run again when a file is saved' }).click();
    await eventually(() => readFileSync(`${bench.home}/data/User/settings.json`, 'utf8').includes('runOnSave'));
    await bench.focusEditor('ControlledTank.mo');
    await bench.goTo(2, 62);
    await bench.page.keyboard.type('5');
    await bench.page.keyboard.press('Control+s');
    await panel.shows(([level]) => near(level.y.at(-1), 1.25));
    await bench.page.keyboard.press('Backspace');
    await bench.page.keyboard.press('Control+s');
    await panel.shows(([level]) => near(level.y.at(-1), 1.2));
  },

  async 'runs and a measurement are overlaid and compared, in any unit'(bench) {
    const panel = await Panel.simulate(bench, 'BouncingBall.mo');
    await panel.finished(1);
    await panel.tab('Runs');
    await panel.enter('Name of Run 1', 'Baseline');
    await panel.tab('Parameters');
    await panel.enter('h0', '2');
    await panel.shows((traces) =>
      assert.deepEqual(
        traces.map(({ name }) => name),
        ['h (Run 2)', 'h (Baseline)'],
      ),
    );
    await panel.tab('Runs');
    await panel
      .locator('.difference')
      .first()
      .getByText(/1\.\d+ m at/)
      .waitFor();
    await panel.press('Overlay CSV or .mat…');
    await bench.chooseFile(bench.path('measured.csv'));
    await panel.shows((traces) => near(traces[2].y[1], 0.805));

    await panel.choose('Units', 'US units');
    await panel.shows(([h]) => near(highest(h), 2 / 0.3048));
    await panel.locator('.chip').first().getByText('ft').click();
    await panel.menu('cm');
    await panel.shows((traces) => near(traces[2].y[1], 80.5));
    await bench.screenshot('overlay');
  },

  async 'plots can be steps, x-y, a spectrum or a table, and survive a reload'(bench) {
    let panel = await Panel.simulate(bench, 'BouncingBall.mo');
    await panel.finished(1);
    await panel.press('Add plot');
    await panel.field('Search variables').fill('so far');
    await panel.variable('h').waitFor({ state: 'hidden' });
    await panel.field('Search variables').press('ArrowDown');
    await bench.page.keyboard.press('Space');
    await panel.shows(([bounces]) => assert.deepEqual([bounces.name, bounces.shape], ['bounces', 'hv']), 2);

    await panel.locator('.canvas').first().press('+');
    await panel.shows(([bounces]) => bounces.x[0] > 1 && bounces.x.at(-1) < 4, 2);
    await panel.press('Reset zoom');

    const setKind = async (plot, kind) => {
      await panel.frame.getByRole('button', { name: 'Plot options' }).nth(plot).click();
      await panel.menu(kind);
    };
    await setKind(2, 'Table');
    await panel.frame.getByRole('cell', { name: '0.02', exact: true }).waitFor();
    await setKind(1, 'Spectrum');
    await panel.shows(([v]) => near(v.x[0], 0.2), 1);
    await setKind(0, 'X-Y');
    await panel.field('Search variables').fill('velocity');
    await panel.variable('v').click();
    await panel.shows(([v]) => v.name === 'v' && v.x[0] === 1);
    await bench.screenshot('kinds');

    await bench.reload();
    panel = await Panel.find(bench);
    await panel.shows(([v]) => v.name === 'v' && v.x[0] === 1);
    assert.equal(await panel.locator('.plot').count(), 3);
  },

  async 'results are exported, and SciPy reads the .mat file'(bench) {
    const panel = await Panel.simulate(bench, 'BouncingBall.mo');
    await panel.finished(1);
    assert.match(
      readFileSync(await panel.exportTo('CSV of the plotted variables…', 'ball.csv'), 'utf8'),
      /^time,h,v\r\n0,1,0\r\n/,
    );
    const mat = await panel.exportTo('MATLAB result (.mat)…', 'ball.mat');
    near(Number(execFileSync(process.env.PYTHON ?? '/usr/bin/python3', ['-c', LOAD_MAT, mat])), 1);
    assert.equal(readFileSync(await panel.exportTo('PNG image…', 'ball.png')).toString('latin1', 1, 4), 'PNG');
    assert.match(readFileSync(await panel.exportTo('SVG image…', 'ball.svg'), 'utf8'), /^<svg.*Time \[s\]/s);
    bench.keep('ball.png');

    const report = await bench.browser.newPage();
    await report.goto(`file://${await panel.exportTo('HTML report…', 'ball.html')}`);
    await report.locator('.chart .scatterlayer .js-line').nth(1).waitFor();
    await report.screenshot({ path: 'out/screenshots/report.png' });
    await report.close();
  },

  async 'a long run streams, pauses, continues and is cancelled'(bench) {
    const panel = await Panel.simulate(bench, 'Awkward.mo', 'Endless');
    await panel.shows(([x]) => x.x.length > 2);
    await panel.press('Pause');
    await panel.status('Run 1 paused');
    const reached = (await panel.traces())[0].x.at(-1);
    await panel.press('Continue');
    await panel.shows(([x]) => x.x.at(-1) > reached + 2);
    await panel.press('Cancel');
    await panel.status('Run 1 cancelled');
    await panel.enter('Stop time', '1');
    await panel.finished(2);
  },

  async 'a snapshot is rewound to, and starts another run'(bench) {
    const panel = await Panel.simulate(bench, 'ControlledTank.mo');
    await panel.finished(1);
    const end = (await panel.traces())[0].y.at(-1);
    await panel.frame.getByRole('slider', { name: 'Time cursor' }).fill('400');
    await panel.tab('Runs');
    await panel.enter('Name of the snapshot', 'Settled');
    await panel.press('Rewind to Settled');
    await panel.status('paused at 240 s');
    await panel.shows(([level]) => level.x[0] === 0 && level.x.at(-1) === 240);
    await panel.press('Continue');
    await panel.finished(2);
    await panel.press('Start runs from Settled');
    await panel.finished(3);
    await panel.shows(([level]) => level.x[0] === 240 && near(level.y.at(-1), end, 1e-4));
    await bench.screenshot('snapshot');
    await panel.press('Save Settled to a file');
    await bench.chooseFile(bench.path('settled.snapshot.json'));
    await eventually(() => JSON.parse(readFileSync(bench.path('settled.snapshot.json'), 'utf8')).time === 240);
  },

  async 'a failed run keeps its curve, and names the time and the line'(bench) {
    const panel = await Panel.simulate(bench, 'Awkward.mo', 'Draining');
    await panel.status('Run 1 failed at 2 s');
    await panel.shows(([level]) => near(level.x.at(-1), 2, 0.01));
    await panel.locator('.canvas').getByText('level out of range').waitFor();
    const banner = panel.locator('.banner.failure');
    await banner.getByText('speed = sqrt(level);').waitFor();
    await banner.getByText('Awkward.mo:7').click();
    await bench.page.getByText(/^Ln 7, /).waitFor();
    await panel.tab('Log');
    await panel.choose('Log level', 'Everything');
    await panel.locator('.log-line').getByText('Initialized').waitFor();
    await bench.screenshot('failure');
  },

  async 'names stay text, and a locked parameter shows a lock'(bench) {
    const panel = await Panel.simulate(bench, 'Awkward.mo', 'Markup');
    await panel.finished(1);
    await panel.locator('.canvas').hover();
    await panel.locator('.hoverlayer').getByText("'<b>bold</b> %{y}'").waitFor();
    assert.equal(await panel.locator('body :is(a, b, img)').count(), 0);
    await bench.closeAll();

    const guarded = await Panel.simulate(bench, 'Awkward.mo', 'Guarded');
    await guarded.tab('Parameters');
    await guarded.locator('[data-name=closed] .lock').waitFor();
    assert.deepEqual(
      [await guarded.field('open').isDisabled(), await guarded.field('closed').isDisabled()],
      [false, true],
    );
  },

  async 'the tree holds 100,000 variables, and draws only those in sight'(bench) {
    const panel = await Panel.simulate(bench, 'Awkward.mo', 'Large');
    await panel.finished(1);
    await panel.variable('x[]').click();
    await panel.variable('der(x)[]').waitFor({ state: 'hidden' });
    await bench.page.keyboard.press('End');
    await panel.variable('x[50000]').getByText('0.36788').waitFor();
    assert.ok((await panel.locator('[role=treeitem]').count()) < 150);
    await panel.variable('x[50000]').hover();
    await panel.variable('x[50000]').locator('.source').click();
    await bench.page.getByText(/^Ln 27, /).waitFor();
  },
};
