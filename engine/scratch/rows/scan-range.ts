/** Where a scan starts and stops in a tree, and how it finds its place again. */
import type { ScanRequest } from '../../query/table';
import type { Key } from '../../record/key';
import type { Cursor, WritableTree } from '../../storage';

export class ScanRange {
  /** An exact search for a key that only one live record can have. */
  readonly isUnique: boolean;
  /** Whether the latest search ended on one leaf, and found its record on another. */
  turnedPage = false;

  constructor(
    private readonly tree: WritableTree,
    private readonly request: Pick<ScanRequest, 'range' | 'backward'>,
  ) {
    const { index, clustered, keyFieldCount } = tree.layout;
    const key = request.range.equality ? request.range.low?.key : undefined;
    const uniqueFields = clustered ? keyFieldCount : index.kind === 'unique' ? index.parts.length : -1;
    this.isUnique = key?.length === uniqueFields && !key.includes(null);
  }

  get backward(): boolean {
    return this.request.backward && !this.isUnique;
  }

  /** On the first record to look at, or on none if the index ends there. */
  open(): Cursor {
    const { low, high } = this.request.range;
    const { key = [], inclusive = true } = (this.backward ? high : low) ?? {};
    return this.seek(key, inclusive);
  }

  seek(key: Key, inclusive: boolean): Cursor {
    const cursor = this.tree.search(key, inclusive === this.backward ? 'at-or-below' : 'below');
    const { pageNo } = cursor;
    if (!this.backward || !cursor.onRecord) this.advance(cursor);
    this.turnedPage = cursor.pageNo !== pageNo;
    return cursor;
  }

  advance(cursor: Cursor): void {
    if (this.backward) cursor.previous();
    else cursor.next();
  }

  isBeyond(cursor: Cursor): boolean {
    const bound = this.backward ? this.request.range.low : this.request.range.high;
    if (!bound) return false;
    const order = cursor.compare(bound.key);
    return order === 0 ? !bound.inclusive : order > 0 === this.backward;
  }

  /** The range opens with this very row, so nothing in the gap before it could belong to it. */
  startsAt(cursor: Cursor): boolean {
    const { clustered, keyFieldCount } = this.tree.layout;
    const key = this.backward ? undefined : this.request.range.low?.key;
    return clustered && key?.length === keyFieldCount && cursor.compare(key) === 0;
  }
}
