import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { expectedRows } from '../support/corpus';
import { call, readRows } from '../support/engine';
import { describeWith } from '../support/requirements';
import { tempDir } from '../support/temp';
import { refOf, tableCases, titleOf } from './tables';

/** Tables whose freed pages still point to a leaf that is lost here, and compressed ones whose page size page 0 alone states. */
const CASES = /compressed-[24]k|deleted-purged|descending-keys|three-levels|unique-key-clustered/;

describeWith(['corpus'], 'with page 0, the root and one leaf zeroed, salvage gives exactly the other leaves', () => {
  for (const entry of tableCases.filter(({ dir }) => CASES.test(dir))) {
    it(titleOf(entry), () => {
      const file = refOf(entry);
      const { physicalPageSize: size, firstPage: root } = call('info', { file });
      const leafOfRow = readRows(file, { locate: true }).rows.map((row) => Number(row.at(-2)));
      const leaves = [...new Set(leafOfRow)];
      const path = join(tempDir(), basename(file.path));
      // The second is read as a raw image.
      for (const [lost, lead] of [
        [leaves[0], 0],
        [leaves[0], 1536],
        [leaves[leaves.length >> 1], 0],
        [leaves.at(-1)!, 0],
      ]) {
        const bytes = readFileSync(file.path);
        for (const page of [0, root, lost]) bytes.fill(0, page * size, (page + 1) * size);
        writeFileSync(path, Buffer.concat([Buffer.alloc(lead, 7), bytes]));
        const expected = expectedRows(entry).filter((_, nth) => leafOfRow[nth] !== lost);
        expect(readRows({ path }, { salvage: true }).rows.map(String), `page ${lost}`).toEqual(expected.map(String));
      }
    });
  }
});
