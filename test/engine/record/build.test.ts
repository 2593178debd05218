import { expect, it } from 'vitest';
import { OpenFile } from '../../../engine/api/open-file';
import { ignoreFindings } from '../../../engine/bytes/finding';
import { entryOf, RecordBuilder } from '../../../engine/record/build';
import { headerOf } from '../../../engine/record/header';
import { directWriter } from '../../../engine/bytes/page-writer';
import { corpusCases, unpack } from '../../support/corpus';
import { describeWith } from '../../support/requirements';

describeWith(['corpus'], 'a record built from its values', () => {
  it("is the server's, in every row format and after every kind of instant ALTER", () => {
    const shapes = new Set<string>();
    const cases = [...corpusCases('recorded'), ...corpusCases('public')].filter(
      ({ file, rows_sha256, keyring, table, server_version, row_count }) =>
        file && rows_sha256 && !keyring && !table && /^[89]\./.test(server_version) && row_count! < 3000,
    );
    for (const entry of cases) {
      const file = new OpenFile({ path: unpack(entry).file });
      const tree = file.tree();
      const { compact } = tree.layout;
      const builder = new RecordBuilder(tree.layout);
      for (const { page, origins } of tree.leaves(ignoreFindings)) {
        for (const origin of origins.slice(0, 20)) {
          const record = page.locate(tree.offsets, origin);
          const values = entryOf(page.bytes, record);
          const built = builder.build(values);
          const { owned, heapNo, next } = headerOf(compact).readAll(page.bytes, origin);
          headerOf(compact).writeAll(directWriter, built.bytes, { owned, heapNo, next }, built.origin);
          expect(built.bytes.toString('hex'), entry.dir).toBe(page.bytes.toString('hex', record.start, record.end));
          const shape = values.version !== undefined ? 'versioned' : values.fieldCount ? 'counted' : 'core';
          shapes.add(`${compact ? 'compact' : 'redundant'} ${shape}`);
        }
      }
      file.close();
    }
    expect([...shapes]).toEqual(
      expect.arrayContaining([
        'compact core',
        'compact counted',
        'compact versioned',
        'redundant core',
        'redundant versioned',
      ]),
    );
  });
});
