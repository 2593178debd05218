/** Kinds of table that random ones seldom hit. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { fspHeader } from '../../engine/page/fsp-header';
import { cliJson, cliOutput } from '../support/cli';
import { describeWith } from '../support/requirements';
import { startServer } from '../support/servers';

describeWith(['mysql'], 'special tables of MySQL', () => {
  it('prints PARTITION BY KEY from a .frm as the server does, under either algorithm', async () => {
    const server = await startServer('mysql');
    onTestFinished(server.kill);
    for (const algorithm of [1, 2]) {
      const name = `t${algorithm}`;
      await server.query(`
        CREATE TABLE ${name} (n INT) PARTITION BY KEY ALGORITHM = ${algorithm} (n) PARTITIONS 2;
        FLUSH TABLES ${name} FOR EXPORT;
        UNLOCK TABLES`);
      const [[, createTable]] = await server.rows(`SHOW CREATE TABLE ${name}`);
      expect(cliOutput('schema', join(server.datadir, 'test', `${name}#P#p0.ibd`))).toBe(`${createTable};\n`);
    }
  });
});

describeWith(['mariadb'], 'special tables of MariaDB', () => {
  it('finds no fault in a file of small pages that ends before its last, unwritten page', async () => {
    const server = await startServer('mariadb', { args: ['--innodb-page-size=4096'] });
    onTestFinished(server.kill);
    // The rollback frees the new pages before anything writes them.
    await server.query(`
      CREATE TABLE t (n INT PRIMARY KEY, pad CHAR(128)) KEY_BLOCK_SIZE=1;
      INSERT INTO t VALUES (0, '');
      BEGIN;
      INSERT INTO t SELECT seq, SHA2(seq, 512) FROM seq_1_to_180;
      ROLLBACK`);
    await server.flush();
    const file = join(server.datadir, 'test', 't.ibd');
    const bytes = readFileSync(file);
    expect(fspHeader.size.read(bytes) * 1024).toBeGreaterThan(bytes.length);
    expect(cliJson('info', file)).toMatchObject({ findings: [] });
  });
});
