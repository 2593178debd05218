/** What the stream's first block says about the index: just enough to find the ends of a record, with no schema. */
import { DamageError } from '../../bytes/errors';
import { externalReference } from '../../record/external-reference';
import { childColumn, readNumber, systemColumns } from './layout';

/** A column, or a run of NOT NULL columns of fixed length. */
export interface ZipField {
  isNullable: boolean;
  /** 0 if the length varies. */
  fixedLength: number;
  /** It may be longer than 255 bytes, so its length may take two bytes. */
  isLong: boolean;
}

export interface ZipIndex {
  kind: 'clustered leaf' | 'secondary leaf' | 'node pointers';
  fields: ZipField[];
  nullBitmapLength: number;
  /** The field that opens with DB_TRX_ID, or -1. */
  trxIdField: number;
  /** How many bytes of each record lie in the page's uncompressed columns. */
  columnWidth: number;
}

export const LONG_FIELD = 126;

/** Each field is a number whose low bit says NOT NULL. A last number places DB_TRX_ID or, above the leaves, counts the nullable fields. */
export function parseZipIndex(description: Buffer, isLeaf: boolean): ZipIndex {
  const fields: ZipField[] = [];
  let number = readNumber(description, 0);
  for (let at = 0; number.end < description.length; at = number.end, number = readNumber(description, at)) {
    const isLong = number.end === at + 1 && number.value >= LONG_FIELD;
    fields.push({ isNullable: (number.value & 1) === 0, fixedLength: isLong ? 0 : number.value >> 1, isLong });
  }
  const last = number.value;
  const nullable = fields.filter(({ isNullable }) => isNullable).length;
  const lastFits = isLeaf ? last === 0 || fields[last]?.fixedLength >= systemColumns.byteLength : last >= nullable;
  if (number.end !== description.length || fields.length === 0 || !lastFits) {
    throw new DamageError("The description of the index's fields, which opens the zlib stream, makes no sense.");
  }
  const index = { fields, nullBitmapLength: Math.ceil((isLeaf ? nullable : last) / 8), trxIdField: -1 };
  if (!isLeaf) return { ...index, kind: 'node pointers', columnWidth: childColumn.byteLength };
  if (last === 0) return { ...index, kind: 'secondary leaf', columnWidth: 0 };
  return { ...index, kind: 'clustered leaf', trxIdField: last, columnWidth: systemColumns.byteLength };
}

/** A part of a record that is in neither the stream nor the log. `start` counts from the origin. */
export interface Gap {
  start: number;
  length: number;
  isReference: boolean;
}

export interface RecordShape {
  /** The NULL bitmap and the lengths. */
  extraLength: number;
  dataLength: number;
  gaps: Gap[];
}

/**
 * Measures a record by its NULL bitmap, which starts at `first`, and its lengths. They run backwards
 * (`step` -1) in a page and forwards in the log. Callers check that the result lies within their bytes.
 */
export function measureRecord(index: ZipIndex, bytes: Buffer, first: number, step: 1 | -1): RecordShape {
  const gaps: Gap[] = [];
  let extraLength = index.nullBitmapLength;
  let dataLength = 0;
  let nullBit = 0;
  for (let position = 0; position < index.fields.length; position++) {
    const { isNullable, fixedLength, isLong } = index.fields[position];
    if (isNullable && (bytes[first + step * (nullBit >> 3)] >> (nullBit++ & 7)) & 1) continue;
    if (position === index.trxIdField) gaps.push({ start: dataLength, length: index.columnWidth, isReference: false });
    const length = fixedLength || (bytes[first + step * extraLength++] ?? 0);
    if (!isLong || length < 0x80) {
      dataLength += length;
      continue;
    }
    const longLength = ((length & 0x3f) << 8) | bytes[first + step * extraLength++];
    dataLength += longLength;
    if (!(length & 0x40)) continue;
    const { byteLength } = externalReference;
    if (index.kind !== 'clustered leaf' || longLength < byteLength) {
      throw new DamageError('A record has an off-page field where none can be.');
    }
    gaps.push({ start: dataLength - byteLength, length: byteLength, isReference: true });
  }
  if (index.kind === 'node pointers') {
    gaps.push({ start: dataLength, length: index.columnWidth, isReference: false });
    dataLength += index.columnWidth;
  }
  return { extraLength, dataLength, gaps };
}
