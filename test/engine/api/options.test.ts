import { copyFileSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { failureOf } from '../../../engine/api';
import { directoryRef, keyringOption, remarksOn } from '../../../engine/cli/file-command';
import { corpusCase, unpack } from '../../support/corpus';
import { call, changePage, copyOfSample, exportBytes, readRows, sample } from '../../support/engine';
import { describeWith } from '../../support/requirements';
import { tempDir } from '../../support/temp';

const demo = { path: sample('page_demo') };
const otherSchema = sample('planets').replace(/ibd$/, 'sql');

describe('an option that cannot take effect', () => {
  it.each([{ doubtful: true }, { spaceId: 7 }])('is refused without salvage: %o', (options) => {
    expect(() => readRows(demo, options)).toThrow(/Add --salvage/);
  });

  it.each([
    [{ format: 'sql', hidden: true }, /never the system ones/],
    [{ format: 'tsv', rawCsv: true }, /--raw-csv/],
    [{ format: 'csv', createTable: false }, /--no-create-table/],
    [{ format: 'csv', datadir: '.' }, /--datadir/],
  ] as const)('is noted where it does no harm: %o', (options, note) => {
    expect(exportBytes(demo, options).notes).toEqual([expect.stringMatching(note)]);
  });

  it('is refused for a directory, and where it names what is not there', () => {
    expect(() => directoryRef(tempDir(), { table: 't' })).toThrow(/is a directory/);
    expect(() => keyringOption().parseArg!(join(tempDir(), 'none'), undefined)).toThrow(/no such file/);
    const spaceId = readFileSync(demo.path).readUInt32BE(34);
    expect(() => readRows(demo, { salvage: true, spaceId: spaceId + 1 })).toThrow(`most pages are: ${spaceId}.`);
  });
});

describe('a schema that the user names must serve', () => {
  it('info', () => {
    const remarks = (schema: string) => remarksOn(call('info', { file: { ...demo, schema } }), 3, { schema });
    expect(() => remarks(join(tempDir(), 'none.sql'))).toThrow(/no such file/);
    expect(remarks(otherSchema).findings.map(({ code }) => code)).toEqual(['schema']);
  });

  it('stats', () => {
    expect(() => call('statistics', { file: { ...demo, schema: otherSchema } })).toThrow(/does not fit/);
  });

  it('diff, which with no schema at all says that it compared no rows', () => {
    const [a, b] = [0, 1].map(() => copyOfSample('page_demo', { schema: false }));
    changePage(b, 3, (page) => page.write('zzzz', page.indexOf('aaaa')));
    const diff = (schema?: string) => call('diff', { file: { path: a, schema }, other: { path: b, schema } });
    expect(() => diff(otherSchema)).toThrow(/does not fit/);
    expect(diff()).toMatchObject({ compared: { pages: true, rows: false }, pageCount: 1 });
  });
});

it.each([
  ['the INODE page', 2, ['list-broken', 'segment-header']],
  ['the root', 3, ['root-missing']],
])('stats does not pass a table off as empty when %s is wiped', (_, pageNo, codes) => {
  const path = copyOfSample('page_demo');
  changePage(path, pageNo, (page) => page.fill(0), { stamp: false });
  expect(call('statistics', { file: { path } }).findings.map(({ code }) => code)).toEqual(codes);
});

describe('diff', () => {
  /** Reads `c2` of page_demo, whose first row holds 100, as another column of four bytes. */
  function changedColumns(c2: string, change: (page: Buffer, at: number) => void) {
    const [a, b] = [0, 1].map(() => copyOfSample('page_demo'));
    const schema = a.replace(/ibd$/, 'sql');
    writeFileSync(schema, readFileSync(schema, 'utf8').replace('`c2` int(11) DEFAULT NULL', `c2 ${c2}`));
    changePage(b, 3, (page) => change(page, page.indexOf('aaaa') - 4));
    return call('diff', { file: { path: a, schema }, other: { path: b, schema } }).rows.map(({ changed }) => changed);
  }

  it('sees a change to an invisible column', () => {
    expect(changedColumns('int INVISIBLE', (page, at) => page[at + 3]++)).toEqual([['c2']]);
  });

  it('sees a change to a FLOAT beyond the six digits of its text', () => {
    expect(changedColumns('float', (page, at) => page[at]++)).toEqual([['c2']]);
  });
});

describeWith(['corpus'], 'a file of MySQL 8', () => {
  it('whose SDI is lost is read by the SQL beside it, and says so', () => {
    const entry = corpusCase('recorded', 'invisible-columns');
    const { file, schema } = unpack(entry);
    const path = join(tempDir(), 'invisible_columns.ibd');
    copyFileSync(file, path);
    copyFileSync(schema!, path.replace(/ibd$/, 'sql'));
    changePage(path, 3, (page) => page.fill(0), { stamp: false });
    const { rows, notes, findings } = readRows({ path });
    expect(rows.length).toBe(entry.row_count);
    expect(notes[0]).toMatch(/SDI is missing or damaged/);
    expect(findings.map(({ page }) => page)).toEqual([3]);
  });

  it('is not compared without its key', () => {
    const { file } = unpack(corpusCase('recorded', 'encrypted-dynamic'));
    const path = join(tempDir(), 'copy.ibd');
    writeFileSync(path, readFileSync(file).subarray(0, -16384));
    expect(() => call('diff', { file: { path: file }, other: { path } })).toThrow(/is encrypted/);
  });
});

describeWith(['corpus'], 'undo', () => {
  it('takes its tables from --datadir when it is given a directory', () => {
    const { dir } = unpack(corpusCase('recorded', 'history-dynamic'));
    const undoOnly = tempDir();
    for (const name of readdirSync(dir).filter((each) => each.startsWith('undo_')))
      copyFileSync(join(dir, name), join(undoOnly, name));
    const tables = new Set<string | undefined>();
    call('undoRecords', { file: { path: undoOnly }, datadir: dir, each: ({ table }) => tables.add(table) });
    expect(tables).toContain('t');
  });
});

it("blames the path, and not ourselves, for the system's refusal", () => {
  const path = copyOfSample('page_demo');
  const loop = join(dirname(path), 'loop');
  symlinkSync(loop, loop);
  expect(() => call('exportRows', { file: { path }, format: 'tsv', out: loop })).toThrow(/^Cannot write/);
  expect.assertions(2);
  try {
    statSync(loop);
  } catch (error) {
    expect(failureOf(error).kind).toBe('file');
  }
});
