/** The tables of information_schema that show the buffer pool and the change buffer. */
import { pageHeader } from '../../page/index/page-header';
import { dataSize } from '../../page/operations';
import { pageTypeName } from '../../page/page-type';
import { CHANGE_BUFFER_INDEX_ID } from '../../page/system/change-buffer';
import { memoryTable, type Cell } from '../../query';
import type { QueryTable } from '../../query/table';
import type { TableName } from '../../sql/ddl/syntax';
import { quoteName } from '../../sql/quoting';
import { SqlError } from '../../sql/sql-error';
import type { Frame, WritableTree } from '../../storage';
import { DEFAULT_DATABASE } from '../dictionary/dictionary';
import type { Instance } from '../instance';
import { noteOf } from '../trace/page-note';

/** Where a server's word differs from the name of the type. */
const TYPE_WORDS: Record<string, string> = {
  SYS: 'SYSTEM',
  TRX_SYS: 'TRX_SYSTEM',
  FSP_HDR: 'FILE_SPACE_HEADER',
  XDES: 'EXTENT_DESCRIPTOR',
};

const LRU_COLUMNS = {
  POOL_ID: 'integer',
  LRU_POSITION: 'integer',
  SPACE: 'integer',
  PAGE_NUMBER: 'integer',
  PAGE_TYPE: 'text',
  FLUSH_TYPE: 'integer',
  FIX_COUNT: 'integer',
  IS_HASHED: 'text',
  NEWEST_MODIFICATION: 'integer',
  OLDEST_MODIFICATION: 'integer',
  ACCESS_TIME: 'integer',
  TABLE_NAME: 'text',
  INDEX_NAME: 'text',
  NUMBER_RECORDS: 'integer',
  DATA_SIZE: 'integer',
  COMPRESSED_SIZE: 'integer',
  COMPRESSED: 'text',
  IO_FIX: 'text',
  IS_OLD: 'text',
  FREE_PAGE_CLOCK: 'integer',
} as const;

type LruRow = Record<keyof typeof LRU_COLUMNS, Cell>;

function describe(frame: Frame, trees: Map<bigint, WritableTree>): Omit<LruRow, 'POOL_ID' | 'LRU_POSITION'> {
  const { space, pageNo, type, indexId } = noteOf(frame);
  const typeName = pageTypeName(type, 'MySQL') ?? 'UNKNOWN';
  const { table, index } = (indexId === undefined ? undefined : trees.get(indexId))?.layout ?? {};
  const names = table && (table.database === DEFAULT_DATABASE ? [table.database, table.name] : [table.name]);
  return {
    SPACE: space.id,
    PAGE_NUMBER: pageNo,
    PAGE_TYPE: indexId === CHANGE_BUFFER_INDEX_ID ? 'IBUF_INDEX' : (TYPE_WORDS[typeName] ?? typeName),
    FLUSH_TYPE: 0,
    FIX_COUNT: frame.pins,
    IS_HASHED: 'NO',
    NEWEST_MODIFICATION: frame.newestModification,
    OLDEST_MODIFICATION: frame.oldestModification,
    // 0 stands for a page that has never been used, and the clock starts there.
    ACCESS_TIME: frame.firstUse === undefined ? 0 : Math.floor(frame.firstUse) + 1,
    TABLE_NAME: names?.map((name) => quoteName(name)).join('.') ?? null,
    INDEX_NAME: index?.name ?? null,
    NUMBER_RECORDS: indexId === undefined ? 0 : pageHeader.recordCount.read(frame.bytes),
    DATA_SIZE: indexId === undefined ? 0 : dataSize(frame.bytes),
    COMPRESSED_SIZE: 0,
    COMPRESSED: 'NO',
    IO_FIX: 'IO_NONE',
    IS_OLD: frame.old ? 'YES' : 'NO',
    FREE_PAGE_CLOCK: frame.evictionsWhenYoung,
  };
}

/** As on a server, position 0 is the tail. */
function lruList(name: string, instance: Instance): QueryTable {
  const trees = instance.openTrees();
  const rows = instance.database.pool.instances.flatMap(({ lru }, POOL_ID) =>
    [...lru.fromTail()].map((frame, LRU_POSITION): LruRow => ({ POOL_ID, LRU_POSITION, ...describe(frame, trees) })),
  );
  const columns = Object.keys(LRU_COLUMNS) as (keyof LruRow)[];
  return memoryTable(
    name,
    LRU_COLUMNS,
    rows.map((row) => columns.map((column) => row[column])),
  );
}

function metrics(name: string, { database, transactions }: Instance): QueryTable {
  const { changeBuffer } = database.buffering;
  const { merges, merged, discarded } = changeBuffer.counters;
  const byOperation = (prefix: string, counts: typeof merged): Cell[][] =>
    Object.entries(counts).map(([operation, count]) => [prefix + operation.replace('-', '_'), 'change_buffer', count]);
  return memoryTable(name, { NAME: 'text', SUBSYSTEM: 'text', COUNT: 'integer' }, [
    ['trx_rseg_history_len', 'transaction', transactions.historyLength],
    ...byOperation('ibuf_merges_', merged),
    ...byOperation('ibuf_merges_discard_', discarded),
    ['ibuf_merges', 'change_buffer', merges],
    ['ibuf_size', 'change_buffer', changeBuffer.size],
  ]);
}

const TABLES = new Map([
  ['innodb_buffer_page_lru', lruList],
  ['innodb_metrics', metrics],
]);

/** Undefined for a name in another database. */
export function informationTable(instance: Instance, { database, name }: TableName): QueryTable | undefined {
  if (database?.toLowerCase() !== 'information_schema') return undefined;
  const table = TABLES.get(name.toLowerCase());
  if (table) return table(name, instance);
  const known = `A scratch database has ${[...TABLES.keys()].join(' and ')}.`;
  throw new SqlError(1109, `Unknown table '${name}' in information_schema. ${known}`);
}
