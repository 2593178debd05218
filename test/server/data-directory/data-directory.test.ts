import { copyFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import type { DirectoryNode, PageView } from '../../../engine/api';
import { runCli } from '../../support/cli';
import { coverageFaults, unknownRuns } from '../../support/coverage';
import { call, changePage, readRows, withEngine } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import type { Row } from '../../support/rows';
import { tempDir } from '../../support/temp';
import { fieldsOf, FIRST_BUFFERED_ID, pagesIn, recordsOf, setScene, type Scene } from './scene';

const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();

function viewsOf(path: string, wanted: (page: number) => boolean = () => true): PageView[] {
  return withEngine((run) => {
    const pages = Array.from({ length: run('info', { file: { path } }).pages }, (_, page) => page);
    return pages.filter(wanted).map((page) => run('page', { file: { path }, page }));
  });
}

const faultsOf = ({ page, type, layers, findings }: PageView) =>
  [
    ...findings.map(({ message }) => message),
    ...layers.flatMap(({ fields, bytes }) => [...coverageFaults(fields, bytes.length), ...unknownRuns(fields)]),
  ].map((fault) => `page ${page} (${type}): ${fault}`);

/** Where each column of the information_schema query is in the SYS_* table. */
const DICTIONARY_COLUMNS = {
  SYS_TABLES: [0, 1, 7],
  SYS_COLUMNS: [0, 1, 2, 3, 4, 5],
  SYS_INDEXES: [0, 1, 2, 4, 6],
  SYS_FIELDS: [0, 2],
  SYS_FOREIGN: [0, 1, 2],
  SYS_FOREIGN_COLS: [0, 1, 2, 3],
  SYS_VIRTUAL: [0, 1, 2],
};

const UTF8MB4_GENERAL_CI = 45;

/** information_schema shows FIL_NULL as -1 or NULL, and gives a string with no collation the server's. */
function asServerShows(table: string, row: Row): Row {
  if (table === 'SYS_COLUMNS' && row[3] === '1' && Number(row[4]) < 65536)
    return row.with(4, String(Number(row[4]) + UTF8MB4_GENERAL_CI * 65536));
  return row.map((value) => (value === '4294967295' ? '-1' : value));
}

for (const vendor of ['mysql', 'mariadb'] as const) {
  describeWith([vendor], `a data directory of ${vendor}`, () => {
    let scene: Scene;
    let system: string;
    let systemPages: PageView[];
    beforeAll(async () => {
      scene = await setScene(vendor);
      system = join(scene.datadir, 'ibdata1');
      // Of the hundreds of alike rollback segments, undo pages and leaves, a few will do.
      const bytes = Buffer.concat([1, 2, 3].map((nth) => readFileSync(join(scene.datadir, `ibdata${nth}`))));
      const isBuffer = (page: number) => bytes.readUInt32BE(page * 16384 + 66) === 0xffffffff;
      const isSpare = (page: number) => bytes.readUInt16BE(page * 16384 + 24) === 4;
      const isSampled = (page: number) => page < 20 || page % (page < 192 ? 3 : 29) === 0;
      systemPages = viewsOf(system, (page) => isSampled(page) || isBuffer(page) || isSpare(page));
    });
    const copy = () => {
      const dir = tempDir('copy');
      cpSync(scene.datadir, dir, {
        recursive: true,
        filter: (path) => !/ib_logfile|\/(sys|performance_schema)$/.test(path),
      });
      return dir;
    };
    const spaceOf = (name: string) => Number(scene.dictionary.SYS_TABLES.find((row) => row[0] === name)![2]);

    it('names each file, and marks none', () => {
      const { files, dictionary, notes } = call('directory', { file: { path: scene.datadir } });
      expect({ dictionary, notes }).toEqual({ dictionary: 'SYS_*', notes: [] });
      expect(files.filter(({ state, meaning }) => state || meaning.startsWith('Not a file'))).toEqual([]);
      const own = files.filter(({ kind }) => kind === 'table' || kind === 'fulltext');
      const listed = scene.dictionary.SYS_TABLES.filter(
        ([name, , space]) => space !== '0' && !/discarded|lodger/.test(name!),
      );
      expect(own.map(({ spaceId }) => String(spaceId)).sort()).toEqual(listed.map((row) => row[2]).sort());
      expect(own).toContainEqual(expect.objectContaining({ database: 'my-shop', table: 'größe 1' }));
    });

    it('gives a tree whose tables open', () => {
      const { nodes } = call('directory', { file: { path: join(scene.datadir, 'test', 'waiting.ibd') } });
      const child = (siblings: DirectoryNode[], name: string) => siblings.find(({ label }) => label === name)!;
      const tables = child(nodes, 'test').children;
      expect(child(tables, 'parted').children.slice(0, 2)).toMatchObject([{ label: 'p0' }, { label: 'p1' }]);
      expect(child(tables, 'digits').open).toBeUndefined();
      const inShared = vendor === 'mysql' ? ['lodger'] : [];
      for (const name of ['shared', 'elsewhere', 'zipped', ...inShared])
        expect(call('schema', { file: child(tables, name).open! }).sql).toContain(`CREATE TABLE \`${name}\``);
    });

    it('finds nothing wrong, from the command line', () => {
      const { status, stdout } = runCli(['verify', scene.datadir, '--json']);
      expect(JSON.parse(stdout).findings).toEqual([]);
      expect(status).toBe(0);
    });

    it('marks orphaned and missing files, and names the damaged one', () => {
      const dir = copy();
      const file = { path: dir };
      copyFileSync(join(dir, 'test/waiting.ibd'), join(dir, 'test/a_backup.ibd'));
      rmSync(join(dir, 'test/child.ibd'));
      changePage(join(dir, 'test/places.ibd'), 3, (page) => (page[200] ^= 1), { stamp: false });
      const marked = call('directory', { file }).files.flatMap(({ file, state }) => (state ? [[file, state]] : []));
      expect(marked).toEqual([
        ['test/a_backup.ibd', 'orphaned'],
        ['test/child.ibd', 'missing'],
      ]);
      expect(call('spacePath', { file, spaceId: spaceOf('test/waiting') })).toBe(join(dir, 'test/waiting.ibd'));
      expect(() => call('spacePath', { file, spaceId: spaceOf('test/child') })).toThrow(/test\/child.ibd\) is not in/);
      expect(call('verifyDirectory', { file, checksumsOnly: true }).findings).toMatchObject([
        { file: 'test/child.ibd', code: 'file-missing' },
        { file: 'test/places.ibd', page: 3, code: 'checksum' },
      ]);
    });

    it('reads the system tablespace across its files, by their page numbers', () => {
      const dir = copy();
      const file = { path: join(dir, 'ibdata1'), table: 'shared' };
      expect(() => call('info', { file: { path: join(dir, 'ibdata2') } })).toThrow(/holds pages 320 to 447\. Open/);
      renameSync(join(dir, 'ibdata2'), join(dir, 'ibdata7'));
      expect(call('info', { file }).pages).toBe(448 + pagesIn(dir, 'ibdata3'));
      expect(readRows(file).rows).toEqual(scene.inSystemSpace);
      rmSync(join(dir, 'ibdata7'));
      expect(call('info', { file })).toMatchObject({
        pages: 320,
        findings: expect.arrayContaining([expect.objectContaining({ code: 'file-size' })]),
      });
    });

    it.each(Object.entries(DICTIONARY_COLUMNS))('reads %s as information_schema does', (table, columns) => {
      const { rows } = readRows({ path: system, table });
      expect(rows.length).toBeGreaterThan(0);
      const shown = rows.map((row) =>
        asServerShows(
          table,
          columns.map((at) => row[at]),
        ),
      );
      const discardedId = scene.dictionary.SYS_TABLES.find(([name]) => name === 'test/discarded')![1];
      // MySQL leaves out the index of a discarded table.
      const kept = (all: Row[]) => all.filter(([id]) => table !== 'SYS_INDEXES' || id !== discardedId);
      const signed = scene.dictionary[table].map((row) => row.map((value) => value ?? '-1'));
      expect(sorted(kept(shown))).toEqual(sorted(kept(signed)));
    });

    it('explains every byte of the system tablespace, an R-tree and the FULLTEXT tables', () => {
      const others = readdirSync(join(scene.datadir, 'test')).filter((name) => /^(FTS_|places).*ibd$/.test(name));
      const views = [...systemPages, ...others.flatMap((name) => viewsOf(join(scene.datadir, 'test', name)))];
      expect(views.flatMap(faultsOf).slice(0, 5)).toEqual([]);
      expect(views.map(({ type }) => type)).toContain('RTREE');
    });

    it('decodes the changes that wait in the change buffer', () => {
      const buffer = systemPages.filter(
        ({ index, copyOf, inUse }) => index?.name === 'change buffer' && !copyOf && inUse,
      );
      const changes = buffer.flatMap(recordsOf);
      expect(changes.length).toBeGreaterThan(100);
      for (const change of changes) {
        const k = Number(change.k.value);
        expect([change.label.value, change.id.value]).toEqual([`é${k}`, String(FIRST_BUFFERED_ID + k)]);
        expect(change.IBUF_REC_OFFSET_TYPE.display).toBe('insert');
        expect(change.IBUF_REC_FIELD_PAGE.link?.spaceId).toBe(spaceOf('test/waiting'));
      }
      const root = systemPages[4];
      expect(root.chain!.records[1].child).toBeOneOf(buffer.map(({ page }) => page));
      const spare = fieldsOf(root).find(({ name }) => name === 'PAGE_BTR_IBUF_FREE_LIST')!;
      const first = systemPages.find(({ page }) => page === spare.link?.page)!;
      expect(fieldsOf(first).map(({ name }) => name)).toContain('PAGE_BTR_IBUF_FREE_LIST_NODE');
      expect(systemPages.map(({ type }) => type)).toContain('IBUF_FREE_LIST');
    });

    it('describes a doublewrite page as the page that it copies', () => {
      const zipped = spaceOf('test/zipped');
      const path = join(scene.doublewritten, 'ibdata1');
      const bytes = readFileSync(path);
      const isZipped = (page: number) => page >= 64 && page < 192 && bytes.readUInt32BE(page * 16384 + 34) === zipped;
      const view = viewsOf(path, isZipped).find(({ type }) => type === 'INDEX')!;
      expect(faultsOf(view)).toEqual([]);
      expect(view).toMatchObject({ checksum: { state: 'valid' }, index: { table: 'zipped' } });
      expect(view.layers.map(({ kind }) => kind)).toEqual(['disk', 'inflated']);
      expect(fieldsOf(view).find(({ name }) => name === 'FIL_PAGE_OFFSET')!.link).toEqual({
        spaceId: zipped,
        page: bytes.readUInt32BE(view.page * 16384 + 4),
      });
    });

    // MariaDB's files have flags, as those of the servers that left pages untyped did not.
    if (vendor === 'mysql')
      it.each([0, 13, 0x1234])('reads the same fields from pages whose type is %i', (type) => {
        const path = join(copy(), 'test', 'antique.ibd');
        const bodies = () => viewsOf(path).map((view) => view.layers[0].fields.slice(1, -1));
        const typed = bodies();
        for (const page of [0, 1, 4, 5]) changePage(path, page, (bytes) => bytes.writeUInt16BE(type, 24));
        expect(typed[4][0].name).toBe('BLOB header');
        expect(bodies()).toEqual(typed);
      });

    it('spells out where each word of a FULLTEXT index occurs', () => {
      const tables = readdirSync(join(scene.datadir, 'test')).filter((name) => /_INDEX_\d\.ibd$/.test(name));
      const records = tables.flatMap((name) => viewsOf(join(scene.datadir, 'test', name)).flatMap(recordsOf));
      const shown = records.flatMap(({ word, ilist }) =>
        [...ilist.detail!.matchAll(/doc (\d+) at ([\d, ]+)/g)].flatMap(([, doc, positions]) =>
          positions.split(', ').map((position) => [word.value, doc, position]),
        ),
      );
      expect(sorted(shown)).toEqual(sorted(scene.words));
    });
  });
}
