import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Database } from '../../../engine/scratch/database';
import { Random } from '../../support/random';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { differences } from './page-images';
import { definitionOf, Rows, valuesSql, type Values } from './tables';

const FORMATS = ['REDUNDANT', 'COMPACT', 'DYNAMIC'];
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

describeWith(['mysql'], 'the pages that storage writes are those of MySQL 5.7', () => {
  let server: Server;
  let database: Database;
  let tableCount = 0;

  beforeAll(async () => {
    const args = ['--innodb-change-buffering=none', '--innodb-purge-threads=1', '--innodb-adaptive-hash-index=0'];
    server = await startServer('mysql', { args });
    database = Database.open(tempDir(), { poolPages: 256 });
  });
  afterAll(async () => {
    database.close();
    await server.kill();
  });

  /** The same table on both sides. */
  async function twins(body: string) {
    const name = `t${++tableCount}`;
    await server.query(`CREATE TABLE ${name} ${body}`);
    const self = {
      name,
      rows: new Rows(database.dictionary.create(definitionOf(`CREATE TABLE ${name} ${body}`))),
      async insert(values: Values[]) {
        const sent = server.query(`INSERT INTO ${name} VALUES ${valuesSql(values)}`);
        for (const row of values) self.rows.insert(row);
        await sent;
      },
      /** Purge takes the records of a batch last first. */
      async delete(values: Values[]) {
        const sorted = values.toSorted((a, b) => Number(a[0]) - Number(b[0]));
        await server.query(`DELETE FROM ${name} WHERE id IN (${sorted.map(([id]) => id)}) ORDER BY id`);
        for (const row of sorted) self.rows.markDeleted(row);
        for (const row of sorted.reverse()) self.rows.remove(row);
        await server.waitForPurge();
      },
      async alter(clause: string, newBody: string) {
        await server.query(`ALTER TABLE ${name} ${clause}`);
        const altered = database.dictionary.alter(
          database.dictionary.table(name)!,
          definitionOf(`CREATE TABLE ${name} ${newBody}`),
        );
        self.rows = new Rows(altered);
      },
      async compare() {
        await server.query(`FLUSH TABLES ${name} FOR EXPORT`);
        database.checkpoint();
        const [ours, theirs] = [database.path, server.datadir].map((dir) => join(dir, 'test', `${name}.ibd`));
        const found = differences(ours, theirs, self.rows.table);
        await server.query('UNLOCK TABLES');
        expect(found).toEqual([]);
      },
    };
    return self;
  }

  const text = (random: Random, most: number) => random.bytes(most).toString('hex', 0, random.int(0, most / 2));
  const orders = {
    ascending: (ids: number[]) => ids,
    descending: (ids: number[]) => ids.toReversed(),
    random: (ids: number[]) => new Random(7).shuffle(ids),
  };
  const cases = FORMATS.flatMap((format) => Object.keys(orders).map((order) => [format, order] as const));

  it.each(cases)('for 10,000 rows in %s, in %s order, then updated, deleted and purged', async (format, order) => {
    const random = new Random(1);
    const table = await twins(`(id INT PRIMARY KEY, k VARCHAR(40), v VARCHAR(400), KEY (k)) ROW_FORMAT=${format}`);
    await table.compare();
    const ids = orders[order as keyof typeof orders](upTo(10_000));
    const rows = ids.map((id) => [`${id}`, random.chance(0.05) ? null : text(random, 40), text(random, 200)]);
    await table.insert(rows);
    await table.compare();

    const updates = rows.filter(() => random.chance(0.15)).map((row) => [row, [row[0], row[1], text(random, 400)]]);
    const statements = updates.map(([, [id, , v]]) => `UPDATE ${table.name} SET v = '${v}' WHERE id = ${id}`);
    await server.query(`BEGIN; ${statements.join(';')}; COMMIT`);
    for (const [before, after] of updates) table.rows.update(before, after);
    await table.delete(rows.filter(() => random.chance(0.7)));
    await table.compare();
  });

  it.each(FORMATS)('for off-page values in %s, and the pages that they give back', async (format) => {
    const random = new Random(2);
    const table = await twins(`(id INT PRIMARY KEY, a LONGTEXT, b TEXT, c CHAR(9) CHARSET utf8) ROW_FORMAT=${format}`);
    const row = (id: number) => [`${id}`, 'a'.repeat(random.int(0, 60_000)), 'b'.repeat(random.int(0, 9000)), 'é'];
    const rows = random.shuffle(upTo(150)).map(row);
    await table.insert(rows);
    await table.compare();
    await table.delete(rows.slice(50));
    await table.insert(upTo(30).map((id) => row(id + 200)));
    await table.compare();
  });

  it.each(['REDUNDANT', 'DYNAMIC'])('for prefixes, NULLs and CHARs of varying width in %s', async (format) => {
    const random = new Random(5);
    const table =
      await twins(`(id CHAR(8) CHARSET utf8mb4 NOT NULL, c CHAR(10) CHARSET utf8, w CHAR(255) CHARSET utf8mb4,
      l CHAR(6), t TEXT, d DECIMAL(9,2), f DOUBLE, UNIQUE (id), KEY (c(3)), KEY (l(2), t(9)), KEY (d, f)) ROW_FORMAT=${format}`);
    const maybe = (value: string) => (random.chance(0.2) ? null : value);
    const word = (most: number) => upTo(random.int(0, most)).reduce((all) => all + random.pick([...'aAéz ']), '');
    const number = () => `${random.int(-99, 99) / 4}`;
    const row = (id: number) => [`é${id}`, ...[word(10), word(50), word(6), word(30), number(), number()].map(maybe)];
    await table.insert(random.shuffle(upTo(1500)).map(row));
    await table.compare();
  });

  it('for a tree of four levels that grows and shrinks to nothing', async () => {
    const random = new Random(3);
    const table = await twins('(id INT, pad VARCHAR(2000), v VARCHAR(5000), PRIMARY KEY (id, pad), KEY (pad))');
    const row = (id: number) => [
      `${id}`,
      text(random, 20).padEnd(random.int(500, 2000), 'p'),
      'v'.repeat(random.int(0, 5000)),
    ];
    const rows = random.shuffle(upTo(1200)).map(row);
    await table.insert(rows);
    await table.compare();
    for (const [from, to] of [
      [0, 700],
      [700, 1190],
      [1190, 1200],
    ]) {
      await table.delete(rows.slice(from, to));
      await table.compare();
    }
  });

  it('for a sorted index build, a dropped index and a rebuild', async () => {
    const random = new Random(4);
    const columns = 'id INT PRIMARY KEY, k VARCHAR(300), c CHAR(9) CHARSET utf8, v TEXT';
    const table = await twins(`(${columns}) ROW_FORMAT=COMPACT`);
    const row = (id: number) => [`${id}`, text(random, 300), 'é', 'v'.repeat(id % 500 ? 10 : 20_000)];
    await table.insert(random.shuffle(upTo(8000)).map(row));
    await table.alter('ADD KEY k (k)', `(${columns}, KEY k (k)) ROW_FORMAT=COMPACT`);
    await table.compare();
    await table.alter('ROW_FORMAT=REDUNDANT', `(${columns}, KEY k (k)) ROW_FORMAT=REDUNDANT`);
    await table.compare();
    await table.alter('DROP KEY k', `(${columns}) ROW_FORMAT=REDUNDANT`);
    await table.compare();
  });
});
