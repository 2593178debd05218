/** CHAR, VARCHAR and TEXT, their binary twins, and the types that we show only as bytes. */
import { constants } from 'node:buffer';
import { DamageError } from '../../bytes/errors';
import { counted, grouped, hex } from '../../bytes/words';
import { prefixEnd } from '../../schema/charset';
import { BINARY, collationByName, type Collation, type Compare } from '../../schema/collation';
import type { Codec } from './codec';
import { notAValue } from './fixed-width';

/** InnoDB treats a longer fixed-length column as variable, so that it can go off-page. */
const LONGEST_FIXED_COLUMN = 768;
/** The longest value whose hex still fits a JavaScript string: just under 256 MiB. */
const LONGEST_VALUE = Math.floor((constants.MAX_STRING_LENGTH - 2) / 2);

export function checkPrintable(length: number): void {
  if (length <= LONGEST_VALUE) return;
  const message = `The value has ${grouped(length)} bytes, and at most ${grouped(LONGEST_VALUE)} can be printed.`;
  throw new DamageError(message, { code: 'value-too-long' });
}

/** `0x` and hex; anything else stands for its own bytes in UTF-8. */
export function parseBinary(text: string): Buffer {
  const isHex = text.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(text);
  return isHex ? Buffer.from(text.slice(2), 'hex') : Buffer.from(text);
}

/** `mostCharacters` is the declared length, where there is one. */
function variableCodec(collation: Collation, maxLength: number, mostCharacters?: number): Codec {
  const { charset } = collation;
  const isBinary = collation === BINARY;
  const decode = isBinary ? hex : charset.decode;
  return {
    fixedLength: 0,
    variableInCompact: false,
    maxLength,
    isBlob: mostCharacters === undefined,
    form: isBinary ? 'binary' : 'text',
    text(bytes, start, end) {
      checkPrintable(end - start);
      return decode(bytes, start, end);
    },
    compare: collation.compare,
    encode(text) {
      const bytes = isBinary ? parseBinary(text) : charset.encode(text);
      const room =
        mostCharacters === undefined ? maxLength : prefixEnd(charset, bytes, 0, bytes.length, mostCharacters);
      if (bytes.length <= room) return bytes;
      const limit = counted(
        mostCharacters ?? maxLength,
        isBinary || mostCharacters === undefined ? 'byte' : 'character',
      );
      throw notAValue(text, isBinary ? 'binary string' : 'string', `at most ${limit}`);
    },
  };
}

export const blobCodec = (maxLength: number, collation = BINARY): Codec => variableCodec(collation, maxLength);

export const varcharCodec = (length: number, collation: Collation): Codec =>
  variableCodec(collation, length * collation.charset.maxBytes, length);

type Trim = (bytes: Buffer, start: number, end: number) => number;

/** Finds where a value ends without its padding. */
function trimmer(pad: Buffer): Trim {
  const width = pad.length;
  return (bytes, start, end) => {
    if (width === 1) {
      while (end > start && bytes[end - 1] === 0x20) end--;
      return end;
    }
    while (end - width >= start && pad.compare(bytes, end - width, end) === 0) end -= width;
    return end;
  };
}

/** A CHAR's padding never counts, even in a NO PAD collation. MySQL then strips it; MariaDB pads both sides alike. */
function charOrder({ name, padSpace, compare }: Collation, trim: Trim): Compare | undefined {
  if (padSpace || !compare) return compare;
  if (name.includes('_nopad_')) return collationByName(name.replace('_nopad', ''))?.compare;
  return (a, aStart, aEnd, b, bStart, bEnd) =>
    compare(a, aStart, trim(a, aStart, aEnd), b, bStart, trim(b, bStart, bEnd));
}

export function charCodec(length: number, collation: Collation): Codec {
  const { minBytes, maxBytes, pad, decode } = collation.charset;
  const unpadded = varcharCodec(length, collation);
  const fixedLength = unpadded.maxLength;
  const trim = trimmer(pad);
  // COMPACT drops padding down to one byte for each character, but only where a space is one byte.
  const leastLength = minBytes === 1 ? length : fixedLength;
  const padded: Codec = {
    ...unpadded,
    fixedLength,
    variableInCompact: fixedLength > 0 && (minBytes !== maxBytes || fixedLength > LONGEST_FIXED_COLUMN),
    encode(text) {
      const bytes = unpadded.encode(collation === BINARY ? text : withoutTrailingSpaces(text));
      return Buffer.concat([bytes, Buffer.alloc(Math.max(0, leastLength - bytes.length), pad)]);
    },
  };
  if (collation === BINARY) return padded;
  return {
    ...padded,
    text: (bytes, start, end) => decode(bytes, start, trim(bytes, start, end)),
    compare: charOrder(collation, trim),
  };
}

function withoutTrailingSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

/** A column of which only the layout is known. Its order is unknown too. */
export function rawCodec(fixedLength: number, maxLength: number): Codec {
  const bytes = fixedLength > 0 ? charCodec(fixedLength, BINARY) : varcharCodec(maxLength, BINARY);
  return { ...bytes, compare: undefined };
}
