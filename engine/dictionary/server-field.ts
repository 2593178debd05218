/**
 * SDI and .frm files describe a column in the same terms, the server's own: a type code and a
 * length, which is a display width for numbers and times and a count of bytes for strings.
 */
import { DamageError } from '../bytes/errors';
import type { Collation } from '../schema/collation';
import type { Column, ColumnType, Index, TemporalStorage } from '../schema/table';

export type FieldKind = Exclude<ColumnType['name'], 'raw'> | 'legacy-time' | 'legacy-datetime' | 'legacy-timestamp';

export interface ServerField {
  kind: FieldKind;
  length: number;
  /** Absent for a FLOAT or DOUBLE declared without one. */
  scale?: number;
  unsigned: boolean;
  zerofill: boolean;
  /** Asked for only by the types that have one. */
  collation(): Collation;
  members(collation: Collation): string[];
  shape?: number;
  srid?: number;
}

export const GEOMETRY_SHAPES = [
  'geometry',
  'point',
  'linestring',
  'polygon',
  'multipoint',
  'multilinestring',
  'multipolygon',
  'geometrycollection',
];

export function typeOfField(field: ServerField): ColumnType {
  const { kind: name, length, scale, unsigned, zerofill } = field;
  switch (name) {
    case 'tinyint':
    case 'smallint':
    case 'mediumint':
    case 'int':
    case 'bigint':
      return { name, displayWidth: length, unsigned, zerofill };
    case 'decimal':
    case 'legacy-decimal': {
      // The width has room for the point and the sign.
      const precision = within(length - (scale ? 1 : 0) - (unsigned ? 0 : 1), 1, name === 'decimal' ? 65 : 255, name);
      return { name, precision, scale: within(scale ?? 0, 0, precision, name), unsigned, zerofill };
    }
    case 'float':
    case 'double':
      if (scale === undefined) return { name, unsigned, zerofill };
      return { name, precision: within(length, 0, 255, name), scale: within(scale, 0, 30, name), unsigned, zerofill };
    case 'bit':
      return { name, bits: within(length, 1, 64, name) };
    case 'year':
      return { name, digits: length === 2 ? 2 : 4 };
    case 'time':
    case 'datetime':
    case 'timestamp':
      return temporalType(name, length, false);
    case 'legacy-time':
      return temporalType('time', length, true);
    case 'legacy-datetime':
      return temporalType('datetime', length, true);
    case 'legacy-timestamp':
      return temporalType('timestamp', length, true);
    case 'char':
    case 'varchar': {
      const collation = field.collation();
      return { name, length: Math.floor(within(length, 0, 65535, name) / collation.charset.maxBytes), collation };
    }
    case 'tinytext':
    case 'text':
    case 'mediumtext':
    case 'longtext':
      return { name, collation: field.collation() };
    case 'enum':
    case 'set': {
      const collation = field.collation();
      const members = field.members(collation);
      within(members.length, 1, name === 'set' ? 64 : 65535, name);
      return { name, members, collation };
    }
    case 'geometry':
      return { name, shape: GEOMETRY_SHAPES[within(field.shape ?? 0, 0, 7, name)], srid: field.srid };
    case 'vector':
      return { name, dimensions: Math.floor(within(length, 4, 65535, name) / 4) };
    default:
      return { name };
  }
}

/** The width beyond that of whole seconds is a point and the digits of the fraction. */
function temporalType(name: 'time' | 'datetime' | 'timestamp', width: number, legacy: boolean): ColumnType {
  const fraction = within(Math.max(0, width - (name === 'time' ? 10 : 19) - 1), 0, 6, name);
  const older: TemporalStorage = fraction > 0 ? 'hires' : 'legacy';
  return { name, fraction, storage: legacy ? older : 'packed' };
}

function within(size: number, least: number, most: number, type: string): number {
  if (size >= least && size <= most) return size;
  throw new DamageError(`A column of type ${type} has a size of ${size}; it must be from ${least} to ${most}.`);
}

/** The prefix, in characters, that a key part of so many bytes holds; none if it holds the whole column. */
export function prefixOfKeyPart({ type, multiValued }: Column, bytes: number, kind: Index['kind']): number | undefined {
  if (kind === 'fulltext' || kind === 'spatial' || multiValued) return undefined;
  if (type.name === 'geometry') return bytes;
  if (!('collation' in type) || 'members' in type) return undefined;
  const characters = Math.floor(bytes / type.collation.charset.maxBytes);
  return 'length' in type && characters >= type.length ? undefined : characters;
}

/** The text of an ENUM or SET member, or of a default. In the binary character set it is taken as the client sent it. */
export function declaredText(bytes: Buffer, collation: Collation): string {
  return collation.name === 'binary' ? bytes.toString('utf8') : collation.charset.decode(bytes, 0, bytes.length);
}

export function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}
