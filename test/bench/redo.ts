import { join } from 'node:path';
import { cachedAsync } from '../support/cache';
import { startServer } from '../support/servers';
import { measureCli, race, type Comparison } from './measurement';

/** A data directory of MySQL 5.7, killed once it had written this many megabytes of log to a ring of two files. */
function directoryWithLog(megabytes: number): Promise<string> {
  return cachedAsync(join('bench', `log-${megabytes}`), async (datadir) => {
    console.error(`Writing ${megabytes} MB of redo log, once.`);
    const args = [`--innodb-log-file-size=${Math.max(4, megabytes / 2)}M`, '--innodb-flush-log-at-trx-commit=2'];
    const server = await startServer('mysql', { datadir, args });
    const written = async () =>
      Number(/sequence number (\d+)/.exec((await server.rows('SHOW ENGINE INNODB STATUS'))[0][2]!)![1]);
    const rows = Array.from({ length: 2000 }, (_, id) => `(${id}, '')`);
    await server.query(`CREATE TABLE t (id INT PRIMARY KEY, c CHAR(200)) CHARSET=latin1; INSERT INTO t VALUES ${rows}`);
    while ((await written()) < megabytes * 2 ** 20) await server.query('UPDATE t SET c = REPEAT(MD5(c), 6)');
    await server.kill();
  });
}

/** Opening must cost the same at any size, and streaming must fit in 256 MB. */
export async function redo(): Promise<Comparison[]> {
  const [big, small] = [await directoryWithLog(1024), await directoryWithLog(2)];
  // An empty range of LSNs: the files are opened and the end is found, and nothing is printed.
  const opening = (directory: string) => () => measureCli('redo', directory, '--json', '--to', '0');
  const [ours, peer] = await race(5, opening(big), opening(small));
  return [
    { job: 'open a 1 GB log', ours, peer: { name: 'the same, 8 MB', ...peer } },
    { job: 'redo --totals, 1 GB', ours: measureCli('redo', big, '--all', '--totals') },
    { job: 'redo --json, 1 GB', ours: measureCli('redo', big, '--all', '--json') },
  ];
}
