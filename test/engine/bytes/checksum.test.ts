import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { adler32, crc32c, crc32cBigEndian } from '../../../engine/bytes/checksum';
import { Random } from '../../support/random';

it('gives the check values of CRC-32C (RFC 3720)', () => {
  expect(crc32c(Buffer.from('123456789'))).toBe(0xe3069283);
  expect(crc32c(Buffer.alloc(40, 0xff), 4, 36)).toBe(0x62a8ab43);
});

it('reverses only whole, aligned words in the big-endian variant', () => {
  const bytes = Buffer.from('......ab01234567cd......');
  expect(crc32cBigEndian(bytes, 6, 18)).toBe(crc32c(Buffer.from('ab76543210cd')));
  expect(crc32cBigEndian(bytes, 6, 12)).toBe(crc32c(Buffer.from('ab0123')));
});

it("gives the Adler-32 that ends zlib's streams", () => {
  for (const bytes of [Buffer.alloc(0), Buffer.alloc(65536, 0xff), new Random(1).bytes(9000)]) {
    expect(adler32(1, bytes)).toBe(deflateSync(bytes).subarray(-4).readUInt32BE());
  }
});
