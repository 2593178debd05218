import type { Random } from '../../support/random';
import type { TestScratch } from '../../support/scratch';

export const poolOf = (pages: number) => `SET GLOBAL innodb_buffer_pool_size = ${pages * 16384}`;

export function metric(scratch: TestScratch, name: string): number {
  return Number(scratch.rows(`SELECT count FROM information_schema.innodb_metrics WHERE name = '${name}'`)[0][0]);
}

/** Its indexes have NULLs, a prefix, and fields of fixed and of variable length. */
export const definitionOf = (options = '', key = 'PRIMARY KEY') =>
  `CREATE TABLE t (id INT NOT NULL, k INT, name VARCHAR(300) CHARSET utf8mb4, c CHAR(90), d DECIMAL(8, 2),
   ${key} (id), KEY (k), KEY (name(150)), KEY mixed (c, d)) ${options}`;

function rowOf(random: Random, id: number): string {
  const text = (length: number) => `CONCAT('${random.bytes(3).toString('hex')}', REPEAT('x', ${length}))`;
  const orNull = (value: unknown) => (random.int(0, 19) === 0 ? 'NULL' : value);
  const values = [random.int(-1e6, 1e6), text(random.int(60, 200)), text(40), random.int(0, 9999) / 100];
  return `(${id}, ${values.map(orNull)})`;
}

export function insertion(random: Random, first: number, count: number): string {
  return `INSERT INTO t VALUES ${Array.from({ length: count }, (_, nth) => rowOf(random, first + nth))}`;
}

/** Inserts, and updates and deletes by id, among the rows from 1 to `rows`. */
export function changes(random: Random, rows: number, round: number): string[] {
  const some = () => `id IN (${Array.from({ length: 25 }, () => random.int(1, rows))})`;
  return [
    insertion(random, rows + 1 + round * 40, 40),
    `UPDATE t SET k = k + ${random.int(1, 1e5)}, name = UPPER(name), c = REVERSE(c) WHERE ${some()}`,
    `DELETE FROM t WHERE ${some()}`,
  ];
}

/** Each reads one index, and gives the same rows if all are whole. */
export const READS = [
  'SELECT * FROM t IGNORE INDEX (k, name, mixed) ORDER BY id',
  'SELECT * FROM t FORCE INDEX (k) WHERE k IS NULL OR k > -9999999 ORDER BY id',
  "SELECT * FROM t FORCE INDEX (name) WHERE name IS NULL OR name > '' ORDER BY id",
  "SELECT * FROM t FORCE INDEX (mixed) WHERE c IS NULL OR c > '' ORDER BY id",
];
