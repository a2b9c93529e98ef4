// How soon the panel has drawn a change, in the real workbench, on the standard library's PID_Controller.
/* global addEventListener, document, MutationObserver, requestAnimationFrame */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vsix } from '../../.scripts/package.mjs';
import { Panel } from '../e2e/panel.mjs';
import { eventually, Workbench } from '../e2e/workbench.mjs';
import { corpus, median, scratch } from './measure.mjs';

const ROUNDS = 15;
const WARM_UP = 2;
const TARGETS = { 'parameter change': 100, 'source edit': 500 };

/** In the page: notes the time of the user's action, and that of the first frame after all plots have a new run. */
function installClock() {
  for (const type of ['input', 'keydown']) addEventListener(type, () => (globalThis.actedAt = Date.now()), true);
  globalThis.drawnAt = {};
  new MutationObserver(() => {
    const [run, ...others] = [...document.querySelectorAll('.canvas')].map(({ dataset }) => dataset.run);
    if (others.every((other) => other === run)) requestAnimationFrame(() => (globalThis.drawnAt[run] ??= Date.now()));
  }).observe(document.body, { subtree: true, attributeFilter: ['data-run'] });
}

writeFileSync(
  join(scratch, 'Drive.mo'),
  'model Drive\n  extends Modelica.Blocks.Examples.PID_Controller(PI(k = 100));\nend Drive;\n',
);
const settings = { 'acausal.libraryPaths': [join(corpus, 'msl-4.1.0')], 'acausal.simulation.runOnSave': true };
const bench = await Workbench.start({ vsix, folders: [scratch], settings });
try {
  const { page } = bench;
  const panel = await Panel.simulate(bench, 'Drive.mo');
  await panel.finished(1);
  await page.evaluate(() => addEventListener('keydown', () => (globalThis.actedAt = Date.now()), true));
  await panel.frame.evaluate(installClock);
  let run = 1;

  async function measure(name, where, act) {
    const times = [];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) {
      await act(round);
      await page.waitForTimeout(1000);
      const label = `Run ${++run}`;
      const drawnAt = await eventually(() => panel.frame.evaluate((key) => globalThis.drawnAt[key] ?? false, label));
      if (round >= WARM_UP) times.push(drawnAt - (await where.evaluate(() => globalThis.actedAt)));
    }
    console.log(`${name}: median ${median(times)} ms, slowest ${Math.max(...times)} ms (target ${TARGETS[name]} ms)`);
    if (median(times) > TARGETS[name]) process.exitCode = 1;
  }

  await panel.tab('Parameters');
  await panel.field('Search parameters').fill('inertia2.J');
  const slider = panel.frame.getByRole('slider', { name: 'Slider for inertia2.J' });
  await measure('parameter change', panel.frame, () => slider.press('ArrowRight'));

  await bench.focusEditor('Drive.mo');
  await bench.goTo(2, 61);
  await measure('source edit', page, async (round) => {
    await page.keyboard.press('Backspace');
    await page.keyboard.type(String((round + 1) % 10));
    await page.keyboard.press('Control+s');
  });
  await bench.screenshot('redraw');
} finally {
  await bench.stop();
}
