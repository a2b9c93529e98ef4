import assert from 'node:assert/strict';
import { Panel } from '../panel.mjs';
import { eventually } from '../workbench.mjs';

export const stories = {
  async 'a broken model has its line marked, and the quick fix mends the lens'(bench) {
    const { page } = bench;
    await bench.open('BouncingBall.mo');
    await bench.lens('4 equations, 4 unknowns').waitFor();
    await bench.goTo(11, 14);
    await page.keyboard.insertText('\nh = 3;');
    await bench.lens('5 equations, 4 unknowns').waitFor();
    await eventually(async () => assert.deepEqual(await bench.markedLines('BouncingBall.mo'), [1, 12]));
    await page.keyboard.press('ArrowLeft');
    await page.keyboard.press('ArrowLeft');
    await bench.quickFix(/^Remove/);
    await bench.lens('4 equations, 4 unknowns').waitFor();
    await eventually(async () => assert.deepEqual(await bench.markedLines('BouncingBall.mo'), []));
  },

  async 'the lens opens the breakdown, and the structure view leads to the source'(bench) {
    await bench.open('Unbalanced.mo');
    await bench.lens('3 equations, 2 unknowns').click();
    const balance = await bench.webview('.breakdown');
    await balance.getByRole('button', { name: 'Q = 50' }).click();
    await bench.page.getByText(/^Ln 10, /).waitFor();
    await bench.screenshot('balance');

    await bench.command('Modelica: Show Equation Structure');
    const structure = await bench.webview('.matrix');
    await structure.locator('.keys').getByText('overdetermined').waitFor();
    await bench.screenshot('structure-fault');
    await bench.open('Circuit.mo');
    await bench.goTo(1);
    await bench.command('Modelica: Show Equation Structure');
    await structure.getByText('2 states').waitFor();
    await structure.locator('.matrix').press('ArrowDown');
    await bench.screenshot('structure');
    await structure.locator('.matrix').press('Enter');
    await bench.page.getByText(/^Ln \d\d, /).waitFor();
  },

  async 'definition, completion and rename work on a model'(bench) {
    const { page } = bench;
    const shows = (pattern) => eventually(async () => assert.match(await bench.text('ControlledTank.mo'), pattern));
    await bench.open('ControlledTank.mo');
    await bench.lens('Simulate').waitFor();
    await bench.goTo(4, 4);
    await page.keyboard.press('F12');
    await page.getByText('Ln 13, Col 9').waitFor();

    await bench.goTo(9);
    await page.keyboard.type('Real drained = tank.outf');
    await page.keyboard.press('Control+Space');
    await page.locator('.suggest-widget .focused[aria-label^=outflow]').waitFor();
    await page.keyboard.press('Tab');
    await page.keyboard.type(';');
    // The unit is an inlay hint.
    await shows(/drained\[m3\/s\] = tank\.outflow;/);

    await bench.goTo(20, 12);
    await page.keyboard.press('F2');
    await page.locator('.rename-box input').fill('discharge');
    await page.keyboard.press('Enter');
    await shows(/tank\.discharge;.*Real discharge.*inflow - discharge/s);
  },

  async 'the flat model and the documentation open, and annotations fold'(bench) {
    await bench.open('Circuit.mo');
    await bench.goTo(1);
    await bench.command('Modelica: Show Flat Model');
    await eventually(async () => assert.match(await bench.text('Circuit.flat.mo'), /capacitor\.C/));
    await bench.closeAll();

    await bench.open('Gadgets/Spinner.mo');
    await eventually(async () => assert.match(await bench.text('Spinner.mo'), /Ellipse/));
    await bench.command('Modelica: Fold Graphical Annotations');
    await eventually(async () => assert.doesNotMatch(await bench.text('Spinner.mo'), /Ellipse/));
    await bench.goTo(2);
    await bench.command('Modelica: Show Documentation');
    const documentation = await bench.webview('.documentation');
    await bench.screenshot('documentation');
    await documentation.getByRole('link', { name: 'the library' }).click();
    await documentation.getByText('Things that move').first().waitFor();
    await documentation.getByRole('button', { name: 'Back' }).click();
    await documentation.getByRole('link', { name: 'the library' }).waitFor();
  },

  async 'the library tree opens, checks and simulates a class'(bench) {
    const row = (name) =>
      bench.page.locator('.sidebar .monaco-list-row').filter({ has: bench.page.getByText(name, { exact: true }) });
    await bench.page.locator('.activitybar').getByLabel('Modelica').first().click();
    await row('Gadgets').click();
    await row('Spinner').click();
    await bench.editor('Spinner.mo').waitFor();
    await row('Spinner').click({ button: 'right' });
    await bench.contextMenu('Check Model');
    await bench.page
      .locator('.notifications-toasts')
      .getByText(/1 equation.*No problems/)
      .waitFor();
    await row('Spinner').hover();
    await row('Spinner').getByRole('button', { name: 'Simulate' }).click();
    const panel = await Panel.find(bench);
    await panel.shows(([speed]) => speed.name === 'w');
    await bench.screenshot('libraries');
    await bench.command('View: Show Explorer');
  },
};
