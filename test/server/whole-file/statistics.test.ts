import { join } from 'node:path';
import { expect, it } from 'vitest';
import { call } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { startServer } from '../../support/servers';
import { copyOfTable, createLedger } from './ledger';

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `statistics on ${vendor}`, () => {
    it("equal the server's innodb_index_stats", async () => {
      const server = await startServer(vendor, { initialize: true });
      // With so many sample pages the server counts every key.
      await createLedger(server, 't', 'STATS_PERSISTENT=1 STATS_SAMPLE_PAGES=10000');
      await server.query('ANALYZE TABLE t');
      const stated = await server.rows(
        `SELECT index_name, stat_name, stat_value FROM mysql.innodb_index_stats WHERE table_name = 't'`,
      );
      const [[count]] = await server.rows('SELECT COUNT(*) FROM t');
      await server.stop();

      const { indexes } = call('statistics', { file: { path: join(server.datadir, 'test', 't.ibd') } });
      const ours = indexes.flatMap(({ name, pages, leafPages, distinct }) => [
        ...distinct.map((prefix, nth) => [name, `n_diff_pfx0${nth + 1}`, String(prefix.count)]),
        [name, 'n_leaf_pages', String(leafPages)],
        [name, 'size', String(pages)],
      ]);
      // After a full scan MariaDB 10.11 states one leaf page for every index, whatever its size.
      const comparable = ([, name]: (string | null)[]) => vendor === 'mysql' || name !== 'n_leaf_pages';
      expect(ours.filter(comparable).sort()).toEqual(stated.filter(comparable).sort());
      expect(indexes.map(({ records }) => String(records))).toEqual([count, count, count]);
    });
  });
}

describeWith(['mysql'], 'diff', () => {
  it('gives the rows that statements changed, and the fields of their pages', async () => {
    const server = await startServer('mysql');
    await createLedger(server, 't');
    const snapshot = async () => {
      await server.flush();
      return copyOfTable(server.datadir, 't');
    };
    const before = await snapshot();
    await server.query(
      `UPDATE t SET pad = REPEAT('q', 200) WHERE id = 700; DELETE FROM t WHERE id = 8000; INSERT INTO t (id, k) VALUES (25, 1)`,
    );
    const after = await snapshot();
    await server.kill();

    const { rows, pages } = call('diff', { file: { path: before }, other: { path: after }, fieldsFor: 100 });
    expect(rows.map(({ change, key, changed }) => [change, key, changed])).toEqual([
      ['updated', 'id = 700', ['pad']],
      ['deleted', 'id = 8000', undefined],
      ['inserted', 'id = 25', undefined],
    ]);
    const { fields } = pages.find(({ page }) => page === rows[0].b!.page)!;
    expect(
      fields!.filter(({ within }) => !within.startsWith('File')).map(({ within, name }) => `${within} ${name}`),
    ).toEqual(['id = 700 DB_TRX_ID', 'id = 700 DB_ROLL_PTR', 'id = 700 pad']);
    expect(call('diff', { file: { path: before }, other: { path: before } })).toMatchObject({ pages: [], rows: [] });
  });
});
