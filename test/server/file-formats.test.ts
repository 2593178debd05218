import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cliJson } from '../support/cli';
import { describeWith } from '../support/requirements';
import { startServer, type Vendor } from '../support/servers';

const algorithms = { mysql: ['crc32', 'innodb', 'none'], mariadb: ['full_crc32', 'crc32'] };

const vendorNames = { mysql: 'MySQL', mariadb: 'MariaDB' };

/** Under crc32 MariaDB writes MySQL's format, so the bytes of such a table cannot name their vendor. */
function vendorShownBy(vendor: Vendor, checksum: string) {
  return vendor === 'mariadb' && checksum === 'crc32' ? {} : { vendor: vendorNames[vendor] };
}

/** Has a server write a table under each checksum algorithm, and says what `info` should find in its files. */
async function writeFiles(vendor: Vendor, pageSize: number) {
  const args = [`--innodb-page-size=${pageSize}`, '--innodb-buffer-pool-size=64M'];
  const server = await startServer(vendor, { args });
  const files = [];
  for (const checksum of algorithms[vendor]) {
    await server.query(`
      SET GLOBAL innodb_checksum_algorithm = '${checksum}';
      CREATE TABLE t_${checksum} (id INT PRIMARY KEY);
      INSERT INTO t_${checksum} VALUES (1);
      FLUSH TABLES t_${checksum} FOR EXPORT;
      UNLOCK TABLES`);
    const [[space]] = await server.rows(
      `SELECT space FROM information_schema.innodb_sys_tables WHERE name = 'test/t_${checksum}'`,
    );
    const path = join(server.datadir, 'test', `t_${checksum}.ibd`);
    files.push({
      path,
      expected: { kind: 'tablespace', spaceId: Number(space), checksum, ...vendorShownBy(vendor, checksum) },
    });
  }
  await server.flush();
  await server.kill();
  return [
    ...files,
    { path: join(server.datadir, 'ibdata1'), expected: { kind: 'system', spaceId: 0, vendor: vendorNames[vendor] } },
  ];
}

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `info on ${vendor}'s files`, () => {
    it.each([4096, 8192, 16384, 32768, 65536])('finds %i-byte pages under each checksum', async (pageSize) => {
      for (const { path, expected } of await writeFiles(vendor, pageSize)) {
        const pages = statSync(path).size / pageSize;
        expect(cliJson('info', path), path).toMatchObject({ ...expected, pageSize, pages, findings: [] });
      }
    });
  });
}
