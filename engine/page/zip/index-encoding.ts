/** Writes the description of an index's fields that opens a page's zlib stream. `parseZipIndex` reads it. */
import type { RecordFormat } from '../../record/format';
import { fileHeader } from '../file-header';
import { pageHeader } from '../index/page-header';
import { PageType } from '../page-type';
import { numberBytes } from './layout';
import { LONG_FIELD, type ZipField } from './record-shape';

/** A run of fixed-length fields is no longer than one such field may be. */
const LONGEST_RUN = 768;

const isRun = ({ isNullable, fixedLength }: ZipField): boolean => !isNullable && fixedLength > 0;

function fieldBytes({ isNullable, fixedLength, isLong }: ZipField): number[] {
  const notNull = isNullable ? 0 : 1;
  return fixedLength === 0 ? [(isLong ? LONG_FIELD : 0) + notNull] : numberBytes(2 * fixedLength + notNull, LONG_FIELD);
}

/** Only a clustered index has fields beyond its key, but for an R-tree, whose key is its rectangle alone. */
export function encodeZipIndex(page: Buffer, format: RecordFormat): Buffer {
  const isLeaf = pageHeader.level.read(page) === 0;
  const stored = isLeaf ? format.fields : format.fields.slice(0, format.keyFieldCount);
  const trxIdPosition = fileHeader.type.read(page) === PageType.RTREE ? -1 : format.keyFieldCount;
  const fields: ZipField[] = [];
  let trxIdField = 0;
  stored.forEach(({ fixedLength, nullable, big }, position) => {
    const field = { isNullable: nullable, fixedLength, isLong: big && fixedLength === 0 };
    const last = fields.at(-1);
    if (position === trxIdPosition) trxIdField = fields.push(field) - 1;
    else if (last && isRun(last) && isRun(field) && last.fixedLength + fixedLength <= LONGEST_RUN) {
      last.fixedLength += fixedLength;
    } else fields.push(field);
  });
  const closing = isLeaf ? trxIdField : format.fields.filter(({ nullable }) => nullable).length;
  return Buffer.from([...fields.flatMap(fieldBytes), ...numberBytes(closing)]);
}
