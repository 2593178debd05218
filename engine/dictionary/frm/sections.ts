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
import { COMMENT_ELSEWHERE, FORM_COMMENT_AT, frmColumn, frmForm, frmHeader, type FrmHeader } from './layout';

/** Format 9 came with MySQL 4.1, 10 with true VARCHAR, and 11 with MariaDB 10.2's expressions. */
const OLDEST_FORMAT = 9;
export const EXPRESSIONS_FORMAT = 11;

export interface Sections {
  header: FrmHeader;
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
  const header = frmHeader.read(front.bytes(frmHeader.byteLength));
  const { format, serverVersion, keyBytes } = header;
  if (format < OLDEST_FORMAT || format > EXPRESSIONS_FORMAT) {
    const known = `only formats ${OLDEST_FORMAT} to ${EXPRESSIONS_FORMAT} are known`;
    throw new InputError('unsupported', `It is in .frm format ${format}, and ${known}. Give its CREATE TABLE instead.`);
  }
  const extra2 = extra2Of(front.bytes(header.extra2Bytes));
  const middle = cursorAt(file, header.keysAt, 'keys, defaults or options');
  return {
    header,
    format,
    serverVersion,
    dialect: extra2.size > 0 || serverVersion >= 100000 ? 'mariadb' : 'mysql5',
    extra2,
    keys: middle.section(keyBytes === 0xffff ? header.longKeyBytes : keyBytes, 'keys'),
    defaultRow: middle.bytes(header.rowBytes),
    extra: middle.section(header.extraBytes, 'options'),
    ...columnSections(cursorAt(file, front.number(4), 'columns')),
  };
}

function columnSections(
  rest: Cursor,
): Pick<Sections, 'comment' | 'columns' | 'names' | 'memberLists' | 'comments' | 'expressions'> {
  const formBytes = rest.bytes(frmForm.byteLength);
  const form = frmForm.read(formBytes);
  rest.bytes(form.screenBytes);
  const columns = rest.section(form.columnCount * frmColumn.byteLength, 'columns');
  const names = rest.section(form.nameBytes, 'column names');
  const members = rest.section(form.memberBytes, 'ENUM and SET members');
  const hasComment = formBytes[FORM_COMMENT_AT] !== COMMENT_ELSEWHERE;
  return {
    comment: hasComment ? cursorAt(formBytes, FORM_COMMENT_AT, 'comment').countedText(1) : undefined,
    columns,
    names,
    memberLists: Array.from({ length: form.memberListCount }, () => members.list()),
    comments: rest.section(form.commentBytes, 'column comments'),
    expressions: rest.section(form.expressionBytes, 'expressions'),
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
