import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as integers from '../../../engine/bytes/compressed-integer';

const { ByteCursor, ShortBytesError } = integers;
const cursor = (hex: string) => new ByteCursor(Buffer.from(hex, 'hex'));

it.each([
  ['7f', 0x7f],
  ['8080', 0x80],
  ['bfff', 0x3fff],
  ['c04000', 0x4000],
  ['e0200000', 0x200000],
  ['f010000000', 0x10000000],
  ['f0ffffffff', 0xffffffff],
])('reads and writes %s', (hex, value) => {
  const target = Buffer.alloc(5, 0xee);
  expect(target.toString('hex', 0, integers.writeCompressed(target, 0, value))).toBe(hex);
  expect(cursor(hex).compressed()).toBe(value);
  expect(() => cursor(hex.slice(0, -2)).compressed()).toThrow(ShortBytesError);
});

it.each([
  ['fbef', 0xffffffef],
  ['fc0001', 0xfffe0001],
  ['fe000001', 0xff000001],
])("reads MySQL 8.0's short form %s", (hex, value) => {
  expect(cursor(hex).compressed()).toBe(value);
});

it('reads both 64-bit forms, and what it writes', () => {
  expect(cursor('0100000002').compressed64()).toBe(0x100000002n);
  expect(cursor('ff0102').muchCompressed()).toBe(0x100000002n);
  const roundTrip = fc.property(fc.bigInt(0n, 2n ** 64n - 1n), fc.nat(63), (whole, shift) => {
    const value = whole >> BigInt(shift);
    const bytes = Buffer.alloc(20);
    const end = integers.writeMuchCompressed(bytes, integers.writeCompressed64(bytes, 0, value), value);
    const reader = new ByteCursor(bytes, 0, end);
    expect([reader.compressed64(), reader.muchCompressed(), reader.remaining]).toEqual([value, value, 0]);
  });
  fc.assert(roundTrip, { seed: 1 });
});
