import { join } from 'node:path';
import { expect, it } from 'vitest';
import { call } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { startServer } from '../../support/servers';
import { overlayFaults, undoLines } from './helpers';

describeWith(['mariadb'], "MariaDB's own kinds of undo", () => {
  it('follows a row across instant ALTERs, and explains the records of DDL, bulk inserts and XA', async () => {
    const server = await startServer('mariadb');
    await server.query(
      'CREATE TABLE t (id INT PRIMARY KEY, gone INT, kept VARCHAR(9)); CREATE TABLE bulk (id INT PRIMARY KEY)',
    );
    await (await server.connect()).query('START TRANSACTION WITH CONSISTENT SNAPSHOT');
    await server.query(`INSERT INTO t VALUES (1, 10, 'a'); UPDATE t SET gone = 11, kept = 'bb';
      ALTER TABLE t ADD added INT DEFAULT 7, ALGORITHM=INSTANT; UPDATE t SET added = 8;
      ALTER TABLE t DROP gone, MODIFY added INT DEFAULT 7 FIRST, ALGORITHM=INSTANT; UPDATE t SET kept = 'ccc';
      ALTER TABLE t ADD last INT, ALGORITHM=INSTANT;
      SET unique_checks = 0, foreign_key_checks = 0; INSERT INTO bulk VALUES (1), (2); RENAME TABLE bulk TO renamed;
      XA START 'x'; INSERT INTO renamed VALUES (3); XA END 'x'; XA PREPARE 'x'`);
    await server.flush();
    await server.kill();

    const { versions, end } = call('versions', {
      file: { path: join(server.datadir, 'test', 't.ibd') },
      row: { key: ['1'] },
    });
    expect(versions.map(({ cells }) => cells.map(({ text }) => text))).toEqual([
      ['8', '1', 'ccc', null],
      ['8', '1', 'bb', null],
      ['7', '1', 'bb', null],
      ['7', '1', 'a', null],
    ]);
    expect(versions.map(({ cells }) => cells.findIndex(({ changed }) => changed))).toEqual([2, 0, 2, -1]);
    expect(end.reason).toBe('insert');
    expect(overlayFaults(join(server.datadir, 'ibdata1'))).toEqual([]);
    const { lines, findings } = undoLines(server.datadir);
    expect(findings).toEqual([]);
    const types = ['RENAME_TABLE', 'INSERT_METADATA', 'EMPTY'].map((type) => `TRX_UNDO_${type}`);
    expect(lines.map(({ type }) => type)).toEqual(expect.arrayContaining(types));
    expect(lines.filter(({ state }) => state === 'prepared').map(({ key }) => key)).toEqual([{ id: '3' }]);
  }, 60_000);
});
