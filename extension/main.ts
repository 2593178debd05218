import type * as vscode from 'vscode';
import { COMMANDS } from './commands';
import { registerCommand, type Services } from './commands/command';
import { DataDirectories } from './data-directories';
import { Editors } from './editor/editors';
import { TextDocuments } from './text-documents';
import { directoryId, directoryNode } from './tree/directory-nodes';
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
  const directories = new DataDirectories(engine, context.workspaceState);
  const services: Services = { extensionUri, engine, editors, directories, texts };
  const tree = new ExplorerTree(editors, [
    () => directories.paths.map((path) => directoryNode(directories, path)),
    () => [...editors.documents].map(fileNode),
    () => [samplesNode(extensionUri, editors.documents.size + directories.paths.length === 0)],
  ]);
  context.subscriptions.push(
    engine,
    ...editors.register(),
    ...texts.register(),
    ...tree.register(),
    directories.onDidChange((path) => {
      tree.refresh();
      void tree.show(directoryId(path));
    }),
    ...Object.entries(COMMANDS).map(([id, command]) => registerCommand(services, id, command)),
  );
  return { editors, tree };
}
