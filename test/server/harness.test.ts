import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { describeWith } from '../support/requirements';
import { startServer, type Server } from '../support/servers';

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `the ${vendor} test server`, () => {
    let server: Server;
    beforeAll(async () => {
      server = await startServer(vendor);
    });
    afterAll(() => server.kill());

    it("gives values in the command line's convention", async () => {
      await server.query(`
        CREATE TABLE v (a DOUBLE, b VARBINARY(4), c BIT(9), d CHAR(2) CHARSET latin1 COLLATE latin1_bin, e JSON, f DATE, g INT);
        INSERT INTO v VALUES (1e30, 0x00ff, 257, 'é', '[1]', '2020-02-29', NULL)`);
      expect(await server.rows('SELECT * FROM v')).toEqual([
        ['1e30', '0x00FF', '0x0101', 'é', '[1]', '2020-02-29', null],
      ]);
    });

    it('flushes uncommitted changes to the file', async () => {
      await server.query(`CREATE TABLE t (a VARCHAR(20)); INSERT INTO t VALUES ('gone'); DELETE FROM t`);
      await server.waitForPurge();
      await (await server.connect()).query(`BEGIN; INSERT INTO t VALUES ('not committed')`);
      await server.flush();
      expect(readFileSync(join(server.datadir, 'test', 't.ibd')).includes('not committed')).toBe(true);
    });
  });
}
