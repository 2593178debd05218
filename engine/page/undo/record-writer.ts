/** From the values of an undo record to its bytes, in the format of MySQL 5.7. */
import {
  MAX_MUCH_COMPRESSED_SIZE,
  writeCompressed,
  writeCompressed64,
  writeMuchCompressed,
} from '../../bytes/compressed-integer';
import { externalReference } from '../../record/external-reference';
import { copyBytes } from '../operations/insert';
import { EXTERNAL_LENGTH, NULL_LENGTH, SPATIAL_SHIFT, UndoType, VIRTUAL_FORMAT } from './record';
import type { UndoField, UndoRecord, UndoValue } from './record';

class RecordWriter {
  private bytes = Buffer.allocUnsafe(64);
  private at = 0;

  get written(): Buffer {
    return this.bytes.subarray(0, this.at);
  }

  private room(length: number): Buffer {
    if (this.at + length > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * (this.at + length));
    return this.bytes;
  }

  byte(value: number): void {
    this.at = this.room(1).writeUInt8(value, this.at);
  }

  number<Value>(write: (target: Buffer, at: number, value: Value) => number, value: Value): void {
    this.at = write(this.room(MAX_MUCH_COMPRESSED_SIZE), this.at, value);
  }

  private append(bytes: Buffer | null | undefined): void {
    if (!bytes) return;
    copyBytes({ bytes, start: 0, end: bytes.length }, this.room(bytes.length), this.at);
    this.at += bytes.length;
  }

  /** Puts before what `write` writes its length in two bytes, which count too. */
  measured(write: () => void): void {
    const start = this.at;
    this.at = this.room(2).writeUInt16BE(0, start);
    write();
    this.bytes.writeUInt16BE(this.at - start, start);
  }

  value({ bytes, external, longPrefix, spatialStatus = 0, boundingBox }: UndoValue): void {
    if (!external) {
      this.number(writeCompressed, bytes?.length ?? NULL_LENGTH);
      return this.append(bytes);
    }
    const logged =
      bytes && longPrefix ? Buffer.concat([longPrefix, bytes.subarray(-externalReference.byteLength)]) : bytes;
    const coded = (logged?.length ?? 0) + (boundingBox?.length ?? 0) + (spatialStatus << SPATIAL_SHIFT);
    const lengths = bytes && longPrefix ? [EXTERNAL_LENGTH, bytes.length, coded] : [EXTERNAL_LENGTH + coded];
    for (const length of lengths) this.number(writeCompressed, length);
    this.append(logged);
    this.append(boundingBox);
  }

  fields(fields: UndoField[]): void {
    const firstVirtual = fields.find(({ indexes }) => indexes);
    for (const field of fields) {
      this.number(writeCompressed, field.position);
      if (field === firstVirtual) this.byte(VIRTUAL_FORMAT);
      if (field.indexes) this.indexList(field.indexes);
      this.value(field.value);
      if (field.newValue) this.value(field.newValue);
    }
  }

  private indexList(indexes: NonNullable<UndoField['indexes']>): void {
    this.measured(() => {
      for (const number of [indexes.length, ...indexes.flatMap(({ id, field }) => [Number(id), field])])
        this.number(writeCompressed, number);
    });
  }
}

/** The record without the two offsets around it, which is also the form that MLOG_UNDO_INSERT carries. */
export function encodeUndoRecord({ type, flags, undoNo, tableId, before, key, updated, indexed }: UndoRecord): Buffer {
  const out = new RecordWriter();
  out.byte(type | flags);
  // Below 2^32 the two forms are one.
  if (undoNo < 2 ** 32) out.number(writeCompressed, undoNo);
  else out.number(writeMuchCompressed, BigInt(undoNo));
  out.number(writeMuchCompressed, tableId);
  if (before) {
    out.byte(before.infoBits);
    out.number(writeCompressed64, BigInt(before.trxId));
    out.number(writeCompressed64, BigInt(`0x${before.rollPointer.toString('hex')}`));
  }
  for (const bytes of key) out.value({ bytes });
  if (type === UndoType.UPD_EXIST_REC || type === UndoType.UPD_DEL_REC) {
    out.number(writeCompressed, updated.length);
    out.fields(updated);
  }
  if (indexed) out.measured(() => out.fields(indexed));
  return out.written;
}
