// What all our webviews share: the page, its content security policy, and the channel to it.
import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import { connect, type Remote } from '../server/protocol/channel';

export function createPanel(viewType: string, title: string): vscode.WebviewPanel {
  // Views gather in the column that already has one, rather than each opening another.
  const isOurs = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputWebview && input.viewType.includes('acausal.');
  const group = vscode.window.tabGroups.all.find(({ tabs }) => tabs.some(isOurs));
  const viewColumn = group?.viewColumn ?? vscode.ViewColumn.Beside;
  return vscode.window.createWebviewPanel(
    viewType,
    title,
    { viewColumn, preserveFocus: true },
    { retainContextWhenHidden: true },
  );
}

/** Loads `dist/media/<bundle>.js` into the panel. The page may call the methods of `served`. */
export function loadPage<View>(
  panel: vscode.WebviewPanel,
  extension: vscode.Uri,
  bundle: string,
  served: object,
): Remote<View> {
  const { webview } = panel;
  const media = vscode.Uri.joinPath(extension, 'dist', 'media');
  const address = (ending: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(media, bundle + ending));
  const nonce = randomBytes(18).toString('base64');
  const channel = connect<View>(
    {
      post: (message) => void webview.postMessage(message),
      listen: (listener) => webview.onDidReceiveMessage(listener),
    },
    served,
  );
  panel.onDidDispose(() => channel.close(new Error('The view is closed.')));
  panel.iconPath = vscode.Uri.joinPath(extension, 'media', 'icons', 'acausal.png');
  webview.options = { enableScripts: true, localResourceRoots: [media] };
  // The link's id and class tell plotly that its styles are there, so that it adds no inline ones.
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; img-src data: blob:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link id="plotly.js-style-global" class="no-inline-styles" rel="stylesheet" href="${address('.css')}">
</head>
<body><script nonce="${nonce}" src="${address('.js')}"></script></body>
</html>`;
  return channel.remote;
}
