import * as vscode from 'vscode';

const SCHEME = 'innodb-text';

/** Shows text that we made (a schema, a long value) in a read-only editor, which asks for no saving. */
export class TextDocuments implements vscode.TextDocumentContentProvider {
  private readonly texts = new Map<string, string>();
  private nextId = 0;

  register(): vscode.Disposable[] {
    return [
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query)),
    ];
  }

  provideTextDocumentContent(uri: vscode.Uri): string | undefined {
    return this.texts.get(uri.query);
  }

  /** `title` ends in the extension that picks the language. */
  async show(title: string, text: string): Promise<void> {
    const query = String(this.nextId++);
    this.texts.set(query, text);
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${title.replace(/[/\\]/g, '_')}`, query });
    await vscode.window.showTextDocument(uri, { preview: false });
  }
}
