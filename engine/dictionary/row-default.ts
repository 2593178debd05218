/** SDI and .frm files keep a column's default as the server holds it in a row, which is not how InnoDB stores it. */
import { DamageError } from '../bytes/errors';
import { hex } from '../bytes/words';
import { codecFor } from '../record/codec';
import type { Collation } from '../schema/collation';
import type { ColumnType, Dialect } from '../schema/table';
import { quoteString } from '../sql/quoting';
import { literalSql } from './default-sql';
import { declaredText, withoutPadding } from './server-field';

/**
 * The default, as SQL, that `row` starts with. TEXT and its like have none there. `padded` is for
 * the VARCHAR of MySQL 4.1, which has no length before it.
 */
export function rowDefault(row: Buffer, type: ColumnType, dialect: Dialect, padded = false): string | undefined {
  const codec = codecFor(type);
  if (codec.isBlob) return undefined;
  if ('length' in type) {
    const width = type.name === 'char' || padded ? 0 : codec.maxLength > 255 ? 2 : 1;
    const length = width > 0 ? first(width, row).readUIntLE(0, width) : codec.maxLength;
    return stringSql(first(length, row.subarray(width)), type.collation, width === 0, dialect);
  }
  const stored = storedForm(first(codec.fixedLength, row), type);
  if (type.name === 'bit') return `b'${BigInt(hex(stored)).toString(2)}'`;
  const text = codec.text(stored, 0, stored.length);
  return literalSql(codec.form === 'binary' ? Buffer.from(text.slice(2), 'hex').toString() : text, type, dialect);
}

function first(length: number, row: Buffer): Buffer {
  if (length > row.length) throw new DamageError(`A default needs ${length} bytes, but has ${row.length}.`);
  return row.subarray(0, length);
}

/** In hex where the bytes are no text, and in MySQL 8 also where the text goes beyond utf8mb3. */
function stringSql(bytes: Buffer, collation: Collation, padded: boolean, dialect: Dialect): string {
  const whole = declaredText(bytes, collation);
  if (collation.name === 'binary') return Buffer.from(whole).equals(bytes) ? quoteString(whole) : hex(bytes);
  const text = padded ? withoutPadding(whole) : whole;
  return dialect === 'mysql8' && /[\u{10000}-\u{10ffff}]/u.test(text)
    ? hex(collation.charset.encode(text))
    : quoteString(text);
}

/** What the server holds as a little-endian integer, InnoDB holds big-endian, with the sign bit flipped if it has one. */
function storedForm(bytes: Buffer, type: ColumnType): Buffer {
  const signed = integerSignedness(type);
  if (signed === undefined) return bytes;
  const stored = Buffer.from(bytes).reverse();
  if (signed) stored[0] ^= 0x80;
  return stored;
}

/** Undefined for a type that the server does not hold as an integer. */
export function integerSignedness(type: ColumnType): boolean | undefined {
  if ('displayWidth' in type) return !type.unsigned;
  if ('members' in type || type.name === 'year') return false;
  if ('storage' in type) return type.storage === 'legacy' ? type.name !== 'timestamp' : undefined;
  return type.name === 'date' || undefined;
}
