import type * as vscode from 'vscode';
import { COMMANDS } from './commands';
import { registerCommand, type Services } from './commands/command';
import { DataDirectories } from './data-directories';
import { Editors } from './editor/editors';
import { lessonsNode } from './lessons/tree-nodes';
import { Tutor } from './lessons/tutor';
import { startScratch } from './scratch';
import { scratchNode } from './scratch/tree-nodes';
import { TextDocuments } from './text-documents';
import { directoryId, directoryNode } from './tree/directory-nodes';
import { ExplorerTree } from './tree/explorer-tree';
import { fileNode } from './tree/file-nodes';
import { samplesNode } from './tree/sample-nodes';
import { EngineClient } from './worker/engine-client';

let running: Services | undefined;

/** What it returns lets the editor's own test suite see what is open and where it is. */
export function activate(context: vscode.ExtensionContext): { editors: Editors; tree: ExplorerTree } {
  const { extensionUri } = context;
  const engine = new EngineClient(context.asAbsolutePath('dist/worker.js'));
  const editors = new Editors(context, engine);
  const texts = new TextDocuments();
  const directories = new DataDirectories(engine, context.workspaceState);
  const scratch = startScratch(context, engine, editors);
  const tutor = new Tutor(context, engine, editors, scratch);
  const services: Services = (running = { extensionUri, engine, editors, directories, texts, scratch, tutor });
  const isEmpty = (): boolean => editors.documents.size + directories.paths.length === 0;
  const tree = new ExplorerTree(editors, [
    () => [scratchNode(engine, scratch.workbench)],
    () => directories.paths.map((path) => directoryNode(directories, path)),
    () => [...editors.documents].map(fileNode),
    () => [samplesNode(extensionUri, isEmpty()), lessonsNode(tutor, isEmpty())],
  ]);
  context.subscriptions.push(
    scratch.workbench.onDidRun(() => tree.refresh()),
    tutor.register(),
    tutor.onDidFinish(() => tree.refresh()),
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

/** Subscriptions are disposed of at once, so the engine is not among them: it must first close the database. */
export async function deactivate(): Promise<void> {
  try {
    await running?.scratch.workbench.stop();
  } finally {
    running?.engine.dispose();
  }
}
