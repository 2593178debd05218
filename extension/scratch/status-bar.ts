import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { ConnectionState } from '../../engine/api/protocol';
import { plainText } from '../plain-text';
import type { Workbench } from './workbench';

/** A connection that has run nothing yet has no state. */
export function activityOf(connection: ConnectionState | undefined): string {
  const { waiting, transaction } = connection ?? {};
  if (waiting) return `waiting for ${waiting.blockedBy.join(', ') || 'a lock'}`;
  if (!transaction) return 'no transaction';
  return transaction.id ? `in transaction ${transaction.id}` : 'in a transaction';
}

/** The current connection and what it is doing. */
export function registerStatusBar(workbench: Workbench): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('innodb.connection', vscode.StatusBarAlignment.Left);
  item.name = 'InnoDB Connection';
  item.command = 'innodb.switchConnection';
  function update(): void {
    const { state, connection: name, running } = workbench;
    void vscode.commands.executeCommand('setContext', 'innodb.hasScratch', state !== undefined);
    if (!state) return item.hide();
    const connection = state.connections.find((each) => each.name === name);
    const icon = running ? 'loading~spin' : connection?.waiting ? 'watch' : 'database';
    item.text = `$(${icon}) ${plainText(`${name}: ${activityOf(connection)}`)}`;
    const facts = [`Connection ${name} to ${basename(state.directory)}`, connection?.isolation];
    item.tooltip = plainText(`${facts.filter(Boolean).join(', ')}. Click to switch.`);
    item.backgroundColor = connection?.waiting && new vscode.ThemeColor('statusBarItem.warningBackground');
    item.show();
  }
  return [item, workbench.onDidChange(update)];
}
