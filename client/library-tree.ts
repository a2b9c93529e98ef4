// The libraries in the side bar. A package is read when it is opened.
import * as vscode from 'vscode';
import type { ClassSummary } from '../server/protocol/lsp';
import type { LanguageServer } from './language-server';

export const OPEN_CLASS = 'acausal.openClass';

const ICONS: Readonly<Record<string, string>> = {
  package: 'symbol-namespace',
  function: 'symbol-function',
  record: 'symbol-structure',
  connector: 'symbol-interface',
  type: 'symbol-type-parameter',
  operator: 'symbol-operator',
};

function iconOf({ restriction, isExample, canSimulate }: ClassSummary): vscode.ThemeIcon {
  if (isExample && canSimulate)
    return new vscode.ThemeIcon('play-circle', new vscode.ThemeColor('debugIcon.startForeground'));
  return new vscode.ThemeIcon(ICONS[restriction.split(' ').at(-1)!] ?? 'symbol-class');
}

export function libraryTree(server: LanguageServer): vscode.TreeDataProvider<ClassSummary> {
  return {
    onDidChangeTreeData: server.onLibrariesChanged,
    getChildren: (parent) =>
      server.request('acausal/libraryChildren', { parent: parent && { name: parent.name, uri: parent.uri } }),
    getTreeItem(summary) {
      const { Collapsed, None } = vscode.TreeItemCollapsibleState;
      const item = new vscode.TreeItem(summary.label, summary.hasChildren ? Collapsed : None);
      const heading = `${summary.isPartial ? 'partial ' : ''}${summary.restriction} ${summary.name}`;
      item.id = `${summary.uri} ${summary.name}`;
      item.description = summary.description;
      item.tooltip = summary.description ? `${heading}\n${summary.description}` : heading;
      item.iconPath = iconOf(summary);
      item.contextValue = summary.canSimulate ? 'model' : 'class';
      // A click on a package only unfolds it.
      if (summary.restriction !== 'package' || !summary.hasChildren) {
        item.command = { command: OPEN_CLASS, title: 'Open', arguments: [summary] };
      }
      return item;
    },
  };
}
