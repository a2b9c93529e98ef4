// Runs the bundled server on files in a temporary folder. In a text, `‸` marks the cursor.
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { LanguageClient, uriOf } from '../../support/language-client.mjs';

export const CIRCUITS = {
  'libraries/Circuits/package.mo': `package Circuits "Parts of circuits"
  type Voltage = Real(unit = "V", displayUnit = "mV") "Electric potential";
  type Current = Real(unit = "A");
  type Mode = enumeration(off "No current", on);
  constant Real boltzmann = 1.38e-23 "Boltzmann's constant";
  connector Pin Voltage v; flow Current i; end Pin;
  connector Flange Real s; flow Real f; end Flange;
  connector In = input Real;
  connector Out = output Real;
  partial model TwoPin
    Pin p "Positive pin";
    Pin n;
    Voltage v "Voltage drop";
  equation
    v = p.v - n.v;
    p.i + n.i = 0;
  end TwoPin;
  model Ground Pin p; equation p.v = 0; end Ground;
  model Mass Flange a; equation a.f = 0; end Mass;
  block Gain In u; Out y = 2*u; end Gain;
  function clip "Limits a value"
    input Real x "The value";
    input Real top = 1;
    output Real y;
  algorithm
    y := min(x, top);
  end clip;
  annotation(version = "1.0");
end Circuits;`,
  'libraries/Circuits/Resistor.mo': `within Circuits;
model Resistor "Ideal resistor"
  extends TwoPin;
  parameter Real R(unit = "Ohm") = 100 "Resistance" annotation(choices(choice = 50 "Coaxial", choice = 600));
  parameter Mode mode = Mode.on;
  final parameter Real G = 1/R;
protected
  Real hidden = 0;
equation
  v = R*p.i;
  annotation(Documentation(info = "<html><p>Follows <b>Ohm's</b> law.</p><pre>v = R*i</pre></html>"));
end Resistor;`,
};

/** `files` lie below the temporary folder, whose `workspace` is the workspace and whose `libraries` is on the path. */
export function useEditor(files: Record<string, string | Uint8Array> = CIRCUITS, isPlainClient = false) {
  const editor = new Editor();
  beforeAll(() => editor.start(files, isPlainClient));
  afterEach(() => editor.client.openFiles.forEach((file) => editor.client.close(file)));
  afterAll(() => editor.stop());
  return editor;
}

class Editor {
  root = '';
  client: LanguageClient;
  capabilities;
  file = '';
  cursor?: number;

  /** A plain client has no capabilities, workspace or settings, and names the libraries on the command line. */
  async start(files, isPlainClient) {
    this.root = realpathSync(mkdtempSync(join(tmpdir(), 'acausal lsp é ')));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    const outfile = this.path('server.cjs');
    await build({
      entryPoints: ['server/lsp/main.ts'],
      outfile,
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
    });
    const home = this.path('home');
    const env = {
      HOME: home,
      USERPROFILE: home,
      APPDATA: home,
      ACAUSAL_HOME: home,
      OPENMODELICAHOME: home,
      MODELICAPATH: '',
    };
    this.client = new LanguageClient(
      [outfile, '--stdio', ...(isPlainClient ? ['--lib', this.path('libraries')] : [])],
      env,
    );
    this.capabilities = await (isPlainClient
      ? this.client.initialize([], undefined, {})
      : this.client.initialize([this.path('workspace')], this.settings));
  }

  async stop() {
    const status = await this.client.stop();
    rmSync(this.root, { recursive: true });
    expect(status).toBe(0);
  }

  get settings() {
    return { libraryPaths: [this.path('libraries')] };
  }

  get uri() {
    return uriOf(this.file);
  }

  get text() {
    return this.client.documentOf(this.file).getText();
  }

  path(name: string) {
    return join(this.root, name);
  }

  nameOf(uri: string) {
    return relative(this.root, fileURLToPath(uri)).replaceAll('\\', '/');
  }

  write(name: string, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** Tells the server, as a file watcher does: 1 is created, 2 changed, 3 deleted. */
  reportChange(name: string, type: 1 | 2 | 3) {
    this.client.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: uriOf(this.path(name)), type }] });
  }

  open(text: string, name = 'workspace/M.mo') {
    this.file = name.includes(':') ? name : this.path(name);
    this.cursor = text.includes('‸') ? text.indexOf('‸') : undefined;
    this.client.open(this.file, text.replace('‸', ''));
    return this;
  }

  /** Opens a file of the folder, with the cursor at the start of `word`. */
  visit(name: string, word = '') {
    return this.open(readFileSync(this.path(name), 'utf8').replace(word, `‸${word}`), name);
  }

  replace(old: string, text: string) {
    const start = this.text.indexOf(old);
    this.client.edit(this.file, start, start + old.length, text);
  }

  ask(method: string, more?: object) {
    return this.client.ask(method, this.file, this.cursor, more);
  }

  diagnostics(test?) {
    return this.client.diagnostics(this.file, test);
  }

  document(uri: string) {
    const open = this.client.openFiles.find((file) => uriOf(file) === uri);
    return open
      ? this.client.documentOf(open)
      : TextDocument.create(uri, '', 0, readFileSync(fileURLToPath(uri), 'utf8'));
  }

  /** Such as `Resistor.mo:4 R`. */
  place(uri: string, range) {
    return `${uri.split('/').at(-1)}:${range.start.line + 1} ${this.document(uri).getText(range)}`;
  }

  edited(uri: string, edits) {
    return TextDocument.applyEdits(this.document(uri), edits);
  }
}
