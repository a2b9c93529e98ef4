import assert from 'node:assert/strict';
import { Panel } from '../panel.mjs';

export const stories = {
  async 'a model shows its balance, and simulates to a plot'(bench) {
    const panel = await Panel.simulate(bench, 'ControlledTank.mo');
    await panel.finished(1);
    await bench.screenshot('first');
    await panel.tab('Parameters');
    await bench.screenshot('second');
    await panel.tab('Runs');
    await panel.tab('Statistics');
    await bench.screenshot('third');
    assert.ok(panel);
  },
};
