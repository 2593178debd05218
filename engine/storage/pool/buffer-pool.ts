/**
 * The page cache that all changes go through.
 *
 *   page hash   (space, page) → frame
 *   free list   the slots that hold no page
 *   LRU list    every frame; victims come from its tail
 *   flush list  the dirty frames, by `oldestModification`; its first is the checkpoint's limit
 *
 * A dirty page is written only once the log holds all its changes.
 */
import type { TreePages } from '../../space/btree';
import type { Space } from '../space';
import { Frame } from './frame';
import { LruList } from './lru-list';

export type FlushReason = 'lru' | 'flush-list';

export type PoolEvent =
  | { kind: 'read' | 'created' | 'made-young' | 'kept-old' | 'evicted'; frame: Frame }
  | { kind: 'written'; frame: Frame; reason: FlushReason };

/** A page on its way to disk. */
export interface PageWrite {
  space: Space;
  pageNo: number;
  stored: Buffer;
}

export interface PoolOptions {
  /** In pages. It is passed only while mini-transactions hold every page. */
  capacity: number;
  /** Makes the log durable up to this LSN. */
  writeAhead?(lsn: number): void;
  /** Writes a batch of pages, where each to its place is not enough (doublewrite). */
  writeBatch?(batch: PageWrite[]): void;
  /** Milliseconds. */
  now?(): number;
}

/** The most pages in a batch: one half of the doublewrite buffer. */
export const BATCH_PAGES = 64;

export function writeInPlace(batch: PageWrite[]): void {
  for (const { space, pageNo, stored } of batch) space.write(pageNo, stored);
}

export class BufferPool {
  /** innodb_old_blocks_pct and innodb_old_blocks_time. */
  readonly settings = { oldPercent: 37, oldTime: 1000 };
  readonly counters = { requests: 0, reads: 0, created: 0, written: 0, evicted: 0, madeYoung: 0, keptOld: 0 };
  readonly lru = new LruList(this.settings);
  /** A Set keeps the order in which pages became dirty. */
  readonly flushList = new Set<Frame>();
  freeList: number[] = [];
  capacity = 0;
  observer?: (event: PoolEvent) => void;
  /** Runs before anyone else sees a page that has come from disk, and may change it (the change buffer's merge). */
  afterRead?: (frame: Frame) => void;
  private readonly hash = new Map<Space, Map<number, Frame>>();
  private readonly now: () => number;

  constructor(private readonly options: PoolOptions) {
    this.now = options.now ?? (() => performance.now());
    this.resize(options.capacity);
  }

  /** The frame of a page that is in the pool, without counting that as a use. */
  peek(space: Space, pageNo: number): Frame | undefined {
    return this.hash.get(space)?.get(pageNo);
  }

  fetch(space: Space, pageNo: number): Frame {
    const frame = this.peek(space, pageNo) ?? this.readIn(space, pageNo);
    this.counters.requests++;
    this.touch(frame);
    return frame;
  }

  /** Brings in a page that is not in the pool, without using it. */
  readIn(space: Space, pageNo: number): Frame {
    const frame = Frame.read(space, pageNo);
    this.admit(frame, true);
    this.counters.reads++;
    this.observer?.({ kind: 'read', frame });
    frame.pins++;
    try {
      this.afterRead?.(frame);
    } finally {
      frame.pins--;
    }
    return frame;
  }

  /** A frame of zeros for a page whose old contents do not matter. */
  create(space: Space, pageNo: number): Frame {
    const bytes = Buffer.alloc(space.format.physicalSize);
    const present = this.peek(space, pageNo);
    if (present) return Object.assign(present, { bytes, zipped: undefined });
    const frame = new Frame(space, pageNo, bytes);
    frame.firstUse = this.now();
    this.admit(frame, false);
    this.counters.created++;
    this.observer?.({ kind: 'created', frame });
    return frame;
  }

  /** The pages of a space, for the readers of trees and off-page values. */
  pagesOf(space: Space): TreePages {
    const page = (pageNo: number): Buffer => this.fetch(space, pageNo).bytes;
    return {
      format: space.format,
      get pageCount(): number {
        return space.pageCount;
      },
      page,
      load: (pageNo) => ({ bytes: page(pageNo) }),
    };
  }

  noteChange(frame: Frame, startLsn: number, endLsn: number): void {
    frame.newestModification = endLsn;
    if (frame.dirty) return;
    frame.dirty = true;
    frame.oldestModification = startLsn;
    this.flushList.add(frame);
  }

  /** The LSN of the oldest change that only the log holds. */
  get oldestModification(): number | undefined {
    for (const frame of this.flushList) if (!frame.space.format.temporary) return frame.oldestModification;
    return undefined;
  }

  /** Writes the pages that were first changed before `lsn`, and makes all that has been written durable. */
  flush(lsn = Infinity): void {
    const frames = [...this.flushList].filter((frame) => frame.oldestModification < lsn && frame.pins === 0);
    for (let at = 0; at < frames.length; at += BATCH_PAGES)
      this.write(frames.slice(at, at + BATCH_PAGES), 'flush-list');
    for (const space of this.hash.keys()) space.sync();
  }

  /** Forgets a space, with its unwritten changes. */
  discard(space: Space): void {
    for (const frame of this.hash.get(space)?.values() ?? []) this.drop(frame);
    this.hash.delete(space);
    this.lru.balance();
  }

  resize(capacity: number): void {
    while (this.lru.length > capacity && this.evict());
    this.lru.balance();
    const frames = [...this.lru.fromTail()];
    const taken = new Set(frames.map(({ slot }) => slot));
    this.capacity = capacity;
    this.freeList = Array.from({ length: capacity }, (_, i) => capacity - 1 - i).filter((slot) => !taken.has(slot));
    for (const frame of frames) if (frame.slot >= capacity) frame.slot = this.freeList.pop() ?? frame.slot;
  }

  private admit(frame: Frame, old: boolean): void {
    while (this.freeList.length === 0 && this.evict());
    frame.slot = this.freeList.pop() ?? Math.max(this.capacity, this.lru.length);
    frame.evictionsWhenYoung = this.counters.evicted;
    let pages = this.hash.get(frame.space);
    if (!pages) this.hash.set(frame.space, (pages = new Map()));
    pages.set(frame.pageNo, frame);
    this.lru.add(frame, old);
  }

  /** Until the first eviction nothing moves, since the order does not matter yet. */
  private touch(frame: Frame): void {
    const { counters, settings } = this;
    frame.firstUse ??= this.now();
    if (counters.evicted === 0) return;
    if (!frame.old) {
      const quarterOfYoung = (this.capacity * (100 - settings.oldPercent)) / 400;
      if (counters.evicted - frame.evictionsWhenYoung < quarterOfYoung) return;
    } else if (this.now() - frame.firstUse < settings.oldTime) {
      counters.keptOld++;
      this.observer?.({ kind: 'kept-old', frame });
      return;
    } else counters.madeYoung++;
    this.lru.remove(frame);
    this.lru.add(frame, false);
    frame.evictionsWhenYoung = counters.evicted;
    this.observer?.({ kind: 'made-young', frame });
  }

  /** Evicts the last page that nobody holds. If it is dirty, its dirty neighbours are written along with it. */
  private evict(): boolean {
    const candidates: Frame[] = [];
    const depth = Math.min(BATCH_PAGES, Math.ceil(this.capacity / 4));
    for (const frame of this.lru.fromTail()) {
      if (frame.pins > 0) continue;
      if (candidates.push(frame) >= depth || !candidates[0].dirty) break;
    }
    const [victim] = candidates;
    if (!victim) return false;
    const dirty = candidates.filter((frame) => frame.dirty);
    if (dirty.length > 0) this.write(dirty, 'lru');
    this.counters.evicted++;
    this.observer?.({ kind: 'evicted', frame: victim });
    this.drop(victim);
    return true;
  }

  private drop(frame: Frame): void {
    this.lru.remove(frame);
    this.flushList.delete(frame);
    this.hash.get(frame.space)?.delete(frame.pageNo);
    if (frame.slot < this.capacity) this.freeList.push(frame.slot);
    frame.slot = -1;
  }

  private write(frames: Frame[], reason: FlushReason): void {
    const { writeAhead, writeBatch = writeInPlace } = this.options;
    writeAhead?.(Math.max(...frames.map((frame) => frame.newestModification)));
    writeBatch(frames.map((frame) => ({ space: frame.space, pageNo: frame.pageNo, stored: frame.stored() })));
    for (const frame of frames) {
      this.observer?.({ kind: 'written', frame, reason });
      this.flushList.delete(frame);
      frame.dirty = false;
      frame.oldestModification = frame.newestModification = 0;
    }
    this.counters.written += frames.length;
  }
}
