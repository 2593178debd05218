/** The checksum functions that InnoDB has used, each over `start` to `end` and unsigned. */
import { buf as crc32cOf } from 'crc-32/crc32c';
import { FOLDED_LENGTH, foldingCrc, type RangeCrc } from './crc32c-fold';

/** crc32c-fold.wat in base64. The build defines it; code that runs from source has only the table. */
declare const CRC32C_FOLD_MODULE: string | undefined;

function assembled(): RangeCrc | null {
  const module = typeof CRC32C_FOLD_MODULE === 'string' && new Uint8Array(Buffer.from(CRC32C_FOLD_MODULE, 'base64'));
  // A processor may lack SIMD, and Node may have been started without WebAssembly.
  return module && typeof WebAssembly === 'object' && WebAssembly.validate(module) ? foldingCrc(module) : null;
}

let folding: RangeCrc | null | undefined;

export function crc32c(bytes: Buffer, start = 0, end = bytes.length): number {
  const length = end - start;
  if (length >= FOLDED_LENGTH.least && length <= FOLDED_LENGTH.most && end <= bytes.length) {
    if (folding === undefined) folding = assembled();
    if (folding) return folding(bytes, start, end);
  }
  return crc32cOf(bytes.subarray(start, end)) >>> 0;
}

/** What MySQL before 5.7.8 computed on big-endian machines: it fed in each aligned 8-byte word backwards. */
export function crc32cBigEndian(bytes: Buffer, start: number, end: number): number {
  const copy = Buffer.from(bytes.subarray(start, end));
  const wordsStart = -start & 7;
  if (copy.length > wordsStart) copy.subarray(wordsStart, copy.length - (end & 7)).swap64();
  return crc32c(copy);
}

/** InnoDB's own hash, the checksum of its first ten years. */
export function fold(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    hash = (((((hash ^ byte ^ 1653893711) << 8) + hash) ^ 1463735687) + byte) | 0;
  }
  return hash >>> 0;
}

const ADLER_MODULUS = 65521;
/** How many bytes can be summed before a sum could leave 31 bits. */
const ADLER_RUN = 2048;

/** Adler-32, going on from `previous` (1 in zlib's streams). */
export function adler32(previous: number, bytes: Buffer, start = 0, end = bytes.length): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let at = start; at < end;) {
    for (const runEnd = Math.min(end, at + ADLER_RUN); at < runEnd; at++) {
      low += bytes[at];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return high * 0x10000 + low;
}
