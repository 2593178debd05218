import { beforeAll, expect, it } from 'vitest';
import { runCli } from '../../support/cli';
import { changePage } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { startServer } from '../../support/servers';
import { copyOfTable } from './ledger';

let path: string;

describeWith(['mysql'], 'several threads give what one does', () => {
  beforeAll(async () => {
    const server = await startServer('mysql');
    const doublings = Array.from(
      { length: 16 },
      (_, nth) => `INSERT INTO t SELECT id + ${2 ** nth}, SHA2(id, 512), pad FROM t`,
    );
    await server.query(
      `CREATE TABLE t (id INT PRIMARY KEY, hash CHAR(128), pad CHAR(100)); INSERT INTO t VALUES (1, 'a\\tb', 'é'); ${doublings.join(';')}`,
    );
    await server.stop();
    path = copyOfTable(server.datadir, 't');
    changePage(path, 300, (page) => page[9000]++, { stamp: false });
    changePage(path, 700, (page) => page.fill(1), { stamp: false });
  });

  it.each([['rows --format csv'], ['verify --checksums-only']])('%s, on a damaged file', (command) => {
    const [one, three] = ['1', '3'].map((threads) => runCli([...command.split(' '), path, '--threads', threads]));
    expect([one.status, `${one.stdout}${one.stderr}`.match(/^(finding: )?page \d+/gm)?.length]).toEqual([1, 2]);
    expect([three.status, three.stderr, three.stdout === one.stdout]).toEqual([one.status, one.stderr, true]);
  });
});
