import * as vscode from 'vscode';
import { listSamples, type Sample } from '../samples';
import type { TreeNode } from './tree-node';

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

/** The samples: laid open while the tree has nothing else to show. */
export function samplesNode(extensionUri: vscode.Uri, alone: boolean): TreeNode {
  const node: TreeNode = {
    item: {
      // The editor remembers by id whether a row is open.
      id: alone ? 'samples alone' : 'samples',
      label: 'Samples',
      iconPath: new vscode.ThemeIcon('library'),
      collapsibleState: alone ? Expanded : Collapsed,
    },
    children: async () => (await listSamples(extensionUri)).map((sample) => sampleNode(node, sample)),
  };
  return node;
}

function sampleNode(parent: TreeNode, { file, title, description }: Sample): TreeNode {
  return {
    parent,
    item: {
      id: `${parent.item.id} ${file}`,
      label: title,
      description,
      tooltip: description,
      iconPath: new vscode.ThemeIcon('beaker'),
      command: { command: 'innodb.openSample', title: 'Open Sample', arguments: [{ sample: file }] },
    },
  };
}
