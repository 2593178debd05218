/** Keeps the editors of the open database's files up to date. */
import { realpath } from 'node:fs/promises';
import { sep } from 'node:path';
import type * as vscode from 'vscode';
import type { InnodbDocument } from '../editor/document';
import type { Editors } from '../editor/editors';
import { viewName, type LiveSetup } from '../protocol/scratch';
import { oneLine } from './journal';
import type { Workbench } from './workbench';

function liveSetup({ state, journal, lastWriter: id }: Workbench, path: string): LiveSetup | undefined {
  if (!state || !path.startsWith(state.directory + sep)) return undefined;
  const views = state.connections.flatMap(({ name, transaction }) =>
    transaction?.view ? [{ name: viewName(name), view: transaction.view }] : [],
  );
  const writer = id === undefined ? undefined : journal.entry(id);
  if (id === undefined || !writer?.writes) return { views };
  const pages = writer.writes.pages.filter((page) => page.path === path);
  return {
    views,
    written: { id, title: `Written by ${oneLine(writer.text)}`, pages, lsnRanges: writer.writes.lsnRanges },
  };
}

export function followDatabase(workbench: Workbench, editors: Editors): vscode.Disposable[] {
  const known = new WeakSet<InnodbDocument>();
  async function update(document: InnodbDocument): Promise<void> {
    known.add(document);
    if (!workbench.state && !document.live) return;
    const { fsPath } = document.uri;
    const live = liveSetup(workbench, await realpath(fsPath).catch(() => fsPath));
    if (!live && !document.live) return;
    document.live = live;
    await document.refresh();
  }
  return [
    workbench.onDidRun(() => editors.documents.forEach((document) => void update(document))),
    editors.onDidChangeDocuments(() =>
      editors.documents.forEach((document) => known.has(document) || update(document)),
    ),
  ];
}
