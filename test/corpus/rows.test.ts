import { expect, it } from 'vitest';
import { expectedRows, expectedStoredRows, unpack } from '../support/corpus';
import { call, readRows } from '../support/engine';
import { describeWith } from '../support/requirements';
import { refOf, tableCases, titleOf } from './tables';

const lines = (rows: unknown[]) => rows.map((row) => JSON.stringify(row));

describeWith(['corpus'], "rows equal the server's", () => {
  for (const entry of tableCases) {
    it(titleOf(entry), () => {
      const { rows, findings } = readRows(refOf(entry));
      expect(findings).toEqual([]);
      expect(lines(rows)).toEqual(lines(expectedStoredRows(entry)));
    });
  }
});

describeWith(['corpus'], 'a CREATE TABLE in place of the SDI gives the same rows', () => {
  for (const entry of tableCases.filter(({ corpus }) => corpus === 'recorded')) {
    it(titleOf(entry), () => {
      const { rows } = readRows({ ...refOf(entry), schema: unpack(entry).schema });
      expect(lines(rows)).toEqual(lines(expectedRows(entry)));
    });
  }
});

describeWith(['corpus'], 'each secondary index holds the values of the rows', () => {
  for (const entry of tableCases.filter(({ features }) =>
    features.some((feature) => /secondary.index/.test(feature)),
  )) {
    it(titleOf(entry), () => {
      const file = refOf(entry);
      const columnsOf = (index?: string) => call('rows', { file, index, anchor: { at: 'start' }, count: 1 }).columns;
      const names = columnsOf().map(({ name }) => name);
      const { indexes } = call('info', { file });
      expect(indexes.filter(({ decoded, name }) => !decoded && name !== 'SDI')).toEqual([]);
      const { sql } = call('schema', { file });
      const own = indexes.filter(
        ({ decoded, clustered, table }) => decoded && !clustered && table!.endsWith(entry.table ?? ''),
      );
      for (const { name: index } of own) {
        // A prefix, a bounding box and a hidden or virtual column are not among the expected values.
        const isWhole = (name: string) =>
          names.includes(name) && !sql.includes(`\`${name}\`(`) && !sql.includes(`SPATIAL KEY \`${index}\``);
        const shared = columnsOf(index).flatMap(({ name }, at) =>
          isWhole(name) ? [{ at, inRow: names.indexOf(name) }] : [],
        );
        const found = readRows(file, { index }).rows.map((row) => shared.map(({ at }) => row[at]));
        const expected = expectedStoredRows(entry).map((row) => shared.map(({ inRow }) => row[inRow]));
        expect(lines(found).sort(), index).toEqual(lines(expected).sort());
      }
    });
  }
});

describeWith(['corpus'], 'deleted rows', () => {
  for (const entry of tableCases.filter(({ deleted_count }) => deleted_count)) {
    it(titleOf(entry), () => {
      const { rows, findings } = readRows(refOf(entry), { deleted: true, locate: true });
      expect(findings).toEqual([]);
      expect(rows).toHaveLength(entry.deleted_surviving!);
      expect(lines(expectedRows(entry, 'deleted.jsonl'))).toEqual(
        expect.arrayContaining(lines(rows.map((row) => row.slice(0, -3)))),
      );
      expect(new Set(rows.map((row) => row.at(-3)))).toEqual(
        new Set([entry.dir.includes('purged') ? 'garbage list' : 'delete-marked']),
      );
    });
  }

  it('finds none where splits left garbage but nothing was deleted', () => {
    const file = refOf(tableCases.find(({ dir }) => dir === '5.x/t_10k_rows')!);
    expect(readRows(file, { deleted: true }).rows).toEqual([]);
  });
});
