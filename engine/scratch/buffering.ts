/** The change buffer of a running database: which changes it takes, and when they are merged or dropped. */
import { MainType, PreciseType } from '../dictionary/sys-column-type';
import { pageHeader } from '../page/index/page-header';
import type { Key } from '../record/key';
import type { RecordField } from '../record/layout';
import type { Frame, Space, Storage, WritableTree } from '../storage';
import { ChangeBuffer, type Deferral } from '../storage/change-buffer';
import { columnType } from './dictionary/sys-rows';

export type Operation = Deferral['operation'];

/** The values of innodb_change_buffering, in MySQL's order. */
export const BUFFERING_MODES: Record<string, Operation[]> = {
  none: [],
  inserts: ['insert'],
  deletes: ['delete-mark'],
  changes: ['insert', 'delete-mark'],
  purges: ['delete-mark', 'delete'],
  all: ['insert', 'delete-mark', 'delete'],
};

const ROW_ID = { main: MainType.SYS, precise: PreciseType.NOT_NULL, length: 6 };

function typeOf({ column, system, fixedLength }: RecordField): Deferral['types'][number] {
  const { main, precise, length } = column && !system ? columnType(column) : ROW_ID;
  return {
    binary: Number((precise & PreciseType.BINARY) !== 0),
    main,
    serverType: precise & 0xff,
    length: fixedLength || length,
    notNull: Number((precise & PreciseType.NOT_NULL) !== 0),
    collation: precise >>> 16,
  };
}

export class Buffering {
  mode = 'none';
  /** innodb_change_buffer_max_size: how large the tree may grow, in percent of the pool. */
  mostPercent = 25;
  readonly changeBuffer: ChangeBuffer;
  private readonly types = new WeakMap<WritableTree, Deferral['types']>();

  /** A table's pages are read only through its trees, so `openTrees` has every one that a merge can need. */
  constructor(
    private readonly storage: Storage,
    system: Space,
    private readonly openTrees: () => WritableTree[],
  ) {
    this.changeBuffer = new ChangeBuffer(storage, system);
    if (!this.changeBuffer.isEmpty) this.watchReads();
  }

  takes({ isBufferable, layout }: WritableTree, operation: Operation): boolean {
    const isOn = this.mostPercent > 0 && BUFFERING_MODES[this.mode].includes(operation);
    return isOn && isBufferable && layout.index.kind === 'plain';
  }

  /** Returns false if the change must be made on its page. */
  defer(tree: WritableTree, operation: Operation, values: Key, trxId: number): boolean {
    const types = this.types.get(tree) ?? tree.layout.fields.map(typeOf);
    this.types.set(tree, types);
    const mostPages = (this.storage.pool.capacity * this.mostPercent) / 100;
    const isDeferred = this.changeBuffer.defer(tree, { operation, values, types, trxId }, mostPages);
    if (isDeferred) this.watchReads();
    return isDeferred;
  }

  /** Drops what waits for any tablespace but these. */
  keepSpaces(ids: number[]): void {
    if (!this.storage.pool.afterRead) return;
    for (const target of this.changeBuffer.targets())
      if (!ids.includes(target.spaceId)) this.changeBuffer.discard(target);
  }

  /** Before an index's pages are freed. A page that changes wait for is not in the pool, so the disk says whose it is. */
  forgetIndex(space: Space, indexId: bigint): void {
    if (!this.storage.pool.afterRead) return;
    for (const target of this.changeBuffer.targets())
      if (target.spaceId === space.id && pageHeader.indexId.read(space.read(target.page)) === indexId)
        this.changeBuffer.discard(target, space);
  }

  /** While nothing waits, a read need not look at the bitmap. */
  private watchReads(): void {
    this.storage.pool.afterRead ??= (frame) => this.mergeInto(frame);
  }

  private mergeInto(frame: Frame): void {
    const { changeBuffer } = this;
    const { space, pageNo, bytes } = frame;
    if (space === changeBuffer.system) return;
    const indexId = pageHeader.indexId.read(bytes);
    const tree = this.openTrees().find((each) => each.space === space && each.indexId === indexId);
    if (tree?.isBufferable === false || !changeBuffer.isWaiting(frame)) return;
    if (tree) changeBuffer.merge(tree, pageNo);
    else changeBuffer.discard({ spaceId: space.id, page: pageNo }, space);
    if (changeBuffer.isEmpty) this.storage.pool.afterRead = undefined;
  }
}
