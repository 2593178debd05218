import { cpSync } from 'node:fs';
import { expect, it } from 'vitest';
import { call } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { expectSound, openScratch } from '../../support/scratch';
import { startServer } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { waitFor } from '../../support/waiting';

const DOUBLING = 'INSERT INTO t (k, body) SELECT k + id, LEFT(body, 50) FROM t;\n';

const COMMITTED = `
CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, k INT, body TEXT, KEY (k));
CREATE TABLE heap (a INT, b CHAR(4)) ROW_FORMAT=REDUNDANT;
INSERT INTO t (k, body) VALUES (1, REPEAT('a', 40000)), (2, 'b'), (3, NULL);
${DOUBLING.repeat(9)}
INSERT INTO heap VALUES (1, 'x'), (2, 'y');
DELETE FROM t WHERE id % 5 = 0;
-- @purge
-- @checkpoint
UPDATE t SET k = k + 1, body = CONCAT(body, '!') WHERE id % 3 = 1;
`;

const LEFT_OPEN = `
-- @connection open
BEGIN;
UPDATE t SET k = -k, body = REPEAT('u', 9000) WHERE id < 40;
DELETE FROM t WHERE id > 900;
INSERT INTO t (k) SELECT k FROM t;
-- @connection default
`;

/** Its commit takes the open transaction's redo to disk. */
const LAST = "INSERT INTO heap VALUES (3, 'z');\n";

const QUERIES = ['SELECT * FROM t', 'SELECT k, id FROM t FORCE INDEX (k) ORDER BY k, id', 'SELECT * FROM heap'];

describeWith(['mysql'], 'MySQL 5.7 boots on a scratch database', () => {
  it.each([
    ['after a clean shutdown', ''],
    ['after a crash with a transaction open', '-- @crash\n'],
  ])('%s', async (_, ending) => {
    const [ours, datadir] = [tempDir(), tempDir()];
    const script = Buffer.from(COMMITTED + LEFT_OPEN + LAST + ending);
    const summary = call('scratchScript', { file: { path: ours }, script, each: () => {} });
    expect(summary).toMatchObject({ failed: 0, crashed: ending !== '' });
    cpSync(ours, datadir, { recursive: true });

    const server = await startServer('mysql', { datadir });
    try {
      expect(/Starting crash recovery/.test(server.errorLog())).toBe(summary.crashed);
      if (summary.crashed)
        await waitFor('the rollback', () => /Rollback of non-prepared transactions completed/.test(server.errorLog()));
      await server.waitForPurge();
      for (const table of ['t', 'heap'])
        expect((await server.rows(`CHECK TABLE ${table}`)).map((row) => row[3])).toEqual(['OK']);

      const reference = await server.connect();
      await reference.query(`CREATE DATABASE expected; USE expected; ${COMMITTED}${LAST}`);
      const reopened = openScratch(ours);
      expect(reopened.instance.rolledBack).toHaveLength(summary.crashed ? 1 : 0);
      for (const sql of QUERIES) {
        const expected = await reference.rows(sql);
        expect(await server.rows(sql)).toEqual(expected);
        expect(reopened.rows(sql)).toEqual(expected);
      }
      expect(server.errorLog()).not.toMatch(/\[ERROR\] InnoDB/);
      await reference.query('DROP DATABASE expected');
    } finally {
      await server.stop();
    }
    expectSound(datadir);
  });
});
