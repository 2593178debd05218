/** The open database as rows of the tree. */
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { EngineClient } from '../worker/engine-client';
import { plainText } from '../plain-text';
import { entryNode } from '../tree/directory-nodes';
import type { TreeNode } from '../tree/tree-node';
import type { Workbench } from './workbench';

const OFFER: vscode.TreeItem = {
  id: 'new scratch',
  label: 'New Scratch Database',
  iconPath: new vscode.ThemeIcon('add'),
  command: { command: 'innodb.newScratch', title: 'New Scratch Database' },
};

export function scratchNode(engine: EngineClient, { state }: Workbench): TreeNode {
  if (!state) return { item: OFFER };
  const { directory: path } = state;
  const node: TreeNode = {
    file: vscode.Uri.file(path),
    item: {
      id: `scratch ${path}`,
      label: plainText(basename(path)),
      description: 'scratch database',
      tooltip: path,
      iconPath: new vscode.ThemeIcon('server-process'),
      contextValue: 'scratch',
      collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    },
    async children() {
      const { nodes } = await engine.request('directory', { file: { path } });
      return nodes.map((entry) => {
        const child = entryNode(node, entry);
        if (entry.kind === 'database' && entry.children.length > 0)
          child.item.collapsibleState = vscode.TreeItemCollapsibleState.Expanded;
        return child;
      });
    },
  };
  return node;
}
