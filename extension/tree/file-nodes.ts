/** An open file and its outline, as rows of the tree. */
import * as vscode from 'vscode';
import type { OutlineNode } from '../../engine/api/protocol';
import type { InnodbDocument } from '../editor/document';
import { plainText } from '../plain-text';
import type { TreeNode } from './tree-node';

const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;

const ICONS: Record<OutlineNode['kind'], [icon: string, colour?: string]> = {
  folder: ['list-tree'],
  group: ['layers'],
  extent: ['symbol-constant'],
  page: ['file-binary', 'charts.blue'],
  'free-page': ['circle-large-outline', 'disabledForeground'],
  segment: ['pie-chart', 'charts.green'],
  list: ['link'],
  fault: ['warning', 'list.warningForeground'],
};

export const nodeId = (document: InnodbDocument, id = ''): string => `${document.uri.toString()} ${id}`;

export function fileNode(document: InnodbDocument): TreeNode {
  const node: TreeNode = {
    file: document.uri,
    item: {
      id: nodeId(document),
      label: plainText(document.name),
      tooltip: document.uri.fsPath,
      iconPath: new vscode.ThemeIcon('database'),
      contextValue: 'file',
      collapsibleState: Expanded,
    },
    children: () => outlineOf(document, node),
  };
  return node;
}

async function outlineOf(document: InnodbDocument, parent: TreeNode, id?: string): Promise<TreeNode[]> {
  const outline = await document.request('outline', { parent: id });
  return outline.map((entry) => outlineNode(document, parent, entry));
}

function outlineNode(document: InnodbDocument, parent: TreeNode, entry: OutlineNode): TreeNode {
  const [icon, colour] = ICONS[entry.kind];
  const go = { file: document.uri, ...entry.target, preserveFocus: true };
  const node: TreeNode = {
    parent,
    file: document.uri,
    item: {
      id: nodeId(document, entry.id),
      label: plainText(entry.label),
      description: entry.description && plainText(entry.description),
      tooltip: entry.tooltip,
      iconPath: new vscode.ThemeIcon(icon, colour === undefined ? undefined : new vscode.ThemeColor(colour)),
      collapsibleState: entry.hasChildren ? Collapsed : None,
      command: entry.target && { command: 'innodb.goToPage', title: 'Go to Page', arguments: [go] },
    },
    children: () => outlineOf(document, node, entry.id),
  };
  return node;
}
