/** From a type as it was written to the type that the server makes of it. */
import { InputError } from '../../bytes/errors';
import { collationByName, defaultCollation, type Collation } from '../../schema/collation';
import type { ColumnType, Dialect, IntegerTypeName, TemporalStorage, TextTypeName } from '../../schema/table';
import type { CharsetChoice, ColumnDefinition, DataType } from '../../sql/ddl/syntax';
import { quoteName, quoteString } from '../../sql/quoting';
import { declaredText, GEOMETRY_SHAPES, withoutPadding } from '../server-field';

/** A definition that no server would accept. */
export function invalid(problem: string): InputError {
  return new InputError('schema', `${problem}. Correct the SQL, or use the output of SHOW CREATE TABLE.`);
}

/** None if the choice names neither a character set nor a collation. */
export function chosenCollation({ charset, collation }: CharsetChoice, dialect: Dialect): Collation | undefined {
  const usual = charset === undefined ? undefined : defaultCollation(charset, dialect === 'mysql8');
  if (charset !== undefined && !usual) throw invalid(`There is no character set ${quoteString(charset)}`);
  if (collation === undefined) return usual;
  // MariaDB lets its UCA 14 collations go without the character set's name.
  const named = collationByName(collation) ?? collationByName(`${usual?.charset.name ?? 'utf8mb4'}_${collation}`);
  if (!named) throw invalid(`There is no collation ${quoteString(collation)}`);
  if (usual && usual.charset !== named.charset) throw invalid(`Collation ${named.name} is not one of ${charset}`);
  return named;
}

function collationOf(type: DataType, inherited: Collation, dialect: Dialect): Collation {
  const charset = type.charset ?? (type.collation?.startsWith('uca1400') ? inherited.charset.name : undefined);
  const collation = chosenCollation({ ...type, charset }, dialect) ?? inherited;
  return (type.binary && !type.collation && collationByName(`${collation.charset.name}_bin`)) || collation;
}

/** The widths of the signed types. Unsigned ones need no room for a sign, but BIGINT gains a digit. */
const DISPLAY_WIDTHS: Record<IntegerTypeName, number> = { tinyint: 4, smallint: 6, mediumint: 9, int: 11, bigint: 20 };

export const TEXT_CAPACITIES: Record<TextTypeName, number> = {
  tinytext: 2 ** 8 - 1,
  text: 2 ** 16 - 1,
  mediumtext: 2 ** 24 - 1,
  longtext: 2 ** 32 - 1,
};

/** The smallest TEXT that holds so many bytes. */
export function textTypeFor(bytes: number): TextTypeName {
  return (Object.keys(TEXT_CAPACITIES) as TextTypeName[]).find((name) => bytes <= TEXT_CAPACITIES[name]) ?? 'longtext';
}

export function columnType(column: ColumnDefinition, inherited: Collation, dialect: Dialect): ColumnType {
  const { type } = column;
  const { name } = type;
  if (GEOMETRY_SHAPES.includes(name)) return { name: 'geometry', shape: name, srid: column.srid };
  switch (name) {
    case 'bit':
      return { name, bits: size(column, 0, 1, 64, 1) };
    case 'year':
      return { name, digits: type.sizes[0] === 2 ? 2 : 4 };
    case 'time':
    case 'datetime':
    case 'timestamp': {
      // Before MySQL 5.5 the number was a display width.
      const fraction = name === 'timestamp' && type.sizes[0] > 6 ? 0 : size(column, 0, 0, 6, 0);
      return { name, fraction, storage: temporalStorage(type, fraction) };
    }
    case 'json':
      return dialect === 'mariadb' ? { name: 'longtext', collation: collationByName('utf8mb4_bin')! } : { name };
    case 'vector':
      return { name, dimensions: size(column, 0, 1, 16383, 2048) };
    case 'date':
    case 'inet4':
    case 'inet6':
    case 'uuid':
      return { name };
    default:
      return numberType(column, dialect) ?? stringType(column, collationOf(type, inherited, dialect));
  }
}

/** One of the numbers in the type's parentheses. */
function size({ name, type }: ColumnDefinition, place: number, least: number, most: number, absent?: number): number {
  const value = type.sizes.at(place) ?? absent;
  if (value !== undefined && value >= least && value <= most) return value;
  throw invalid(`The ${type.name.toUpperCase()} column ${quoteName(name)} needs a size from ${least} to ${most}`);
}

function temporalStorage({ comment = '' }: DataType, fraction: number): TemporalStorage {
  if (!/^(5\.5 binary format|mariadb-5\.3)$/i.test(comment)) return 'packed';
  return fraction > 0 ? 'hires' : 'legacy';
}

function numberType(column: ColumnDefinition, dialect: Dialect): ColumnType | undefined {
  const { name, sizes, unsigned = false, zerofill = false, comment } = column.type;
  const sign = { unsigned, zerofill };
  if (name in DISPLAY_WIDTHS) {
    const integer = name as IntegerTypeName;
    const usual = DISPLAY_WIDTHS[integer] - (unsigned && name !== 'bigint' ? 1 : 0);
    const shown = dialect !== 'mysql8' || zerofill || sizes.length > 0;
    return { name: integer, displayWidth: shown ? size(column, 0, 0, 255, 0) || usual : undefined, ...sign };
  }
  if (name === 'decimal') {
    const legacy = comment?.toLowerCase() === 'old';
    const precision = size(column, 0, 0, legacy ? 255 : 65, 0) || 10;
    const scale = size(column, 1, 0, Math.min(precision, 38), 0);
    return { name: legacy ? 'legacy-decimal' : name, precision, scale, ...sign };
  }
  if (name !== 'float' && name !== 'double') return undefined;
  if (sizes.length > 1) return { name, precision: size(column, 0, 0, 255), scale: size(column, 1, 0, 30), ...sign };
  // One number alone counts the bits of precision.
  return { name: size(column, 0, 0, 53, 0) > 24 ? 'double' : name, ...sign };
}

function stringType(column: ColumnDefinition, collation: Collation): ColumnType {
  const { name, sizes, members } = column.type;
  const { maxBytes } = collation.charset;
  if (name === 'char') return { name, length: size(column, 0, 0, 255, 1), collation };
  if (name === 'enum' || name === 'set') {
    const most = name === 'set' ? 64 : 65535;
    if (members.length > most) throw invalid(`Column ${quoteName(column.name)} has more than ${most} members`);
    const texts = members.map((member) => (typeof member === 'string' ? member : declaredText(member, collation)));
    return { name, members: collation.name === 'binary' ? texts : texts.map(withoutPadding), collation };
  }
  if (name === 'varchar') {
    const length = size(column, 0, 0, TEXT_CAPACITIES.longtext);
    // Outside strict mode the server makes a TEXT of one that is too long.
    if (length * maxBytes > TEXT_CAPACITIES.text) return { name: textTypeFor(length * maxBytes), collation };
    return { name, length, collation };
  }
  return { name: name === 'text' && sizes[0] ? textTypeFor(sizes[0] * maxBytes) : (name as TextTypeName), collation };
}
