/** From a value that a column is compared with to the stored bytes that its index can be searched for. */
import { codecFor } from '../../record/codec';
import type { Column } from '../../schema/table';
import { domainOf, inDomain } from '../expression/comparison';
import type { Term } from '../expression/term';
import { columnWriter, encoded } from '../values/assignment';
import { loaderFor } from '../values/column-value';
import type { Domain } from '../values/domain';
import { durationText } from '../values/temporal';
import { DOUBLE, INTEGER, isTemporal, scaleOf, type Present, type SqlType } from '../values/value';

/** The nearest value that the column can hold. `order` is its order against the value sought. */
export interface SearchKey {
  bytes: Buffer;
  order: number;
}

/** Gives null for NULL, and undefined for a value that has no place in the index's order. */
export type KeyMaker = () => SearchKey | null | undefined;

/** Whether the index sorts its column as the comparison does. */
function agrees(type: SqlType, domain: Domain): boolean {
  if (type.kind === 'string') return domain.collation === type.collation;
  if (isTemporal(type)) return domain.name === (type.kind === 'time' ? 'time' : 'datetime');
  return ['integer', 'decimal', 'double'].includes(domain.name);
}

/** From this size on, different values of an exact column are equal as doubles. */
const blurLimit = (type: SqlType): number => 10 ** (15 - scaleOf(type)!);

function storer(column: Column, type: SqlType, domain: Domain): (value: Present) => Buffer | null | undefined {
  if (isTemporal(type)) {
    const codec = codecFor(column.type);
    const cut = type.fraction > 0 ? 6 - type.fraction : type.kind === 'date' ? 16 : 7;
    return (value) => {
      const text = type.kind === 'time' ? durationText(value as number, 6) : (value as string);
      return encoded(codec, text.slice(0, text.length - cut));
    };
  }
  const writer = columnWriter(column);
  const own: SqlType = type.kind === 'string' ? { ...type, numberOf: undefined } : { kind: 'decimal', scale: 0 };
  const given = domain.name === 'integer' ? INTEGER : domain.name === 'double' ? DOUBLE : own;
  return (value) => writer.storeNearest(value, given);
}

/** Undefined if no index on the column can serve the comparison. `peers` are all the terms that set its domain. */
export function keyMaker(column: Column, subject: Term, sought: Term, peers = [subject, sought]): KeyMaker | undefined {
  const { type } = subject;
  if (sought.type.kind === 'null') return () => null;
  if (type.kind === 'opaque') return undefined;
  const domain = domainOf(peers, '=');
  if (!agrees(type, domain)) return undefined;
  const blurs = domain.name === 'double' && type.kind !== 'double';
  const isWide = column.type.name === 'bigint' || (column.type.name === 'decimal' && column.type.precision > 15);
  if (blurs && isWide && !sought.constant) return undefined;
  const [value, store, load, convert] = [
    inDomain(sought, domain),
    storer(column, type, domain),
    loaderFor(column.type),
    domain.from(type),
  ];
  const hasNearest = type.kind !== 'string' && !(type.kind === 'integer' && (type.isYear || type.bits));
  return () => {
    const wanted = value();
    if (wanted === null) return null;
    if (blurs && isWide && Math.abs(wanted as number) >= blurLimit(type)) return undefined;
    const bytes = store(wanted);
    if (!bytes) return undefined;
    const order = domain.compare(convert(load(bytes, 0, bytes.length))!, wanted);
    return order === 0 || hasNearest ? { bytes, order } : undefined;
  };
}
