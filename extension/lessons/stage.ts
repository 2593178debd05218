/** Arranges the window around a lesson, and brings up what a step talks about. */
import { sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import type { LessonPlace, PageRead, PlanNode } from '../../engine/api/protocol';
import type { Editors } from '../editor/editors';
import { viewName } from '../protocol/scratch';
import type { ScratchPanel } from '../scratch/panel';

const LESSON_SHARE = 0.32;
const LOAD_PATIENCE_MS = 10_000;

const pagesRead = ({ table, children }: PlanNode, path: string): PageRead[] => [
  ...(table?.path === path ? table.pages : []),
  ...children.flatMap((child) => pagesRead(child, path)),
];

export class Stage {
  private hasRaisedPanel = false;

  constructor(
    private readonly editors: Editors,
    private readonly panel: ScratchPanel,
  ) {}

  /** A page's bytes need the side bar's room. Columns that the user has arranged stay as they are. */
  async makeRoom(): Promise<void> {
    await vscode.commands.executeCommand('workbench.action.closeSidebar');
    if (vscode.window.tabGroups.all.length > 1) return;
    const groups = [{ size: LESSON_SHARE }, { size: 1 - LESSON_SHARE }];
    await vscode.commands.executeCommand('vscode.setEditorLayout', { orientation: 0, groups });
  }

  /** The keyboard stays with the lesson. */
  async bringUp(place: LessonPlace, viewColumn: vscode.ViewColumn): Promise<void> {
    if (place.kind === 'panel') {
      this.hasRaisedPanel = true;
      return this.panel.show(place.tab);
    }
    const { path, tab, page, offset, field, layer, view } = place;
    const editor = await this.editors.open(vscode.Uri.file(path), { viewColumn, preserveFocus: true });
    if (view) editor.act({ name: 'read-view', view: viewName(view) });
    editor.act({ name: 'go', to: { tab, page, offset, field, layer } });
    // A new editor can stay blank if the window changes around it while it loads.
    for (const until = Date.now() + LOAD_PATIENCE_MS; editor.location.page === undefined && Date.now() < until;)
      await sleep(25);
  }

  /** Beside a plan, the numbered pages must be those that the query read, not those that the setup wrote. */
  lightReads(path: string, plan: PlanNode): void {
    const steps = pagesRead(plan, path).map(({ page, index }) => ({ page, note: index }));
    const highlight = steps.length > 0 ? { title: 'Read by the query', steps } : undefined;
    this.editors.find(vscode.Uri.file(path))?.act({ name: 'highlight', highlight });
  }

  /** Only a panel that a step has raised is put away. */
  async lowerPanel(): Promise<void> {
    if (this.hasRaisedPanel) await vscode.commands.executeCommand('workbench.action.closePanel');
    this.hasRaisedPanel = false;
  }

  async closeFilesOf(directory: string): Promise<void> {
    const prefix = vscode.Uri.file(directory).fsPath + sep;
    const { tabGroups } = vscode.window;
    const own = tabGroups.all
      .flatMap(({ tabs }) => tabs)
      .filter(({ input }) => input instanceof vscode.TabInputCustom && input.uri.fsPath.startsWith(prefix));
    // An editor that the user closes at the same moment is no longer there to close.
    await tabGroups.close(own, true).then(undefined, () => undefined);
  }
}
