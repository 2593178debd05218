/** LZ4's block format: runs of literal bytes, each but the last followed by a copy of earlier output. */
import { DamageError } from './errors';

const MIN_COPY = 4;
/** A length of 15 in a token goes on in the bytes that follow. */
const LONGER = 15;

const broken = (what: string): DamageError => new DamageError(`The LZ4 data is broken: ${what}.`);

/** Decompresses a block that must give exactly `size` bytes. Input beyond them is ignored. */
export function lz4Decompress(input: Buffer, size: number): Buffer {
  const output = Buffer.alloc(size);
  let from = 0;
  let to = 0;
  const nextByte = (): number => {
    if (from >= input.length) throw broken(`it ends after ${to} of ${size} bytes`);
    return input[from++];
  };
  const fullLength = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === LONGER ? 255 : 0; more === 255; length += more) more = nextByte();
    return length;
  };
  for (;;) {
    const token = nextByte();
    const literals = fullLength(token >> 4);
    if (from + literals > input.length) throw broken('a run of literals goes past its end');
    if (to + literals > size) throw broken(`it gives more than ${size} bytes`);
    for (const end = to + literals; to < end;) output[to++] = input[from++];
    if (to === size) return output;
    const distance = nextByte() | (nextByte() << 8);
    const length = fullLength(token & LONGER) + MIN_COPY;
    if (distance === 0 || distance > to) throw broken('a copy starts outside the output');
    if (to + length > size) throw broken(`it gives more than ${size} bytes`);
    // Byte by byte, because a copy may overlap what it writes.
    for (const end = to + length; to < end; to++) output[to] = output[to - distance];
  }
}
