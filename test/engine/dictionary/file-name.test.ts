import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { decodeFileName, encodeFileName } from '../../../engine/dictionary/file-name';
import { quoteName } from '../../../engine/sql/quoting';
import { describeWith } from '../../support/requirements';
import { startServer, type Server } from '../../support/servers';

test('text that is no valid spelling is left alone', () => {
  expect(['a@', 'a@b', 'me@~~', '#sql-1f_2'].map(decodeFileName)).toEqual(['a@', 'a@b', 'me@~~', '#sql-1f_2']);
});

describeWith(['mariadb'], "the server's spelling of names", () => {
  let server: Server;
  let spellings: [character: string, spelling: string][];

  beforeAll(async () => {
    server = await startServer('mariadb');
    const rows = await server.rows(
      `SELECT seq, HEX(CONVERT(CHAR(seq USING ucs2) USING filename)) FROM seq_1_to_65535
       WHERE seq NOT BETWEEN 0xD800 AND 0xDFFF`,
    );
    spellings = rows.map(([code, hex]) => [String.fromCharCode(Number(code)), Buffer.from(hex!, 'hex').toString()]);
  });
  afterAll(() => server.stop());

  // `vitest --update` writes the table.
  test("the table of pairs is the server's", async () => {
    const runs: Record<string, string> = {};
    let first = '';
    const pairs = spellings.filter(([, spelling]) => spelling.length === 3).sort((a, b) => (a[1] < b[1] ? -1 : 1));
    for (const [letter, [, row, column]] of pairs) {
      if (row !== first[0] || column.charCodeAt(0) !== first.charCodeAt(1) + runs[first].length) first = row + column;
      runs[first] = (runs[first] ?? '') + letter;
    }
    await expect(`${JSON.stringify(runs, null, 2)}\n`).toMatchFileSnapshot(
      '../../../engine/dictionary/file-name-pairs.json',
    );
  });

  test('every character is spelled and read back as the server does it', () => {
    expect(spellings.length).toBeGreaterThan(60000);
    const wrong = spellings.filter(
      ([one, spelling]) => encodeFileName(one) !== spelling || decodeFileName(spelling) !== one,
    );
    expect(wrong).toEqual([]);
  });

  test('whole names match the files', async () => {
    const names = ['con', 'LPT1', 'com0', 'Åre-ski.2', 'заказы', '订单', 'a@0pb', 'x#p#y'];
    for (const name of names) await server.query(`CREATE TABLE ${quoteName(name)} (a INT)`);
    const files = readdirSync(join(server.datadir, 'test')).flatMap((file) => /^(.*)\.frm$/.exec(file)?.[1] ?? []);
    expect(files.toSorted()).toEqual(names.map(encodeFileName).sort());
    expect(files.map(decodeFileName).sort()).toEqual(names.toSorted());
  });
});
