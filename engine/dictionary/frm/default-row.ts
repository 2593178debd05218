/** Defaults are kept as one row in the server's own layout: NULL bits, then each value at a fixed place. */
import { hex } from '../../bytes/words';
import { codecFor } from '../../record/codec';
import type { ColumnType, Dialect } from '../../schema/table';
import { quoteString } from '../../sql/quoting';
import { literalSql } from '../default-sql';
import { declaredText } from '../server-field';
import type { Cursor } from './cursor';

/** The default, as SQL, of a column whose value starts at the cursor. TEXT and its like have none here. */
export function defaultAt(row: Cursor, type: ColumnType, dialect: Dialect, padded: boolean): string | undefined {
  const codec = codecFor(type);
  if (codec.isBlob) return undefined;
  if ('length' in type) {
    const counted = type.name === 'varchar' && !padded;
    const bytes = row.bytes(counted ? row.number(codec.maxLength > 255 ? 2 : 1) : codec.maxLength);
    const text = declaredText(bytes, type.collation);
    if (type.collation.name !== 'binary') return quoteString(counted ? text : text.replace(/(?<! ) +$/, ''));
    return Buffer.from(text).equals(bytes) ? quoteString(text) : hex(bytes);
  }
  const stored = storedForm(row.bytes(codec.fixedLength), type);
  if (type.name === 'bit') return `b'${BigInt(hex(stored)).toString(2)}'`;
  const text = codec.text(stored, 0, stored.length);
  return literalSql(codec.form === 'binary' ? Buffer.from(text.slice(2), 'hex').toString() : text, type, dialect);
}

/** What the server holds as a little-endian integer, InnoDB holds big-endian, with the sign bit flipped if it has one. */
function storedForm(bytes: Buffer, type: ColumnType): Buffer {
  const signed = integerSignedness(type);
  if (signed === undefined) return bytes;
  const stored = Buffer.from(bytes).reverse();
  if (signed) stored[0] ^= 0x80;
  return stored;
}

function integerSignedness(type: ColumnType): boolean | undefined {
  if ('displayWidth' in type) return !type.unsigned;
  if ('members' in type || type.name === 'year') return false;
  if ('storage' in type) return type.storage === 'legacy' ? type.name !== 'timestamp' : undefined;
  return type.name === 'date' || undefined;
}
