/** CRC-32C of page-sized ranges, several times faster than by table alone. crc32c-fold.wat has the idea. */
import { buf as tableCrc } from 'crc-32/crc32c';

const MESSAGE_AT = 1024;
const REMAINDER_AT = 98304;
const REMAINDER = 209 * 4;

/** Below the least, folding saves nothing; the most is the largest page. */
export const FOLDED_LENGTH = { least: 2048, most: 65536 };

export type RangeCrc = (bytes: Buffer, start: number, end: number) => number;

interface Exports {
  memory: WebAssembly.Memory;
  fold(cut: number): void;
}

export function foldingCrc(module: Uint8Array<ArrayBuffer>): RangeCrc {
  const { memory, fold } = new WebAssembly.Instance(new WebAssembly.Module(module)).exports as unknown as Exports;
  const bytes = new Uint8Array(memory.buffer);
  const words = new Int32Array(memory.buffer);
  const remainders = Array.from({ length: 16 }, (_, extra) =>
    bytes.subarray(REMAINDER_AT, REMAINDER_AT + REMAINDER + extra),
  );
  return (message, start, end) => {
    const spare = end - start - REMAINDER;
    bytes.set(new Uint8Array(message.buffer, message.byteOffset + start, end - start), MESSAGE_AT);
    // A CRC starts from all ones, which is the same as starting from zero with the first word inverted.
    words[MESSAGE_AT / 4] ^= -1;
    fold(spare & ~15);
    return tableCrc(remainders[spare & 15], -1) >>> 0;
  };
}
