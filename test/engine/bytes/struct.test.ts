import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cover, unknown } from '../../../engine/bytes/field';
import { directWriter } from '../../../engine/bytes/page-writer';
import { bitField, i16, struct, u32, u64 } from '../../../engine/bytes/struct';
import { fileHeader } from '../../../engine/page/file-header';
import { fspHeader } from '../../../engine/page/fsp-header';
import { landmarks, pageHeader } from '../../../engine/page/index/page-header';
import { inodeOffsets, inodeSize } from '../../../engine/page/inode';
import { parseSpaceFlags } from '../../../engine/page/space-format';
import { xdesSize } from '../../../engine/page/xdes';
import { coverageFaults } from '../../support/coverage';

const example = struct(
  'Example',
  { at: 3 },
  {
    flag: bitField(1, 'FLAG', ''),
    wide: bitField(13, 'WIDE', ''),
    rest: bitField(10, 'REST', ''),
    signed: i16('SIGNED', ''),
    count: u32('COUNT', ''),
    lsn: u64('LSN', ''),
  },
);

describe('a declared structure', () => {
  it('reads back what it writes, and touches no other byte', () => {
    const values = fc.record({
      flag: fc.nat(1),
      wide: fc.nat(8191),
      rest: fc.nat(1023),
      signed: fc.integer({ min: -32768, max: 32767 }),
      count: fc.nat(2 ** 32 - 1),
      lsn: fc.bigInt(0n, 2n ** 64n - 1n),
    });
    const property = fc.property(values, fc.nat(255), fc.nat(9), (written, fill, base) => {
      const bytes = Buffer.alloc(32, fill);
      example.writeAll(directWriter, bytes, written, base);
      expect(example.readAll(bytes, base)).toEqual({ ...written });
      expect([...bytes.subarray(0, base + 3), ...bytes.subarray(base + 20)]).toEqual(Array(15).fill(fill));
    });
    fc.assert(property, { seed: 1 });
  });

  it('is big-endian, with bit fields counted from the highest bit', () => {
    const bytes = Buffer.from('000000 800c05 ff91 00000102 0000000100000000'.replaceAll(' ', ''), 'hex');
    expect(example.readAll(bytes)).toEqual({ flag: 1, wide: 3, rest: 5, signed: -111, count: 258, lsn: 2n ** 32n });
    expect(example.rest.describe(bytes)).toMatchObject({ offset: 4, length: 2, bit: 6, bits: 10, value: '5' });
  });

  it("gives InnoDB's offsets", () => {
    expect([
      fileHeader.lsn.offset,
      fileHeader.end,
      pageHeader.recordCount.offset,
      pageHeader.end,
      fspHeader.end,
    ]).toEqual([16, 38, 54, 94, 150]);
    expect(landmarks(true)).toEqual({ infimum: 99, supremum: 112, heapStart: 120 });
    expect(landmarks(false)).toEqual({ infimum: 101, supremum: 116, heapStart: 125 });
    const formats = [3 << 6, 4 << 6, 0, 7 << 6].map((flags) => parseSpaceFlags(flags)!);
    expect(formats.map((format) => [xdesSize(format), inodeSize(format)])).toEqual([
      [88, 576],
      [56, 320],
      [40, 192],
      [40, 192],
    ]);
    expect(inodeOffsets(formats[2])).toHaveLength(85);
  });
});

it('cover gives each byte exactly one field, however the fields overlap', () => {
  const fields = fc.array(fc.record({ name: fc.constant('x'), offset: fc.nat(120), length: fc.nat(30) }));
  const property = fc.property(fields, (list) => {
    expect(
      coverageFaults(
        cover(list, 0, 100, (from, to) => unknown(from, to, '')),
        100,
      ),
    ).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});
