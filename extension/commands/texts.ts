/** Commands that open a text editor. */
import { parse } from 'node:path';
import * as vscode from 'vscode';
import type { ReadViewSpec, RowPosition } from '../../engine/api/protocol';
import { plainText } from '../plain-text';
import { editorFor, usageError, type Command } from './command';

export const showCreateTable: Command = async (services, args) => {
  const { document } = await editorFor(services, args);
  const { sql, notes, findings } = await document.request('schema', {});
  const comments = [...notes, ...findings.map(({ message }) => message)]
    .map((note) => `-- ${note.replace(/[\r\n]+/g, ' ')}\n`)
    .join('');
  await services.texts.show(`${parse(document.name).name}.sql`, comments + sql);
};

export const showSdi: Command = async (services, args) => {
  const { document } = await editorFor(services, args);
  await services.texts.show(`${parse(document.name).name}.sdi.json`, await document.request('sdi', {}));
};

export const openValue: Command<Partial<RowPosition> & { column?: string; view?: ReadViewSpec }> = async (
  services,
  args,
) => {
  const { page, origin, column, view } = args;
  if (page === undefined || origin === undefined || column === undefined) {
    throw usageError('Name the value by its page, origin and column, or choose a cell in the Rows tab.');
  }
  const { document } = await editorFor(services, args);
  const { text, form } = await document.request('value', { page, origin, column, view });
  if (text === null) void vscode.window.showInformationMessage(plainText(`${column} is NULL in this row.`));
  else await services.texts.show(`${column} at ${page}-${origin}.${form === 'json' ? 'json' : 'txt'}`, text);
};
