import { expect, it } from 'vitest';
import { openScratch, type TestScratch } from '../../support/scratch';
import { poolOf } from './buffered-workload';

const status = (scratch: TestScratch, name: string) =>
  Number(scratch.rows(`SHOW STATUS LIKE 'Innodb_buffer_pool_${name}'`)[0][1]);

it('resizes at once, by whole chunks in each instance, and not below 24 pages', () => {
  const scratch = openScratch();
  scratch.succeed(poolOf(1));
  expect(['pages_total', 'pages_data', 'pages_free'].map((name) => status(scratch, name))).toEqual([24, 24, 0]);
  scratch.succeed('SET GLOBAL innodb_buffer_pool_instances = 2');
  scratch.succeed(`SET GLOBAL innodb_buffer_pool_chunk_size = ${8 * 16384}`);
  scratch.succeed(poolOf(33));
  expect(scratch.rows('SELECT @@innodb_buffer_pool_size')).toEqual([[String(48 * 16384)]]);
  scratch.succeed('SET GLOBAL innodb_buffer_pool_size = DEFAULT');
  expect(status(scratch, 'pages_total')).toBe(8192);
  expect(scratch.run('SET innodb_old_blocks_pct = 50')).toMatchObject([{ error: 1229 }]);
  expect(scratch.run("SET GLOBAL innodb_change_buffering = 'some'")).toMatchObject([{ error: 1231 }]);
});

it('reads ahead at each threshold, and not before', () => {
  const scratch = openScratch();
  const rows = Array.from({ length: 400 }, (_, id) => `(${id}, REPEAT('x', 7000))`);
  scratch.succeed('CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(7000))');
  scratch.succeed(`INSERT INTO t VALUES ${rows}`);
  const [tree] = scratch.instance.tables.open({ name: 't' }).trees;
  const idOnPage = new Map<number, number>();
  for (let cursor = tree.search([], 'below'), id = 0; cursor.next(); id++) idOnPage.set(cursor.pageNo, id);
  scratch.succeed('SELECT id FROM t WHERE id > 398');

  /** Empties the pool, then reads the last pages of the second extent in order. */
  function readAheadAfter(pages: number, counter: string): number {
    for (const instances of [2, 1]) scratch.succeed(`SET GLOBAL innodb_buffer_pool_instances = ${instances}`);
    const before = status(scratch, counter);
    for (let page = 128 - pages; page < 128; page++)
      scratch.succeed(`SELECT id FROM t WHERE id = ${idOnPage.get(page)}`);
    return status(scratch, counter) - before;
  }

  expect([55, 56].map((pages) => readAheadAfter(pages, 'read_ahead'))).toEqual([0, 64]);
  scratch.succeed('SET GLOBAL innodb_read_ahead_threshold = 20');
  expect([19, 20].map((pages) => readAheadAfter(pages, 'read_ahead'))).toEqual([0, 64]);
  scratch.succeed('SET GLOBAL innodb_read_ahead_threshold = 0');
  expect([readAheadAfter(64, 'read_ahead'), readAheadAfter(14, 'read_ahead_rnd')]).toEqual([0, 0]);
  scratch.succeed('SET GLOBAL innodb_random_read_ahead = ON');
  // The miss that finds 13 of its neighbours in use brings in the rest.
  expect([13, 14].map((pages) => readAheadAfter(pages, 'read_ahead_rnd'))).toEqual([0, 64 - 14]);
});
