/** From a column's stored bytes to a value. */
import { codecFor } from '../../record/codec';
import { readUnsigned } from '../../record/codec/fixed-width';
import { BINARY } from '../../schema/collation';
import type { ColumnType } from '../../schema/table';
import { Decimal } from './decimal';
import { Coercibility, DATE, narrowed, type Integer, type Present, type SqlType } from './value';

export type Loader = (bytes: Buffer, start: number, end: number) => Present;

function memberNumbers(name: 'enum' | 'set', members: string[]): (text: string) => Integer {
  const places = new Map(members.map((member, place) => [member, place]));
  if (name === 'enum') return (text) => (places.get(text) ?? -1) + 1;
  const bitOf = (member: string): bigint => (places.has(member) ? 1n << BigInt(places.get(member)!) : 0n);
  return (text) => narrowed(text.split(',').reduce((bits, member) => bits | bitOf(member), 0n));
}

/** The length that ZEROFILL pads to, which is that of the text of zero. */
function zerofillWidth(type: ColumnType): number | undefined {
  if (!('zerofill' in type) || !type.zerofill) return undefined;
  const codec = codecFor(type);
  const zero = codec.encode('0');
  return codec.text(zero, 0, zero.length).length;
}

export function typeOfColumn(type: ColumnType): SqlType {
  const numeric = { unsigned: 'unsigned' in type && type.unsigned, width: zerofillWidth(type) };
  if ('collation' in type) {
    const numberOf = 'members' in type ? memberNumbers(type.name, type.members) : undefined;
    return { kind: 'string', collation: type.collation, coercibility: Coercibility.COLUMN, numberOf };
  }
  switch (type.name) {
    case 'decimal':
    case 'legacy-decimal':
      return { kind: 'decimal', scale: type.scale, ...numeric };
    case 'float':
    case 'double':
      return { kind: 'double', scale: type.scale, isFloat: type.name === 'float', ...numeric };
    case 'bit':
      return { kind: 'integer', unsigned: true, bits: type.bits };
    case 'year':
      return { kind: 'integer', unsigned: true, isYear: true, width: type.digits };
    case 'date':
      return DATE;
    case 'time':
    case 'datetime':
    case 'timestamp':
      return { kind: type.name === 'time' ? 'time' : 'datetime', fraction: type.fraction };
    default:
      return type.name.endsWith('int')
        ? { kind: 'integer', ...numeric }
        : { kind: 'opaque', name: type.name.toUpperCase() };
  }
}

export function loaderFor(columnType: ColumnType): Loader {
  const type = typeOfColumn(columnType);
  const { text, fixedLength: width } = codecFor(columnType);
  /** The codec reports a value of the wrong length as damage. */
  const checked =
    (read: (bytes: Buffer, start: number) => Present): Loader =>
    (bytes, start, end) =>
      end - start === width ? read(bytes, start) : text(bytes, start, end);
  switch (type.kind) {
    case 'integer': {
      if (width > 4 || type.isYear) return (bytes, start, end) => narrowed(BigInt(text(bytes, start, end)));
      const zero = type.unsigned ? 0 : 2 ** (width * 8 - 1);
      return checked((bytes, start) => readUnsigned(bytes, start, width) - zero);
    }
    case 'decimal':
      return (bytes, start, end) => Decimal.parse(text(bytes, start, end));
    case 'double':
      return checked((bytes, start) => (type.isFloat ? bytes.readFloatLE(start) : bytes.readDoubleLE(start)));
    case 'string':
      if (type.collation !== BINARY) return text;
      if (!type.numberOf) return (bytes, start, end) => bytes.toString('latin1', start, end);
      return (bytes, start, end) => Buffer.from(text(bytes, start, end).slice(2), 'hex').toString('latin1');
    default:
      return text;
  }
}
