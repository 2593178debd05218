/** Commands that change how a file is read. */
import * as vscode from 'vscode';
import type { InnodbDocument } from '../editor/document';
import { plainText } from '../plain-text';
import { answer, askForFile, editorFor, toUri, usageError, type Command } from './command';

async function askForTable(tables: string[]): Promise<string> {
  const items = tables.map((table) => ({ label: plainText(table), table }));
  return (await answer(vscode.window.showQuickPick(items, { title: 'Choose a table' }))).table;
}

/** Of several tables in a schema file, the engine takes the one named like the file; otherwise the user must say. */
async function tableIn(document: InnodbDocument, schema: string): Promise<string | undefined> {
  const tables = await document.request('schemaTables', { schema });
  const settled = tables.length < 2 || tables.some((table) => `${table}.ibd` === document.name);
  return settled ? undefined : askForTable(tables);
}

export const chooseSchema: Command<{ schema?: string | vscode.Uri; table?: string }> = async (services, args) => {
  const { document } = await editorFor(services, args);
  const chosen =
    args.schema ?? (await askForFile('Choose a schema: a SQL file with CREATE TABLE, or a .frm', document.uri));
  const schema = toUri(chosen).fsPath;
  await document.choose({ schema, table: args.table ?? (await tableIn(document, schema)) });
};

export const chooseTable: Command<{ table?: string }> = async (services, args) => {
  const { document } = await editorFor(services, args);
  const { schema } = document.choices;
  const tables = schema
    ? await document.request('schemaTables', { schema })
    : (await document.request('info', {})).tables;
  if (tables.length === 0) throw usageError(`No table is known in ${document.name}. Choose a schema first.`);
  await document.choose({ table: args.table ?? (await askForTable(tables)) });
};

export const chooseKeyring: Command<{ keyring?: string | vscode.Uri }> = async (services, args) => {
  const { document } = await editorFor(services, args);
  const chosen = args.keyring ?? (await askForFile("Choose MySQL's keyring file or MariaDB's key file", document.uri));
  await document.choose({ keyring: toUri(chosen).fsPath });
};

export const forgetChoices: Command = async (services, args) => {
  const { document } = await editorFor(services, args);
  await document.choose({ schema: undefined, table: undefined, keyring: undefined });
};
