// A first visit: the workspace is not trusted, and there is no standard library.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { strToU8, zipSync } from 'fflate';
import { Panel } from '../panel.mjs';
import { eventually } from '../workbench.mjs';

const LIBRARY =
  'package Modelica package Units package SI type Time = Real(unit = "s"); end SI; end Units; annotation(version = "4.1.0"); end Modelica;';
const WRITER = `model Writer
  function print input String text; input String file;
  external "C" ModelicaInternal_print(text, file); end print;
initial algorithm
  print("text", "written.txt");
end Writer;`;

let downloads = 0;
const mirror = createServer((_request, response) => {
  downloads++;
  response.end(zipSync({ 'Modelica/package.mo': strToU8(LIBRARY) }));
});
await once(mirror.listen(0, '127.0.0.1').unref(), 'listening');

export const options = {
  asksForTrust: true,
  settings: {
    'security.workspace.trust.startupPrompt': 'never',
    'acausal.standardLibraryUrl': `http://127.0.0.1:${mirror.address().port}/library.zip`,
  },
};

export const stories = {
  async 'untrusted: the walkthrough leads to a first plot, and a model may not write'(bench) {
    const { page } = bench;
    await page.locator('.statusbar').getByText('Restricted Mode').waitFor();
    await bench.command('Welcome: Open Walkthrough...');
    await bench.pick('Get Started with Modelica');
    const copy = page.locator('.getting-started-step').getByText('Copy and Open Examples');
    await copy.waitFor();
    await bench.screenshot('walkthrough');
    await copy.click();
    await bench.chooseFile(`${bench.folder}/`);
    await bench.lens('Simulate').click();
    await (await Panel.find(bench)).finished(1);
    assert.ok(existsSync(bench.path('modelica-examples/Circuit.mo')));
    await bench.closeAll();

    writeFileSync(bench.path('Writer.mo'), WRITER);
    await bench.open('Writer.mo');
    await bench.command('Modelica: Simulate');
    await (await Panel.find(bench)).locator('.banner.failure').getByText(/trust/).waitFor();
    assert.ok(!existsSync(bench.path('written.txt')));
  },

  async 'untrusted: a missing standard library is installed from the quick fix, after asking'(bench) {
    await bench.open('NeedsLibrary.mo');
    await eventually(async () => assert.deepEqual(await bench.markedLines('NeedsLibrary.mo'), [2]));
    await bench.goTo(2, 5);
    await bench.quickFix(/^Install Modelica Standard Library/);
    const download = bench.page.getByRole('button', { name: 'Download' });
    await download.waitFor();
    await bench.screenshot('install');
    assert.equal(downloads, 0);
    await download.click();
    await bench.lens('1 equation, 1 unknown').waitFor();
    await eventually(async () => assert.deepEqual(await bench.markedLines('NeedsLibrary.mo'), []));
  },
};
