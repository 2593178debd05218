import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { RowAnchor, RowWindow } from '../../../engine/api';
import { leaves } from '../../../engine/bytes/field';
import { call, changePage, copyOfSample, exportBytes, readRows, sample } from '../../support/engine';

const orders = { path: sample('orders') };
const ids = ({ rows }: RowWindow) => rows.map(({ cells }) => Number(cells[0].text));
const from = (first: number, count: number) => Array.from({ length: count }, (_, i) => first + i);

describe('a window of rows', () => {
  const window = (anchor: RowAnchor, count = 400) => call('rows', { file: orders, anchor, count });

  it('pages through the table in both directions', () => {
    const first = window({ at: 'start' });
    const second = window({ at: 'after', position: first.rows.at(-1)! });
    const last = window({ at: 'end' });
    expect([first, second, last].map(ids)).toEqual([from(1, 400), from(401, 400), from(1101, 400)]);
    expect([first, second, last].map(({ atStart, atEnd }) => [atStart, atEnd])).toEqual([
      [true, false],
      [false, false],
      [false, true],
    ]);
    expect(window({ at: 'before', position: second.rows[0] })).toMatchObject({
      rows: first.rows,
      atStart: true,
      atEnd: false,
    });
  });

  it('counts the rows of a small table exactly', () => {
    expect(window({ at: 'start' }).estimatedRows).toBe(1500);
  });

  it('starts at a key, or says that there is none', () => {
    const [found, beyond] = ['777', '9999'].map((key) => window({ at: 'key', key: [key] }, 2));
    expect([ids(found), found.keyFound, ids(beyond), beyond.keyFound]).toEqual([[777, 778], true, [1499, 1500], false]);
  });

  it("points to each cell's bytes", () => {
    const [{ page, cells }] = window({ at: 'key', key: ['777'] }, 1).rows;
    expect(readFileSync(orders.path).readUInt32BE(page * 16384 + cells[0].offset)).toBe(777);
  });

  it('labels deleted rows with where they were found', () => {
    const { rows } = call('rows', {
      file: { path: sample('page_demo') },
      deleted: true,
      anchor: { at: 'start' },
      count: 10,
    });
    expect(rows.map(({ cells, found }) => [cells[0].text, found])).toEqual([
      ['6', 'garbage list'],
      ['8', 'delete-marked'],
    ]);
  });

  it('cuts a long value, which is then had whole', () => {
    const file = { path: sample('documents') };
    const row = call('rows', { file, anchor: { at: 'end' }, count: 1 }).rows[0];
    const { text } = call('value', { file, ...row, column: 'body' });
    const chain = call('offPageChain', { file, page: row.page, offset: row.cells[2].offset });
    expect(row.cells[2]).toMatchObject({ long: true, offPage: true, text: `${text!.slice(0, 299)}…` });
    expect([chain.parts.length, chain.length]).toEqual([3, text!.length]);
  });
});

describe('damage', () => {
  it('costs one value for a broken reference, and says which', () => {
    const path = copyOfSample('documents');
    const { layers } = call('page', { file: { path }, page: 3 });
    const pointer = [...leaves(layers[0].fields)].find(({ name }) => name === 'BTR_EXTERN_PAGE_NO')!;
    changePage(path, 3, (page) => page.writeUInt32BE(9999, pointer.offset));
    const { rows, findings } = readRows({ path });
    const sound = readRows({ path: sample('documents') }).rows;
    expect(rows).toEqual([sound[0], [...sound[1].slice(0, 2), '[unreadable]'], sound[2]]);
    expect(findings).toMatchObject([{ page: 3, message: expect.stringContaining('id = 2') }]);
  });

  it('costs one value for text that is not of its character set', () => {
    const path = copyOfSample('documents');
    changePage(path, 3, (page) => (page[page.indexOf('In the record')] = 0xff));
    const { rows, findings } = readRows({ path });
    expect([rows.length, rows[0][1], findings.length]).toEqual([3, '[unreadable]', 1]);
    expect(exportBytes({ path }, { format: 'tsv' }).findingCount).toBe(1);
  });

  it('costs only its own rows for a lost leaf', () => {
    const path = copyOfSample('orders');
    const [, , { child }] = call('page', { file: orders, page: 3 }).chain!.records;
    const lost = call('page', { file: orders, page: child! })
      .chain!.records.filter(({ kind }) => kind === 'row')
      .map(({ label }) => label.slice(5));
    changePage(path, child!, (page) => page.fill(0), { stamp: false });
    const { rows, findings } = readRows({ path });
    expect(rows.map(([id]) => id)).toEqual(
      from(1, 1500)
        .map(String)
        .filter((id) => !lost.includes(id)),
    );
    expect(findings).toMatchObject([{ page: child }]);
  });
});

describe('a schema that does not fit', () => {
  it.each([
    ['page_demo', '`c2` int(11)', '`c2` bigint'],
    ['page_demo', '`c2` int(11) DEFAULT NULL,', ''],
    ['orders', 'decimal(8,2)', 'decimal(12,2)'],
    ['planets', '`radius_km` int(11)', '`radius_km` smallint'],
    ['planets', '`code` char(3) DEFAULT NULL,', ''],
  ])('is refused: %s with %s as "%s"', (name, from, to) => {
    const path = copyOfSample(name);
    const schema = path.replace(/ibd$/, 'sql');
    writeFileSync(schema, readFileSync(schema, 'utf8').replace(from, to));
    expect(() => readRows({ path })).toThrow(/schema .* does not fit/);
    expect(call('page', { file: { path }, page: 3 }).notices).toMatchObject([{ kind: 'schema' }]);
  });
});

describe('CSV', () => {
  function lineWith(text: string, rawCsv?: boolean) {
    const path = copyOfSample('page_demo');
    changePage(path, 3, (page) => page.write(text, page.indexOf('aaaa')));
    return exportBytes({ path }, { format: 'csv', rawCsv }).bytes.toString().split('\r\n').slice(0, 2);
  }

  it.each([
    ['=1+1', "'=1+1"],
    [' @A1', "' @A1"],
    ["'abc", "''abc"],
    ['a;=1', '"a;=1"'],
    ['a,"b', '"a,""b"'],
  ])('writes %s as %s', (text, cell) => {
    expect(lineWith(text)).toEqual(['c1,c2,c3', `1,100,${cell}`]);
  });

  it('leaves a formula as it is when asked', () => {
    expect(lineWith('=1+1', true)[1]).toBe('1,100,=1+1');
  });
});
