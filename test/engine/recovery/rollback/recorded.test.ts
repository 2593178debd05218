import { join } from 'node:path';
import { expect, it } from 'vitest';
import { corpusCases, expectedRows, unpack } from '../../../support/corpus';
import { readRows } from '../../../support/engine';
import { describeWith } from '../../../support/requirements';
import { undoLines } from '../../undo/helpers';
import { faultsIn, recovered } from './recovered';

describeWith(['corpus'], 'crashes recorded from MySQL 8', () => {
  for (const entry of corpusCases('recorded').filter(({ kind }) => kind === 'crash')) {
    it(`${entry.dir}: the rows are those of the server's recovery, and the files are sound`, () => {
      const report = recovered(unpack(entry).dir);
      expect(report.findings).toEqual([]);
      for (const { name, file } of entry.tables!) {
        const { rows, findings } = readRows({ path: join(report.out, file.replace(/\.gz$/, '')) });
        expect([rows, findings]).toEqual([expectedRows(entry, `expected/${name}.rows.jsonl`), []]);
      }
      expect(faultsIn(report)).toEqual([]);
      expect(undoLines(report.out).lines.filter(({ state }) => state === 'active')).toEqual([]);
      if (entry.features.includes('buffered-changes')) expect(report.rollback!.merged.changes).toBeGreaterThan(0);
    }, 60_000);
  }
});
