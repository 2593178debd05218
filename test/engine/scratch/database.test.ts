import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Database } from '../../../engine/scratch/database';
import { Random } from '../../support/random';
import { tempDir } from '../../support/temp';
import { PowerCutFiles } from './power-cut';
import { definitionOf, findingsIn, Rows } from './tables';

const small = { logFileSize: 2 ** 20, poolPages: 24 };

describe('the directory of a scratch database', () => {
  it('is refused if it holds anything else, and is left as it was', () => {
    const path = tempDir();
    writeFileSync(join(path, 'ibdata1'), 'mine');
    expect(() => Database.open(path)).toThrow(/is not a scratch database/);
    expect(() => Database.open(join(path, 'ibdata1'))).toThrow(/is not a directory/);
    expect(readdirSync(path)).toEqual(['ibdata1']);
  });

  it('is open in one live process at a time, and a copy is free', () => {
    const path = join(tempDir(), 'new');
    const database = Database.open(path, small);
    expect(() => Database.open(path)).toThrow(/is open in process/);
    cpSync(path, `${path}-copy`, { recursive: true });
    Database.open(`${path}-copy`).close();
    database.close();

    const lockBy = (pid: number) =>
      writeFileSync(join(path, 'innodb-explorer.lock'), JSON.stringify({ pid, directory: realpathSync(path) }));
    lockBy(process.ppid);
    expect(() => Database.open(path)).toThrow(`is open in process ${process.ppid}`);
    lockBy(spawnSync(process.execPath, ['-v']).pid);
    Database.open(path).close();

    writeFileSync(join(path, 'innodb-explorer.json'), '{"format":2}');
    expect(() => Database.open(path)).toThrow(/it has format 2/);
  });
});

describe('the dictionary', () => {
  it('refuses by name what it cannot keep, and a duplicate leaves no trace', () => {
    const database = Database.open(tempDir(), small);
    const { dictionary } = database;
    const create = (body: string) => () => dictionary.create(definitionOf(`CREATE TABLE t ${body}`));
    expect(create('(a JSON)')).toThrow(/the type JSON/);
    expect(create('(a INT) ROW_FORMAT=COMPRESSED')).toThrow(/ROW_FORMAT=COMPRESSED/);
    expect(create('(a CHAR(1) COLLATE utf8mb4_unicode_ci)')).toThrow(/utf8mb4_unicode_ci/);
    expect(create('(a VARCHAR(800), KEY (a)) ROW_FORMAT=COMPACT')).toThrow(/767 bytes/);
    const longName = definitionOf(`CREATE TABLE ${'表'.repeat(60)} (a INT)`);
    expect(() => dictionary.create(longName)).toThrow(/Incorrect table name/);
    expect(create(`(a INT DEFAULT 'x')`)).toThrow(/Invalid default value/);

    const rows = new Rows(create('(a INT NOT NULL, b INT)')());
    rows.insert(['1', '5']);
    rows.insert(['1', '5']);
    for (const key of ['UNIQUE u (a)', 'UNIQUE u (b)']) {
      const altered = definitionOf(`CREATE TABLE t (a INT NOT NULL, b INT, ${key})`);
      expect(() => dictionary.alter(dictionary.table('t')!, altered)).toThrow(/Duplicate entry '[15]' for key 'u'/);
    }
    expect(dictionary.table('t')).toBe(rows.table);
    expect(rows.all()).toHaveLength(2);
    expect(readdirSync(join(database.path, 'test')).sort()).toEqual(['db.opt', 't.frm', 't.ibd']);
    database.close();
    expect(findingsIn(database.path)).toEqual([]);
  });
});

describe('a power cut at any write', () => {
  const stateOf = (database: Database) =>
    JSON.stringify(
      database.dictionary.names().map((name) => {
        const table = database.dictionary.table(name)!;
        const rows = new Rows(table).all().map(([id, k, v]) => [id, k, v?.length]);
        return [name, table.rowFormat, table.trees.map(({ layout }) => layout.index.name), rows];
      }),
    );

  it('leaves the database as it was before the step, or after it', () => {
    const random = new Random(5);
    const files = new PowerCutFiles();
    const database = Database.open(tempDir(), { ...small, files });
    const { dictionary } = database;
    const define = (rest: string) => definitionOf(`CREATE TABLE t (id INT PRIMARY KEY, k VARCHAR(900), v TEXT${rest}`);
    const table = () => dictionary.table('t')!;
    const row = (id: number) => [`${(id * 37) % 101}`, `${id}`.padEnd(700, 'k'), 'v'.repeat(id % 9 ? 900 : 20_000)];
    const change = (from: number, to: number, method: 'insert' | 'remove') => () => {
      // One mini-transaction stands in for a transaction.
      database.storage.change(() => {
        for (let id = from; id < to; id++) new Rows(table())[method](row(id));
      });
      database.commit();
    };
    const steps = [
      () => dictionary.create(define(')')),
      change(0, 30, 'insert'),
      () => dictionary.alter(table(), define(', KEY k (k))')),
      change(30, 60, 'insert'),
      change(5, 45, 'remove'),
      () => dictionary.alter(table(), define(', UNIQUE u (k))')),
      () => dictionary.alter(table(), define(') ROW_FORMAT=REDUNDANT')),
      () => dictionary.truncate(table()),
      () => dictionary.drop(table()),
    ];

    let cuts = 0;
    const copy = join(tempDir(), 'copy');
    for (const step of steps) {
      const before = stateOf(database);
      const seen: string[] = [];
      let writes = 0;
      files.afterStep = () => {
        // The pages of a batch are all alike, so only some are tried.
        if (++writes > 4 && random.chance(0.85)) return;
        files.cut(database.path, copy, random);
        const recovered = Database.open(copy, { files: new PowerCutFiles() });
        seen.push(stateOf(recovered));
        expect(readdirSync(join(copy, 'test'))).toHaveLength(1 + 2 * recovered.dictionary.names().length);
        recovered.close();
        if (cuts % 5 === 0) expect(findingsIn(copy)).toEqual([]);
        rmSync(copy, { recursive: true });
        cuts++;
      };
      step();
      writes = 0;
      files.afterStep();
      files.afterStep = () => {};
      const after = stateOf(database);
      expect(seen.filter((state) => state !== before && state !== after)).toEqual([]);
      expect(seen.at(-1)).toBe(after);
    }
    expect(cuts).toBeGreaterThan(40);
    database.close();
  });

  it('loses nothing when it cuts a recovery short, and then the next', () => {
    const random = new Random(6);
    const database = Database.open(tempDir(), { logFileSize: 2 ** 21 });
    const sql = 'CREATE TABLE t (id INT PRIMARY KEY, k INT, v TEXT)';
    const rows = new Rows(database.dictionary.create(definitionOf(sql)));
    for (let id = 0; id < 900; id++) {
      if (id === 700) database.checkpoint();
      rows.insert([`${(id * 37) % 907}`, '1', 'v'.repeat(1000)]);
    }
    const expected = stateOf(database);
    database.commit();
    database.crash();

    let recoveries = 0;
    const recover = (path: string, cutsLeft: number) => {
      const files = new PowerCutFiles();
      files.afterStep = () => {
        if (cutsLeft === 0 || !random.chance(0.03)) return;
        const copy = join(tempDir(), 'copy');
        files.cut(realpathSync(path), copy, random);
        recover(copy, cutsLeft - 1);
      };
      const recovered = Database.open(path, { files });
      expect(stateOf(recovered)).toBe(expected);
      recovered.crash();
      rmSync(path, { recursive: true });
      recoveries++;
    };
    recover(database.path, 2);
    expect(recoveries).toBeGreaterThan(3);
  });
});
