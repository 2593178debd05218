import * as vscode from 'vscode';
import { listSamples } from '../samples';
import { answer, askForFile, editorFor, toUri, usageError, type Command } from './command';

export const openFile: Command = async ({ editors }, { file }) => {
  await editors.open(toUri(file ?? (await askForFile('Open an InnoDB file'))));
};

export const openSample: Command<{ sample?: string }> = async ({ editors, extensionUri }, { sample }) => {
  const samples = await listSamples(extensionUri);
  const items = samples.map(({ title, file, description, uri }) => ({
    label: title,
    description: file,
    detail: description,
    uri,
  }));
  const chosen =
    sample === undefined
      ? await answer(vscode.window.showQuickPick(items, { title: 'Open a sample', matchOnDescription: true }))
      : samples.find(({ file, title }) => [file, title, file.replace(/\.ibd$/, '')].includes(sample));
  if (!chosen)
    throw usageError(`There is no sample "${sample}". Choose from: ${samples.map(({ file }) => file).join(', ')}.`);
  await editors.open(chosen.uri);
};

export const refresh: Command = async (services, args) => (await editorFor(services, args)).document.refresh();
