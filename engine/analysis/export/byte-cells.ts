/** The fast path of an export: common values go from the page to the output with no string in between. */
import type { Charset } from '../../schema/charset';
import { utf8CodePoint, utf8Width } from '../../schema/charsets/unicode';
import type { RowColumn } from '../row-columns';
import type { CellWriter } from './format';
import { Copied, type Output } from './output';

/** How a format writes the values that need no escape. A quote of 0 is none. */
export interface CellStyle {
  numberQuote: number;
  textQuote: number;
  /** Strings are written in their own character set, not in UTF-8. */
  ownCharset?: boolean;
}

const LONGEST_COPIED = 16384;
const SPACE = 0x20;

/** Whether every reader takes these bytes for the same text. Stored surrogates are left to the plain path. */
function isPlainUtf8(bytes: Buffer, start: number, end: number, maxBytes: number): boolean {
  for (let at = start; at < end; at++) {
    if (bytes[at] < 0x80) continue;
    const codePoint = utf8CodePoint(bytes, at, end);
    const width = utf8Width(bytes[at]);
    if (codePoint < 0 || width > maxBytes || (codePoint >= 0xd800 && codePoint <= 0xdfff)) return false;
    at += width - 1;
  }
  return true;
}

function integerCell(
  out: Output,
  { position, codec }: RowColumn,
  unsigned: boolean,
  quote: number,
  plain: CellWriter,
): CellWriter {
  const width = codec.fixedLength;
  const zero = unsigned ? 0 : 2 ** (8 * width - 1);
  return (row) => {
    if (!row.select(position) || row.end - row.start !== width) return plain(row);
    const { bytes, end } = row;
    let value = 0;
    for (let at = row.start; at < end; at++) value = value * 256 + bytes[at];
    // Beyond 2^53 the sum has lost digits, so a BIGINT goes by its halves.
    if (width === 8) value = (bytes.readUInt32BE(end - 8) - zero / 2 ** 32) * 2 ** 32 + bytes.readUInt32BE(end - 4);
    else value -= zero;
    if (Number.isSafeInteger(value)) out.integer(value, quote);
    else plain(row);
  };
}

function stringCell(
  out: Output,
  { position, column }: RowColumn,
  charset: Charset,
  style: CellStyle,
  plain: CellWriter,
): CellWriter {
  const padded = column?.type.name === 'char';
  const isUtf8 = charset.name.startsWith('utf8');
  const takesAnyByte = style.ownCharset && charset.maxBytes === 1;
  return (row) => {
    if (!row.isInline(position) || !row.select(position)) return plain(row);
    const { bytes, start } = row;
    let { end } = row;
    if (padded) while (end > start && bytes[end - 1] === SPACE) end--;
    const copied = end - start > LONGEST_COPIED ? Copied.NEEDS_ESCAPE : out.stage(bytes, start, end, style.textQuote);
    const stands =
      copied === Copied.ASCII ||
      (copied === Copied.NOT_ASCII && (takesAnyByte || (isUtf8 && isPlainUtf8(bytes, start, end, charset.maxBytes))));
    if (stands) out.keepStaged();
    else plain(row);
  };
}

/** Gives the same bytes as `plain`, to which it leaves every value that is not simple. */
export function byteCell(out: Output, field: RowColumn, style: CellStyle, plain: CellWriter): CellWriter {
  const type = field.column?.type;
  if (!type || field.codec.form === 'binary') return plain;
  if (type.name.endsWith('int') && 'zerofill' in type && !type.zerofill)
    return integerCell(out, field, type.unsigned, style.numberQuote, plain);
  if (!('collation' in type) || 'members' in type) return plain;
  const { charset } = type.collation;
  return ['utf8mb4', 'utf8mb3', 'latin1', 'ascii'].includes(charset.name)
    ? stringCell(out, field, charset, style, plain)
    : plain;
}
