import { eventually } from './workbench.mjs';

/** The simulation panel, as a user works it. */
export class Panel {
  /** The file's first model by its lens, or one of a package by the command. */
  static async simulate(bench, file, model) {
    await bench.open(file);
    await bench.goTo(1);
    if (model) {
      await bench.command('Modelica: Simulate');
      await bench.pick(`${file.replace('.mo', '')}.${model}`);
    } else {
      await bench.lens('Simulate').click();
    }
    return Panel.find(bench);
  }

  static async find(bench) {
    return Object.assign(new Panel(), { bench, frame: await bench.webview('.toolbar') });
  }

  locator(selector) {
    return this.frame.locator(selector);
  }

  status(text) {
    return this.locator('.status').filter({ hasText: text }).waitFor();
  }

  /** Waits until that run has ended and is drawn. */
  async finished(number) {
    await this.status(`Run ${number} finished`);
    await this.locator(`.canvas[data-run="Run ${number}"]`).first().waitFor();
  }

  press(name) {
    return this.frame.getByRole('button', { name, exact: true }).first().click();
  }

  tab(name) {
    return this.frame.getByRole('tab', { name }).click();
  }

  menu(item) {
    return this.locator('.menu').getByText(item, { exact: true }).click();
  }

  async choose(dropdown, option) {
    const list = this.locator(`vscode-dropdown[aria-label="${dropdown}"]`);
    await list.click();
    await list.locator('vscode-option').getByText(option, { exact: true }).click();
  }

  field(name) {
    return this.frame.getByRole('textbox', { name, exact: true });
  }

  async enter(name, text) {
    await this.field(name).fill(text);
    await this.field(name).press('Enter');
  }

  variable(name) {
    return this.locator(`[role=treeitem][data-name="${name}"]`);
  }

  /** What plotly has drawn in one plot. */
  traces(plot = 0) {
    return this.locator('.canvas')
      .nth(plot)
      .evaluate(({ data = [] }) =>
        data.map(({ name, x, y, line }) => ({ name, x: [...x], y: [...y], shape: line?.shape })),
      );
  }

  /** Waits until the traces pass the check. */
  shows(check, plot = 0) {
    return eventually(async () => check(await this.traces(plot)));
  }

  async exportTo(item, name) {
    await this.press('Export');
    await this.menu(item);
    await this.bench.chooseFile(this.bench.path(name));
    await this.bench.page.getByText(`Saved ${name}`).waitFor();
    return this.bench.path(name);
  }
}
