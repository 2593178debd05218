import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readRows } from '../../../support/engine';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { startServer, type Server } from '../../../support/servers';
import { tempDir } from '../../../support/temp';
import { waitFor } from '../../../support/waiting';
import { COLUMNS, createTable, Workload } from '../../undo/workload';
import { faultsIn, recovered } from './recovered';

/** A soak runs more: INNODB_SEEDS=20. */
const SEEDS = Number(process.env.INNODB_SEEDS ?? 1);
const FORMATS = {
  t_redundant: 'REDUNDANT',
  t_compact: 'COMPACT',
  t_dynamic: 'DYNAMIC',
  t_compressed: 'COMPRESSED KEY_BLOCK_SIZE=4',
};

/** A commit makes the log durable, with the open transactions' changes in it. */
async function crash(server: Server): Promise<string> {
  await server.query(
    'SET GLOBAL innodb_flush_log_at_trx_commit = 1; CREATE TABLE last (a INT); INSERT INTO last VALUES (1)',
  );
  await server.kill();
  return server.datadir;
}

/** Starts a server on a copy of the directory, and waits until it has rolled back. */
async function onServer<T>(directory: string, use: (server: Server) => Promise<T>, args: string[] = []): Promise<T> {
  const datadir = tempDir('restart');
  cpSync(directory, datadir, { recursive: true });
  const server = await startServer('mysql', { datadir, args });
  try {
    const isDone = () =>
      !/to undo/.test(server.errorLog()) || /Rollback of non-prepared transactions completed/.test(server.errorLog());
    await waitFor('the rollback', () => isDone() || undefined);
    return await use(server);
  } finally {
    await server.kill();
  }
}

const rowsOf = (out: string, table: string) => readRows({ path: join(out, 'test', `${table}.ibd`) }).rows;

async function expectSound(server: Server, tables: string[]) {
  for (const table of tables) expect((await server.rows(`CHECK TABLE ${table}`)).map((row) => row[3])).toEqual(['OK']);
}

describeWith(['mysql'], 'MySQL 5.7 killed with transactions open', () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`seed ${seed}: every row format comes back as the server's own recovery has it`, async () => {
      const random = new Random(seed);
      const args = seed % 2 ? [] : ['--innodb-undo-tablespaces=2'];
      const server = await startServer('mysql', { args: [...args, '--innodb-flush-log-at-trx-commit=0'] });
      const tables = Object.keys(FORMATS);
      for (const [table, format] of Object.entries(FORMATS))
        await server.query(createTable(table, `ROW_FORMAT=${format}`));
      for (const table of tables) {
        const workload = new Workload(server, table, random, [1, 25]);
        for (let nth = 0; nth < 6; nth++) await workload.commit(15);
      }
      if (random.chance(0.5)) await server.flush();
      const busy: (() => Promise<unknown>)[] = [];
      for (const table of tables) {
        const connection = await server.connect();
        const workload = new Workload(connection, table, random, [1, 25]);
        await workload.begin(100);
        await connection.query(
          `SAVEPOINT s; DELETE FROM ${table} WHERE id < 10; ROLLBACK TO s; UPDATE ${table} SET n = n + 1, label = UPPER(label)`,
        );
        const rewrite = `UPDATE ${table} SET body = REPEAT(MD5(RAND(${seed})), 900 + id), n = n + 1, id = id + 100;`;
        busy.push(() => connection.query(rewrite.repeat(200)));
      }
      // The kill falls in the middle of these statements.
      for (const start of busy) start().catch(() => {});
      const crashed = await crash(server);

      const report = recovered(crashed);
      expect([report.findings, faultsIn(report)]).toEqual([[], []]);
      expect(report.rollback!.rolledBack.flatMap((each) => each.tables).sort()).toEqual(
        tables.map((table) => `test.${table}`).sort(),
      );
      const select = (table: string) => `SELECT ${COLUMNS} FROM ${table} ORDER BY region, id`;
      const expectOurRows = async (judge: Server) => {
        for (const table of tables) expect(rowsOf(report.out, table)).toEqual(await judge.rows(select(table)));
      };
      await onServer(crashed, expectOurRows, args);
      await onServer(
        report.out,
        async (judge) => {
          expect(judge.errorLog()).not.toMatch(/to undo/);
          await expectOurRows(judge);
          await new Workload(judge, tables[0], random, [1, 25]).commit(20);
          await judge.waitForPurge();
          await expectSound(judge, tables);
        },
        args,
      );
    }, 120_000);
  }

  it('merges a change buffer of many pages, then rolls back through splits and merges', async () => {
    const args = [
      '--innodb-page-size=4k',
      '--innodb-buffer-pool-size=5M',
      '--innodb-change-buffer-max-size=50',
      '--innodb-io-capacity=100',
    ];
    const server = await startServer('mysql', {
      args: [...args, '--innodb-flush-log-at-trx-commit=0', '--innodb-log-file-size=48M'],
    });
    await server.query(`CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(200), b VARCHAR(200), KEY (a), KEY (b));
      CREATE TABLE digits (d INT); INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)`);
    const insert = (from: number, count: number) =>
      `INSERT INTO t SELECT id, REPEAT(MD5(id), 5), REPEAT(SHA1(id), 4) FROM (SELECT ${from} + a.d + 10 * b.d + 100 * c.d + 1000 * e.d AS id
         FROM digits a, digits b, digits c, digits e) ids WHERE id < ${from + count} ORDER BY id`;
    await server.query(
      `${insert(0, 10000)}; ${insert(10000, 6000)}; DELETE FROM t WHERE id % 9 = 0; UPDATE t SET a = UPPER(a) WHERE id % 10 = 1`,
    );
    const connection = await server.connect();
    await connection.query(
      `BEGIN; ${insert(20000, 1500)}; DELETE FROM t WHERE id < 1000; UPDATE t SET b = a WHERE id BETWEEN 3000 AND 3500`,
    );
    const crashed = await crash(server);

    const report = recovered(crashed);
    expect([report.findings, faultsIn(report)]).toEqual([[], []]);
    expect(report.rollback!.merged.changes).toBeGreaterThan(100);
    await onServer(
      crashed,
      async (judge) =>
        expect(rowsOf(report.out, 't')).toEqual(await judge.rows('SELECT * FROM t FORCE INDEX (PRIMARY) ORDER BY id')),
      args.slice(0, 1),
    );
    await onServer(
      report.out,
      async (judge) => {
        const [[, , status]] = await judge.rows('SHOW ENGINE INNODB STATUS');
        expect(status).toMatch(/Ibuf: size 1,/);
        await judge.query(insert(30000, 1000));
        await expectSound(judge, ['t']);
      },
      args,
    );
  }, 180_000);

  it('names what it cannot do, and does the rest', async () => {
    const first = await startServer('mysql');
    await first.query(`CREATE TABLE places (id INT PRIMARY KEY, at POINT NOT NULL, SPATIAL KEY spot (at));
      CREATE TABLE agreed (id INT PRIMARY KEY); CREATE TABLE lost (id INT PRIMARY KEY); CREATE TABLE keyless (a INT, KEY (a));
      INSERT INTO keyless VALUES (1), (2)`);
    // After a checkpoint the log cannot create the lost file again.
    await first.stop();
    const server = await startServer('mysql', { datadir: first.datadir });
    await (
      await server.connect()
    ).query(`XA START 'order 7'; INSERT INTO agreed VALUES (1); XA END 'order 7'; XA PREPARE 'order 7'`);
    await (
      await server.connect()
    ).query(`BEGIN; INSERT INTO places VALUES (1, POINT(1, 2)); INSERT INTO lost VALUES (1), (2);
      UPDATE keyless SET a = a + 5; INSERT INTO keyless VALUES (3)`);
    const crashed = await crash(server);
    rmSync(join(crashed, 'test', 'lost.ibd'));

    const { out, findings, rollback } = recovered(crashed);
    expect(findings.map(({ code }) => code).sort()).toEqual(['index-stale', 'prepared-transaction']);
    expect(rollback).toMatchObject({
      prepared: [{ xid: `'order 7','',1` }],
      skipped: [{ records: 2 }],
      rolledBack: [{ changes: 4 }],
    });
    expect(['agreed', 'places', 'keyless'].map((table) => rowsOf(out, table))).toEqual([[['1']], [], [['1'], ['2']]]);
  }, 60_000);
});
