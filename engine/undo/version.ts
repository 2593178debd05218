/** One version of a row, and the step from it to the one before. */
import { DamageError } from '../bytes/errors';
import { FIRST_VIRTUAL, type LobChange, type UndoRecord, type UndoValue } from '../page/undo/record';
import { entryOf } from '../record/build';
import { externalReference } from '../record/external-reference';
import type { FieldFormat } from '../record/format';
import { InfoBit } from '../record/header';
import type { IndexLayout } from '../record/layout';
import { FieldState, type RecordOffsets } from '../record/offsets';
import { offPageChain, readOffPage } from '../space/off-page';
import type { PageReader } from '../space/page-reader';

export interface RowVersion {
  /** By position in the clustered index's fields, as a record holds them, with instant defaults filled in. */
  values: (Buffer | null)[];
  /** The positions whose value ends in an external reference. */
  external: number[];
  deleted: boolean;
  trxId: number;
  rollPointer: Buffer;
  /** What later versions overwrote in its off-page values, the newest first. */
  overwritten: { position: number; change: LobChange }[];
}

const TRX_ID_LENGTH = 6;
const MAX_SHORT_LENGTH = 255;

export const trxIdOf = (page: Buffer, record: RecordOffsets): number =>
  page.readUIntBE(record.starts[record.format.keyFieldCount], TRX_ID_LENGTH);

/** The newest version: a copy of a located record of the clustered index. */
export function versionOfRecord(
  { fields, keyFieldCount }: IndexLayout,
  page: Buffer,
  record: RecordOffsets,
): RowVersion {
  const { values, external = [], infoBits = 0 } = entryOf(page, record);
  fields.forEach(({ column }, position) => {
    if (record.states[position] === FieldState.ABSENT) values[position] = column?.instant?.default ?? null;
  });
  const deleted = (infoBits & InfoBit.DELETED) !== 0;
  const rollPointer = values[keyFieldCount + 1] as Buffer;
  return { values, external, deleted, trxId: trxIdOf(page, record), rollPointer, overwritten: [] };
}

/** Whether a record could hold this value in this field. */
export function fitsField({ fixedLength, nullable, big }: FieldFormat, { bytes, external }: UndoValue): boolean {
  if (!bytes) return nullable && !external;
  return fixedLength
    ? bytes.length === fixedLength && !external
    : big || (bytes.length <= MAX_SHORT_LENGTH && !external);
}

/** The version that the change of `record` replaced. Throws DamageError if its fields cannot be the table's. */
export function olderVersion(
  { fields, keyFieldCount }: IndexLayout,
  newer: RowVersion,
  record: UndoRecord,
): RowVersion {
  if (!record.before) throw new DamageError('The undo record holds no older version.');
  const { infoBits, trxId, rollPointer } = record.before;
  const values = [...newer.values];
  const external = new Set(newer.external);
  const overwritten = [...newer.overwritten];
  for (const { position, value, lobChange } of record.updated) {
    if (position >= FIRST_VIRTUAL) continue;
    const field = fields[position];
    if (!field) throw new DamageError(`The undo record names field ${position} of a table with ${fields.length}.`);
    if (!fitsField(field, value))
      throw new DamageError(`The undo record gives ${field.name} a value that does not fit its type.`);
    // The undo page may change while the version is in use.
    values[position] = value.bytes && Buffer.from(value.bytes);
    external[value.external ? 'add' : 'delete'](position);
    if (lobChange) overwritten.push({ position, change: lobChange });
  }
  values[keyFieldCount] = Buffer.alloc(TRX_ID_LENGTH);
  values[keyFieldCount].writeUIntBE(trxId, 0, TRX_ID_LENGTH);
  values[keyFieldCount + 1] = rollPointer;
  return {
    values,
    external: [...external],
    deleted: (infoBits & InfoBit.DELETED) !== 0,
    trxId,
    rollPointer,
    overwritten,
  };
}

export const referenceIn = (field: Buffer): ReturnType<typeof externalReference.readAll> =>
  externalReference.readAll(field, field.length - externalReference.byteLength);

/**
 * Puts back what a small change overwrote. A large change in between gave some parts new pages:
 * there the small change hit the copy, and the part that this version reads was never touched.
 */
function restore(pages: PageReader, field: Buffer, value: Buffer, { lobVersion, patches }: LobChange): void {
  const changed = Buffer.from(field);
  changed.writeUInt32BE(
    lobVersion,
    field.length - externalReference.byteLength + externalReference.offsetOrVersion.offset,
  );
  const hit = new Set(offPageChain(pages, changed).parts.map(({ page }) => page));
  const { prefix, parts } = offPageChain(pages, field);
  if (patches.some(({ offset, bytes }) => offset + bytes.length > value.length))
    throw new DamageError('An undo record holds old bytes for a place beyond the end of the value.');
  let start = prefix;
  for (const { page, length } of parts) {
    for (const { offset, bytes } of hit.has(page) ? patches : []) {
      const [from, to] = [Math.max(offset, start), Math.min(offset + bytes.length, start + length)];
      if (from < to) bytes.copy(value, from, from - offset, to - offset);
    }
    start += length;
  }
}

/** A field's whole stored value; of an off-page one `limit` bytes are enough. Throws DamageError if it cannot be had. */
export function versionValue(pages: PageReader, version: RowVersion, position: number, limit?: number): Buffer | null {
  const field = version.values[position];
  if (!field || !version.external.includes(position)) return field;
  const changes = version.overwritten.filter(
    (item) => item.position === position && item.change.firstPage === referenceIn(field).page,
  );
  const value = readOffPage(pages, field, changes.length ? undefined : limit);
  for (const { change } of changes) restore(pages, field, value, change);
  return value;
}
