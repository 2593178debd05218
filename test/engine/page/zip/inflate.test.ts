import { join } from 'node:path';
import { expect, it } from 'vitest';
import { IndexPage } from '../../../../engine/page/index/index-page';
import { pageHeader } from '../../../../engine/page/index/page-header';
import { inflatePage, type ZipMap } from '../../../../engine/page/zip/inflate';
import { readRows } from '../../../support/engine';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { startServer, type Server } from '../../../support/servers';
import { openFile, survey } from '../transform/stored-file';

async function exported(server: Server, table: string) {
  await server.query(`FLUSH TABLES ${table} FOR EXPORT`);
  const path = join(server.datadir, 'test', `${table}.ibd`);
  const space = openFile(path);
  const { rows, findings } = readRows({ path });
  await server.query('UNLOCK TABLES');
  return { space, rows, findings };
}

describeWith(['mysql'], 'an inflated page', () => {
  it('has the bytes of its uncompressed twin, from the stream and the log alike', async () => {
    // One purge thread, so that both garbage lists come out in the same order.
    const server = await startServer('mysql', { args: ['--innodb-purge-threads=1'] });
    const random = new Random(2);
    const ids = random.shuffle(Array.from({ length: 330 }, (_, id) => id));
    const rows = ids.map((id) => `(${id}, ${id % 9 ? `'${'x'.repeat(id % 30)}'` : 'NULL'})`);
    const pages = [];
    for (const [table, options] of [
      ['plain', ''],
      ['zipped', 'KEY_BLOCK_SIZE=8'],
    ]) {
      await server.query(`
        CREATE TABLE ${table} (id INT PRIMARY KEY, name VARCHAR(300), KEY (name)) ${options};
        INSERT INTO ${table} VALUES ${rows.slice(0, 250)};
        ALTER TABLE ${table} FORCE;
        INSERT INTO ${table} VALUES ${rows.slice(250)};
        DELETE FROM ${table} WHERE id % 10 = 3`);
      await server.waitForPurge();
      pages.push((await exported(server, table)).space);
    }
    await server.kill();
    const [plain, zipped] = pages;
    const map: ZipMap = { log: [], references: [] };
    const [expected, found] = [plain.page(4), inflatePage(zipped.stored(4), zipped.format, map)];
    expect(map.log.length).toBeGreaterThan(0);
    expect(map.stream!.inflatedLength).toBeGreaterThan(1000);

    // The one thing that a zipped page forgets is the delete mark of its garbage.
    const garbage = new IndexPage(expected, 4).garbage(() => {});
    expect(garbage).toHaveLength(33);
    for (const origin of garbage) expected[origin - 5] = 0;
    expect(found.toString('hex', pageHeader.end, 16376)).toBe(expected.toString('hex', pageHeader.end, 16376));

    // Only early servers logged the wiping of a removed record, so that entry is added by hand.
    const [origin] = garbage;
    const stored = zipped.stored(4);
    stored.writeUInt16BE(0x8000 | (((expected.readUInt16BE(origin - 4) >> 3) - 1) * 2 + 1), map.logEnd);
    expected.fill(0, origin, origin + 4 + (expected[origin - 6] ? 0 : expected[origin - 7]));
    expect(inflatePage(stored, zipped.format).compare(expected, pageHeader.end, 16376, pageHeader.end, 16376)).toBe(0);
  });
});

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `${vendor}'s zipped tables`, () => {
    it('read back after random changes, at every compression level', async () => {
      const server = await startServer(vendor, { args: ['--innodb-flush-log-at-trx-commit=0'] });
      const random = new Random(8);
      const text = (most: number) => `'${random.bytes(random.int(0, most)).toString('hex')}'`;
      const tables = [
        { columns: 'k VARCHAR(9) PRIMARY KEY', values: () => text(2) },
        {
          columns: 'k INT PRIMARY KEY, a BINARY(90) NOT NULL, KEY (a)',
          values: () => `${random.int(0, 999)}, ${text(9)}`,
        },
        {
          columns: 'k VARCHAR(60) PRIMARY KEY, a CHAR(70), b TEXT, c BLOB, p POINT NOT NULL, KEY (a), SPATIAL KEY (p)',
          values: () =>
            `${text(1)}, NULLIF(${text(2)}, ''), ${text(random.pick([5, 100, 1500]))}, ${text(random.pick([5, 900]))}, POINT(${random.int(0, 99)}, 1)`,
        },
      ];
      for (const level of [0, 1, 9]) {
        await server.query(`SET GLOBAL innodb_compression_level = ${level}`);
        for (const [position, { columns, values }] of tables.entries()) {
          const name = `t${level}_${position}`;
          const changes = Array.from({ length: 400 }, () =>
            random.chance(0.85)
              ? `REPLACE INTO ${name} VALUES (${values()})`
              : `DELETE FROM ${name} WHERE k >= ${random.int(0, 999)} + 0 LIMIT 1`,
          );
          await server.query(
            `SET sql_mode = ''; CREATE TABLE ${name} (${columns}) CHARSET=latin1 KEY_BLOCK_SIZE=2; ${changes.join(';')}`,
          );
          const { space, rows, findings } = await exported(server, name);
          expect([...survey(space).faults, ...findings], name).toEqual([]);
          expect(rows, name).toEqual(await server.rows(`SELECT * FROM ${name} ORDER BY k`));
        }
      }
      await server.kill();
    });
  });
}
