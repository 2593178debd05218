import type { Frame } from './frame';
import { LruList } from './lru-list';

/** Under the names of MySQL's variables. */
export interface PoolSettings {
  /** innodb_old_blocks_pct */
  oldPercent: number;
  /** innodb_old_blocks_time, in milliseconds */
  oldTime: number;
  /** innodb_read_ahead_threshold: so many of 64 pages read in order bring in the next 64. 0 turns that off. */
  readAheadThreshold: number;
  /** innodb_random_read_ahead */
  randomReadAhead: boolean;
}

/** One share of the pool, with its own slots and its own LRU list. An extent's pages all go to the same. */
export class PoolInstance {
  readonly lru: LruList;
  /** The slots that hold no page. The last is taken first. */
  freeList: number[] = [];
  capacity = 0;
  evictions = 0;

  constructor(private readonly settings: PoolSettings) {
    this.lru = new LruList(settings);
  }

  /** Whether a page is probably still in the first quarter of the young part, judged by the evictions since. */
  isNearHead({ evictionsWhenYoung }: Frame): boolean {
    return this.evictions - evictionsWhenYoung < (this.capacity * (100 - this.settings.oldPercent)) / 400;
  }

  /** With no free slot, as when every page is held, the frame gets one beyond the capacity. */
  add(frame: Frame, old: boolean): void {
    frame.slot = this.freeList.pop() ?? Math.max(this.capacity, this.lru.length);
    frame.evictionsWhenYoung = this.evictions;
    this.lru.add(frame, old);
  }

  makeYoung(frame: Frame): void {
    this.lru.remove(frame);
    this.lru.add(frame, false);
    frame.evictionsWhenYoung = this.evictions;
  }

  remove(frame: Frame): void {
    this.lru.remove(frame);
    if (frame.slot < this.capacity) this.freeList.push(frame.slot);
    frame.slot = -1;
  }

  /** Moves the pages of the slots that go into those that stay. */
  setCapacity(capacity: number): void {
    const frames = [...this.lru.fromTail()];
    const taken = new Set(frames.map(({ slot }) => slot));
    this.capacity = capacity;
    this.freeList = Array.from({ length: capacity }, (_, i) => capacity - 1 - i).filter((slot) => !taken.has(slot));
    for (const frame of frames) if (frame.slot >= capacity) frame.slot = this.freeList.pop() ?? frame.slot;
    this.lru.balance();
  }
}
