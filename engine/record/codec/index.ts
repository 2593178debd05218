/** A codec for each column type, as InnoDB stores it. */
import type { ColumnType } from '../../schema/table';
import { inet4Codec, inet6Codec, uuidCodec } from './address';
import type { Codec } from './codec';
import { decimalCodec, legacyDecimalCodec } from './decimal';
import { floatCodec } from './float';
import { integerCodec } from './integer';
import { encodeJson } from './json/encoder';
import { jsonText } from './json/printer';
import { bitCodec, enumCodec, setCodec } from './members';
import { blobCodec, charCodec, rawCodec, varcharCodec } from './string';
import { clockCodec, dateCodec, yearCodec } from './temporal';

export type { Codec };

const BLOB_LENGTHS = { tinytext: 2 ** 8 - 1, text: 2 ** 16 - 1, mediumtext: 2 ** 24 - 1, longtext: 2 ** 32 - 1 };
const VECTOR_ELEMENT_WIDTH = 4;

function jsonCodec(mysql57 = false): Codec {
  const style = { bareDoubles: mysql57, opaqueStrings: mysql57 };
  const exactStyle = { ...style, bareDoubles: false };
  return {
    ...blobCodec(BLOB_LENGTHS.longtext),
    form: 'text',
    text: (bytes, start, end) => jsonText(bytes, start, end, style),
    exactText: mysql57 ? (bytes, start, end) => jsonText(bytes, start, end, exactStyle) : undefined,
    compare: undefined,
    encode: encodeJson,
  };
}

export function codecFor(type: ColumnType): Codec {
  switch (type.name) {
    case 'tinyint':
    case 'smallint':
    case 'mediumint':
    case 'int':
    case 'bigint':
      return integerCodec(type);
    case 'decimal':
      return decimalCodec(type);
    case 'legacy-decimal':
      return legacyDecimalCodec(type);
    case 'float':
    case 'double':
      return floatCodec(type);
    case 'bit':
      return bitCodec(type.bits);
    case 'date':
      return dateCodec;
    case 'year':
      return yearCodec(type.digits);
    case 'time':
    case 'datetime':
    case 'timestamp':
      return clockCodec(type);
    case 'char':
      return charCodec(type.length, type.collation);
    case 'varchar':
      return varcharCodec(type.length, type.collation);
    case 'tinytext':
    case 'text':
    case 'mediumtext':
    case 'longtext':
      return blobCodec(BLOB_LENGTHS[type.name], type.collation);
    case 'enum':
      return enumCodec(type.members, type.collation);
    case 'set':
      return setCodec(type.members, type.collation);
    case 'json':
      return jsonCodec(type.mysql57);
    case 'geometry':
      return blobCodec(BLOB_LENGTHS.longtext);
    case 'vector':
      return blobCodec(type.dimensions * VECTOR_ELEMENT_WIDTH);
    case 'inet4':
      return inet4Codec;
    case 'inet6':
      return inet6Codec;
    case 'uuid':
      return uuidCodec;
    case 'raw':
      return rawCodec(type.fixedLength, type.maxLength);
  }
}
