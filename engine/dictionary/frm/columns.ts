import { DamageError, InputError } from '../../bytes/errors';
import type { Collation } from '../../schema/collation';
import { isVirtual, type Column, type ColumnType } from '../../schema/table';
import { quoteName } from '../../sql/quoting';
import { nowSql } from '../default-sql';
import { unsupportedFeature } from '../implied-parts';
import { rowDefault } from '../row-default';
import { declaredText, typeOfField, type FieldKind } from '../server-field';
import { frmColumn, joinedId } from './layout';
import { collationWithId, type Sections } from './sections';

// prettier-ignore
export const FIELD_KINDS: Record<number, FieldKind> = {
  0: 'legacy-decimal', 1: 'tinyint', 2: 'smallint', 3: 'int', 4: 'float', 5: 'double', 7: 'legacy-timestamp',
  8: 'bigint', 9: 'mediumint', 11: 'legacy-time', 12: 'legacy-datetime', 13: 'year', 14: 'date', 15: 'varchar',
  16: 'bit', 17: 'timestamp', 18: 'datetime', 19: 'time', 245: 'json', 246: 'decimal', 247: 'enum', 248: 'set',
  249: 'tinytext', 250: 'mediumtext', 251: 'longtext', 252: 'text', 253: 'varchar', 254: 'char', 255: 'geometry',
};

/** The VARCHAR of MySQL 4.1, which the server pads like a CHAR. */
const PADDED_VARCHAR = 253;

export const FLAG = { signed: 0x1, zerofill: 0x4, bitsAsBytes: 0x1000, noDefault: 0x4000, nullable: 0x8000 };
export const NO_FIXED_SCALE = 31;

/** What the server does with the column by itself. */
export const SPECIAL = {
  autoIncrement: 15,
  oldTimestamp: 18,
  defaultNow: 21,
  updateNow: 22,
  bothNow: 23,
  compressed: 24,
};
const GENERATED = 0x80;

/** The table option that frees the first NULL bit, which otherwise marks a deleted row. */
export const PACKED_ROW = 1;

interface Entry {
  name: string;
  length: number;
  rowOffset: number;
  flags: number;
  special: number;
  /** For a geometry, its shape. */
  collationId: number;
  memberList: number;
  typeCode: number;
  comment: string;
}

/** `typeNames` has the names of MariaDB's pluggable types, by the column's place. */
export function columnsOf(sections: Sections, typeNames: Map<number, string>, warnings: Set<string>): Column[] {
  const names = sections.names.list();
  const count = sections.columns.remaining / frmColumn.byteLength;
  if (count === 0 || names.length !== count)
    throw new DamageError(`It has ${count} columns and ${names.length} names.`);
  let nullBit = sections.header.options & PACKED_ROW ? 0 : 1;
  return names.map((name, place) => {
    const entry = entryOf(name.toString(), sections);
    const column = columnOf(entry, typeOf(entry, typeNames.get(place), sections, warnings), sections);
    // MySQL's virtual columns, the only ones known so far, take the last of the NULL bits.
    if (isVirtual(column)) return column;
    const isNull = column.nullable && (sections.defaultRow[nullBit >> 3] >> (nullBit++ & 7)) & 1;
    const hasNone = column.generated || column.autoIncrement || entry.flags & FLAG.noDefault;
    // Other engines keep the odd bits of a BIT among the NULL bits.
    if (column.type.name === 'bit' && !(entry.flags & FLAG.bitsAsBytes)) nullBit += column.type.bits % 8;
    else if (!isNull && !hasNone) {
      const row = sections.defaultRow.subarray(entry.rowOffset);
      column.default ??= rowDefault(row, column.type, sections.dialect, entry.typeCode === PADDED_VARCHAR);
    }
    return column;
  });
}

function entryOf(name: string, { columns, comments }: Sections): Entry {
  const entry = frmColumn.read(columns.bytes(frmColumn.byteLength));
  return {
    name,
    length: entry.length,
    rowOffset: entry.rowPosition - 1,
    flags: entry.flags,
    special: entry.special,
    collationId: joinedId(entry),
    memberList: entry.memberList - 1,
    typeCode: entry.typeCode,
    comment: comments.text(entry.commentBytes),
  };
}

function columnOf({ name, flags, special, comment }: Entry, type: ColumnType, sections: Sections): Column {
  const now = 'fraction' in type ? nowSql(type.fraction, sections.dialect) : undefined;
  const always = special === SPECIAL.bothNow || special === SPECIAL.oldTimestamp;
  return {
    name,
    type,
    nullable: (flags & FLAG.nullable) !== 0,
    visibility: 'visible',
    generated: special & GENERATED ? mysqlGeneration(sections) : undefined,
    default: always || special === SPECIAL.defaultNow ? now : undefined,
    onUpdate: always || special === SPECIAL.updateNow ? now : undefined,
    autoIncrement: special === SPECIAL.autoIncrement || undefined,
    comment: comment || undefined,
  };
}

/** MySQL 5.7 has one entry for each generated column: a version, a length, whether it is stored, and the text. */
function mysqlGeneration({ expressions }: Sections): Column['generated'] {
  expressions.bytes(1);
  const length = expressions.number(2);
  const stored = expressions.number(1) !== 0;
  return { expression: expressions.text(length), stored };
}

function typeOf(entry: Entry, typeName: string | undefined, sections: Sections, warnings: Set<string>): ColumnType {
  if (entry.special === SPECIAL.compressed) throw unsupportedFeature('a compressed column');
  if (typeName === 'inet4' || typeName === 'inet6' || typeName === 'uuid') return { name: typeName };
  const kind = FIELD_KINDS[entry.typeCode];
  // MariaDB before 10.2 gave JSON's code to its own virtual columns.
  if (!kind || (kind === 'json' && (sections.dialect === 'mariadb' || sections.serverVersion < 50700))) {
    const what = kind ? 'is a virtual column of MariaDB before 10.2' : `has the unknown type code ${entry.typeCode}`;
    throw new InputError(
      'unsupported',
      `Column ${quoteName(entry.name)} ${what}. Give the table's CREATE TABLE instead.`,
    );
  }
  const scale = (entry.flags >> 8) & (sections.dialect === 'mariadb' ? 0x3f : 0x1f);
  return typeOfField({
    kind,
    length: entry.length,
    scale: scale >= NO_FIXED_SCALE && kind !== 'decimal' ? undefined : scale,
    unsigned: !(entry.flags & FLAG.signed),
    zerofill: (entry.flags & FLAG.zerofill) !== 0,
    collation: () => collationWithId(entry.collationId, sections),
    members: (collation) => membersOf(entry, collation, sections, warnings),
    shape: entry.collationId,
  });
}

function membersOf(
  { name, memberList }: Entry,
  collation: Collation,
  sections: Sections,
  warnings: Set<string>,
): string[] {
  return (sections.memberLists[memberList] ?? []).map((bytes) => {
    // In a character set whose text has zero bytes, members are written in hex.
    const written = bytes.toString('latin1');
    try {
      return declaredText(collation.charset.minBytes > 1 ? Buffer.from(written, 'hex') : bytes, collation);
    } catch (error) {
      // MariaDB's CONVERT TO CHARACTER SET leaves members in the old one.
      if (!(error instanceof DamageError)) throw error;
      warnings.add(
        `Members of ${quoteName(name)} are not valid ${collation.charset.name}, so ? stands for their bad bytes.`,
      );
      return written.replace(/[^ -~]/g, '?');
    }
  });
}
