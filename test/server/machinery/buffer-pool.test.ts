import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWith } from '../../support/requirements';
import type { Row } from '../../support/rows';
import { openScratch } from '../../support/scratch';
import { startServer, type Server } from '../../support/servers';
import { endingOf, serverEnding } from '../scratch/twins';

const LRU = 'information_schema.innodb_buffer_page_lru';
/** A server's list has an old part only from 512 pages on. */
const POOL_BYTES = 12 * 2 ** 20;

/** Two rows fill a leaf. */
function tableOf(name: string, leaves: number): string[] {
  const rows = Array.from({ length: 2 * leaves }, (_, id) => `(${id}, REPEAT('x', 7000))`);
  return [`CREATE TABLE ${name} (id INT PRIMARY KEY, v VARCHAR(7000))`, `INSERT INTO ${name} VALUES ${rows}`];
}

const scan = (name: string) => `SELECT SUM(LENGTH(v)) FROM ${name}`;

async function hotPagesAfterScan(rows: (sql: string) => Promise<Row[]> | Row[], wait: () => unknown, oldTime: number) {
  const hotLeaves = async () => {
    const [[count]] = await rows(
      `SELECT COUNT(*) FROM ${LRU} WHERE table_name = '\`test\`.\`hot\`' AND data_size > 7000`,
    );
    return Number(count);
  };
  await rows(`SET GLOBAL innodb_old_blocks_time = ${oldTime}`);
  for (const name of ['big', 'hot']) await rows(scan(name));
  await wait();
  await rows(scan('hot'));
  const before = await hotLeaves();
  await rows(scan('big'));
  return { before, after: await hotLeaves() };
}

describeWith(['mysql'], 'beside MySQL 5.7', () => {
  let server: Server;
  beforeAll(async () => {
    const pool = [`--innodb-buffer-pool-size=${POOL_BYTES}`, '--innodb-adaptive-hash-index=0'];
    server = await startServer('mysql', { args: [...pool, '--innodb-lru-scan-depth=100'] });
  });
  afterAll(() => server.kill());

  it('a scan leaves the hot pages in the pool, and evicts them with innodb_old_blocks_time = 0', async () => {
    const scratch = openScratch();
    scratch.succeed(`SET GLOBAL innodb_buffer_pool_size = ${POOL_BYTES}`);
    for (const sql of [...tableOf('hot', 20), ...tableOf('big', 1800)]) {
      scratch.succeed(sql);
      await server.query(sql);
    }
    await server.flush();
    const onServer = (sql: string) => (sql.startsWith('SET') ? server.query(sql).then(() => []) : server.rows(sql));
    for (const oldTime of [1000, 0]) {
      const expected = await hotPagesAfterScan(onServer, () => sleep(oldTime * 1.1), oldTime);
      const ours = await hotPagesAfterScan(
        (sql) => scratch.rows(sql),
        () => scratch.succeed('DO SLEEP(1.1)'),
        oldTime,
      );
      expect(ours).toEqual(expected);
      expect(ours.before).toBeGreaterThanOrEqual(20);
      expect(ours.after).toBe(oldTime > 0 ? ours.before : 0);
    }
  });

  it('the list has the same columns', async () => {
    const columns = await server.rows(`SHOW COLUMNS FROM ${LRU}`);
    expect(openScratch().succeed(`SELECT * FROM ${LRU}`)).toMatchObject({ columns: columns.map(([name]) => name) });
  });

  it('statements on temporary tables end the same way', async () => {
    const script = `
      CREATE TABLE p (id INT AUTO_INCREMENT PRIMARY KEY, k INT); INSERT INTO p (k) VALUES (1), (2);
      BEGIN; INSERT INTO p (k) VALUES (3);
      CREATE TEMPORARY TABLE p (id INT AUTO_INCREMENT PRIMARY KEY, k INT, UNIQUE (k)) AUTO_INCREMENT = 7;
      CREATE TEMPORARY TABLE p (id INT); CREATE TEMPORARY TABLE IF NOT EXISTS p (id INT);
      INSERT INTO p (k) VALUES (10), (20); SELECT * FROM p ORDER BY id; ROLLBACK; SELECT * FROM p;
      INSERT INTO p (k) VALUES (10), (20); INSERT INTO p VALUES (50, 30), (51, 10); SELECT * FROM p ORDER BY id;
      CREATE TABLE q (a INT); CREATE TEMPORARY TABLE heap LIKE q; INSERT INTO heap VALUES (1), (2);
      BEGIN; UPDATE p SET k = k + 1; INSERT INTO q VALUES (1); SAVEPOINT s; DELETE FROM heap; UPDATE q SET a = 2;
      INSERT INTO q VALUES (3); UPDATE p SET id = id + 100; ROLLBACK TO s; COMMIT;
      SELECT * FROM p ORDER BY id; SELECT * FROM q; SELECT * FROM heap;
      START TRANSACTION READ ONLY; INSERT INTO heap VALUES (3); INSERT INTO q VALUES (3); COMMIT;
      TRUNCATE heap; SELECT * FROM heap; DROP TEMPORARY TABLE q; DROP TABLE p; SELECT * FROM p;
      BEGIN; INSERT INTO heap VALUES (4); DELETE FROM q; DROP TEMPORARY TABLE heap; ROLLBACK; SELECT * FROM q;
      SELECT * FROM heap`;
    const scratch = openScratch();
    for (const sql of script.split(';').map((each) => each.trim()))
      expect([sql, endingOf(scratch.run(sql)[0])]).toEqual([sql, await serverEnding(server, sql)]);
    scratch.succeed('CREATE TEMPORARY TABLE own (a INT)');
    expect(scratch.run('SELECT * FROM own', 'other')).toMatchObject([{ error: 1146 }]);
  });
});
