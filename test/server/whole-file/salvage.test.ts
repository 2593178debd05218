import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { runCli } from '../../support/cli';
import { changePage, readRows } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { parseJsonLines, type Row } from '../../support/rows';
import { startServer } from '../../support/servers';
import { tempDir } from '../../support/temp';
import { chainOf, childrenOf, copyOfTable, createLedger } from './ledger';

const PAGE = 4096;
const TABLES = { dynamic: '', redundant: 'ROW_FORMAT=REDUNDANT', zipped: 'KEY_BLOCK_SIZE=2' };
let datadir: string;
let expected: Row[];

const zero = (path: string, ...pages: number[]) =>
  pages.forEach((pageNo) => changePage(path, pageNo, (page) => page.fill(0), { stamp: false }));

function leavesOf(path: string, page = 3): number[] {
  const children = childrenOf(path, page);
  return childrenOf(path, children[0]).length ? children.flatMap((child) => leavesOf(path, child)) : children;
}

const keysOn = (path: string, page: number) =>
  chainOf(path, page).records.map(({ label }) => label.slice('id = '.length));

function sameRows(found: Row[], wanted: Row[]): void {
  expect(found.length).toBe(wanted.length);
  const at = wanted.findIndex((row, nth) => String(row) !== String(found[nth]));
  expect(found[at]).toEqual(wanted[at]);
}

describeWith(['mysql'], 'salvage', () => {
  beforeAll(async () => {
    const server = await startServer('mysql', { args: ['--innodb-page-size=4096'] });
    for (const [name, options] of Object.entries(TABLES)) await createLedger(server, name, options);
    await server.query('CREATE TABLE other (a BIGINT PRIMARY KEY); INSERT INTO other VALUES (1), (2)');
    expected = await server.rows('SELECT * FROM dynamic ORDER BY id');
    await server.stop();
    datadir = server.datadir;
  });

  describe.each(Object.keys(TABLES))('with page 0, the root and one leaf of %s zeroed', (name) => {
    // Beside the range that was deleted, stale pages still point to the lost leaf.
    it.each(name === 'dynamic' ? ['1', '2999', '3601', '5500', '9000'] : ['3601'])(
      'gives exactly the other leaves, having lost key %s',
      (key) => {
        const path = copyOfTable(datadir, name);
        const { rows } = readRows({ path }, { locate: true });
        const leaf = Number(rows.find(([id]) => id === key)!.at(-2));
        const lost = keysOn(path, leaf);
        zero(path, leaf, 3, 0);
        const salvaged = readRows({ path }, { salvage: true });
        sameRows(
          salvaged.rows,
          expected.filter(([id]) => !lost.includes(id!)),
        );
        expect(salvaged.findings.filter(({ code }) => code === 'rows-lost')).toMatchObject([{ page: leaf }]);
      },
    );
  });

  it('needs no INODE page and no inner page', () => {
    const path = copyOfTable(datadir, 'dynamic');
    zero(path, ...childrenOf(path, 3), 5, 4, 3, 2, 1, 0);
    sameRows(readRows({ path }, { salvage: true }).rows, expected);
  });

  it('reads what is left of a file cut short, and exits with 1', () => {
    const path = copyOfTable(datadir, 'dynamic');
    const kept = leavesOf(path)
      .filter((page) => page < 100)
      .flatMap((page) => keysOn(path, page));
    truncateSync(path, 100 * PAGE + 77);
    const { status, stdout, stderr } = runCli(['rows', path, '--salvage', '--format', 'jsonl']);
    // The off-page values lay beyond the cut.
    const left = expected
      .filter(([id]) => kept.includes(id!))
      .map((row) => [...row.slice(0, 4), row[4] && '[unreadable]']);
    sameRows(parseJsonLines(stdout), left);
    expect([status, /are lost/.test(stderr)]).toEqual([1, true]);
  });

  it('reads stale pages only when asked, and then prints each key once, from its live page', () => {
    const path = copyOfTable(datadir, 'dynamic');
    const { rows } = readRows({ path }, { salvage: true, doubtful: true });
    expect(new Set(rows.map(([id]) => id)).size).toBe(rows.length);
    const live = new Set(expected.map(([id]) => id));
    sameRows(
      rows.filter(([id]) => live.has(id)),
      expected,
    );
  });

  it.each(Object.keys(TABLES))("finds %s in a raw image, among another table's pages and in pieces", (name) => {
    const file = readFileSync(join(datadir, 'test', `${name}.ibd`));
    const [head, tail] = [file.subarray(0, 50 * PAGE), file.subarray(50 * PAGE)];
    const junk = (sectors: number) => Buffer.alloc(sectors * 512, 'junk\0\0\0\x03');
    const path = join(tempDir(), 'disk.img');
    writeFileSync(
      path,
      Buffer.concat([junk(3), tail, junk(1), readFileSync(join(datadir, 'test', 'other.ibd')), junk(7), head, junk(2)]),
    );
    const { rows, findings } = readRows({ path, schema: join(datadir, 'test', `${name}.frm`) }, { salvage: true });
    sameRows(rows, expected);
    expect(findings).toEqual([]);
  });
});
