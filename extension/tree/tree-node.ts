import type * as vscode from 'vscode';

/** A row of the tree view. A new kind of content is a function that makes these. */
export interface TreeNode {
  /** Its `id` must be unique in the tree and stable. */
  item: vscode.TreeItem;
  parent?: TreeNode;
  /** The file that a command from the row's menu acts on. */
  file?: vscode.Uri;
  /** The path of a file that the row leads to, from outside that file's own rows. */
  standsFor?: string;
  children?(): Promise<TreeNode[]>;
}

/** Gives some of the tree's top rows. */
export type RootSource = () => TreeNode[];
