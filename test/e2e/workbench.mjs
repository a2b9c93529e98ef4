// Drives the workbench as a user does. Every step waits for what it needs to see, and none for a time.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { installCodeServer, startCodeServer } from './code-server.mjs';

const PATIENCE = Number(process.env.E2E_PATIENCE ?? 90) * 1000;
const BROWSERS = [process.env.CHROMIUM, '/usr/bin/chromium', '/usr/bin/chromium-browser', '/usr/bin/google-chrome'];
const SETTINGS = {
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.editor.enablePreview': false,
  'workbench.colorTheme': 'Dark Modern',
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'editor.fontSize': 13,
  'editor.fontFamily': 'DejaVu Sans Mono, monospace',
  'files.autoSave': 'off',
  'breadcrumbs.enabled': false,
};

/** Repeats `check` until it neither throws nor gives false. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(200)) {
    try {
      const result = await check();
      if (result === false) throw new Error(`Still false: ${check}`);
      return result;
    } catch (failure) {
      if (Date.now() > deadline) throw failure;
    }
  }
}

export class Workbench {
  /** What the pages have thrown, and what their content security policy has refused. */
  faults = [];

  /** The workspace holds a copy of each of `folders`. */
  static async start({ vsix, folders, settings, asksForTrust = false }) {
    const executablePath = BROWSERS.find((path) => path && existsSync(path));
    if (!executablePath) throw new Error('Install Chromium, or name it in the variable CHROMIUM.');
    installCodeServer();
    const bench = new Workbench();
    bench.home = mkdtempSync(join(tmpdir(), 'acausal-e2e-'));
    bench.folder = join(bench.home, 'models');
    mkdirSync(bench.folder);
    for (const folder of folders) cpSync(folder, bench.folder, { recursive: true });
    bench.server = await startCodeServer({
      home: bench.home,
      vsix,
      settings: { ...SETTINGS, ...settings },
      asksForTrust,
    });
    const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
    bench.browser = await chromium.launch({ executablePath, args, timeout: PATIENCE });
    bench.page = await bench.browser.newPage({ viewport: { width: 1500, height: 860 }, colorScheme: 'dark' });
    bench.page.setDefaultTimeout(PATIENCE);
    bench.page.on('pageerror', ({ stack = '' }) => stack.includes('dist/media') && bench.faults.push(stack));
    bench.page.on('console', (message) => {
      const isOurs = message.type() === 'error' && message.location().url.includes('dist/media');
      // The toolkit tries an inline style once, and does without it.
      if (isOurs && !/inline style/.test(message.text())) bench.faults.push(message.text());
    });
    await bench.page.goto(`${bench.server.url}/?folder=${encodeURIComponent(bench.folder)}`);
    await bench.page.locator('.explorer-folders-view .monaco-list-row').first().waitFor();
    return bench;
  }

  async stop() {
    await this.browser.close();
    await this.server.stop();
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  path(name) {
    return join(this.folder, name);
  }

  get quickInput() {
    return this.page.locator('.quick-input-box input');
  }

  /** Opens quick access, which follows the focus into no webview, and picks the entry with this label. */
  async #quickAccess(text, label) {
    const row = this.#quickRow(label);
    await eventually(async () => {
      if (!(await this.quickInput.isVisible())) await this.page.keyboard.press('F1');
      await this.quickInput.fill(text, { timeout: 5000 });
      await row.waitFor({ timeout: 10_000 });
    });
    await row.click();
  }

  #quickRow(label) {
    return this.page
      .locator('.quick-input-list .monaco-list-row')
      .filter({ has: this.page.getByText(label, { exact: true }) })
      .first();
  }

  command(title) {
    return this.#quickAccess(`>${title}`, title);
  }

  pick(label) {
    return this.#quickRow(label).click();
  }

  async open(name) {
    const label = name.split('/').at(-1);
    await this.#quickAccess(this.path(name), label);
    await this.editor(label).locator('.view-line').first().waitFor();
  }

  /** Opening the file again would put it in front of the panel, if that has the focus. */
  focusEditor(name) {
    return this.editor(name).locator('.view-line').first().click();
  }

  editor(name) {
    return this.page.locator(`.editor-instance .monaco-editor[data-uri*="${name}"]`);
  }

  async text(name) {
    const lines = await this.editor(name)
      .locator('.view-line')
      .evaluateAll((all) => all.sort((a, b) => a.offsetTop - b.offsetTop).map((line) => line.textContent));
    return lines.join('\n').replaceAll('\u00a0', ' ');
  }

  async goTo(line, column = 1) {
    await this.page.keyboard.press('Control+g');
    await this.quickInput.fill(`:${line}:${column}`);
    await this.page.keyboard.press('Enter');
    await this.page.getByText(`Ln ${line}, Col ${column}`).waitFor();
  }

  /** The numbers of the lines that are marked as errors. */
  markedLines(name) {
    return this.editor(name).evaluate((editor) => {
      const tops = [...editor.querySelectorAll('.squiggly-error')].map(({ parentElement }) => parentElement.offsetTop);
      const numbers = [...editor.querySelectorAll('.line-numbers')].filter(({ parentElement }) =>
        tops.includes(parentElement.offsetTop),
      );
      return numbers.map(({ textContent }) => Number(textContent)).sort((a, b) => a - b);
    });
  }

  async quickFix(title) {
    const fix = this.page.locator('.action-widget .monaco-list-row.focused').getByText(title);
    await eventually(async () => {
      await this.page.keyboard.press('Escape');
      await this.page.keyboard.press('Control+.');
      await fix.waitFor({ timeout: 10_000 });
    });
    await this.page.keyboard.press('Enter');
  }

  /** A menu ignores clicks in its first moments. */
  contextMenu(title) {
    const item = this.page.getByRole('menuitem', { name: title });
    return eventually(async () => {
      await item.click({ delay: 100 });
      await item.waitFor({ state: 'hidden', timeout: 3000 });
    });
  }

  lens(text) {
    return this.page.locator('.codelens-decoration a').filter({ hasText: text }).first();
  }

  /** Answers the dialog for opening or saving a file. */
  async chooseFile(path) {
    await this.page.locator('.quick-input-action .monaco-button:visible').first().waitFor();
    await eventually(async () => {
      if (!(await this.quickInput.isVisible())) return;
      await this.quickInput.fill(path, { timeout: 2000 });
      await sleep(300);
      if ((await this.quickInput.inputValue()) !== path) return false;
      await this.page.keyboard.press('Enter');
      await this.quickInput.waitFor({ state: 'hidden', timeout: 5000 });
    });
  }

  /** The frame of the webview that holds `selector`. */
  webview(selector) {
    return eventually(async () => {
      for (const frame of this.page.frames().filter((each) => each.parentFrame()?.parentFrame())) {
        const isShown = await (await frame.parentFrame().frameElement()).isVisible();
        if (isShown && (await frame.locator(selector).count()) > 0) return frame;
      }
      throw new Error(`No webview shows ${selector}.`);
    });
  }

  /** Discards unsaved changes. */
  async closeAll() {
    const tabs = this.page.locator('.tabs-container .tab');
    await this.page.keyboard.press('Escape');
    if ((await tabs.count()) > 0) await this.command('View: Close All Editors');
    await eventually(async () => {
      const discard = this.page.getByRole('button', { name: "Don't Save" });
      if (await discard.isVisible()) await discard.click();
      return (await tabs.count()) === 0;
    });
  }

  async reload() {
    const loaded = this.page.waitForEvent('load');
    await this.command('Developer: Reload Window');
    await loaded;
  }

  /** Puts a file of the workspace among the screenshots. */
  keep(name) {
    cpSync(this.path(name), `out/screenshots/${name}`);
  }

  async useTheme(name) {
    await this.command('Preferences: Color Theme');
    await this.page.getByPlaceholder(/Select Color Theme/).fill(name);
    await this.pick(name);
  }

  /** Drags the border between two editor groups to the left. */
  async widenLastGroup(pixels) {
    const { x, y } = await this.page.locator('.editor-group-container').last().boundingBox();
    await this.page.mouse.move(x, y + 10);
    await this.page.mouse.down();
    await this.page.mouse.move(x - pixels, y + 10, { steps: 2 });
    await this.page.mouse.up();
  }

  async screenshot(name) {
    await this.page.mouse.move(200, 5);
    await sleep(1000);
    await this.page.screenshot({ path: `out/screenshots/${name}.png` });
  }
}
