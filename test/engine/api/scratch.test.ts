import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { Engine, finish, type Method, type Params } from '../../../engine/api';
import { readRows } from '../../support/engine';
import { expectSound } from '../../support/scratch';
import { tempDir } from '../../support/temp';

let engine: Engine;
let file: { path: string };
let table: { path: string };

const call = <M extends Method>(method: M, params: Params<M>) => finish(engine.run(method, params));
const execute = (connection: string, sql: string) => call('scratchExecute', { file, connection, sql });

beforeEach(() => {
  engine = new Engine();
  file = { path: tempDir() };
  table = { path: join(file.path, 'test', 't.ibd') };
  call('scratchOpen', { file });
  execute('a', 'CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(20))');
  execute('a', "INSERT INTO t VALUES (1, 'before')");
});

afterEach(() => {
  engine.dispose();
  expectSound(file.path);
});

it('shows the buffer pool and the log buffer through the requests on files', () => {
  const history = (view?: Params<'versions'>['view']) => call('versions', { file: table, row: { key: ['1'] }, view });
  expect(history().versions).toHaveLength(1);
  execute('b', 'START TRANSACTION WITH CONSISTENT SNAPSHOT');
  execute('a', 'BEGIN');
  const [{ writes }] = execute('a', "UPDATE t SET name = 'latest'");

  expect(readFileSync(table.path).includes('latest')).toBe(false);
  expect(readRows(table).rows).toEqual([['1', 'latest']]);
  expect(history().versions).toHaveLength(2);
  const { lsn, flushedLsn, connections } = call('scratchState', { file });
  expect(readRows(table, { view: connections[1].transaction?.view }).rows).toEqual([['1', 'before']]);

  expect(Number(flushedLsn)).toBeLessThan(Number(lsn));
  expect(writes).toMatchObject({ lsnRanges: [{ to: lsn }], undo: [{ type: 'TRX_UNDO_UPD_EXIST_REC' }] });
  expect(writes?.pages).toContainEqual({ ...table, page: 3, type: 'INDEX' });
  const ends: string[] = [];
  call('redoRecords', { file, each: ({ end }) => ends.push(end) });
  expect(ends.at(-1)).toBe(lsn);
  expectSound(file.path);
});

it('reports a wait, who causes it, and its end with the statement that frees it', () => {
  execute('a', 'BEGIN');
  execute('a', 'SELECT * FROM t FOR UPDATE');
  expect(execute('b', "INSERT INTO t VALUES (2, 'x')")).toEqual([{ n: 5, connection: 'b', waiting: true }]);
  const [a, b] = call('scratchState', { file }).connections;
  expect(a.transaction).toMatchObject({
    tableLocks: [{ table: 't', mode: 'IX' }],
    recordLocks: [
      { key: 'id = 1', mode: 'X', shape: 'next-key', page: 3 },
      { key: 'supremum', offset: 112 },
    ],
  });
  expect(b.waiting).toMatchObject({ n: 5, for: 'record', blockedBy: ['a'] });
  expect(b.transaction?.recordLocks).toMatchObject([{ shape: 'insert-intention', waiting: true }]);
  expect(execute('a', 'COMMIT')).toMatchObject([{ n: 6 }, { n: 5, affected: 1, writes: { undoCount: 1 } }]);
});

it('takes a cancelled statement back', () => {
  const rows = Array.from({ length: 1200 }, (_, nth) => `(${nth + 2}, '')`);
  const job = engine.run('scratchExecute', { file, connection: 'a', sql: `INSERT INTO t VALUES ${rows}` });
  expect(job.next().done).toBe(false);
  expect(() => execute('b', 'SELECT 1')).toThrow(/still running/);
  job.return([]);
  expect(execute('a', 'SELECT COUNT(*) FROM t')).toMatchObject([{ rows: [['1']] }]);
});

it('purges only what no view needs, and recovers from a crash', () => {
  execute('b', 'START TRANSACTION WITH CONSISTENT SNAPSHOT');
  execute('a', "UPDATE t SET name = 'kept'");
  expect(call('scratchPurge', { file })).toMatchObject({ transactions: 0, remaining: 1 });
  execute('b', 'COMMIT');
  expect(call('scratchPurge', { file })).toMatchObject({ transactions: 1, remaining: 0 });
  execute('a', 'BEGIN');
  execute('a', 'DELETE FROM t');
  call('scratchCheckpoint', { file });
  call('scratchCrash', { file });
  expect(readRows(table).rows).toEqual([]);
  expect(() => execute('a', 'SELECT 1')).toThrow(/not open/);
  expect(call('scratchOpen', { file }).recovery).toMatchObject({ rolledBack: [{ changes: 1 }] });
  expect(readRows(table).rows).toEqual([['1', 'kept']]);
});

it('splits a script into parts with their ranges and connections', () => {
  const script = "SELECT ';';\n-- @connection b\n  DO 1;\n-- @purge";
  const parts = call('scriptParts', { file, script });
  expect(
    parts.map(({ kind, connection, line, column, start, end }) => [
      kind,
      connection,
      line,
      column,
      script.slice(start, end),
    ]),
  ).toEqual([
    ['statement', 'default', 1, 1, "SELECT ';'"],
    ['connection', 'b', 2, 1, '-- @connection b'],
    ['statement', 'b', 3, 3, 'DO 1'],
    ['purge', 'b', 4, 1, '-- @purge'],
  ]);
});
