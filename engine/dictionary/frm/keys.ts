import { DamageError } from '../../bytes/errors';
import { indexOptionsSql, type IndexOptions } from '../../schema/clause-sql';
import type { Column, Index, KeyPart } from '../../schema/table';
import { prefixOfKeyPart } from '../server-field';
import type { Cursor } from './cursor';
import { frmKey, frmKeyPart } from './layout';
import { extra2Entry, type Sections } from './sections';

const FLAG = { duplicates: 0x1, fulltext: 0x80, spatial: 0x400, comment: 0x1000, parser: 0x4000 };
const DESCENDING = 0x80;
const COLUMN_NUMBER_MASK = 0x3fff;
const ALGORITHMS: Record<number, string> = { 1: 'BTREE', 2: 'RTREE', 3: 'HASH' };
const LONG_HASH = 5;

export interface FrmKey extends Omit<Index, 'options'> {
  options: IndexOptions;
  /** Its parser's name is among the table's options. */
  hasParser: boolean;
  /** One of MariaDB's unique keys USING HASH. */
  hashed: boolean;
}

/** All the keys with their parts come first, then their names, then their comments. */
export function keysOf(sections: Sections, columns: Column[]): FrmKey[] {
  const { keys: cursor } = sections;
  const [low, high] = cursor.bytes(6);
  const count = low & 0x80 ? (high << 7) | (low & 0x7f) : low;
  if (count === 0) return [];
  const read = Array.from({ length: count }, () => keyAt(cursor, columns, sections));
  const names = cursor.list();
  if (names.length !== count) throw new DamageError(`It has ${count} keys and ${names.length} names for them.`);
  const ignored = extra2Entry(sections, 'indexFlags');
  return read.map(({ key, flags }, place) => {
    key.name = names[place].toString();
    if (key.name === 'PRIMARY') key.kind = 'primary';
    if (flags & FLAG.comment) key.options.comment = cursor.countedText(2);
    if (ignored.remaining > 0) key.options.invisible = (ignored.number(1) & 1) !== 0;
    return key;
  });
}

function keyAt(cursor: Cursor, columns: Column[], { header, dialect }: Sections): { key: FrmKey; flags: number } {
  const head = frmKey.read(cursor.bytes(frmKey.byteLength));
  const { flags, partCount, blockSize } = head;
  const hashed = dialect === 'mariadb' && head.algorithm === LONG_HASH;
  const kind = hashed ? 'unique' : kindOf(flags);
  if (partCount === 0) throw new DamageError('One of its keys has no columns.');
  const parts = Array.from({ length: partCount }, () => partOf(cursor, columns, kind));
  const options = {
    algorithm: kind === 'spatial' ? undefined : ALGORITHMS[head.algorithm],
    keyBlockSize: blockSize === header.keyBlockSize ? undefined : blockSize,
  };
  return { key: { name: '', kind, parts, options, hasParser: (flags & FLAG.parser) !== 0, hashed }, flags };
}

function kindOf(flags: number): Index['kind'] {
  if (flags & FLAG.fulltext) return 'fulltext';
  if (flags & FLAG.spatial) return 'spatial';
  return flags & FLAG.duplicates ? 'plain' : 'unique';
}

function partOf(cursor: Cursor, columns: Column[], kind: Index['kind']): KeyPart {
  const part = frmKeyPart.read(cursor.bytes(frmKeyPart.byteLength));
  const number = part.column & COLUMN_NUMBER_MASK;
  const column = columns[number - 1];
  if (!column) throw new DamageError(`One of its keys is on column ${number} of ${columns.length}.`);
  const prefix = prefixOfKeyPart(column, part.length, kind) || undefined;
  return { column, prefix, descending: (part.flags & DESCENDING) !== 0 || undefined };
}

export function indexOf({ name, kind, parts, options }: FrmKey, { dialect }: Sections): Index {
  return { name, kind, parts, options: indexOptionsSql(options, dialect) };
}
