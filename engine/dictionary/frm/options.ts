import { partitioningSql, tablespaceSql } from '../../schema/clause-sql';
import type { RowFormat, Table } from '../../schema/table';
import { quoteString } from '../../sql/quoting';
import type { FrmKey } from './keys';
import type { FrmHeader } from './layout';
import type { Sections } from './sections';

export const ROW_FORMATS: Record<number, RowFormat> = { 2: 'DYNAMIC', 3: 'COMPRESSED', 4: 'REDUNDANT', 5: 'COMPACT' };

const FLAG_OPTIONS: [number, string][] = [
  [0x2, 'PACK_KEYS=1'],
  [0x80, 'PACK_KEYS=0'],
  [0x1000, 'STATS_PERSISTENT=1'],
  [0x2000, 'STATS_PERSISTENT=0'],
];

/** Since this version a byte follows the PARTITION BY clause. */
const AUTO_PARTITION_VERSION = 50110;
/** The length, flags and spare bytes before the name of the tablespace. */
const FORMAT_HEADER_BYTES = 8;

/** Also gives the keys the names of their parsers, which lie among the options. Older files end sooner. */
export function optionsOf(sections: Sections, keys: FrmKey[]): Pick<Table, 'rowFormat' | 'options' | 'partitioning'> {
  const { extra, header, dialect } = sections;
  const optionalText = (width: number): string => (extra.remaining >= width ? extra.countedText(width) : '');
  // A connection string, and the engine's name.
  optionalText(2);
  optionalText(2);
  const clause = optionalText(4).trim();
  extra.bytes(Math.min(extra.remaining, sections.serverVersion >= AUTO_PARTITION_VERSION ? 2 : 1));
  for (const key of keys) if (key.hasParser) key.options.parser = extra.until(0).toString();
  const comment = sections.comment ?? extra.countedText(2);
  const options = headerOptions(header);
  if (dialect === 'mysql5' && sections.serverVersion >= 50500 && extra.remaining > FORMAT_HEADER_BYTES) {
    const format = extra.section(extra.number(2) - 2, 'options');
    format.bytes(FORMAT_HEADER_BYTES - 2);
    const tablespace = format.until(0).toString();
    if (tablespace) options.push(tablespaceSql(tablespace));
    for (const name of ['COMPRESSION', 'ENCRYPTION']) {
      const value = optionalText(2);
      if (value) options.push(`${name}=${quoteString(value)}`);
    }
  }
  if (comment) options.push(`COMMENT=${quoteString(comment)}`);
  return {
    rowFormat: ROW_FORMATS[header.rowType],
    options,
    partitioning: clause ? partitioningSql(clause, dialect) : undefined,
  };
}

function headerOptions(header: FrmHeader): string[] {
  const flags = header.options;
  const counted = (name: string, value: number): string | false => value > 0 && `${name}=${value}`;
  return [
    counted('MIN_ROWS', header.minRows),
    counted('MAX_ROWS', header.maxRows),
    counted('AVG_ROW_LENGTH', header.averageRowLength),
    ...FLAG_OPTIONS.map(([flag, option]) => (flags & flag) !== 0 && option),
    header.statsAutoRecalc > 0 && `STATS_AUTO_RECALC=${header.statsAutoRecalc === 1 ? 1 : 0}`,
    counted('STATS_SAMPLE_PAGES', header.statsSamplePages),
    (flags & 0x20) !== 0 && 'CHECKSUM=1',
    (flags & 0x40) !== 0 && 'DELAY_KEY_WRITE=1',
    counted('KEY_BLOCK_SIZE', header.keyBlockSize),
  ].filter((option) => option !== false);
}
