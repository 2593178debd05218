import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { call } from '../../support/engine';
import { Random } from '../../support/random';
import type { Server } from '../../support/servers';
import { tempDir } from '../../support/temp';

/** On 4 KiB pages this is a tree of three levels with whole extents, stale free pages and off-page values. */
export async function createLedger(server: Server, name: string, options = ''): Promise<void> {
  const random = new Random(3);
  const rows = Array.from(
    { length: 9000 },
    (_, i) => `(${i + 1}, ${random.int(0, 499)}, 'name ${random.int(0, 2999)}', REPEAT('p', 200), NULL)`,
  );
  await server.query(`
    CREATE TABLE ${name} (
      id INT PRIMARY KEY, k INT NOT NULL, name VARCHAR(40), pad VARCHAR(255), body TEXT, KEY by_k (k), KEY by_name (name, k)
    ) CHARSET=utf8mb4 ${options};
    INSERT INTO ${name} VALUES ${rows};
    UPDATE ${name} SET body = REPEAT('b', 9000) WHERE id IN (10, 11);
    DELETE FROM ${name} WHERE id BETWEEN 3000 AND 3600 OR id BETWEEN 5000 AND 6000 AND id % 10 > 0 OR id = 25`);
  await server.waitForPurge();
}

/** A copy of a table's file with its .frm, in a folder of its own. */
export function copyOfTable(datadir: string, name: string): string {
  const dir = tempDir(name);
  for (const file of [`${name}.ibd`, `${name}.frm`]) copyFileSync(join(datadir, 'test', file), join(dir, file));
  return join(dir, `${name}.ibd`);
}

export const chainOf = (path: string, page: number) => call('page', { file: { path }, page }).chain!;

export const childrenOf = (path: string, page: number) =>
  chainOf(path, page).records.flatMap(({ child }) => child ?? []);
