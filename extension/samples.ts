import * as vscode from 'vscode';

export interface Sample {
  file: string;
  title: string;
  description: string;
  uri: vscode.Uri;
}

/** The files that ship with the extension. */
export async function listSamples(extensionUri: vscode.Uri): Promise<Sample[]> {
  const folder = vscode.Uri.joinPath(extensionUri, 'media', 'samples');
  const index = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, 'index.json'));
  const entries = JSON.parse(new TextDecoder().decode(index)) as Omit<Sample, 'uri'>[];
  return entries.map((entry) => ({ ...entry, uri: vscode.Uri.joinPath(folder, entry.file) }));
}
