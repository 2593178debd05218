import { readdirSync, rmSync, statSync, truncateSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openLog } from '../../../engine/redo/open';
import { changeFile, copyOfDirectory, differingPages, redoInto } from '../../support/crashes';
import { call } from '../../support/engine';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';

const TABLES = {
  redundant: 'ROW_FORMAT=REDUNDANT',
  compact: 'ROW_FORMAT=COMPACT',
  dynamic: 'ROW_FORMAT=DYNAMIC',
  zip4: 'ROW_FORMAT=COMPRESSED KEY_BLOCK_SIZE=4',
  zip2: 'ROW_FORMAT=COMPRESSED KEY_BLOCK_SIZE=2',
};

const definition = (name: string, options: string) => `
  CREATE TABLE ${name} (id INT PRIMARY KEY, n INT, name VARCHAR(300), body BLOB, place POINT NOT NULL,
    twice BIGINT AS (n * 2), KEY (n), KEY (name(60)), KEY (twice), SPATIAL KEY (place)) ${options}`;

function statement(random: Random, table: string): string {
  const text = (length: number) => `'${random.bytes(length >> 1).toString('hex')}'`;
  const number = () => (random.chance(0.1) ? 'NULL' : random.int(0, 500));
  const name = () => (random.chance(0.1) ? 'NULL' : text(random.int(0, 200)));
  const body = () => (random.chance(0.04) ? `REPEAT(${text(3000)}, ${random.int(3, 8)})` : text(random.int(0, 60)));
  const place = () => `POINT(${random.int(0, 999)}, ${random.int(0, 999)})`;
  const low = random.int(0, 3000);
  const range = `id BETWEEN ${low} AND ${low + random.int(0, 60)}`;
  if (random.chance(0.15)) return `DELETE FROM ${table} WHERE id BETWEEN ${low} AND ${low + random.int(0, 250)}`;
  if (random.chance(0.4)) {
    const change = random.pick([`n = ${number()}`, `name = ${name()}`, `body = ${body()}`, `place = ${place()}`]);
    return `UPDATE ${table} SET ${change} WHERE ${range}`;
  }
  const step = random.pick([1, -1, 37]);
  const row = (i: number) => `(${low + i * step}, ${number()}, ${name()}, ${body()}, ${place()})`;
  return `INSERT IGNORE INTO ${table} (id, n, name, body, place) VALUES ${Array.from({ length: 40 }, (_, i) => row(i)).join()}`;
}

async function work(server: Server, random: Random, statements: number) {
  for (let left = statements; left > 0; left--) {
    const sql = statement(random, random.pick(Object.keys(TABLES)));
    await server.query(random.chance(0.15) ? `BEGIN; ${sql}; ROLLBACK` : sql);
  }
}

/** Buffered changes would be merged by the judge as it reads pages, and a flush would leave redo nothing to do. */
const QUIET = ['--innodb-change-buffering=none', '--innodb-adaptive-flushing=0', '--innodb-flush-log-at-trx-commit=2'];

async function serverRedo(crashed: string, args: string[]): Promise<string> {
  const datadir = copyOfDirectory(crashed);
  await (await startServer('mysql', { datadir, args: [...args, '--innodb-force-recovery=3'] })).stop();
  return datadir;
}

const tableFiles = (directory: string) => readdirSync(join(directory, 'test')).filter((name) => name.endsWith('.ibd'));

function expectSameTables(ours: string, theirs: string) {
  expect(tableFiles(ours)).toEqual(tableFiles(theirs));
  for (const file of tableFiles(theirs)) {
    const differing = differingPages(join(ours, 'test', file), join(theirs, 'test', file));
    expect({ file, differing }).toEqual({ file, differing: [] });
  }
}

const firstSeed = Number(process.env.INNODB_SEED ?? 1);

describeWith(['mysql'], 'redo, on MySQL 5.7 killed during a workload', () => {
  it.each([
    { title: 'with the defaults', more: [] },
    { title: 'with no images of compressed pages in the log', more: ['--innodb-log-compressed-pages=0'] },
    {
      title: 'with 4 KiB pages, undo tablespaces, two system files and a ring that has wrapped',
      more: [
        '--innodb-page-size=4k',
        '--innodb-undo-tablespaces=2',
        '--innodb-data-file-path=ibdata1:3M;ibdata2:9M:autoextend',
        '--innodb-log-file-size=1M',
        '--innodb-log-files-in-group=3',
      ],
    },
  ])('gives the pages that the server does $title', { timeout: 120_000 }, async ({ more }) => {
    const args = [...QUIET, ...more];
    const random = new Random(firstSeed + more.length);
    const server = await startServer('mysql', { args });
    for (const [name, options] of Object.entries(TABLES)) await server.query(definition(name, options));
    await work(server, random, 150);
    // These write their pages without redo, and the second swaps files.
    await server.query('ALTER TABLE compact ADD KEY (n, name(9)); ALTER TABLE zip2 ADD KEY (name(9), n)');
    await server.query(
      'CREATE TABLE rebuilt AS SELECT id, name FROM dynamic; ALTER TABLE rebuilt ADD PRIMARY KEY (id)',
    );
    await work(server, random, 60);
    await server.query('BEGIN');
    for (const table of Object.keys(TABLES)) await server.query(statement(random, table));
    const killed = work(await server.connect().then((other) => ({ ...server, ...other })), random, 50).catch(() => {});
    await server.query('DO SLEEP(0.05)');
    await server.kill();
    await killed;

    const report = redoInto(server.datadir, { batchRecords: 20_000 });
    expect(report.findings).toEqual([]);
    expect(report.redo.applied).toBeGreaterThan(500);
    const judged = await serverRedo(server.datadir, args);
    expectSameTables(report.out, judged);
    for (const undo of report.files.filter((file) => file.startsWith('undo'))) {
      expect(differingPages(join(report.out, undo), join(judged, undo))).toEqual([]);
    }
    expect(call('redoTotals', { file: { path: server.datadir }, all: true }).findings).toEqual([]);
  });

  it('follows tables that are created, renamed, truncated and dropped, and leaves a directory that boots', async () => {
    const random = new Random(firstSeed);
    const server = await startServer('mysql', { args: QUIET });
    const fill = (table: string) => server.query(Array.from({ length: 8 }, () => statement(random, table)).join(';'));
    for (const name of ['emptied', 'dropped', 'moved', 'torn']) {
      await server.query(definition(name, ''));
      await fill(name);
    }
    await server.query('TRUNCATE emptied');
    await server.flush();
    for (const name of ['emptied', 'dropped', 'moved', 'torn']) await fill(name);
    await server.query(`DROP TABLE dropped; RENAME TABLE moved TO arrived; ${definition('born', '')}`);
    for (const name of ['born', 'arrived']) await fill(name);
    await server.query('SET GLOBAL innodb_flush_log_at_trx_commit = 1; DELETE FROM torn LIMIT 1');
    const names = ['emptied', 'arrived', 'torn', 'born'];
    const rowsOf = (on: Server) => Promise.all(names.map((name) => on.rows(`SELECT * FROM ${name} ORDER BY id`)));
    const committed = await rowsOf(server);
    await server.kill();
    const judged = await serverRedo(server.datadir, QUIET);

    // What a power cut could have left: a rename and a file's contents that did not reach the disk.
    const file = (name: string) => join(server.datadir, 'test', `${name}.ibd`);
    renameSync(file('arrived'), file('moved'));
    truncateSync(file('born'));
    const report = redoInto(server.datadir);
    expect(report.findings).toEqual([]);
    expect(report.redo.files).toMatchObject([{ action: 'renamed', from: 'test/moved.ibd', file: 'test/arrived.ibd' }]);
    expect(report.redo.skipped).toMatchObject([{ name: './test/dropped.ibd', reason: 'dropped' }]);
    expectSameTables(report.out, judged);
    rmSync(file('born'));
    expectSameTables(redoInto(server.datadir).out, judged);

    const booted = await startServer('mysql', { datadir: report.out });
    expect(await rowsOf(booted)).toEqual(committed);
    await booted.stop();
  });

  it('restores a torn page from the doublewrite buffer in ibdata1', async () => {
    const server = await startServer('mysql');
    await server.query('CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1), (2)');
    await server.flush();
    await server.query('INSERT INTO t VALUES (3)');
    await server.kill();
    const judged = await serverRedo(server.datadir, []);
    const path = join(server.datadir, 'test', 't.ibd');
    changeFile(path, (bytes) => bytes.fill(0xab, 3.5 * 16384, 4 * 16384));
    const report = redoInto(server.datadir);
    expect(report).toMatchObject({ findings: [], redo: { restored: [{ file: 'test/t.ibd', page: 3 }] } });
    expectSameTables(report.out, judged);
  });

  it('refuses a ring that lacks the file which the log went on in', async () => {
    const server = await startServer('mysql', { args: ['--innodb-log-file-size=4M', ...QUIET] });
    await server.query('CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, body LONGBLOB)');
    while (Number(/sequence number (\d+)/.exec((await server.rows('SHOW ENGINE INNODB STATUS'))[0][2]!)![1]) < 4.3e6) {
      await server.query(`INSERT INTO t (body) VALUES (REPEAT('x', 200000))`);
    }
    await server.kill();
    const log = openLog(server.datadir);
    log.close();
    expect(log.end).toBeGreaterThan(statSync(join(server.datadir, 'ib_logfile0')).size);
    rmSync(join(server.datadir, 'ib_logfile1'));
    expect(() => redoInto(server.datadir)).toThrow(/a log file is missing/);
  });
});
