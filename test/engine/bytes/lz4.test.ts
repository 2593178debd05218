import { expect, it } from 'vitest';
import { DamageError } from '../../../engine/bytes/errors';
import { lz4Decompress } from '../../../engine/bytes/lz4';

const block = (hex: string) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

it('copies literals, and matches that overlap their own output', () => {
  expect(lz4Decompress(block('22 6162 0200 10 63'), 9).toString()).toBe('ababababc');
});

it('adds up lengths that go on beyond the token', () => {
  expect(lz4Decompress(block('1f 61 0100 ff 03 10 62'), 279).toString()).toBe(`${'a'.repeat(278)}b`);
  expect(lz4Decompress(block(`f0 00 ${'61'.repeat(15)}`), 15).toString()).toBe('a'.repeat(15));
});

it.each([
  ['no input', '', 1],
  ['literals beyond the input', '30 61', 3],
  ['literals beyond the output', '30 616263', 2],
  ['a copy from before the start', '10 61 0200 10 62', 6],
  ['a distance of zero', '10 61 0000 10 62', 6],
  ['a copy beyond the output', '1f 61 0100 ff 00 10 62', 100],
  ['an end before the output is full', '10 61', 2],
])('refuses %s', (_, hex, size) => {
  expect(() => lz4Decompress(block(hex), size)).toThrow(DamageError);
});
