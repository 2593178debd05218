import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Database } from '../../../engine/scratch/database';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { definitionOf, findingsIn, Rows, type Values } from './tables';

const complaints = (server: Server) =>
  server.errorLog().match(/\[(ERROR|Warning)\] InnoDB: (?!.*log file|Resizing redo).*/g) ?? [];

const DEFINITIONS = {
  numbers: `(a TINYINT NOT NULL DEFAULT -3, b SMALLINT UNSIGNED, c MEDIUMINT(5) ZEROFILL DEFAULT 7,
    d BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, e DECIMAL(10,2) DEFAULT 1.5, f FLOAT DEFAULT 0.5,
    g DOUBLE(5,2) UNSIGNED, h DECIMAL(30) NOT NULL COMMENT 'it''s é', KEY (e, f)) COMMENT='numbers'`,
  times: `(a DATE DEFAULT '2020-02-29', b TIME(2) DEFAULT '-01:02:03.40', c DATETIME(6) DEFAULT CURRENT_TIMESTAMP(6),
    d TIMESTAMP, e TIMESTAMP NULL, f YEAR DEFAULT 1999, g DATETIME NOT NULL DEFAULT '2001-01-01', UNIQUE (g)) ROW_FORMAT=REDUNDANT`,
  'té xts': `(a CHAR(3) DEFAULT 'é', b VARCHAR(300) NOT NULL DEFAULT 'x''y', c VARCHAR(9) CHARSET latin1, d BINARY(4) DEFAULT 'ab',
    e VARBINARY(300), f TINYTEXT, g TEXT COLLATE utf8_bin, h MEDIUMBLOB, i LONGTEXT CHARSET ascii NOT NULL,
    j ENUM('a','é,b') DEFAULT 'é,b', \`ké\` CHAR(2) COLLATE latin1_bin, l CHAR(2) CHARSET latin1, m ENUM('x') NOT NULL,
    UNIQUE u (b(5), c), KEY \`ké\` (g(10)) USING BTREE, KEY (j)) CHARSET=utf8mb4 ROW_FORMAT=COMPACT COMMENT='${'c'.repeat(200)}'`,
  bare: '(a INT)',
};

const DICTIONARY = [
  `SELECT t.name, flag, n_cols, row_format, c.name, pos, mtype, prtype, len FROM information_schema.innodb_sys_tables t
    JOIN information_schema.innodb_sys_columns c USING (table_id) ORDER BY 1, pos`,
  `SELECT table_id, index_id, i.name, type, n_fields, IF(space, page_no, 0), space, f.name
    FROM information_schema.innodb_sys_indexes i
    LEFT JOIN information_schema.innodb_sys_fields f USING (index_id) ORDER BY index_id, pos`,
  `SELECT space, name, flag, path FROM information_schema.innodb_sys_tablespaces
    JOIN information_schema.innodb_sys_datafiles USING (space) ORDER BY space`,
];

describeWith(['mysql'], 'MySQL 5.7 on a scratch directory', () => {
  it('finds the tables, their defaults and the dictionary as if it had created them', async () => {
    const database = Database.open(tempDir());
    const own = await startServer('mysql');
    for (const [name, body] of Object.entries(DEFINITIONS)) {
      database.dictionary.create(definitionOf(`CREATE TABLE \`${name}\` ${body}`));
      await own.query(`CREATE TABLE \`${name}\` ${body}`);
    }
    database.close();
    const guest = await startServer('mysql', { datadir: database.path });
    const same = async (sql: string) => expect(await guest.rows(sql)).toEqual(await own.rows(sql));
    for (const name of Object.keys(DEFINITIONS)) await same(`SHOW CREATE TABLE \`${name}\``);
    for (const sql of DICTIONARY) await same(sql);
    for (const name of ['numbers', 'té xts', 'bare']) {
      for (const server of [own, guest]) await server.query(`INSERT IGNORE INTO \`${name}\` VALUES ()`);
      await same(`SELECT * FROM \`${name}\``);
    }
    expect(guest.errorLog()).not.toMatch(/crash recovery|not shutdown normally/i);
    expect(complaints(guest)).toEqual([]);
    await Promise.all([own.kill(), guest.kill()]);
  });

  it.each(['REDUNDANT', 'DYNAMIC'])(
    'recovers from our redo, as we do, once the ring has wrapped (%s)',
    async (format) => {
      const random = new Random(6);
      const database = Database.open(tempDir(), { logFileSize: 2 ** 21, poolPages: 200 });
      const sql = `CREATE TABLE t (id INT PRIMARY KEY, k VARCHAR(700), n INT, v MEDIUMTEXT, KEY (k)) ROW_FORMAT=${format}`;
      const table = new Rows(database.dictionary.create(definitionOf(sql)));
      const model = new Map<number, Values>();
      const value = () => 'v'.repeat(random.int(0, random.chance(0.02) ? 30_000 : 400));
      const isLate = () => database.log.lsn > 6 * 2 ** 20 && database.log.lsn - database.log.checkpointLsn > 2 ** 21;
      while (!isLate()) {
        const id = random.int(1, 1500);
        const old = model.get(id);
        if (!old) {
          model.set(id, [`${id}`, `${random.int(1, 999)}`.padEnd(random.int(3, 700), 'k'), '0', value()]);
          table.insert(model.get(id)!);
        } else if (random.chance(0.5)) {
          model.set(id, random.chance(0.5) ? old.with(3, value()) : old.with(2, random.pick(['1', '2', null])));
          table.update(old, model.get(id)!);
        } else {
          table.markDeleted(old);
          table.remove(old);
          model.delete(id);
        }
      }
      database.commit();
      database.crash();
      const expected = [...model].sort(([a], [b]) => a - b).map(([, row]) => row);

      const copy = join(tempDir(), 'copy');
      cpSync(database.path, copy, { recursive: true });
      const server = await startServer('mysql', { datadir: copy });
      expect(server.errorLog()).toMatch(/Starting crash recovery/);
      expect(await server.rows('CHECK TABLE t')).toEqual([['test.t', 'check', 'status', 'OK']]);
      expect(await server.rows('SELECT * FROM t ORDER BY id')).toEqual(expected);
      expect(complaints(server)).toEqual([]);
      await server.kill();

      const recovered = Database.open(database.path);
      expect(recovered.recovery?.applied).toBeGreaterThan(1000);
      expect(new Rows(recovered.dictionary.table('t')!).all()).toEqual(expected);
      recovered.close();
      expect(findingsIn(database.path)).toEqual([]);
      const again = Database.open(database.path);
      expect(again.recovery).toBeUndefined();
      again.close();
    },
  );
});
