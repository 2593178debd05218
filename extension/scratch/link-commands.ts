/** Where the panel's links lead. */
import * as vscode from 'vscode';
import { askForTable } from './sample-rows';
import { toUri, usageError, type Command } from '../commands/command';
import type { PlaceRequest } from '../protocol/messages';
import { viewName, type SourcePlace } from '../protocol/scratch';

/** Opens a file beside the script, so that both stay in sight. */
export const showPlace: Command<PlaceRequest> = async ({ editors }, { file, first, stayOn, preserveFocus, ...to }) => {
  if (file === undefined) throw usageError('Name the file.');
  const beside = vscode.window.visibleTextEditors.length > 0 ? vscode.ViewColumn.Two : undefined;
  const viewColumn = editors.current?.panel.viewColumn ?? beside;
  const editor = await editors.open(toUri(file), { viewColumn, preserveFocus });
  if (first) editor.act(first);
  editor.act({ name: 'go', to: stayOn?.includes(editor.location.tab ?? '') ? { ...to, tab: undefined } : to });
};

export const showSource: Command<SourcePlace> = async (_, { uri, line, column }) => {
  const at = new vscode.Position(line - 1, column - 1);
  const viewColumn = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri,
  )?.viewColumn;
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection: new vscode.Range(at, at), viewColumn });
};

/** Shows the Versions tab under a connection's read view: that of the table on show, or else of one to choose. */
export const lookThrough: Command<{ connection: string }> = async (services, { connection }) => {
  const tables = services.scratch.workbench.state?.tables ?? [];
  const shown = tables.find(
    ({ path }) => vscode.Uri.file(path).fsPath === services.editors.current?.document.uri.fsPath,
  );
  const name = shown?.name ?? (await askForTable(tables, 'Show the versions of a row of'));
  const file = tables.find((table) => table.name === name)?.path;
  return showPlace(services, { file, tab: 'versions', first: { name: 'read-view', view: viewName(connection) } });
};
