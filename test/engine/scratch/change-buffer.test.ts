import { rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Random } from '../../support/random';
import { expectSound, openScratch, TestScratch } from '../../support/scratch';
import { tempDir } from '../../support/temp';
import { changes, definitionOf, insertion, metric, poolOf, READS } from './buffered-workload';
import { PowerCutFiles } from './power-cut';

const SEED = Number(process.env.INNODB_SEED ?? 1);
const ROWS = 1500;

function load(scratch: TestScratch, mode = 'all', pages = 32): TestScratch {
  const setUp = [definitionOf(), insertion(new Random(SEED), 1, ROWS), poolOf(pages)];
  for (const sql of [...setUp, `SET GLOBAL innodb_change_buffering = '${mode}'`]) scratch.succeed(sql);
  return scratch;
}

function change(scratch: TestScratch, rounds: number): void {
  const random = new Random(SEED + 1);
  for (let round = 0; round < rounds; round++) {
    scratch.succeed('BEGIN');
    for (const sql of changes(random, ROWS, round)) scratch.succeed(sql);
    scratch.succeed(round % 3 === 1 ? 'ROLLBACK' : 'COMMIT');
    scratch.purgeAll();
  }
}

const waitingPages = ({ database }: TestScratch) => [...database.buffering.changeBuffer.targets()].length;

it.each([
  ['none', []],
  ['inserts', ['insert']],
  ['deletes', ['delete_mark']],
  ['changes', ['insert', 'delete_mark']],
  ['purges', ['delete_mark', 'delete']],
])('buffers only what the mode %s names', (mode, expected) => {
  const scratch = load(openScratch(), mode);
  change(scratch, 1);
  for (const sql of READS) scratch.rows(sql);
  const merged = ['insert', 'delete_mark', 'delete'].filter((name) => metric(scratch, `ibuf_merges_${name}`) > 0);
  expect(merged).toEqual(expected);
  expect(waitingPages(scratch)).toBe(0);
});

it('gives the rows that it would without buffering, to an old read view too', () => {
  const [plain, buffered] = [load(openScratch(), 'none', 1000), load(openScratch())];
  buffered.succeed('SET GLOBAL innodb_random_read_ahead = ON');
  const before = plain.rows(READS[0]);
  buffered.succeed('START TRANSACTION WITH CONSISTENT SNAPSHOT', 'old');
  for (const scratch of [plain, buffered]) change(scratch, 6);
  for (const sql of READS) expect(buffered.rows(sql, 'old')).toEqual(before);
  buffered.succeed('COMMIT', 'old');
  buffered.purgeAll();
  const after = plain.rows(READS[0]);
  for (const sql of READS) expect(buffered.rows(sql)).toEqual(after);
  expect(metric(buffered, 'ibuf_merges')).toBeGreaterThan(0);
});

it('makes a locking read wait for an insert that is only buffered', () => {
  const scratch = load(openScratch());
  scratch.succeed('SELECT COUNT(k) FROM t IGNORE INDEX (k, name, mixed)');
  scratch.succeed('SET GLOBAL innodb_buffer_pool_instances = 2');
  scratch.succeed('BEGIN');
  scratch.succeed('INSERT INTO t (id, k) VALUES (-1, 77)');
  expect(waitingPages(scratch)).toBeGreaterThan(0);
  expect(scratch.run('SELECT id FROM t WHERE k = 77 LOCK IN SHARE MODE', 'b')).toMatchObject([{ waiting: true }]);
  expect(scratch.run('COMMIT').at(-1)).toMatchObject({ connection: 'b', rows: [['-1']] });
});

it('grows a tree of three levels, and uses its pages again', () => {
  const scratch = openScratch();
  const rows = Array.from({ length: 900 }, (_, id) => `(${id}, CONCAT(${(id * 7919) % 1000}, REPEAT('x', 2900)))`);
  scratch.succeed('CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(3000), KEY (v))');
  scratch.succeed(`INSERT INTO t VALUES ${rows}`);
  scratch.succeed('SET GLOBAL innodb_change_buffering = ALL');
  const { pool, system } = scratch.database;
  for (const instances of [2, 1]) {
    scratch.rows('SELECT COUNT(*) FROM t WHERE id > 0');
    scratch.succeed(`SET GLOBAL innodb_buffer_pool_instances = ${instances}`);
    scratch.succeed('BEGIN');
    scratch.succeed('DELETE FROM t WHERE id < 85');
    expect(pool.fetch(system, 4).bytes.readUInt16BE(64)).toBeGreaterThanOrEqual(2);
    scratch.succeed('ROLLBACK');
    expect([waitingPages(scratch), metric(scratch, 'ibuf_size')]).toEqual([0, 1]);
  }
  expect(scratch.rows("SELECT COUNT(*) FROM t FORCE INDEX (v) WHERE v > ''")).toEqual([['900']]);
});

it.each(['DROP TABLE t', 'TRUNCATE t', 'ALTER TABLE t DROP KEY k, DROP KEY name, DROP KEY mixed'])(
  'discards what waits at %s',
  (sql) => {
    const scratch = load(openScratch());
    scratch.succeed(insertion(new Random(SEED + 2), ROWS + 1, 50));
    expect(waitingPages(scratch)).toBeGreaterThan(0);
    scratch.succeed(sql);
    expect(waitingPages(scratch)).toBe(0);
    expect(metric(scratch, 'ibuf_merges_discard_insert')).toBeGreaterThan(0);
  },
);

it('keeps what waits for the other indexes when one is dropped and its pages are used again', () => {
  const scratch = load(openScratch());
  scratch.succeed(insertion(new Random(SEED + 2), ROWS + 1, 50));
  scratch.succeed('ALTER TABLE t DROP KEY name');
  expect(waitingPages(scratch)).toBeGreaterThan(0);
  scratch.succeed('ALTER TABLE t ADD KEY (name(150))');
  const [expected, ...others] = READS.map((sql) => scratch.rows(sql));
  for (const rows of others) expect(rows).toEqual(expected);
});

it('keeps what was committed, in every index, wherever the power fails with a tiny pool', () => {
  const random = new Random(SEED + 3);
  const transactions = [0, 1].map((round) => changes(random, ROWS, round));
  const plain = load(openScratch(), 'none', 1000);
  const states = [[], ...transactions].map((statements) => {
    for (const sql of statements) plain.succeed(sql);
    return JSON.stringify(plain.rows(READS[0]));
  });

  const files = new PowerCutFiles();
  const scratch = load(openScratch(undefined, { files, logFileSize: 2 ** 20 }), 'all', 24);
  let [committed, steps, cutsWithChanges] = [0, 0, 0];
  files.afterStep = () => {
    if (steps++ % (process.env.INNODB_SEED ? 3 : 97) > 0) return;
    const copy = tempDir('cut');
    files.cut(scratch.path, copy, random);
    const recovered = new TestScratch(copy, { poolPages: 24 });
    if (waitingPages(recovered) > 0) cutsWithChanges++;
    const found = READS.map((sql) => states.indexOf(JSON.stringify(recovered.rows(sql))));
    expect([committed, committed + 1]).toContain(found[0]);
    expect(new Set(found).size).toBe(1);
    recovered.shutDown();
    expectSound(copy);
    rmSync(copy, { recursive: true });
  };
  for (const statements of transactions) {
    for (const sql of ['BEGIN', ...statements, 'COMMIT']) scratch.succeed(sql);
    committed++;
    scratch.purgeAll();
  }
  files.afterStep = () => {};
  expect(cutsWithChanges).toBeGreaterThan(2);
});
