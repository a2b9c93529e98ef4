// The pictures in the docs come from here.
import assert from 'node:assert/strict';
import { Panel } from '../panel.mjs';
import { eventually } from '../workbench.mjs';

export const stories = {
  async 'the panel follows the dark, light and high-contrast themes'(bench) {
    const panel = await Panel.simulate(bench, 'ControlledTank.mo');
    await bench.command('View: Toggle Primary Side Bar Visibility');
    await panel.finished(1);
    await panel.variable('tank.level').waitFor();
    await panel.locator('.plot').nth(1).locator('header').click();
    await panel.variable('tank.outflow').click();
    await panel.press('Add plot');
    await panel.variable('controller.command').click();
    await panel.variable('controller.integral').click();
    await bench.widenLastGroup(120);

    const follows = (background) =>
      eventually(async () => {
        const colors = await panel
          .locator('.canvas')
          .first()
          .evaluate(({ layout }) => [
            layout.paper_bgcolor,
            getComputedStyle(document.body).getPropertyValue('--surface'),
          ]);
        assert.equal(colors[0], colors[1]);
        assert.match(colors[0], background);
      });
    await follows(/^#[0-2]/);
    await bench.screenshot('panel-dark');

    await panel.tab('Runs');
    await panel.enter('Name of Run 1', 'Baseline');
    await panel.tab('Parameters');
    await panel.enter('controller.gain', '1.5');
    await panel.finished(2);
    await bench.useTheme('Light Modern');
    await follows(/^#f/i);
    await bench.screenshot('panel-light');

    await bench.useTheme('Dark High Contrast');
    await follows(/^#000000/);
    await bench.screenshot('panel-high-contrast');
  },
};
