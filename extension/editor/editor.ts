import * as vscode from 'vscode';
import type { Link } from '../../engine/api/protocol';
import { Responder } from '../protocol/calls';
import type { Action, Destination, FromWebview, Setup, ToWebview } from '../protocol/messages';
import type { InnodbDocument } from './document';

export interface EditorListener {
  moved(editor: InnodbEditor): void;
  follow(link: Link): void;
  show(path: string, to: Destination): void;
}

/** One webview on a document: relays its requests, and passes it the actions of commands. */
export class InnodbEditor {
  /** Where the webview last said that it is. */
  location: Destination = {};
  /** Actions wait here until the webview listens. */
  private waiting: Action[] | undefined = [];
  private closed = false;
  private readonly responder = new Responder(
    (message) => this.post(message),
    (method, params, options) => this.document.relay(method, params, options),
  );

  constructor(
    readonly document: InnodbDocument,
    readonly panel: vscode.WebviewPanel,
    private readonly listener: EditorListener,
  ) {
    const subscriptions = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message)),
      document.onDidChange(() => this.sendSetup()),
      vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('innodb') && this.sendSetup()),
    );
    panel.onDidDispose(() => {
      this.closed = true;
      this.responder.cancelAll();
      subscriptions.dispose();
    });
  }

  /** In its own group: left to itself, the panel would move to the active one. */
  reveal(preserveFocus?: boolean): void {
    this.panel.reveal(this.panel.viewColumn, preserveFocus);
  }

  act(action: Action): void {
    if (this.waiting) this.waiting.push(action);
    else this.post({ type: 'action', action });
  }

  private receive(message: FromWebview): void {
    switch (message.type) {
      case 'call':
      case 'cancel':
        return this.responder.receive(message);
      case 'ready':
        return this.greet();
      case 'moved':
        this.location = message.to;
        return this.listener.moved(this);
      case 'follow':
        return this.listener.follow(message.link);
      case 'show':
        return this.listener.show(message.path, message.to);
      case 'copy':
        vscode.window.setStatusBarMessage('Copied', 2000);
        return void vscode.env.clipboard.writeText(message.text);
      case 'command':
        if (!message.command.startsWith('innodb.')) return;
        return void vscode.commands.executeCommand(message.command, { ...message.args, file: this.document.uri });
    }
  }

  private greet(): void {
    const waiting = this.waiting ?? [];
    this.waiting = undefined;
    this.sendSetup();
    for (const action of waiting) this.act(action);
  }

  private sendSetup(): void {
    const offsets = vscode.workspace.getConfiguration('innodb').get<Setup['offsets']>('offsets', 'decimal');
    const { name: fileName, revision, choices, live, past } = this.document;
    this.post({ type: 'setup', setup: { fileName, revision, offsets, table: choices.table, live, past } });
  }

  private post(message: ToWebview): void {
    if (!this.closed) void this.panel.webview.postMessage(message);
  }
}
