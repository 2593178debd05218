/** One redo record: a type, for most types a space and a page, and a body. Nothing states its length. */
import { DamageError } from '../../bytes/errors';
import type { Field } from '../../bytes/field';
import { lsnAt } from '../lsn';
import type { Change } from './change';
import { RedoCode, SINGLE_RECORD_FLAG } from './codes';
import { compressed, DescribingReader, u8, type PartReader } from './parts';
import type { RedoType, TypeTable } from './types';

export interface RedoRecord {
  lsn: number;
  /** Where the next record starts. */
  end: number;
  /** Its own bytes, without the block headers and trailers between `lsn` and `end`. */
  length: number;
  type: RedoType;
  /** Whether it is a whole mini-transaction. */
  single: boolean;
  /** Set if the type's subject is a page or a file. */
  space: number | undefined;
  page: number | undefined;
  change: Change;
  /** Where its bytes are: see `recordBytes`. */
  buffer: Buffer;
  at: number;
}

const TYPE = u8('type', 'What the record does. The top bit is set if it is a whole mini-transaction.', {
  role: 'header',
});
const SPACE = compressed('space_id', 'The tablespace that the record is about.', { role: 'key' });
const PAGE = compressed('page_no', 'The page that the record changes; 0 if it is about the file.', { role: 'key' });

/** Reads the record at the reader's place. `position` is the data position of the reader's byte 0. */
export function readRecord(reader: PartReader, types: TypeTable, position: number): RedoRecord {
  const { at } = reader;
  const first = reader.read(TYPE);
  const type = types[first & ~SINGLE_RECORD_FLAG];
  const flagged = first >= SINGLE_RECORD_FLAG;
  if (!type || (flagged && type.subject === 'log')) {
    throw new DamageError(`Its type, ${type ? first : first & ~SINGLE_RECORD_FLAG}, is not known.`, {
      code: 'redo-unknown-type',
    });
  }
  const hasAddress = type.subject === 'page' || type.subject === 'file';
  const space = hasAddress ? reader.read(SPACE) : undefined;
  const page = hasAddress ? reader.read(PAGE) : undefined;
  const change = type.body(reader);
  return {
    lsn: lsnAt(position + at),
    end: lsnAt(position + reader.at),
    length: reader.at - at,
    type,
    single: flagged || (type.subject === 'log' && type.code !== RedoCode.MULTI_REC_END),
    space,
    page,
    change,
    buffer: reader.bytes,
    at,
  };
}

export const recordBytes = ({ buffer, at, length }: RedoRecord): Buffer => buffer.subarray(at, at + length);

/** The fields of a record, counted from its first byte. A part that points into the page links there. */
export function describeRecord(record: RedoRecord, types: TypeTable): Field[] {
  const reader = new DescribingReader(recordBytes(record));
  readRecord(reader, types, 0);
  const { type, single, space: spaceId, page } = record;
  const [typeField, , pageField] = reader.fields;
  typeField.display = single && type.subject !== 'log' ? `${type.name}, single` : type.name;
  typeField.detail = type.meaning;
  if (type.subject !== 'page') return reader.fields;
  pageField.link = { spaceId, page };
  for (const field of reader.fields) {
    if (field.role === 'pointer' && field.length <= 2) field.link = { spaceId, page, offset: Number(field.value) };
  }
  return reader.fields;
}
