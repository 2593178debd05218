/**
 * The change buffer: changes to secondary leaves that were not in the buffer pool, which wait in the
 * system tablespace until their page is read. A bit in the page's bitmap says that some do.
 *
 *   pool.afterRead = (frame) => changeBuffer.isWaiting(frame) && changeBuffer.merge(treeOf(frame), frame.pageNo);
 */
import { DamageError, unlessDamaged } from '../../bytes/errors';
import { IndexPage } from '../../page/index/index-page';
import { pageHeader } from '../../page/index/page-header';
import { searchPage } from '../../page/index/search';
import { previousRecord } from '../../page/operations';
import { PageType } from '../../page/page-type';
import { fileHeader } from '../../page/file-header';
import { CHANGE_BUFFER_ROOT_PAGE } from '../../page/system/change-buffer';
import { InfoBit, infoBits } from '../../record/header';
import { compareKey, keyIdentity, keyOf } from '../../record/key';
import type { Frame } from '../pool/frame';
import type { Space } from '../space';
import type { Storage } from '../storage';
import { refreshFreeBits } from '../tree/free-bits';
import { insertKeepingPlace } from '../tree/insert';
import type { Node } from '../tree/node';
import type { WritableTree } from '../tree/tree';
import { bitmapEntryOf, setBitmapFlag } from './bitmap';
import { changeAt, changesFor, firstRun, removeRun, targetAt } from './buffer-tree';
import type { Run, Target, WaitingChange } from './buffer-tree';
import { absentLeaf, fieldsToBuffer, type Deferral } from './deferral';
import { GrowingTree } from './growth';

export type { Deferral, Target };

const noChanges = (): Record<WaitingChange['operation'], number> => ({ insert: 0, 'delete-mark': 0, delete: 0 });

/** Returns false if an insert finds no room, which the bitmap's free bits are there to rule out. */
function apply(node: Node, { operation, values }: WaitingChange): boolean {
  const { tree, bytes } = node;
  let origin = searchPage(new IndexPage(bytes, node.pageNo), tree, values, 'at-or-below');
  const found = origin !== node.marks.infimum && compareKey(tree.layout, values, bytes, node.locate(origin)) === 0;
  if (operation === 'delete-mark') {
    if (found) node.setDeleteMark(origin, true, undefined);
    return true;
  }
  if (operation === 'delete') {
    // A merge never changes the tree's shape, so a page keeps its last record.
    if (found && node.count > 1 && infoBits(bytes, origin, tree.layout.compact) & InfoBit.DELETED) node.delete(origin);
    return true;
  }
  if (found && keyIdentity(keyOf(bytes, node.locate(origin))) === keyIdentity(values)) {
    node.setDeleteMark(origin, false, undefined);
    return true;
  }
  if (found) {
    // The delete-marked entry sorts as equal but is spelled otherwise.
    const previous = previousRecord(bytes, origin);
    node.delete(origin);
    origin = previous;
  }
  return insertKeepingPlace({ node, origin }, tree.builder.build({ values })) !== 0;
}

export class ChangeBuffer {
  /** `merges` counts pages, and the others changes. */
  readonly counters = { merges: 0, merged: noChanges(), discarded: noChanges() };

  constructor(
    private readonly storage: Storage,
    readonly system: Space,
  ) {}

  get isEmpty(): boolean {
    return pageHeader.recordCount.read(this.storage.pool.fetch(this.system, CHANGE_BUFFER_ROOT_PAGE).bytes) === 0;
  }

  /** In pages. */
  get size(): number {
    return this.storage.change((mtr) => new GrowingTree(mtr, this.system).size);
  }

  /** Buffers a change if its leaf is not in the pool and is sure to take it, and returns whether it has. */
  defer(tree: WritableTree, change: Deferral, mostPages: number): boolean {
    const { storage, system } = this;
    const { space } = tree;
    const page = absentLeaf(tree, change.values);
    if (page === undefined) return false;
    return storage.pool.withoutReadAhead(() => {
      const waiting = changesFor(storage.pool.pagesOf(system), { spaceId: space.id, page });
      const fields = fieldsToBuffer(tree, page, waiting, change);
      if (!fields) return false;
      return storage.change((mtr) => {
        if (!new GrowingTree(mtr, system).insert(fields, BigInt(change.trxId), mostPages)) return false;
        setBitmapFlag(mtr, space, page, 'buffered', true);
        mtr.note({ kind: 'change-buffered', space, page });
        // A cursor may have outlived the leaf's frame.
        tree.generation++;
        return true;
      });
    });
  }

  /** Whether changes wait for this page. It reads the bitmap only for a page that could have some. */
  isWaiting({ space, pageNo, bytes }: Frame): boolean {
    if (fileHeader.type.read(bytes) !== PageType.INDEX || pageHeader.level.read(bytes) > 0) return false;
    return bitmapEntryOf(this.storage.pool, space, pageNo).buffered;
  }

  /** The pages that changes wait for, in order. Each may be merged or discarded before the next is asked for. */
  *targets(): Generator<Target> {
    for (let run = this.runFrom({ spaceId: 0, page: 0 }); run;) {
      const { spaceId, page } = targetAt(run.leaf, run.origins[0]);
      yield { spaceId, page };
      run = this.runFrom({ spaceId, page: page + 1 });
    }
  }

  /** Makes the changes that wait for a leaf of `tree`, and returns how many. Throws DamageError if one does not fit it. */
  merge(tree: WritableTree, pageNo: number): number {
    const { space, layout } = tree;
    let merged = 0;
    for (let run; (run = this.runOf(space.id, pageNo));) {
      const { leaf, origins, path } = run;
      // A server marks a record that it has applied but could not yet remove.
      const changes = origins.map((origin) => (leaf.isDeleted(origin) ? undefined : changeAt(leaf, origin)));
      if (changes.some((change) => change && change.values.length !== layout.fields.length))
        throw new DamageError(`A buffered change does not have the fields of ${layout.index.name}.`, { page: pageNo });
      tree.generation++;
      const done = this.storage.change((mtr) => {
        const node = tree.node(mtr, pageNo, 0);
        node.raiseMaxTrxId(pageHeader.maxTrxId.read(leaf.bytes));
        for (const change of changes) if (change) this.counters.merged[change.operation]++;
        const stuck = changes.findIndex((change) => change && !apply(node, change));
        const applied = stuck < 0 ? origins : origins.slice(0, stuck);
        removeRun(mtr, this.system, { leaf, path, origins: applied });
        refreshFreeBits(node);
        if (!this.runOf(space.id, pageNo)) setBitmapFlag(mtr, space, pageNo, 'buffered', false);
        mtr.note({ kind: 'changes-merged', space, page: pageNo });
        return applied.length;
      });
      if (done < origins.length)
        throw new DamageError(`A buffered insert does not fit page ${pageNo}.`, { page: pageNo });
      merged += changes.filter(Boolean).length;
    }
    this.clearBit(space, pageNo);
    if (merged > 0) this.counters.merges++;
    return merged;
  }

  /** Drops what waits for a page that has been freed. `space` is absent if the whole tablespace is gone. */
  discard({ spaceId, page }: Target, space?: Space): void {
    for (let run; (run = this.runOf(spaceId, page));) this.remove(run);
    if (space && page < space.pageCount) this.clearBit(space, page);
  }

  private clearBit(space: Space, pageNo: number): void {
    this.storage.change((mtr) => setBitmapFlag(mtr, space, pageNo, 'buffered', false));
  }

  private remove(run: Run): void {
    for (const origin of run.origins) {
      const operation = unlessDamaged(() => changeAt(run.leaf, origin).operation);
      if (operation) this.counters.discarded[operation]++;
    }
    this.storage.change((mtr) => removeRun(mtr, this.system, run));
  }

  private runFrom(target: Target): Run | undefined {
    return firstRun(this.storage.pool.pagesOf(this.system), target);
  }

  private runOf(spaceId: number, page: number): Run | undefined {
    const run = this.runFrom({ spaceId, page });
    const target = run && targetAt(run.leaf, run.origins[0]);
    return target?.spaceId === spaceId && target.page === page ? run : undefined;
  }
}
