/** Scripts in text editors: what to run of them, and the "Run" above each statement. */
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { ScriptPart } from '../../engine/api/protocol';
import { plainText } from '../plain-text';
import type { EngineClient } from '../worker/engine-client';
import type { Step } from './workbench';

/** The language of `scratch.sql` and `*.scratch.sql`. Other SQL files belong to other extensions. */
export const SCRIPT_LANGUAGE = 'innodb-sql';

export const partsOf = (engine: EngineClient, script: string): Promise<ScriptPart[]> =>
  engine.request('scriptParts', { file: { path: '' }, script });

const isSteered = (parts: ScriptPart[]): boolean => parts.some(({ kind }) => kind === 'connection');

/** The script's connection at an offset. A script that names none runs on the current one. */
export const connectionAt = (parts: ScriptPart[], offset: number): string | undefined =>
  isSteered(parts) ? (parts.findLast(({ start }) => start <= offset) ?? parts[0]).connection : undefined;

/** `connection` is for the statements that come before any line that names one. */
export function stepsOf(parts: ScriptPart[], connection?: string, uri?: vscode.Uri): Step[] {
  return parts.map((part) => {
    if (part.kind === 'connection') return { kind: part.kind, connection: (connection = part.connection) };
    if (part.kind !== 'statement') return { kind: part.kind };
    const source = uri && { uri: uri.toString(), name: basename(uri.path), line: part.line, column: part.column };
    return { kind: part.kind, sql: part.sql, connection, source };
  });
}

/** The part that holds the position or ends on its line, or else the one that follows it. */
function partAt(parts: ScriptPart[], document: vscode.TextDocument, at: vscode.Position): ScriptPart | undefined {
  const offset = document.offsetAt(at);
  const before = parts.findLast(({ start }) => start <= offset);
  if (before && document.positionAt(before.end).line >= at.line) return before;
  return parts.find(({ start }) => start > offset) ?? before;
}

/** What a range holds or, if it is empty, what stands at that place. */
export async function stepsIn(
  engine: EngineClient,
  document: vscode.TextDocument,
  range: vscode.Range,
): Promise<Step[]> {
  const parts = await partsOf(engine, document.getText());
  const { start } = range;
  if (range.isEmpty) {
    const part = partAt(parts, document, start);
    return part ? stepsOf([part], connectionAt(parts, part.start), document.uri) : [];
  }
  // The padding keeps lines and columns those of the document.
  const selected = await partsOf(
    engine,
    '\n'.repeat(start.line) + ' '.repeat(start.character) + document.getText(range),
  );
  return stepsOf(selected, connectionAt(parts, document.offsetAt(start)), document.uri);
}

const EVENT_TITLES = { purge: 'Purge', checkpoint: 'Checkpoint', crash: 'Crash and Recover' };

function lensesOf(document: vscode.TextDocument, parts: ScriptPart[]): vscode.CodeLens[] {
  const file = document.uri;
  const lens = (line: number, title: string, command: string, args: object): vscode.CodeLens =>
    new vscode.CodeLens(new vscode.Range(line - 1, 0, line - 1, 0), { title, command, arguments: [args] });
  const steered = isSteered(parts);
  const each = parts.flatMap(({ kind, line, column, connection }) => {
    if (kind === 'connection') return [];
    const run = steered ? `Run on ${plainText(connection)}` : 'Run';
    const title = kind === 'statement' ? run : EVENT_TITLES[kind];
    return lens(line, `$(play)\u00a0${title}`, 'innodb.executeSql', { file, line, column });
  });
  return each.length > 1 ? [lens(1, '$(run-all)\u00a0Run All', 'innodb.runScript', { file }), ...each] : each;
}

export function registerLenses(engine: EngineClient): vscode.Disposable {
  return vscode.languages.registerCodeLensProvider(SCRIPT_LANGUAGE, {
    provideCodeLenses: async (document) => lensesOf(document, await partsOf(engine, document.getText())),
  });
}
