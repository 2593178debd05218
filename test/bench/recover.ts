import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cachedAsync } from '../support/cache';
import { startServer } from '../support/servers';
import { tempDir } from '../support/temp';
import { measure, measureCli, race, type Comparison } from './measurement';

/** The log and the pool are large enough that the server takes no checkpoint under the load. */
const args = ['--innodb-log-file-size=256M', '--innodb-buffer-pool-size=1G', '--innodb-adaptive-flushing=0'];

/** Half a million committed rows that are mostly in redo alone, and an open transaction of 20,000 updates. */
function crashedDirectory(): Promise<string> {
  return cachedAsync(join('bench', 'crash'), async (datadir) => {
    const server = await startServer('mysql', { datadir, args });
    await server.query(
      `CREATE TABLE t (id INT PRIMARY KEY, k INT, c CHAR(120), KEY (k)); INSERT INTO t VALUES (1, 1, '')`,
    );
    for (let rows = 1; rows < 500_000; rows *= 2) {
      await server.query(`INSERT INTO t SELECT id + ${rows}, CRC32(id + ${rows}) >> 1, SHA2(id, 256) FROM t`);
    }
    await (await server.connect()).query(`BEGIN; UPDATE t SET c = 'open' WHERE id <= 20000`);
    await server.query('DELETE FROM t WHERE id = 30000');
    await server.kill();
  });
}

/** Ours includes copying the files. The server's runs on a copy, from its start until it has shut down clean. */
export async function recover(): Promise<Comparison[]> {
  const crashed = await crashedDirectory();
  const copy = join(tempDir(), 'copy');
  const clear = () => rmSync(copy, { recursive: true, force: true });
  const [ours, peer] = await race(
    1,
    () => (clear(), measureCli('recover', crashed, '--out', copy)),
    () => {
      clear();
      cpSync(crashed, copy, { recursive: true });
      return measure(async () =>
        (await startServer('mysql', { datadir: copy, args: [...args, '--innodb-fast-shutdown=0'] })).stop(),
      );
    },
  );
  return [{ job: 'recover', ours, peer: { name: "MySQL's own recovery", ...peer } }];
}
