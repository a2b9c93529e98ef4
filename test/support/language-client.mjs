// A small LSP client that behaves as VS Code's does, for the protocol tests and the editor benchmark.
import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import rpc from 'vscode-languageserver/node.js';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';

const CAPABILITIES = {
  textDocument: {
    definition: { linkSupport: true },
    typeDefinition: { linkSupport: true },
    completion: { completionItem: { snippetSupport: true } },
  },
  workspace: {
    workspaceFolders: true,
    codeLens: { refreshSupport: true },
    inlayHint: { refreshSupport: true },
    didChangeWatchedFiles: { dynamicRegistration: true, relativePatternSupport: true },
  },
};

export const uriOf = (file) => (/^[a-z]{2,}:/.test(file) ? file : URI.parse(pathToFileURL(file).href).toString());

export class LanguageClient {
  /** The requests and notifications that the server has sent, each as `{ method, params }`. */
  received = [];
  #documents = new Map();
  #waiting = new Set();

  constructor(commandLine, env = {}) {
    this.process = spawn(process.execPath, commandLine, {
      env: { ...process.env, ...env },
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.connection = rpc.createMessageConnection(this.process.stdout, this.process.stdin);
    const receive = (method, params) => {
      this.received.push({ method, params });
      for (const look of this.#waiting) look();
      return null;
    };
    this.connection.onNotification(receive);
    this.connection.onRequest(receive);
    this.connection.listen();
  }

  async initialize(folders, settings, clientCapabilities = CAPABILITIES) {
    const workspaceFolders = folders.map((folder) => ({ uri: uriOf(folder), name: folder }));
    const params = {
      processId: process.pid,
      rootUri: null,
      workspaceFolders,
      capabilities: clientCapabilities,
      initializationOptions: settings,
    };
    const { capabilities } = await this.request('initialize', params);
    this.notify('initialized', {});
    return capabilities;
  }

  request(method, params) {
    return this.connection.sendRequest(method, params);
  }

  notify(method, params) {
    void this.connection.sendNotification(method, params);
  }

  /** A request about a document, at an offset if one is given. */
  ask(method, file, offset, more) {
    const position = offset === undefined ? undefined : this.documentOf(file).positionAt(offset);
    return this.request(`textDocument/${method}`, { textDocument: { uri: uriOf(file) }, position, ...more });
  }

  get openFiles() {
    return [...this.#documents.keys()];
  }

  documentOf(file) {
    return this.#documents.get(file);
  }

  open(file, text) {
    const textDocument = { uri: uriOf(file), languageId: 'modelica', version: 1, text };
    this.#documents.set(file, TextDocument.create(textDocument.uri, 'modelica', 1, text));
    this.received = this.received.filter(({ params }) => params?.uri !== textDocument.uri);
    this.notify('textDocument/didOpen', { textDocument });
  }

  edit(file, start, end, text) {
    const document = this.documentOf(file);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    TextDocument.update(document, contentChanges, document.version + 1);
    this.notify('textDocument/didChange', {
      textDocument: { uri: document.uri, version: document.version },
      contentChanges,
    });
  }

  close(file) {
    this.#documents.delete(file);
    this.notify('textDocument/didClose', { textDocument: { uri: uriOf(file) } });
  }

  /** The parameters of the latest such message that passes the test, once there is one. */
  message(method, test = () => true) {
    return new Promise((resolve) => {
      const look = () => {
        const found = this.received.findLast((each) => each.method === method && test(each.params));
        if (!found) return;
        this.#waiting.delete(look);
        resolve(found.params);
      };
      this.#waiting.add(look);
      look();
    });
  }

  /** Those of the document's present version, once some that pass the test have come. */
  async diagnostics(file, test = () => true) {
    const version = this.documentOf(file)?.version;
    const matches = (params) => params.uri === uriOf(file) && params.version === version && test(params.diagnostics);
    return (await this.message('textDocument/publishDiagnostics', matches)).diagnostics;
  }

  async stop() {
    const exited = new Promise((resolve) => this.process.once('exit', resolve));
    await this.request('shutdown');
    this.notify('exit');
    const status = await exited;
    this.connection.dispose();
    return status;
  }
}
