/** The encodings of Unicode, which need no table. Servers store lone surrogates in all but UTF-16, so we keep them. */
import { invalidText, missingCharacter, SPACE, type Charset } from './character-set';

const SURROGATE = /[\uD800-\uDFFF]/;
const LAST_CODE_POINT = 0x10ffff;
/** By width: a smaller code point is an overlong form. */
const UTF8_LEAST = [0, 0, 0x80, 0x800, 0x10000];

export const utf8Width = (lead: number): number => (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);

/** The code point at `at`, or -1 if the bytes there are not UTF-8. */
export function utf8CodePoint(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  const width = utf8Width(lead);
  if (width === 1 || lead > 0xf4 || at + width > end) return -1;
  let codePoint = lead & (0x7f >> width);
  for (let next = at + 1; next < at + width; next++) {
    if ((bytes[next] & 0xc0) !== 0x80) return -1;
    codePoint = (codePoint << 6) | (bytes[next] & 0x3f);
  }
  return codePoint < UTF8_LEAST[width] || codePoint > LAST_CODE_POINT ? -1 : codePoint;
}

/** Half of a surrogate pair is no character, and only a set of four bytes has room for a whole pair. */
function checkEncodable(name: string, maxBytes: number, text: string): void {
  const found = (maxBytes < 4 ? /[\p{Surrogate}\u{10000}-\u{10FFFF}]/u : /\p{Surrogate}/u).exec(text);
  if (found) throw missingCharacter(name, found[0].codePointAt(0)!);
}

function utf8(name: string, maxBytes: number): Charset {
  function decodeStrictly(bytes: Buffer, start: number, end: number): string {
    let text = '';
    let runStart = start;
    for (let at = start; at < end; at += utf8Width(bytes[at])) {
      const codePoint = utf8CodePoint(bytes, at, end);
      if (codePoint < 0 || utf8Width(bytes[at]) > maxBytes) throw invalidText(name, bytes, start, at, end);
      if (codePoint >= 0xd800 && codePoint <= 0xdfff) {
        text += bytes.toString('utf8', runStart, at) + String.fromCharCode(codePoint);
        runStart = at + 3;
      }
    }
    return text + bytes.toString('utf8', runStart, end);
  }
  return {
    name,
    minBytes: 1,
    maxBytes,
    pad: SPACE,
    decode(bytes, start, end) {
      // Node marks whatever it cannot decode with U+FFFD, so only such text needs a second look.
      const text = bytes.toString(undefined, start, end);
      const doubtful = text.includes('\uFFFD') || (maxBytes < 4 && text.length < end - start && SURROGATE.test(text));
      return doubtful ? decodeStrictly(bytes, start, end) : text;
    },
    encode(text) {
      checkEncodable(name, maxBytes, text);
      return Buffer.from(text);
    },
    widthAt: (bytes, at, end) => Math.min(utf8Width(bytes[at]), end - at),
  };
}

function utf16(name: string, maxBytes: number, order: 'big-endian' | 'little-endian'): Charset {
  const highByte = order === 'big-endian' ? 0 : 1;
  function encode(text: string): Buffer {
    checkEncodable(name, maxBytes, text);
    const bytes = Buffer.from(text, 'utf16le');
    return order === 'big-endian' ? bytes.swap16() : bytes;
  }
  return {
    name,
    minBytes: 2,
    maxBytes,
    pad: encode(' '),
    decode(bytes, start, end) {
      if ((end - start) % 2 !== 0) throw invalidText(name, bytes, start, end - 1, end);
      const units = bytes.subarray(start, end);
      const text = (order === 'big-endian' ? Buffer.from(units).swap16() : units).toString('utf16le');
      const loneSurrogate = maxBytes < 4 ? -1 : text.search(/\p{Surrogate}/u);
      if (loneSurrogate >= 0) throw invalidText(name, bytes, start, start + loneSurrogate * 2, end);
      return text;
    },
    encode,
    widthAt: (bytes, at, end) => Math.min((bytes[at + highByte] & 0xfc) === 0xd8 ? maxBytes : 2, end - at),
  };
}

const utf32: Charset = {
  name: 'utf32',
  minBytes: 4,
  maxBytes: 4,
  pad: Buffer.from([0, 0, 0, 0x20]),
  decode(bytes, start, end) {
    const units = Buffer.allocUnsafe(end - start);
    let filled = 0;
    for (let at = start; at < end; at += 4) {
      const codePoint = at + 4 <= end ? bytes.readUInt32BE(at) : Infinity;
      if (codePoint > LAST_CODE_POINT) throw invalidText('utf32', bytes, start, at, end);
      filled = writeUtf16(units, filled, codePoint);
    }
    return units.toString('utf16le', 0, filled);
  },
  encode(text) {
    const bytes = Buffer.alloc(text.length * 4);
    let filled = 0;
    for (const character of text) filled = bytes.writeUInt32BE(character.codePointAt(0)!, filled);
    return bytes.subarray(0, filled);
  },
  widthAt: (_bytes, at, end) => Math.min(4, end - at),
};

/** Writes a code point as little-endian UTF-16, and returns where it ends. */
export function writeUtf16(units: Buffer, at: number, codePoint: number): number {
  if (codePoint > 0xffff) {
    return writeUtf16(units, writeUtf16(units, at, 0xd7c0 + (codePoint >> 10)), 0xdc00 | (codePoint & 0x3ff));
  }
  units[at] = codePoint;
  units[at + 1] = codePoint >> 8;
  return at + 2;
}

export const UTF8MB4 = utf8('utf8mb4', 4);

export const unicodeCharsets = [
  UTF8MB4,
  utf8('utf8mb3', 3),
  utf16('ucs2', 2, 'big-endian'),
  utf16('utf16', 4, 'big-endian'),
  utf16('utf16le', 4, 'little-endian'),
  utf32,
];
