import { quoteString } from '../sql/quoting';
import type { ColumnType, Dialect } from './table';

const BINARY_NAMES: Record<string, string> = {
  char: 'binary',
  varchar: 'varbinary',
  tinytext: 'tinyblob',
  text: 'blob',
  mediumtext: 'mediumblob',
  longtext: 'longblob',
};

/** A column's type as SHOW CREATE TABLE spells it, without its character set. */
export function typeSql(type: ColumnType, dialect: Dialect = 'mysql8'): string {
  const sign = 'unsigned' in type ? `${type.unsigned ? ' unsigned' : ''}${type.zerofill ? ' zerofill' : ''}` : '';
  return `${typeName(type, dialect)}${typeArguments(type, dialect)}${sign}${storageComment(type, dialect)}`;
}

function typeName(type: ColumnType, dialect: Dialect): string {
  if ('collation' in type && type.collation.name === 'binary') return BINARY_NAMES[type.name] ?? type.name;
  switch (type.name) {
    case 'geometry':
      return type.shape === 'geometrycollection' && dialect === 'mysql8' ? 'geomcollection' : type.shape;
    case 'legacy-decimal':
      return 'decimal';
    case 'raw':
      if (type.fixedLength > 0) return 'binary';
      return type.maxLength > 65535 ? 'longblob' : 'varbinary';
    default:
      return type.name;
  }
}

function typeArguments(type: ColumnType, dialect: Dialect): string {
  switch (type.name) {
    case 'decimal':
    case 'legacy-decimal':
    case 'float':
    case 'double':
      return type.precision === undefined ? '' : `(${type.precision},${type.scale ?? 0})`;
    case 'bit':
      return `(${type.bits})`;
    case 'year':
      return dialect === 'mysql8' && type.digits === 4 ? '' : `(${type.digits})`;
    case 'time':
    case 'datetime':
    case 'timestamp':
      return type.fraction > 0 ? `(${type.fraction})` : '';
    case 'char':
    case 'varchar':
      return `(${type.length})`;
    case 'enum':
    case 'set':
      return `(${type.members.map(quoteString).join(',')})`;
    case 'vector':
      return `(${type.dimensions})`;
    case 'raw':
      return type.maxLength > 65535 ? '' : `(${type.fixedLength || type.maxLength})`;
    default:
      return 'displayWidth' in type && type.displayWidth !== undefined ? `(${type.displayWidth})` : '';
  }
}

/** The comments by which the servers mark an older storage form. Our parser reads them back. */
function storageComment(type: ColumnType, dialect: Dialect): string {
  if (type.name === 'legacy-decimal') return ' /*old*/';
  if (!('storage' in type) || type.storage === 'packed') return '';
  return dialect === 'mariadb' || type.storage === 'hires' ? ' /* mariadb-5.3 */' : ' /* 5.5 binary format */';
}
