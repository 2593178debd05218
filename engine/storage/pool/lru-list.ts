import type { Frame } from './frame';

/** Doubly linked through the frames themselves, the most recently used first. */
class Part {
  head: Frame | undefined;
  tail: Frame | undefined;
  length = 0;

  constructor(private readonly old: boolean) {}

  link(frame: Frame, newer: Frame | undefined, older: Frame | undefined): void {
    frame.old = this.old;
    frame.newer = newer;
    frame.older = older;
    if (newer) newer.older = frame;
    else this.head = frame;
    if (older) older.newer = frame;
    else this.tail = frame;
    this.length++;
  }

  unlink({ newer, older }: Frame): void {
    if (newer) newer.older = older;
    else this.head = older;
    if (older) older.newer = newer;
    else this.tail = newer;
    this.length--;
  }
}

/** InnoDB's is 512, which a pool small enough to draw never reaches. */
const SHORTEST_DIVIDED_LIST = 8;

/** The LRU list: a young part, then an old part that takes `oldPercent` of it and where a page that is read enters. */
export class LruList {
  private readonly young = new Part(false);
  private readonly old = new Part(true);

  constructor(private readonly settings: { readonly oldPercent: number }) {}

  get length(): number {
    return this.young.length + this.old.length;
  }

  get oldLength(): number {
    return this.old.length;
  }

  add(frame: Frame, old: boolean): void {
    const part = old && this.old.length > 0 ? this.old : this.young;
    part.link(frame, undefined, part.head);
    this.balance();
  }

  /** The midpoint stays until the next `add`, as it does between an eviction and the read that it makes room for. */
  remove(frame: Frame): void {
    (frame.old ? this.old : this.young).unlink(frame);
  }

  balance(): void {
    const { young, old, length } = this;
    const share = Math.max(1, Math.floor((length * this.settings.oldPercent) / 100));
    const wanted = length < SHORTEST_DIVIDED_LIST ? 0 : share;
    for (let frame = young.tail; frame && old.length < wanted; frame = young.tail) {
      young.unlink(frame);
      old.link(frame, undefined, old.head);
    }
    for (let frame = old.head; frame && old.length > wanted; frame = old.head) {
      old.unlink(frame);
      young.link(frame, young.tail, undefined);
    }
  }

  /** The least recently used first. */
  *fromTail(): Generator<Frame> {
    for (const part of [this.old, this.young]) for (let frame = part.tail; frame; frame = frame.newer) yield frame;
  }
}
