import * as vscode from 'vscode';
import { loadWebview } from '../editor/html';
import type { LessonSetup } from '../protocol/lesson';
import type { FromWebview, ToWebview } from '../protocol/messages';

export const LESSON_VIEW_TYPE = 'innodb.lesson';

const newPanel = (): vscode.WebviewPanel =>
  vscode.window.createWebviewPanel(LESSON_VIEW_TYPE, 'Lesson', vscode.ViewColumn.One, {
    retainContextWhenHidden: true,
  });

/** The lesson's own editor tab, in the first column. */
export class LessonView {
  private lesson?: LessonSetup;
  private isClosed = false;

  constructor(
    extensionUri: vscode.Uri,
    onClose: () => void,
    private readonly panel = newPanel(),
  ) {
    panel.iconPath = vscode.Uri.joinPath(extensionUri, 'media', 'icon.svg');
    panel.onDidDispose(() => {
      this.isClosed = true;
      onClose();
    });
    panel.webview.onDidReceiveMessage((message: FromWebview) => {
      if (message.type === 'ready') this.show(this.lesson);
      else if (message.type === 'command' && message.command.startsWith('innodb.'))
        void vscode.commands.executeCommand(message.command, message.args);
    });
    loadWebview(panel.webview, extensionUri, 'lesson');
  }

  /** Where the files that a step talks about go. */
  get columnBeside(): vscode.ViewColumn {
    return this.panel.viewColumn === vscode.ViewColumn.Two ? vscode.ViewColumn.One : vscode.ViewColumn.Two;
  }

  show(lesson: LessonSetup | undefined): void {
    this.lesson = lesson;
    if (this.isClosed || !lesson) return;
    this.panel.title = `Lesson: ${lesson.title}`;
    const message: ToWebview = { type: 'setup', setup: { fileName: '', offsets: 'decimal', revision: 0, lesson } };
    void this.panel.webview.postMessage(message);
  }

  focus(): void {
    if (!this.isClosed) this.panel.reveal();
  }
}
