import { basename, dirname, join } from 'node:path';
import type * as vscode from 'vscode';
import { askForFile, editorFor, toUri, type Command } from './command';

export const compareWith: Command<{ other?: string | vscode.Uri }> = async (services, args) => {
  const editor = await editorFor(services, args);
  const { document } = editor;
  const uri = toUri(args.other ?? (await askForFile(`Compare ${document.name} with`, document.uri)));
  const path = uri.fsPath;
  // A copy is read as the file itself is, unless it is open with choices of its own.
  const ref = { ...document.choices, ...services.editors.find(uri)?.document.choices, path };
  // Nothing watches the other file, so what the engine remembers of it may be out of date.
  await services.engine.request('close', { file: ref });
  const name = basename(path) === document.name ? join(basename(dirname(path)), basename(path)) : basename(path);
  editor.reveal();
  editor.act({ name: 'compare', other: { name, ref } });
};
