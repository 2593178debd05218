import * as vscode from 'vscode';
import { loadWebview } from '../editor/html';
import { Responder, type CallOptions } from '../protocol/calls';
import type { Action, FromWebview, Setup, ToWebview } from '../protocol/messages';
import type { EngineClient } from '../worker/engine-client';
import type { Workbench } from './workbench';

const VIEW_ID = 'innodb.panel';

/** The webview below the editors. Its requests are about the open database's directory. */
export class ScratchPanel implements vscode.WebviewViewProvider {
  private view?: vscode.WebviewView;
  private revision = 0;
  private readonly unloaded = new vscode.EventEmitter<void>();
  readonly onDidUnload = this.unloaded.event;
  /** Actions wait here until the webview listens. It is loaded anew each time that it comes into sight. */
  private waiting: Action[] | undefined = [];

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly engine: EngineClient,
    private readonly workbench: Workbench,
  ) {}

  register(): vscode.Disposable[] {
    return [
      vscode.window.registerWebviewViewProvider(VIEW_ID, this),
      this.workbench.onDidRun(() => this.revision++),
      this.workbench.onDidChange(() => this.sendSetup()),
    ];
  }

  /** Leaves the keyboard where it is, unless `focus` is set. */
  async show(tab?: string, focus = false): Promise<void> {
    if (tab) this.act({ name: 'go', to: { tab } });
    await vscode.commands.executeCommand('setContext', 'innodb.hasPanel', true);
    if (focus || !this.view?.visible)
      await vscode.commands.executeCommand(`${VIEW_ID}.focus`, { preserveFocus: !focus });
  }

  async hide(): Promise<void> {
    await vscode.commands.executeCommand('setContext', 'innodb.hasPanel', false);
  }

  act(action: Action): void {
    if (this.waiting) this.waiting.push(action);
    else this.post({ type: 'action', action });
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    this.view = view;
    const responder = new Responder(
      (message) => this.post(message),
      (method, params, options) => this.answer(method, params as { id: number }, options),
    );
    const unloaded = (): void => {
      this.waiting ??= [];
      responder.cancelAll();
      this.unloaded.fire();
    };
    view.webview.onDidReceiveMessage((message: FromWebview) =>
      message.type === 'call' || message.type === 'cancel' ? responder.receive(message) : this.receive(message),
    );
    view.onDidChangeVisibility(() => view.visible || unloaded());
    view.onDidDispose(() => {
      if (this.view === view) this.view = undefined;
      unloaded();
    });
    loadWebview(view.webview, this.extensionUri, 'scratch');
  }

  private async answer(method: string, params: { id: number }, options: CallOptions): Promise<unknown> {
    if (method === 'entry') return this.workbench.journal.entry(params.id);
    return this.engine.relay(method, { ...params, file: this.workbench.file }, options);
  }

  private receive(message: FromWebview): void {
    if (message.type === 'ready') this.greet();
    else if (message.type === 'copy') {
      vscode.window.setStatusBarMessage('Copied', 2000);
      void vscode.env.clipboard.writeText(message.text);
    } else if (message.type === 'command' && message.command.startsWith('innodb.'))
      void vscode.commands.executeCommand(message.command, message.args);
  }

  private greet(): void {
    const waiting = this.waiting ?? [];
    this.waiting = undefined;
    this.sendSetup();
    for (const action of waiting) this.act(action);
  }

  private sendSetup(): void {
    const { state, connection, running, journal } = this.workbench;
    const offsets = vscode.workspace.getConfiguration('innodb').get<Setup['offsets']>('offsets', 'decimal');
    const panel = { state, connection, running, entries: journal.summaries };
    this.post({ type: 'setup', setup: { fileName: '', offsets, revision: this.revision, panel } });
  }

  private post(message: ToWebview): void {
    void this.view?.webview.postMessage(message);
  }
}
