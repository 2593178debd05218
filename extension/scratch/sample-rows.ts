import * as vscode from 'vscode';
import type { SampleOrder } from '../../engine/api/protocol';
import { answer, type Command } from '../commands/command';
import { plainText } from '../plain-text';
import { needDatabase } from './database-commands';
import { runSteps } from './sql-commands';

const SAMPLE_TABLE = 'sample';
const CREATE_SAMPLE_TABLE = `CREATE TABLE ${SAMPLE_TABLE} (
  id INT PRIMARY KEY, category INT NOT NULL, label VARCHAR(100) NOT NULL, KEY by_category (category))`;

const COUNTS = [10, 100, 1000, 10_000];
const ORDERS: SampleOrder[] = ['ascending', 'descending', 'random'];

export async function askForTable(tables: { name: string }[], title: string): Promise<string | undefined> {
  if (tables.length < 2) return tables[0]?.name;
  const items = tables.map(({ name }) => ({ label: plainText(name), name }));
  return (await answer(vscode.window.showQuickPick(items, { title }))).name;
}

async function askForAmount(table: string): Promise<{ count: number; order: SampleOrder }> {
  const items = COUNTS.flatMap((count) =>
    ORDERS.map((order) => ({
      label: `${count.toLocaleString('en-US')} rows`,
      description: `${order} keys`,
      count,
      order,
    })),
  );
  const title = plainText(`Insert sample rows into ${table}`);
  return answer(vscode.window.showQuickPick(items, { title, matchOnDescription: true }));
}

/** A database with no table gets one. */
export const insertSampleRows: Command<{ table?: string; count?: number; order?: SampleOrder }> = async (
  services,
  args,
) => {
  const { tables, directory: path } = await needDatabase(services);
  const table = args.table ?? (await askForTable(tables, 'Insert sample rows into')) ?? SAMPLE_TABLE;
  const { count, order = 'ascending' } = args.count === undefined ? await askForAmount(table) : args;
  if (tables.length === 0 && table === SAMPLE_TABLE)
    await runSteps(services, [{ kind: 'statement', sql: CREATE_SAMPLE_TABLE }]);
  const sql = await services.engine.request('scratchSampleRows', { file: { path }, table, count: count!, order });
  return runSteps(services, [{ kind: 'statement', sql }]);
};
