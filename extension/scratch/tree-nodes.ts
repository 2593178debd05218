/** The open database as rows of the tree. */
import { basename, join } from 'node:path';
import * as vscode from 'vscode';
import type { EngineClient } from '../worker/engine-client';
import { plainText } from '../plain-text';
import { entryNode } from '../tree/directory-nodes';
import type { TreeNode } from '../tree/tree-node';
import { SCRIPT_NAME } from './locations';
import type { Workbench } from './workbench';

function actionNode(parent: TreeNode | undefined, label: string, icon: string, command: string): TreeNode {
  const item = { id: `scratch ${command}`, label, iconPath: new vscode.ThemeIcon(icon) };
  return { parent, item: { ...item, command: { command, title: label } } };
}

export function scratchNode(engine: EngineClient, { state }: Workbench): TreeNode {
  if (!state) return actionNode(undefined, 'New Scratch Database', 'add', 'innodb.newScratch');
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
      const script = actionNode(node, SCRIPT_NAME, 'file-code', 'innodb.openScript');
      script.item.tooltip = join(path, SCRIPT_NAME);
      const files = nodes.map((entry) => {
        const child = entryNode(node, entry);
        if (entry.kind === 'database' && entry.children.length > 0)
          child.item.collapsibleState = vscode.TreeItemCollapsibleState.Expanded;
        return child;
      });
      return [script, ...files];
    },
  };
  return node;
}
