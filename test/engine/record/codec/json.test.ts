import { describe, expect, it } from 'vitest';
import { DamageError } from '../../../../engine/bytes/errors';
import { codecFor } from '../../../../engine/record/codec';
import { Random } from '../../../support/random';

const codec = codecFor({ name: 'json' });
const textOf = (bytes: Buffer) => codec.text(bytes, 0, bytes.length);
const fromHex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** Small arrays inside one another, each of which names the next `fanOut` times. */
function nestedArrays(depth: number, fanOut: number): Buffer {
  let array = fromHex('0000 0400');
  for (let level = 1; level < depth; level++) {
    const header = Buffer.alloc(4 + 3 * fanOut);
    header.writeUInt16LE(fanOut);
    header.writeUInt16LE(header.length + array.length, 2);
    array = Buffer.concat([header.fill(Buffer.of(2, header.length, 0), 4), array]);
  }
  return Buffer.concat([Buffer.of(2), array]);
}

describe('binary JSON', () => {
  it('reads no bytes as null', () => expect(textOf(Buffer.alloc(0))).toBe('null'));

  it('skips the gaps and follows the moved values that a partial update leaves', () => {
    expect(textOf(fromHex('02 0200 1200 0c1000 0c0a00 0162 deadbeef 0161'))).toBe('["a", "b"]');
  });

  it('gives a whole double a decimal, except as MySQL 5.7', () => {
    const bytes = fromHex('0b 000000000000f03f');
    expect([textOf(bytes), codecFor({ name: 'json', mysql57: true }).text(bytes, 0, 9)]).toEqual(['1.0', '1']);
  });

  it('nests 100 levels and no more', () => {
    expect(textOf(nestedArrays(100, 1))).toBe('['.repeat(100) + ']'.repeat(100));
    expect(() => textOf(nestedArrays(101, 1))).toThrow(/more than 100 levels/);
    expect(() => codec.encode('['.repeat(101) + ']'.repeat(101))).toThrow(/at most 100 levels/);
  });

  it('stops at an array that holds itself', () => {
    expect(() => textOf(fromHex('02 0100 0700 020000'))).toThrow(DamageError);
  });

  it('stops at shared values, which would print 2^80 arrays', () => {
    expect(() => textOf(nestedArrays(81, 2))).toThrow(/values that overlap/);
  });

  it('gives JSON or a DamageError for a document with a few bytes changed', () => {
    const random = new Random(1);
    const sound = codec.encode('{"a": [1, -70000, 2.5, "text", null, {"é": []}], "big": 18446744073709551615}');
    let refused = 0;
    for (let run = 0; run < 10000; run++) {
      const bytes = Buffer.from(sound.subarray(0, random.chance(0.1) ? random.int(0, sound.length) : undefined));
      for (let n = random.int(1, 3); n > 0; n--)
        bytes[random.int(0, bytes.length)] = random.int(0, random.pick([15, 255]));
      try {
        JSON.parse(textOf(bytes).replaceAll('\n', ''));
      } catch (error) {
        if (!(error instanceof DamageError)) throw error;
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(1000);
  });
});
