import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { eventually } from '../workbench.mjs';

export const stories = {
  async 'an estimation runs from its lens, draws its fit, and is exported'(bench) {
    await bench.open('studies/estimate.study.json');
    await bench.lens('Run Study').click();
    const view = await bench.webview('.study-bar');
    await view.getByText(/^Finished/).waitFor();
    await view.locator('.chart .scatterlayer .js-line').first().waitFor();
    await view.locator('.chart .scatterlayer .point').first().waitFor();
    await bench.screenshot('study');
    await view.getByRole('button', { name: 'Export' }).click();
    await view.getByText('JSON…').click();
    await bench.chooseFile(bench.path('fit.json'));
    await eventually(() => JSON.parse(readFileSync(bench.path('fit.json'), 'utf8')).kind === 'estimate');
  },

  async 'New Study writes a sweep that runs from the palette'(bench) {
    await bench.open('ControlledTank.mo');
    await bench.goTo(1);
    await bench.command('Modelica: New Study');
    await bench.pick('Sweep');
    await bench.editor('ControlledTank-sweep.study.json').waitFor();
    assert.match(readFileSync(bench.path('ControlledTank-sweep.study.json'), 'utf8'), /"file": "ControlledTank\.mo"/);
    await bench.command('Modelica: Run Study');
    const view = await bench.webview('.study-bar');
    await view.locator('.chart .scatterlayer .js-line').first().waitFor();
    await bench.screenshot('sweep');
  },
};
