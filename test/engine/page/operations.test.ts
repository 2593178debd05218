import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { IndexPage } from '../../../engine/page/index/index-page';
import { pageHeader } from '../../../engine/page/index/page-header';
import * as operations from '../../../engine/page/operations';
import { entryOf, RecordBuilder } from '../../../engine/record/build';
import { compactHeader } from '../../../engine/record/header';
import { RecordOffsets } from '../../../engine/record/offsets';

const fixed = (fixedLength: number, nullable = false) => ({ fixedLength, nullable, big: false });
const demoFormat = (compact: boolean) => ({
  compact,
  fields: [fixed(4), fixed(6), fixed(7), fixed(4, true), { fixedLength: 0, nullable: true, big: true }],
  keyFieldCount: 1,
  coreFieldCount: 5,
});

function demoPage(compact: boolean) {
  const format = demoFormat(compact);
  const bytes = Buffer.alloc(16384);
  operations.createPage(bytes, compact);
  const view = () => new IndexPage(bytes, 3);
  const origins = () => view().records(({ message }) => expect.fail(message));
  const insert = (key: number, text: Buffer | null = Buffer.from('aaaa')) => {
    const values = [Buffer.from([0, 0, key >> 8, key]), Buffer.alloc(6), Buffer.alloc(7), Buffer.alloc(4), text];
    const previous = origins().findLast((origin) => bytes.readUInt32BE(origin) < key) ?? view().marks.infimum;
    return operations.insertRecord(bytes, format, previous, new RecordBuilder(format).build({ values }));
  };
  const slots = () => Array.from({ length: view().slotCount }, (_, slot) => view().slot(slot));
  const owned = () => slots().map((origin) => bytes[origin - (compact ? 5 : 6)] & 15);
  return { format, bytes, view, origins, insert, slots, owned };
}

describe('page operations', () => {
  it('leave page_demo as MySQL 5.7.29 does', () => {
    const { format, bytes, insert, slots, owned } = demoPage(true);
    expect([1, 2, 3, 4].map((key) => insert(key))).toEqual([127, 159, 191, 223]);
    expect([99, 127, 223].map((origin) => compactHeader.next.read(bytes, origin))).toEqual([28, 32, -111]);
    operations.deleteRecord(bytes, format, 159);
    expect(pageHeader.readAll(bytes)).toMatchObject({ free: 159, garbage: 32, recordCount: 3, heapTop: 248 });
    expect([127, 159].map((origin) => compactHeader.next.read(bytes, origin))).toEqual([64, 0]);
    expect(operations.heapNumber(bytes, insert(2))).toBe(3);
    for (let key = 5; key <= 16; key++) insert(key);
    expect(slots()).toEqual([99, 223, 351, 479, 112]);
    expect(owned()).toEqual([1, 4, 4, 4, 5]);
  });

  it.each([true, false])('keep the chain, the directory and the sizes true (compact: %s)', (compact) => {
    const step = fc.tuple(fc.nat(39), fc.nat(999), fc.option(fc.uint8Array({ maxLength: 300, size: 'max' })));
    const property = fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
      const { format, bytes, view, origins, insert, owned } = demoPage(compact);
      const offsets = new RecordOffsets(format);
      let rows: [number, Buffer | null][] = [];
      for (const [kind, key, text] of steps) {
        const nth = key % Math.max(1, rows.length);
        if (kind < 28 || rows.length === 0) {
          const value = text && Buffer.from(text);
          if (rows.every((row) => row[0] !== key) && insert(key, value)) rows.push([key, value]);
          rows.sort((a, b) => a[0] - b[0]);
        } else if (kind < 37) {
          operations.deleteRecord(bytes, format, origins()[nth]);
          rows.splice(nth, 1);
        } else if (kind === 37) {
          operations.deleteListEnd(bytes, format, origins()[nth]);
          rows = rows.slice(0, nth);
        } else if (kind === 38) {
          operations.deleteListStart(bytes, format, origins()[nth]);
          rows = rows.slice(nth);
        } else operations.reorganisePage(bytes, format);
      }
      const found = origins().map((origin) => entryOf(bytes, view().locate(offsets, origin)).values);
      expect(found.map((values) => [values[0]!.readUInt32BE(), values[4]])).toEqual(rows);
      expect(view().misfit(offsets, origins())).toBeUndefined();
      expect(origins().map((origin) => operations.recordsBefore(bytes, origin))).toEqual(rows.map((_, i) => i + 1));
      expect(owned().reduce((sum, count) => sum + count)).toBe(rows.length + 2);
      for (const count of owned().slice(1, -1)) expect([4, 5, 6, 7, 8]).toContain(count);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
