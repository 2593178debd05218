import type * as vscode from 'vscode';
import { COMMANDS } from './commands';
import { registerCommand, type Services } from './commands/command';
import { Editors } from './editor/editors';
import { TextDocuments } from './text-documents';
import { ExplorerTree } from './tree/explorer-tree';
import { fileNode } from './tree/file-nodes';
import { samplesNode } from './tree/sample-nodes';
import { EngineClient } from './worker/engine-client';

/** What it returns lets the editor's own test suite see what is open and where it is. */
export function activate(context: vscode.ExtensionContext): { editors: Editors; tree: ExplorerTree } {
  const { extensionUri } = context;
  const engine = new EngineClient(context.asAbsolutePath('dist/worker.js'));
  const editors = new Editors(context, engine);
  const texts = new TextDocuments();
  const services: Services = { extensionUri, editors, texts };
  const tree = new ExplorerTree(editors, [
    () => [...editors.documents].map(fileNode),
    () => [samplesNode(extensionUri, editors.documents.size === 0)],
  ]);
  context.subscriptions.push(
    engine,
    ...editors.register(),
    ...texts.register(),
    ...tree.register(),
    ...Object.entries(COMMANDS).map(([id, command]) => registerCommand(services, id, command)),
  );
  return { editors, tree };
}
