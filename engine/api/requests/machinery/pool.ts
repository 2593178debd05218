import type { Scratch } from '../../../scratch';
import { noteOf } from '../../../scratch/trace/page-note';
import type { Move } from '../../../scratch/trace/trace';
import type { BufferPool, Frame, PoolInstance } from '../../../storage';
import type { PoolFrame, PoolInstanceView, PoolView } from '../../protocol';
import { Labels } from './labels';

const LISTED = 1024;

const REASONS: Record<Move['cause'], string> = {
  needed: 'It was needed and was not in the pool, so it was read from disk.',
  linear: 'The pages before it were read in order, so it was read before anyone asked.',
  random: 'Many of its neighbours are in use, so it was read before anyone asked.',
  allocated: 'It was newly allocated, so there was nothing to read.',
  'used-again': 'It was used in the old part, at least innodb_old_blocks_time after its first use.',
  'fell-back': 'It was used after it had left the first quarter of the young part.',
  'too-soon': 'It was used within innodb_old_blocks_time of its first use, so it stays old.',
  room: 'A frame was needed, and it was at the tail of the LRU list.',
  unused: 'It was read ahead, and reached the tail of the LRU list unused.',
  shrunk: 'The pool was made smaller, and it was at the tail of the LRU list.',
  lru: 'It was dirty and near the tail of the LRU list, so it was written to free its frame.',
  'flush-list': 'It was written from the flush list, so that the checkpoint could pass its oldest change.',
};

export function frameView(frame: Frame, labels: Labels): PoolFrame {
  const { slot, old, firstUse, dirty, oldestModification, newestModification } = frame;
  const lsns = { oldestModification: String(oldestModification), newestModification: String(newestModification) };
  return { ...labels.of(noteOf(frame)), slot, old, firstUse, dirty: dirty ? lsns : undefined };
}

function instanceView(pool: BufferPool, instance: PoolInstance, labels: Labels): PoolInstanceView {
  const { capacity, freeList, lru } = instance;
  const midpoint = lru.length - lru.oldLength;
  const isListed = (position: number): boolean => {
    const [start, end] = position < midpoint ? [0, midpoint] : [midpoint, lru.length];
    return position - start < LISTED / 2 || end - position <= LISTED / 2;
  };
  const dirty = [...pool.flushList].filter(({ space, pageNo }) => pool.instanceOf(space, pageNo) === instance);
  return {
    capacity,
    free: freeList.slice(-LISTED).reverse(),
    freeLength: freeList.length,
    lru: [...lru.fromTail()]
      .reverse()
      .flatMap((frame, position) => (isListed(position) ? { ...frameView(frame, labels), position } : [])),
    lruLength: lru.length,
    midpoint,
    flush: dirty.slice(0, LISTED).map((frame) => frameView(frame, labels)),
    flushLength: dirty.length,
  };
}

export function poolView(scratch: Scratch): PoolView {
  const { pool, system } = scratch.database;
  const { clock, trace } = scratch.instance;
  const { requests, reads } = pool.counters;
  const labels = new Labels(scratch);
  return {
    pageSize: system.format.pageSize,
    capacity: pool.capacity,
    chunkPages: pool.chunkPages,
    clock,
    settings: { ...pool.settings },
    instances: pool.instances.map((instance) => instanceView(pool, instance, labels)),
    counters: { ...pool.counters },
    hitRate: requests === 0 ? 1 : 1 - reads / requests,
    moves: (trace?.moves.newestFirst() ?? []).map(({ page, cause, ...move }) => ({
      ...labels.of(page),
      ...move,
      reason: REASONS[cause],
    })),
  };
}
