/**
 * Finds the parts of a .frm file:
 *
 *   header (64 bytes) | MariaDB's extra2 | where the form is | keys | default row | extra |
 *   form (288 bytes) | screens | columns | their names | ENUM and SET members | comments | expressions
 */
import { InputError } from '../../bytes/errors';
import { collationById, type Collation } from '../../schema/collation';
import type { Dialect } from '../../schema/table';
import { Cursor, cursorAt } from './cursor';

export const HEADER_BYTES = 64;
export const FORM_BYTES = 288;
export const COLUMN_BYTES = 17;

/** Format 9 came with MySQL 4.1, 10 with true VARCHAR, and 11 with MariaDB 10.2's expressions. */
const OLDEST_FORMAT = 9;
export const EXPRESSIONS_FORMAT = 11;

export interface Sections {
  header: Buffer;
  format: number;
  /** Of the server that wrote it: 50729. */
  serverVersion: number;
  dialect: Dialect;
  /** MariaDB's additions, by their type. */
  extra2: Map<number, Buffer>;
  keys: Cursor;
  defaultRow: Buffer;
  extra: Cursor;
  /** Absent where it is too long for the form, and is in `extra`. */
  comment?: string;
  columns: Cursor;
  names: Cursor;
  memberLists: Buffer[][];
  comments: Cursor;
  expressions: Cursor;
}

export function sectionsOf(file: Buffer): Sections {
  const front = new Cursor(file, 'header');
  const header = front.bytes(HEADER_BYTES);
  const format = header[2];
  if (format < OLDEST_FORMAT || format > EXPRESSIONS_FORMAT) {
    const known = `only formats ${OLDEST_FORMAT} to ${EXPRESSIONS_FORMAT} are known`;
    throw new InputError('unsupported', `It is in .frm format ${format}, and ${known}. Give its CREATE TABLE instead.`);
  }
  const extra2 = extra2Of(front.bytes(header.readUInt16LE(4)));
  const serverVersion = header.readUInt32LE(51);
  const middle = cursorAt(file, header.readUInt16LE(6), 'keys, defaults or options');
  const keyBytes = header.readUInt16LE(14);
  return {
    header,
    format,
    serverVersion,
    dialect: extra2.size > 0 || serverVersion >= 100000 ? 'mariadb' : 'mysql5',
    extra2,
    keys: middle.section(keyBytes === 0xffff ? header.readUInt32LE(47) : keyBytes, 'keys'),
    defaultRow: middle.bytes(header.readUInt16LE(16)),
    extra: middle.section(header.readUInt32LE(55), 'options'),
    ...columnSections(cursorAt(file, front.number(4), 'columns')),
  };
}

function columnSections(
  rest: Cursor,
): Pick<Sections, 'comment' | 'columns' | 'names' | 'memberLists' | 'comments' | 'expressions'> {
  const form = rest.bytes(FORM_BYTES);
  rest.bytes(form.readUInt16LE(260));
  const columns = rest.section(form.readUInt16LE(258) * COLUMN_BYTES, 'columns');
  const names = rest.section(form.readUInt16LE(268), 'column names');
  const members = rest.section(form.readUInt16LE(274), 'ENUM and SET members');
  return {
    comment: form[46] === 0xff ? undefined : cursorAt(form, 46, 'comment').countedText(1),
    columns,
    names,
    memberLists: Array.from({ length: form.readUInt16LE(270) }, () => members.list()),
    comments: rest.section(form.readUInt16LE(284), 'column comments'),
    expressions: rest.section(form.readUInt16LE(286), 'expressions'),
  };
}

const EXTRA2 = {
  geometry: 2,
  applicationPeriod: 3,
  systemPeriod: 4,
  indexFlags: 5,
  engineOptions: 128,
  columnFlags: 129,
  typeNames: 130,
  withoutOverlaps: 131,
};

/** MySQL has the two slashes of an unused name in this place. */
function extra2Of(bytes: Buffer): Map<number, Buffer> {
  const entries = new Map<number, Buffer>();
  if (bytes.toString('latin1', 0, 1) === '/') return entries;
  const cursor = new Cursor(bytes, 'extra2 section');
  while (cursor.remaining > 0) entries.set(cursor.number(1), cursor.bytes(cursor.number(1) || cursor.number(2)));
  return entries;
}

/** Empty if the file has no such entry. */
export function extra2Entry({ extra2 }: Sections, name: keyof typeof EXTRA2): Cursor {
  return new Cursor(extra2.get(EXTRA2[name]) ?? Buffer.alloc(0), 'extra2 section');
}

export function collationWithId(id: number, { dialect }: Sections): Collation {
  const collation = collationById(id, dialect === 'mariadb' ? 'MariaDB' : 'MySQL');
  if (collation) return collation;
  throw new InputError(
    'unsupported',
    `It uses collation number ${id}, which is not known. Give its CREATE TABLE instead.`,
  );
}
