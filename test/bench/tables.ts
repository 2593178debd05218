/** The tables that benchmarks read, written once by MySQL 5.7 and then kept in the cache. */
import { join } from 'node:path';
import { cachedAsync } from '../support/cache';
import { startServer, type Server } from '../support/servers';

export interface BenchTable {
  /** A data directory whose table `test.t` this is. */
  datadir: string;
  file: string;
  rows: number;
}

/** The pool holds the whole table, which is the server's best case. */
export function startBenchServer(datadir: string): Promise<Server> {
  return startServer('mysql', { datadir, args: ['--innodb-buffer-pool-size=2G', '--innodb-log-file-size=256M'] });
}

const batchSize = 100_000;

/** `values` gives a row from the SQL for its id. */
interface Shape {
  columns: string;
  values(id: string, rows: number): string;
}

const SHAPES = {
  rows: {
    columns: '(id INT PRIMARY KEY, k INT NOT NULL, c CHAR(120) NOT NULL, pad CHAR(60) NOT NULL) CHARSET=latin1',
    values: (id, rows) => `${id}, CRC32(${id}) % ${rows}, LEFT(SHA2(${id}, 512), 119), LEFT(SHA2(${id}, 256), 59)`,
  },
  mixed: {
    columns: `(id BIGINT PRIMARY KEY, k VARCHAR(40) NOT NULL, total DECIMAL(12,2), placed DATETIME(3), day DATE, weight DOUBLE,
      status ENUM('placed', 'paid', 'shipped'), note TEXT) CHARSET=utf8mb4`,
    values: (id) => `${id}, CONCAT(ELT(1 + (${id}) % 3, 'Zoë ', 'Ōsaka ', 'plain '), CRC32(${id})), CRC32(${id}) / 100,
      '2020-01-01' + INTERVAL (${id}) * 1234000 MICROSECOND, '2000-01-01' + INTERVAL (${id}) % 9000 DAY, CRC32(${id}) / 7e0,
      1 + (${id}) % 3, IF((${id}) % 5 = 0, NULL, CONCAT('日本語 ☕ ', LEFT(SHA2(${id}, 512), (${id}) % 128)))`,
  },
} satisfies Record<string, Shape>;

async function fill(server: Server, shape: Shape, rows: number): Promise<void> {
  const digits = Array.from({ length: 10 }, (_, digit) => `(${digit})`);
  await server.query(`
    CREATE TABLE digits (d INT) ENGINE=MEMORY;
    INSERT INTO digits VALUES ${digits};
    CREATE TABLE numbers ENGINE=MEMORY
      SELECT 1 + a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d AS n
      FROM digits a, digits b, digits c, digits d, digits e ORDER BY n;
    CREATE TABLE t ${shape.columns}`);
  for (let done = 0; done < rows; done += batchSize) {
    const id = `n + ${done}`;
    await server.query(`INSERT INTO t SELECT ${shape.values(id, rows)} FROM numbers WHERE ${id} <= ${rows}`);
  }
  await server.query('ALTER TABLE t ADD KEY k (k); DROP TABLE digits, numbers');
}

async function benchTable(shape: keyof typeof SHAPES, rows: number): Promise<BenchTable> {
  const datadir = await cachedAsync(join('bench', `${shape}-${rows}`), async (dir) => {
    console.error(`Building a table of ${rows.toLocaleString('en')} rows, once.`);
    const server = await startBenchServer(dir);
    await fill(server, SHAPES[shape], rows).finally(server.stop);
  });
  return { datadir, file: join(datadir, 'test', 't.ibd'), rows };
}

/** About 1 GB. */
export const bigTable = (): Promise<BenchTable> => benchTable('rows', 4_000_000);

/** A tenth of the big table. */
export const tenthTable = (): Promise<BenchTable> => benchTable('rows', 400_000);

/** About 100 KB, with as many rows on its one page as a leaf of the big table holds. */
export const smallTable = (): Promise<BenchTable> => benchTable('rows', 70);

/** About 400 MB of numbers, times and utf8mb4 text, so that tuning does not fit one shape of table alone. */
export const mixedTable = (): Promise<BenchTable> => benchTable('mixed', 2_000_000);

/** Runs `compare` on the big table and on the mixed one, each with a server that holds it. */
export async function onBothTables<T>(
  compare: (file: string, server: Server, label: string) => Promise<T[]>,
): Promise<T[]> {
  const results: T[] = [];
  for (const [table, label] of [
    [bigTable, '1 GB'],
    [mixedTable, 'mixed'],
  ] as const) {
    const { datadir, file } = await table();
    const server = await startBenchServer(datadir);
    results.push(...(await compare(file, server, label).finally(server.stop)));
  }
  return results;
}
