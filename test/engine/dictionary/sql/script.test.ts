import { execFileSync } from 'node:child_process';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readSqlSchema } from '../../../../engine/dictionary/sql/script';
import { createTableSql } from '../../../../engine/schema/create-table';
import { Random } from '../../../support/random';
import { describeWith } from '../../../support/requirements';
import { startServer, type Server } from '../../../support/servers';
import { layoutOf, scriptsFor } from '../definitions';

const read = (sql: string | Buffer, mysql8 = false) => readSqlSchema(Buffer.from(sql), { vendor: 'MySQL', mysql8 });
const names = (sql: string | Buffer) => read(sql).tables.map(({ name }) => name);

describeWith(['mariadb'], "what MariaDB's own programs print", () => {
  let server: Server;
  let shown: string[];
  const SHOW = 'SHOW CREATE TABLE `größe`; SHOW CREATE TABLE second';

  const run = (program: string, ...args: string[]) =>
    execFileSync(program, [
      '--no-defaults',
      '-uroot',
      `--socket=${server.socket}`,
      '--default-character-set=utf8mb4',
      ...args,
    ]);
  const readBack = (bytes: Buffer) => readSqlSchema(bytes, { vendor: 'MariaDB', mysql8: false });

  beforeAll(async () => {
    server = await startServer('mariadb');
    await server.query(String.raw`
      CREATE TABLE größe (id INT PRIMARY KEY COMMENT 'a;b) | c', e ENUM('it''s', ');', 'é\\n', 'a\tb') DEFAULT ');', b BLOB);
      CREATE TABLE second (n INT, s VARCHAR(9) CHARSET gbk, KEY (s(2)) USING BTREE) PARTITION BY HASH (n) PARTITIONS 2;
      INSERT INTO größe VALUES (1, 1, 0x${Buffer.from([...Array(256).keys()]).toString('hex')}), (2, 2, ';\nCREATE TABLE no (a INT);');
      INSERT INTO second VALUES (1, _gbk 0x955C);
      CREATE VIEW v AS SELECT id FROM größe;
      CREATE TRIGGER watch BEFORE INSERT ON second FOR EACH ROW BEGIN SET @a = ';'; SET @b = 2; END;
      CREATE PROCEDURE p() BEGIN DROP TABLE second;
CREATE TABLE second (other INT); END`);
    shown = [];
    for (const statement of SHOW.split(';')) shown.push((await server.rows(statement))[0][1]!);
  });
  afterAll(() => server.stop());

  test.each([
    [['--table', '-e', SHOW]],
    [['--table', '-vvv', '-e', SHOW]],
    [['--table', '--skip-column-names', '-e', SHOW]],
    [['--batch', '-e', SHOW]],
    [['--batch', '--skip-column-names', '-e', SHOW]],
    [['--batch', '--raw', '-e', SHOW]],
    [['--vertical', '-e', SHOW]],
    [['--vertical', '--skip-column-names', '-e', SHOW]],
    [['--table', '-e', `SET sql_mode = ANSI_QUOTES; ${SHOW}`]],
  ])('mariadb %j', (args) => {
    const output = run('mariadb', ...args, 'test');
    const windows = iconv.encode(output.toString().replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true });
    for (const bytes of [output, windows]) {
      const { tables, failures, notes } = readBack(bytes);
      expect([...failures, ...notes]).toEqual([]);
      expect(tables.map((table) => createTableSql(table).replace('("n")', '(`n`)'))).toEqual(shown);
    }
  });

  test.each([
    [['--routines']],
    [['--routines', '--databases', '--add-drop-database']],
    [['--compact']],

    [['--skip-extended-insert', '--complete-insert', '--replace']],
    [['--skip-quote-names', '--hex-blob']],
    [['--default-character-set=latin1']],
  ])('mariadb-dump %j', (args) => {
    const { tables, failures, notes } = readBack(run('mariadb-dump', ...args, 'test'));
    expect(notes).toEqual([]);
    expect(failures).toMatchObject([{ name: 'v', message: expect.stringContaining('is a view') }]);
    expect(tables.map(layoutOf)).toEqual(readBack(Buffer.from(shown.join(';'))).tables.map(layoutOf));
  });

  test('a GBK character that ends in the byte of a backslash does not hide what follows', () => {
    const dump = run('mariadb-dump', '--default-character-set=gbk', 'test', 'second');
    expect(dump.includes(Buffer.from("\x95\\'", 'latin1'))).toBe(true);
    expect(names(Buffer.concat([dump, Buffer.from('CREATE TABLE third (n INT)')]))).toEqual(['second', 'third']);
  });
});

describe('text around the statements', () => {
  test.each([
    ['no semicolons', 'DROP TABLE IF EXISTS a\nCREATE TABLE a (n INT)\n\nCREATE TABLE b (n INT)'],
    [
      'prose and Markdown',
      "Here's my table:\n```sql\nCREATE TABLE a (n INT)\n```\nand it's like\nCREATE TABLE b (n INT);",
    ],
    [
      'a typed session',
      'mysql> create table a (\n    -> n int\n    -> );\nQuery OK, 0 rows affected\n\nmysql> create table b (n int)\\G',
    ],
    ['two files joined, each with its mark', '\ufeffCREATE TABLE a (n INT);\n\ufeff-- b\nCREATE TABLE b (n INT);'],
    ['a script that cleans up', 'CREATE TABLE a (n INT); CREATE TABLE b (n INT); DROP TABLE a, b;'],
    [
      'a temporary table',
      'CREATE TABLE a (n INT); CREATE TEMPORARY TABLE c (n INT); CREATE TABLE IF NOT EXISTS b (n INT);',
    ],
  ])('%s', (_, sql) => {
    expect(names(sql)).toEqual(['a', 'b']);
  });

  test.each(['utf16le', 'utf16be', 'utf32le', 'utf32be', 'utf8'])('%s, with a mark and without', (encoding) => {
    for (const addBOM of [true, false]) {
      expect(names(iconv.encode('CREATE TABLE 表à (n INT)', encoding, { addBOM }))).toEqual(['表à']);
    }
  });

  test.each([
    ["# Table, Create Table\n't', 'CREATE TABLE `t` (\\n  `e` enum(\\'\"\\')\\n)'\n"],
    ['Table,Create Table\r\nt,"CREATE TABLE `t` (\n  `e` enum(\'""\')\n)"\r\n'],
  ])('a row copied from a grid: %j', (row) => {
    expect(read(row).tables[0].columns[0].type).toMatchObject({ members: ['"'] });
  });

  test('a legacy encoding is taken from SET NAMES, or else assumed and said', () => {
    expect(read(iconv.encode('SET NAMES cp1251; CREATE TABLE я (n INT)', 'cp1251'))).toMatchObject({
      tables: [{ name: 'я' }],
      notes: [],
    });
    expect(read(Buffer.from('CREATE TABLE é (n INT)', 'latin1'))).toMatchObject({
      tables: [{ name: 'é' }],
      notes: [expect.stringContaining('latin1 is assumed')],
    });
  });
});

describe('what is assumed', () => {
  test.each([
    [false, 'latin1'],
    [true, 'utf8mb4'],
  ])('the character set (MySQL 8: %s)', (mysql8, charset) => {
    const [bare, numbers, named] = read(
      'CREATE TABLE a (s TEXT); CREATE TABLE b (n INT); CREATE TABLE c (s TEXT) CHARSET gbk',
      mysql8,
    ).tables;
    expect(bare.collation.charset.name).toBe(charset);
    expect(bare.assumptions).toEqual([expect.stringContaining(`${charset}, is assumed`)]);
    expect([numbers.assumptions, named.assumptions]).toEqual([[], []]);
  });

  test('a bare TIMESTAMP', () => {
    const [old, recent] = [false, true].map((mysql8) => read('CREATE TABLE a (t TIMESTAMP)', mysql8).tables[0]);
    expect([old.columns[0].nullable, recent.columns[0].nullable]).toEqual([false, true]);
    expect(old.assumptions).toEqual([expect.stringContaining('taken as NOT NULL')]);
  });

  test('tables of one name in two databases keep their own character sets', () => {
    const sql =
      'CREATE DATABASE x CHARSET gbk; CREATE DATABASE y CHARSET ascii; USE x; CREATE TABLE t (s TEXT); CREATE TABLE y.t (s TEXT)';
    expect(read(sql).tables.map(({ database, collation }) => `${database} ${collation.charset.name}`)).toEqual([
      'x gbk',
      'y ascii',
    ]);
  });
});

describe('bad SQL costs only its own table', () => {
  test.each([
    ['CREATE TABLE bad (\n  n INTT\n)', 'Line 3, column 5: expected a column type'],
    ['CREATE TABLE bad (n INT,)', `expected a column's name, but found ")"`],
    ['CREATE TABLE bad (n INT', 'but the statement ends'],
    ['CREATE TABLE bad (n INT, N INT)', 'two columns named `N`'],
    ['CREATE TABLE bad (n INT, KEY (m))', 'no column `m`'],
    ['CREATE TABLE bad (s CHAR(256))', 'a size from 0 to 255'],
    ['CREATE TABLE bad (s TEXT, KEY (s))', 'needs a length'],
    ['CREATE TABLE bad (s TEXT) CHARSET klingon', "no character set 'klingon'"],
    ['CREATE TABLE bad AS SELECT 1', 'does not spell out its columns'],
    ['CREATE TABLE bad LIKE absent', 'LIKE `absent`'],
    ['CREATE TABLE bad (n INT); ALTER TABLE bad SHUFFLE', 'found "SHUFFLE"'],
    [`CREATE TABLE bad (n INT DEFAULT ${'('.repeat(5000)}1${')'.repeat(5000)})`, 'nesting is deeper'],
  ])('%#', (sql, message) => {
    const { tables, failures } = read(`CREATE TABLE a (n INT);\n${sql};\nCREATE TABLE b (n INT);`);
    expect(tables.map(({ name }) => name)).toEqual(['a', 'b']);
    expect(failures).toMatchObject([{ name: 'bad', message: expect.stringContaining(message) }]);
  });

  test('an open quote, which hides the rest, is reported', () => {
    expect(read("CREATE TABLE a (n INT);\nINSERT INTO a VALUES ('x);").notes).toEqual([
      expect.stringContaining('line 2'),
    ]);
  });

  test('scrambled scripts give failures, never a crash', () => {
    const random = new Random(3);
    const scripts = scriptsFor('MariaDB')
      .filter(([, sql]) => sql.length < 1500)
      .map(([, sql]) => sql.split(/\b/));
    let failed = 0;
    for (let round = 0; round < 1500; round++) {
      const pieces = [...random.pick(scripts)];
      pieces.splice(random.int(0, pieces.length), random.int(0, 2), random.pick(random.pick(scripts)));
      const { tables, failures } = readSqlSchema(Buffer.from(pieces.join('')), {
        vendor: random.pick(['MySQL', 'MariaDB']),
        mysql8: false,
      });
      tables.forEach(createTableSql);
      failed += failures.length;
    }
    expect(failed).toBeGreaterThan(500);
  });
});
