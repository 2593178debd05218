import { expect, it } from 'vitest';
import { unpack } from '../support/corpus';
import { coverageFaults, unknownRuns } from '../support/coverage';
import { call, withEngine } from '../support/engine';
import { describeWith } from '../support/requirements';
import { allCases, refOf, tableCases, titleOf } from './tables';

/** Of a file with many alike pages, the first of each group and a spread of the rest. */
const isSampled = (page: number, pages: number) =>
  process.env.ALL_PAGES || pages < 200 || page % 4096 < 40 || page % 23 === 0;

describeWith(['corpus'], 'every byte of every page is explained', () => {
  for (const entry of tableCases) {
    it(titleOf(entry), () => {
      const file = refOf(entry);
      const faults = withEngine((run) => {
        const { pages } = run('info', { file });
        return Array.from({ length: pages }, (_, page) => page)
          .filter((page) => isSampled(page, pages))
          .flatMap((page) => {
            const { layers, findings, type } = run('page', { file, page });
            return [
              ...findings.map(({ message }) => message),
              ...layers.flatMap(({ fields, bytes }) => [
                ...coverageFaults(fields, bytes.length),
                ...unknownRuns(fields),
              ]),
            ].map((fault) => `page ${page} (${type}): ${fault}`);
          });
      });
      expect(faults.slice(0, 5)).toEqual([]);
    });
  }
});

describeWith(['corpus'], 'what a file is comes from its bytes', () => {
  for (const entry of allCases.filter(({ file }) => file)) {
    it(`${titleOf(entry)} ${entry.file}`, () => {
      const info = call('info', { file: { path: unpack(entry).file, table: entry.table } });
      expect(info).toMatchObject({ kind: entry.kind, vendor: 'MySQL', findings: [] });
      if (entry.page_size) expect(info.pageSize).toBe(entry.page_size);
      if (entry.physical_page_size) expect(info.physicalPageSize).toBe(entry.physical_page_size);
      if (info.rowFormat && entry.row_format) expect(info.rowFormat).toBe(entry.row_format);
    });
  }
});
