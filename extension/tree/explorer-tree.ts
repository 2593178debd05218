import * as vscode from 'vscode';
import type { InnodbEditor } from '../editor/editor';
import type { Editors } from '../editor/editors';
import { plainText } from '../plain-text';
import { asFailure } from '../protocol/calls';
import { nodeId } from './file-nodes';
import type { RootSource, TreeNode } from './tree-node';

/** While the user flips through pages, the tree waits for them to stop. */
const FOLLOW_DELAY_MS = 150;

/** The activity bar's tree. It loads a row's children when the row opens, and follows the current editor. */
export class ExplorerTree implements vscode.TreeDataProvider<TreeNode> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  readonly view = vscode.window.createTreeView('innodb.tree', { treeDataProvider: this, showCollapseAll: true });
  /** By the parent's id. `reveal` needs the very nodes that the view was given. */
  private readonly loaded = new Map<string | undefined, Promise<TreeNode[]>>();
  private timer?: NodeJS.Timeout;
  private followed?: string;

  constructor(
    private readonly editors: Editors,
    private readonly sources: RootSource[],
  ) {}

  register(): vscode.Disposable[] {
    return [
      this.view,
      this.editors.onDidChangeDocuments(() => this.refresh()),
      this.editors.onDidMove(() => this.followSoon()),
      this.view.onDidChangeVisibility(() => this.followSoon()),
      { dispose: () => clearTimeout(this.timer) },
    ];
  }

  refresh(): void {
    this.loaded.clear();
    if (this.editors.documents.size === 0) this.followed = undefined;
    this.changed.fire();
  }

  /** Scrolls to a top row and opens it. */
  async show(id: string): Promise<void> {
    const node = (await this.getChildren()).find(({ item }) => item.id === id);
    // A refresh may overtake it, and then there is nothing to scroll to.
    if (node) await this.view.reveal(node, { focus: true, expand: true }).then(undefined, () => undefined);
  }

  getTreeItem({ item }: TreeNode): vscode.TreeItem {
    // Left to itself, the editor reads a row's tooltip aloud in place of its label.
    return { accessibilityInformation: { label: [item.label, item.description].filter(Boolean).join(', ') }, ...item };
  }

  getParent(node: TreeNode): TreeNode | undefined {
    return node.parent;
  }

  getChildren(node?: TreeNode): Promise<TreeNode[]> {
    const children = this.loaded.get(node?.item.id) ?? this.load(node);
    this.loaded.set(node?.item.id, children);
    return children;
  }

  private async load(parent?: TreeNode): Promise<TreeNode[]> {
    try {
      return parent ? ((await parent.children?.()) ?? []) : this.sources.flatMap((source) => source());
    } catch (error) {
      const { message } = asFailure(error);
      return [
        { parent, item: { label: plainText(message), tooltip: message, iconPath: new vscode.ThemeIcon('warning') } },
      ];
    }
  }

  private followSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const editor = this.editors.current;
      // A page that has no row (the file is damaged, or has just changed) is simply not followed.
      if (editor && this.view.visible) this.follow(editor).catch(() => undefined);
    }, FOLLOW_DELAY_MS);
  }

  private async follow({ document, location: { page } }: InnodbEditor): Promise<void> {
    const place = nodeId(document, String(page));
    if (page === undefined || place === this.followed) return;
    this.followed = place;
    // A page has a row under its segment too: if the user came by one, leave them there.
    const target = this.view.selection[0]?.item.command?.arguments?.[0] as
      { file?: vscode.Uri; page?: number } | undefined;
    if (target?.page === page && target.file === document.uri) return;
    // Nor should a click in a data directory scroll the directory away.
    if (this.view.selection[0]?.standsFor === document.uri.fsPath) return;
    let node: TreeNode | undefined;
    for (const id of ['', ...(await document.request('outlinePath', { page }))]) {
      node = (await this.getChildren(node)).find((child) => child.item.id === nodeId(document, id));
      if (!node) return;
    }
    if (node && place === this.followed) await this.view.reveal(node, { select: true, focus: false });
  }
}
