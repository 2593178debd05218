/** The variables and counters of the buffer pool and the change buffer, under MySQL's names. */
import type { BufferPool, PoolSettings } from '../../storage';
import { BUFFERING_MODES } from '../buffering';
import { DEFAULT_POOL_PAGES } from '../database';
import type { Instance } from '../instance';
import { flag, integer, oneOf, type Kind } from './variable-kinds';
import type { Variable } from './variables';

const PAGE = 16384;
/** A server's least is 5 MiB, which is too many pages to draw. */
const LEAST_PAGES = 24;
const LEAST_PAGES_PER_INSTANCE = 8;
const MOST_BYTES = 2 ** 30;

type OfPool<Value> = (pool: BufferPool) => Value;

/** A variable whose value the pool keeps. */
function ofPool(
  kind: Kind,
  usual: number,
  read: OfPool<number>,
  write: (pool: BufferPool, value: number) => void,
): Variable {
  return {
    scope: 'global',
    ...kind,
    usual,
    value: ({ database }) => read(database.pool),
    apply: (value, { database }) => write(database.pool, Number(value)),
  };
}

const setting = (name: keyof PoolSettings, kind: Kind, usual: number): Variable =>
  ofPool(
    kind,
    usual,
    ({ settings }) => Number(settings[name]),
    (pool, value) => {
      Object.assign(pool.settings, { [name]: kind.isFlag ? value === 1 : value });
      for (const { lru } of pool.instances) lru.balance();
    },
  );

/** As on a server, a chunk is no larger than an instance. */
function rearrange(pool: BufferPool, instances: number, chunkPages: number): void {
  const capacity = Math.max(pool.capacity, instances * LEAST_PAGES_PER_INSTANCE);
  pool.chunkPages = Math.min(chunkPages, Math.floor(capacity / instances));
  if (instances === pool.instances.length) pool.resize(capacity);
  else pool.divide(instances, capacity);
}

export const POOL_VARIABLES: Record<string, Variable> = {
  innodb_buffer_pool_size: ofPool(
    integer(LEAST_PAGES * PAGE, MOST_BYTES),
    DEFAULT_POOL_PAGES * PAGE,
    ({ capacity }) => capacity * PAGE,
    (pool, bytes) => pool.resize(Math.max(bytes / PAGE, pool.instances.length * LEAST_PAGES_PER_INSTANCE)),
  ),
  innodb_buffer_pool_chunk_size: ofPool(
    integer(PAGE, MOST_BYTES),
    PAGE,
    ({ chunkPages }) => chunkPages * PAGE,
    (pool, bytes) => rearrange(pool, pool.instances.length, Math.floor(bytes / PAGE)),
  ),
  innodb_buffer_pool_instances: ofPool(
    integer(1, 64),
    1,
    ({ instances }) => instances.length,
    (pool, count) => rearrange(pool, count, pool.chunkPages),
  ),
  innodb_old_blocks_pct: setting('oldPercent', integer(5, 95), 37),
  innodb_old_blocks_time: setting('oldTime', integer(0, 2 ** 32 - 1), 1000),
  innodb_read_ahead_threshold: setting('readAheadThreshold', integer(0, 64), 56),
  innodb_random_read_ahead: setting('randomReadAhead', flag, 0),
  innodb_change_buffering: {
    scope: 'global',
    value: 'none',
    ...oneOf(...Object.keys(BUFFERING_MODES)),
    apply: (mode, { database }) => void (database.buffering.mode = String(mode)),
  },
  innodb_change_buffer_max_size: {
    scope: 'global',
    value: 25,
    ...integer(0, 50),
    apply: (percent, { database }) => void (database.buffering.mostPercent = Number(percent)),
  },
};

const held: OfPool<number> = ({ instances }) => instances.reduce((sum, { lru }) => sum + lru.length, 0);

const COUNTERS: Record<string, OfPool<number>> = {
  Innodb_buffer_pool_pages_data: held,
  Innodb_buffer_pool_bytes_data: (pool) => held(pool) * PAGE,
  Innodb_buffer_pool_pages_dirty: ({ flushList }) => flushList.size,
  Innodb_buffer_pool_bytes_dirty: ({ flushList }) => flushList.size * PAGE,
  Innodb_buffer_pool_pages_flushed: ({ counters }) => counters.written,
  Innodb_buffer_pool_pages_free: ({ instances }) => instances.reduce((sum, { freeList }) => sum + freeList.length, 0),
  // No frame is lent to locks or to an adaptive hash index.
  Innodb_buffer_pool_pages_misc: () => 0,
  Innodb_buffer_pool_pages_total: ({ capacity }) => capacity,
  Innodb_buffer_pool_read_ahead_rnd: ({ counters }) => counters.randomReadAhead,
  Innodb_buffer_pool_read_ahead: ({ counters }) => counters.readAhead,
  Innodb_buffer_pool_read_ahead_evicted: ({ counters }) => counters.evictedUnused,
  Innodb_buffer_pool_read_requests: ({ counters }) => counters.requests,
  Innodb_buffer_pool_reads: ({ counters }) => counters.reads,
  Innodb_buffer_pool_wait_free: ({ counters }) => counters.waitedForFrame,
  Innodb_buffer_pool_write_requests: ({ counters }) => counters.changes,
  Innodb_pages_created: ({ counters }) => counters.created,
  Innodb_pages_read: ({ counters }) => counters.reads + counters.readAhead + counters.randomReadAhead,
  Innodb_pages_written: ({ counters }) => counters.written,
};

export const POOL_STATUS = Object.fromEntries(
  Object.entries(COUNTERS).map(([name, read]) => [name, ({ database }: Instance): number => read(database.pool)]),
);
