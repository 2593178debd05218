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

async function fill(server: Server, rows: number): Promise<void> {
  const digits = Array.from({ length: 10 }, (_, digit) => `(${digit})`);
  await server.query(`
    CREATE TABLE digits (d INT) ENGINE=MEMORY;
    INSERT INTO digits VALUES ${digits};
    CREATE TABLE numbers ENGINE=MEMORY
      SELECT 1 + a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d AS n
      FROM digits a, digits b, digits c, digits d, digits e ORDER BY n;
    CREATE TABLE t (id INT PRIMARY KEY, k INT NOT NULL, c CHAR(120) NOT NULL, pad CHAR(60) NOT NULL) CHARSET=latin1`);
  for (let done = 0; done < rows; done += batchSize) {
    const id = `n + ${done}`;
    await server.query(`
      INSERT INTO t SELECT ${id}, CRC32(${id}) % ${rows}, LEFT(SHA2(${id}, 512), 119), LEFT(SHA2(${id}, 256), 59)
      FROM numbers WHERE ${id} <= ${rows}`);
  }
  await server.query('ALTER TABLE t ADD KEY k (k); DROP TABLE digits, numbers');
}

async function benchTable(rows: number): Promise<BenchTable> {
  const datadir = await cachedAsync(join('bench', `rows-${rows}`), async (dir) => {
    console.error(`Building a table of ${rows.toLocaleString('en')} rows, once.`);
    const server = await startBenchServer(dir);
    await fill(server, rows).finally(server.stop);
  });
  return { datadir, file: join(datadir, 'test', 't.ibd'), rows };
}

/** About 1 GB. */
export function bigTable(): Promise<BenchTable> {
  return benchTable(4_000_000);
}

/** About 100 KB, with as many rows on its one page as a leaf of the big table holds. */
export function smallTable(): Promise<BenchTable> {
  return benchTable(70);
}
