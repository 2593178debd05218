import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DamageError, InputError } from '../../../engine/bytes/errors';
import { tableFromFrm } from '../../../engine/dictionary/frm/table';
import { readSchemaFile } from '../../../engine/dictionary/schema-file';
import { createTableSql } from '../../../engine/schema/create-table';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { layoutOf, randomKeysScript, scriptsFor } from './definitions';

/** A .frm file holds neither foreign keys nor the next AUTO_INCREMENT value. */
const asInFrm = (sql: string) =>
  sql.replace(/,\n {2}CONSTRAINT \S+ FOREIGN KEY .*[^,\n]/g, '').replace(/ AUTO_INCREMENT=\d+/, '');

for (const [program, vendor] of [
  ['mysql', 'MySQL'],
  ['mariadb', 'MariaDB'],
] as const) {
  describeWith([program], `schema files of ${vendor}`, () => {
    const hints = { vendor, mysql8: false };
    let server: Server;
    const frmPath = () => join(server.datadir, 'test', 't.frm');
    const fromFrm = () => readSchemaFile(frmPath(), hints).tables[0];

    function readSql(sql: string) {
      const path = join(tempDir(), 'schema.sql');
      writeFileSync(path, sql);
      return readSchemaFile(path, hints);
    }

    function fromSql(sql: string) {
      const { tables, failures } = readSql(`USE test; ${sql}`);
      expect(failures).toEqual([]);
      return tables.find(({ name }) => name === 't')!;
    }

    /** Runs a script, and gives the server's SHOW CREATE TABLE. */
    async function define(script: string, keepParent = false) {
      await server.query(`DROP TABLE IF EXISTS t${keepParent ? '' : ', parent'}; ${script}`);
      return (await server.rows('SHOW CREATE TABLE t'))[0][1]!;
    }

    beforeAll(async () => {
      server = await startServer(program);
      await server.query("SET sql_mode = ''");
    });
    afterAll(() => server.stop());

    test.each(scriptsFor(vendor))('%s', async (title, script) => {
      const shown = await define(script);
      const frm = fromFrm();
      expect(createTableSql(frm)).toBe(asInFrm(shown));
      expect(createTableSql(fromSql(shown))).toBe(shown);
      expect(layoutOf(fromSql(shown))).toEqual(layoutOf(frm));
      // The script does not show the setting that chose the format.
      if (title === 'old temporal formats') return;
      const written = fromSql(script);
      expect(layoutOf(written)).toEqual(layoutOf(frm));
      expect(await define(createTableSql(written), true)).toBe(shown);
    });

    test("random keys get the server's names and order", async () => {
      for (let seed = 1; seed <= Number(process.env.KEY_SEEDS ?? 40); seed++) {
        const script = randomKeysScript(new Random(seed));
        expect(createTableSql(fromSql(script)), script).toBe(await define(script));
      }
    });

    test('a view is refused by name', async () => {
      await server.query('CREATE VIEW v AS SELECT 1');
      expect(() => readSchemaFile(join(server.datadir, 'test', 'v.frm'), hints)).toThrow(/v\.frm.*is a view/);
    });

    test('a damaged .frm file gives a clear error or a printable table', async () => {
      const random = new Random(7);
      let refused = 0;
      for (const [, script] of scriptsFor(vendor).filter(([title]) =>
        /defaults|key op|generated|own|express/.test(title),
      )) {
        await define(script);
        const sound = readFileSync(frmPath());
        const used = [...sound.keys()].filter((at) => at < 100 || sound[at] !== 0);
        for (let round = 0; round < 500; round++) {
          const file = Buffer.from(sound.subarray(0, round % 10 ? undefined : random.int(0, sound.length)));
          for (let hits = random.int(1, 3); hits > 0; hits--)
            file[random.pick(used)] = random.pick([0, 255, random.int(0, 255)]);
          try {
            createTableSql(tableFromFrm(file, 't'));
          } catch (error) {
            if (!(error instanceof DamageError || error instanceof InputError)) throw error;
            refused++;
          }
        }
      }
      expect(refused).toBeGreaterThan(300);
    });

    if (vendor !== 'MariaDB') return;
    test('members that a conversion left in the old character set cost only themselves', async () => {
      const shown = await define("CREATE TABLE t (a ENUM('né', 'b')); ALTER TABLE t CONVERT TO CHARACTER SET utf8mb4");
      expect(createTableSql(fromFrm())).toBe(shown);
      expect(fromFrm().assumptions).toEqual([expect.stringContaining('not valid utf8mb4')]);
    });

    test.each([
      ['system versioning', 'CREATE TABLE t (a INT) WITH SYSTEM VERSIONING'],
      ['compressed column', 'CREATE TABLE t (a TEXT COMPRESSED)'],
      [
        'WITHOUT OVERLAPS',
        'CREATE TABLE t (n INT, a DATE, b DATE, PERIOD FOR p (a, b), UNIQUE (n, p WITHOUT OVERLAPS))',
      ],
    ])('%s is refused by name', async (feature, script) => {
      const shown = await define(script);
      expect(fromFrm).toThrow(feature);
      expect(readSql(shown).failures).toMatchObject([{ name: 't', message: expect.stringContaining(feature) }]);
    });
  });
}
